"""The terminal, the report and the workbook take labels, formats and units from the registry."""

import io
from dataclasses import replace

import openpyxl
import pytest

import pvmix
from publish.formatting.labels import Labels
from publish.lake.lake import Lake
from publish.schema.registry import TABLES
from publish.schema.table import columns
from publish.workbook import render_workbook
from pvmix._show import show_run
from tests.making import write_study


@pytest.mark.parametrize(
    ("key", "value", "farm", "site"),
    [
        ("battery_mwh", 0.0123, "Battery energy 0.0 MWh", "Battery energy 12.3 kWh"),
        ("lcoe_per_mwh", 61.2, "LCOE 61.20 USD/MWh", "Cost of solar electricity 0.061 USD/kWh"),
        ("npv", 2_345_678, "NPV 2.35 M USD", "NPV 2.35 M USD"),
        ("npv", None, "NPV none", "NPV none"),
        ("capture_rate", 0.7654, "Capture rate 76.5 %", "Capture rate 76.5 %"),
        ("dc_ac_ratio", 1.25, "DC/AC ratio 1.25", "DC/AC ratio 1.25"),
    ],
)
def test_a_figure_for_a_farm_and_for_a_site(key, value, farm, site):
    for is_site, expected in ((False, farm), (True, site)):
        label = Labels("USD", is_site).of("cases", key)
        assert f"{label.name} {label.text(value)}" == expected


def test_an_unknown_format_is_refused():
    with pytest.raises(ValueError, match="unknown format 'Label'"):
        columns("x | number | MW | Label | 0.0 | The two cells are swapped.")


def test_a_change_in_the_registry_shows_in_all_three(tmp_path, monkeypatch, capsys, report_of):
    run = pvmix.run(write_study(tmp_path), lake=tmp_path / "lake")
    [area] = columns("land_ha | number | hectares | 0.000 | Ground taken | Land used.")
    changed = tuple(area if old.name == area.name else old for old in TABLES["cases"].columns)
    monkeypatch.setitem(TABLES, "cases", replace(TABLES["cases"], columns=changed))

    show_run(run)
    # 10 MW at 1 ha each, and 10 MW at 2.
    assert "Ground taken 30.000 hectares" in " ".join(capsys.readouterr().out.split())
    assert "Ground taken 30.000 hectares" in report_of(run).text()
    book = openpyxl.load_workbook(io.BytesIO(render_workbook(Lake(run.lake), run.run_id)))
    [(_, value, unit)] = [row for row in book["Summary"] if row[0].value == "Ground taken"]
    assert (value.number_format, unit.value) == ("#,##0.000", "hectares")
