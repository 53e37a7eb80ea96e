"""Wind and the export limit, from a study's keys to the problem and the lake."""

import subprocess
import sys
from importlib.resources import files

import pytest

import pvmix
from flows.pipeline import prepare
from flows.session import CaseSession
from ingest.study import load_cases
from model.errors import InputError
from publish.lake.lake import Lake
from tests.ingest.wind_files import table
from tests.making import write_study

FARM = {"speed": {"file": "wind.csv", "air_density": False}, "losses": 0.2, "capex_per_mw": 1e5}
FARM |= {"turbine": "curve.csv", "hub_height_m": 100}


@pytest.fixture
def study(tmp_path):
    text = table("time,ws_100,share", [4, 6], [1, 0.5], start="2022-01-01")
    (tmp_path / "wind.csv").write_text(text)
    (tmp_path / "curve.csv").write_text("speed,kW\n0,0\n10,2000\n25,2000\n")
    limits = {"export": {"file": "wind.csv", "column": "share"}}
    return write_study(tmp_path, wind={"ridge": FARM}, limits=limits)


def test_cases_that_differ_in_costs_share_their_arrays(study, tmp_path):
    lake, sweep = str(tmp_path / "lake"), {"sweep": {"wind.ridge.capex_per_mw": [1, 2]}}
    session = CaseSession(Lake(lake))
    orders = prepare(load_cases(study, sweep), lake)
    first, second = (session.problem(order.case.study, order.inputs) for order in orders)
    assert first.wind["ridge"] is second.wind["ridge"]
    assert first.export_share is second.export_share
    ridge = first.wind["ridge"]
    assert ridge.profiles[2023][0, :2] == pytest.approx([0.32, 0.48])
    assert (ridge.turbine_mw, ridge.yields.record.shape) == (2, (1, 1))
    assert ridge.yields.p50 == pytest.approx([0.4 * 8760])
    assert first.export_share.tolist() == [[1, 0.5] * 4392] * 2
    assert not (first.export_share.flags.writeable or ridge.profiles[2023].flags.writeable)


def test_a_run_records_the_files_and_sees_a_new_curve(study, tmp_path):
    run = pvmix.run(study, lake=tmp_path / "lake")
    assert {str(tmp_path / "wind.csv"), str(tmp_path / "curve.csv")} < set(
        run.table("inputs")["source"]
    )
    assert run.table("warnings")["message"].str.contains("ridge: wind and sun are of diff").any()
    (tmp_path / "curve.csv").write_text("speed,kW\n0,0\n20,2000\n25,2000\n")
    with pytest.warns(UserWarning):
        yields = dict(pvmix.profiles(study, lake=tmp_path / "lake").rows())
    assert yields["ridge"] == pytest.approx(0.2 * 8760)


def test_a_check_reads_wind_before_any_download(study):
    pvgis = {"resource": {"profiles": None, "pvgis": {"first_year": 2010, "last_year": 2022}}}
    pvgis |= {f"configurations.{name}.tilt_deg": 30 for name in "ab"}
    warnings = " ".join(pvmix.check(study, overrides=pvgis))
    assert "the sun of 2020, 2021 meets the wind of 2022" in warnings
    with pytest.raises(InputError, match=r"limits\.export: .*no share"):
        pvmix.check(study, overrides=pvgis | {"limits.export.column": "ws_100"})
    with pytest.raises(InputError, match=r"wind\.ridge: .*only 10 m"):
        pvmix.check(study, overrides={"wind.ridge.speed": {"column": "ws_100", "height_m": 10}})


def test_a_study_without_them_imports_none_of_their_readers(tmp_path):
    code = f"import sys, pvmix; pvmix.check({str(write_study(tmp_path))!r}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "ingest.profiles" in loaded.split()
    readers = {"ingest.wind", "ingest.export_limit", "ingest.years", "model.resource.wind"}
    assert not readers & set(loaded.split())


def test_the_example_builds_sun_and_whole_turbines(tmp_path):
    # A short life without the battery keeps it quick, so CAPEX is cut to match.
    short = {"finance.lifetime_years": 2, "costs.capex_factor": 0.1, "battery": None}
    run = pvmix.run(files("configs") / "hybrid.yaml", lake=tmp_path, overrides=short)
    [case] = run.to_dict()["cases"]
    turbines = case["capacity_mw"]["ridge"] / 3.3701
    assert case["status"] == "optimal"
    assert 0 < round(turbines) == pytest.approx(turbines, abs=1e-3)
    assert len(case["capacity_mw"]) > 1
