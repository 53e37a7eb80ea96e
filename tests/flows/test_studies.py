"""Sites, scenarios, sensitivities, workers and the history of runs."""

import os
import re
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import openpyxl
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import pvmix
from ingest.study import load_cases
from publish.lake import history
from publish.lake.lake import Lake
from tests.making import WRITTEN_NPV, write_study
from tests.pvgis_server import PvgisServer


def test_sites_scenarios_and_sensitivities_multiply_in_order(tmp_path):
    cases = {
        "sites": {"small": {"limits": {"poi_mw": 5}}, "large": None},
        "scenarios": {"central": {}, "rich": {"prices.central.factor": 2}},
        "sensitivity": {"costs.capex_factor": [0.5, 2]},
    }
    found = pvmix.run(write_study(tmp_path, **cases), lake=tmp_path / "lake").cases
    # A MW earns 146,000 and costs 100,000, and twice the connection is built.
    expected = [
        max(0, 2 * poi * (146_000 * price - 100_000 * cost))
        for poi in (5, 10)
        for price in (1, 2)
        for cost in (1, 0.5, 2)
    ]
    assert found["npv"].to_list() == pytest.approx(expected)
    shown = found.select("label", "site", "scenario", "varied").row(4)
    assert shown == ("small, rich, costs.capex_factor=0.5", "small", "rich", "costs.capex_factor")


def test_a_setting_has_the_last_word(tmp_path):
    cases = {
        "scenarios": {"s": {"limits": {"poi_mw": 5, "area_ha": 7}}},
        "sensitivity": {"limits.poi_mw": [1]},
    }
    [case] = load_cases(write_study(tmp_path, **cases), {"limits.poi_mw": 3})
    assert (case.study.limits.poi_mw, case.study.limits.area_ha) == (3, 7)


def test_a_failed_case_is_recorded_and_the_rest_go_on(tmp_path, cli):
    study = write_study(tmp_path, sweep={"prices.central.file": ["gone.csv", "prices.csv"]})
    done = cli("run", study, "--json", code=1)
    failed, solved = done.document["cases"]
    assert (failed["status"], solved["npv"]) == ("failed", pytest.approx(WRITTEN_NPV))
    assert "gone.csv" in failed["message"]
    assert "1 case failed" in done.stderr


def test_shared_planes_change_no_optimum(tmp_path):
    sweep = {
        "finance.discount_rate": [0.05, 0.1],
        "limits.poi_mw": [20, 50, None],
        "costs.capex_factor": [0.7, 1, 1.3],
    }
    demo, life = (
        files("configs") / "demo.yaml",
        {"finance.tax": {"rate": 0.2, "depreciation_years": 9}},
    )
    swept = pvmix.run(demo, lake=tmp_path, overrides=life | {"sweep": sweep}, workers=1)
    for case in swept.to_dict()["cases"][1::4]:
        overrides = life | case["parameters"] | {"output.hourly": False}
        alone = pvmix.run(demo, lake=tmp_path, overrides=overrides)
        assert alone.cases["npv"].item() == pytest.approx(case["npv"], rel=1e-6)


def test_workers_give_the_serial_results_from_a_script_with_no_main_guard(tmp_path):
    study = write_study(tmp_path, sweep={"limits.area_ha": list(range(5, 38))})
    script = tmp_path / "script.py"
    script.write_text("import pvmix\nprint(pvmix.run('study.yaml', lake='lake', workers=2).run_id)")
    run_id = subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True).strip()
    serial, parallel = (
        pvmix.run(study, lake=tmp_path / "lake", workers=1),
        pvmix.Run(str(tmp_path / "lake"), run_id),
    )
    for table in ("cases", "capacity", "cash_flows"):
        assert_frame_equal(
            *(
                r.table(table).select(pl.exclude("run_id", "solve_seconds"))
                for r in (serial, parallel)
            )
        )


@pytest.mark.parametrize(("name", "count"), [("connection", 16), ("land", 20), ("capex", 12)])
def test_the_classic_studies_run_from_one_download(tmp_path, name, count):
    with PvgisServer() as server:
        pvgis = {"resource.pvgis": {"first_year": 2018, "base_url": server.url}}
        run = pvmix.run(
            files("configs") / f"study-{name}.yaml", lake=tmp_path, overrides=pvgis, workers=1
        )
    assert len(server.requests) == 1
    assert run.cases["status"].to_list() == ["optimal"] * count
    years = run.table("scenarios").group_by("case_id").agg("weather_year")["weather_year"]
    assert set(map(tuple, years.to_list())) == {(2018, 2019, 2020), (2018,), (2019,), (2020,)}


def test_of_overlapping_forecasts_the_newest_is_used_and_named(tmp_path):
    study = write_study(tmp_path, prices={"central": {"file": None, "files": "drop"}})
    (tmp_path / "drop").mkdir()
    text = (tmp_path / "prices.csv").read_text()
    (tmp_path / "drop" / "old.csv").write_text(text)
    os.utime(tmp_path / "drop" / "old.csv", (0, 0))
    (tmp_path / "drop" / "new.csv").write_text(text.replace("50.0", "100.0"))
    run = pvmix.run(study, lake=tmp_path / "lake")
    assert run.cases["revenue"].item() == pytest.approx(2 * (WRITTEN_NPV + 2e6))
    assert any(warning.endswith("new.csv") for warning in run.warnings)
    (tmp_path / "drop" / "new.csv").write_text(text[:5000])
    with pytest.raises(pvmix.InputError, match=r"new\.csv"):
        pvmix.run(study, lake=tmp_path / "lake")


