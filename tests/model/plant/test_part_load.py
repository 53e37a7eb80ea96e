import numpy as np
import pvlib
import pytest
from pydantic import ValidationError

import pvmix
from model.errors import InputError
from model.plant.part_load import curve_of
from model.study.plant import Inverter
from tests.making import merged
from tests.pvmix.rich import BATTERY, FARM, SITE, write_inputs

SHEET = {"output_share": [0.09, 0.49, 1], "efficiency": [0.9, 0.98, 0.96]}


def test_the_generic_curve_equals_pvlibs_pvwatts():
    dc = np.linspace(0, 2 / 0.96, 999)
    found = curve_of(Inverter(efficiency=0.96, part_load="pvwatts")).converted(dc, 2.0)
    assert found == pytest.approx(pvlib.inverter.pvwatts(dc, 2 / 0.96, 0.96), abs=1e-5)


def test_a_datasheets_points_are_met_and_a_trickle_gives_nothing():
    dc = np.array([0.05, 1, 5, 10 / 0.96, 20])
    found = curve_of(Inverter(part_load=SHEET)).converted(dc, 10.0)
    assert found == pytest.approx([0, 0.9, 4.9, 10, 19.2])


def test_points_out_of_order_are_refused():
    with pytest.raises(ValidationError, match="must rise"):
        Inverter(part_load={"output_share": [1, 0.5], "efficiency": [0.9, 0.9]})


@pytest.mark.parametrize(
    ("study", "design"),
    [
        (FARM, {"a": 9, "b": 5}),
        (FARM | {"contracts": {}, "battery": BATTERY | {"mw": 2, "mwh": 4}}, {"a": 9, "b": 5}),
        (SITE, {"a": 0.03}),
    ],
)
def test_a_flat_curve_costs_what_that_efficiency_would(tmp_path, monkeypatch, study, design):
    monkeypatch.chdir(tmp_path)
    write_inputs(tmp_path)
    study = merged(study, {"inverter": {"mw_ac": 0.6 * sum(design.values()), "efficiency": 0.98}})
    flat = {"inverter.part_load": {"output_share": [0.5, 1], "efficiency": [0.9, 0.9]}}
    session = pvmix.Session(study)
    plain, curved, worse = (
        session.evaluate(design, overrides=keys).to_dict()
        for keys in ({}, flat, {"inverter.efficiency": 0.9})
    )
    assert "part_load_npv_loss" in curved["cases"][0]["evaluated_only"]
    plain, curved, worse = (each["cases"][0] for each in (plain, curved, worse))
    assert curved["npv"] == plain["npv"]
    assert curved["part_load_npv_loss"] == pytest.approx(plain["npv"] - worse["npv"])
    lost = [each["inverter_loss_mwh"] + each["clipped_mwh"] for each in (plain, worse)]
    assert curved["part_load_loss_mwh"] == pytest.approx(lost[1] - lost[0])
    assert plain["part_load_loss_mwh"] is None


def test_a_dc_battery_is_refused_beside_a_curve():
    changes = {"inverter": {"part_load": "pvwatts"}, "battery": BATTERY | {"coupling": "dc"}}
    with pytest.raises(InputError, match=r"inverter\.part_load.*dc"):
        pvmix.check(merged(FARM, changes))