def test_a_cut_forecast_is_named_while_it_is_the_newest_and_harmless_after(tmp_path):
    study = write_study(tmp_path, prices={"central": {"file": None, "files": "drop"}})
    (tmp_path / "drop").mkdir()
    text = (tmp_path / "prices.csv").read_text()

    def drop(name, content, second):
        (tmp_path / "drop" / name).write_text(content)
        os.utime(tmp_path / "drop" / name, (second, second))

    drop("a.csv", text, 1)
    drop("b.csv", text, 2)
    drop("c.csv", text[:5000], 3)
    with pytest.raises(pvmix.InputError, match=r"newest will not do alone: \S*c\.csv"):
        pvmix.check(study)
    drop("d.csv", text, 4)
    assert any(warning.endswith("d.csv") for warning in pvmix.check(study))


def test_a_comparison_sees_every_case_and_passes_on_the_warnings(tmp_path):
    def run(poi_mw, **more):
        scenarios = {"central": {}, "low": {"prices.central.factor": poi_mw / 10}} | more
        study = write_study(tmp_path, scenarios=scenarios, limits={"poi_mw": poi_mw})
        return pvmix.run(study, lake=tmp_path / "lake").run_id

    before, after = run(8), run(9, abroad={"currency": "USD"})
    found = history.compare(Lake(str(tmp_path / "lake")), before, after)
    assert history.change_lines(found) == [
        "limits.poi_mw: 8.0 → 9.0",
        "prices.central.factor: 0.8 → 0.9, in the case low",
        "New: the case abroad",
    ]
    assert "some cases are in USD" in history.as_markdown(found)


def test_a_report_and_a_workbook_of_a_chosen_case(tmp_path, cli):
    sites = {"spain": {}, "chile": {"currency": "USD", "limits.poi_mw": 5}}
    study = write_study(tmp_path, sites=sites, sensitivity={"costs.capex_factor": [1.1]})
    assert re.search(r"2 +chile .* 460,000 USD", cli("run", study).stdout)
    written = cli("report", "--case", 2, "--workbook", "chile.xlsx", "--json").document
    page = Path(written["report"]).read_text("utf-8")
    assert written["report"].endswith("-case-2.html")
    assert "for an NPV of 460,000 USD" in page
    assert "from the NPV of 460,000 USD in case 2" in page
    book = openpyxl.load_workbook(tmp_path / "chile.xlsx")
    assert ["EUR", "EUR", "USD", "USD"] in (
        [*column[-4:]] for column in zip(*book["Cases"].values, strict=True)
    )
    again = cli("run", "chile.xlsx", "--lake", "other", "--json").document
    assert (again["currency"], again["cases"][0]["npv"]) == ("USD", pytest.approx(460_000))
    assert "cases are 0 to 3" in cli("report", "--case", 4, code=2).stderr
    assert "is HTML" in cli("report", "-o", "board.pdf").stderr


def test_runs_are_listed_compared_and_reported(tmp_path, cli):
    assert "has no runs" in cli("report", code=2).stderr
    study, lake = write_study(tmp_path), tmp_path / "data_lake"
    first = pvmix.run(study, lake=lake).run_id
    second = pvmix.run(study, lake=lake, overrides={"limits.poi_mw": 5}).run_id
    assert [run["run_id"] for run in cli("runs", "--json").document["runs"]] == [second, first]
    out = cli("runs", first[-6:]).stdout
    assert "limits.poi_mw: 10.0 → 5.0" in out
    assert "-460,000" in out
    written = cli("report", "--workbook", "run.xlsx", "--json").document
    assert written["run_id"] == second
    assert "5.0 MWp on fixed racks (a)" in (lake / "reports" / f"{second}.html").read_text("utf-8")
    assert cli("run", "run.xlsx", "--json").document["cases"][0]["npv"] == pytest.approx(
        WRITTEN_NPV / 2
    )


def test_typical_days_and_the_size_curve(tmp_path):
    run = pvmix.run(write_study(tmp_path, site={"timezone": "Europe/Madrid"}), lake=tmp_path / "l")
    july = run.table("typical_days").filter(month=7)
    # 08:00 to 16:00 UTC, on Madrid's winter clock.
    assert july["sold_mw"].to_list() == pytest.approx([0] * 9 + [10] * 8 + [0] * 7)
    curve = dict(run.table("size_curve").select("scale", "npv").rows())
    assert (curve[0.8], curve[1.2]) == pytest.approx((0.8 * WRITTEN_NPV, WRITTEN_NPV - 400_000))
    assert run.table("alternatives")["npv"].to_list() == pytest.approx([WRITTEN_NPV / 2] * 2)
