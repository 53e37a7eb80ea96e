"""Drives that are gone, files that cannot be written, and accounts with no home."""

import shutil
from pathlib import Path

import pytest

import pvmix
from flows.settings import prefect_is_configured
from tests.making import WRITTEN_NPV, write_study
from tests.servers import only_error

ROOT = Path(__file__).resolve().parents[2]


def test_an_input_on_a_drive_that_is_not_connected_is_bad_input(tmp_path, monkeypatch):
    study = write_study(tmp_path)
    # On Windows, not even the root of such a path exists.
    monkeypatch.setattr(Path, "exists", lambda _: False)
    with pytest.raises(pvmix.InputError, match=r"profiles.csv: there is no drive .*; connect it"):
        pvmix.check(study)


def test_a_place_out_of_reach_is_one_message(cli, tmp_path):
    study = write_study(tmp_path)
    assert "its drive is connected" in only_error(cli("runs", "--lake", "gone/lake", code=2))
    message = only_error(cli("run", study, "--lake", study / "lake", code=1))
    assert str(study / "lake") in message
    assert "its drive is connected" in message
    pvmix.run(study, lake=tmp_path / "data_lake")
    assert "check the path" in only_error(cli("report", "-o", study / "a" / "r.html", code=1))


def test_an_account_that_has_no_home_has_no_prefect_profile(tmp_path, monkeypatch):
    def homeless(path):
        if path.parts[0] == "~":
            raise RuntimeError("Could not determine home directory.")
        return path

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PREFECT_API_URL")
    monkeypatch.setattr(Path, "expanduser", homeless)
    assert not prefect_is_configured()


def test_a_battery_runs_where_no_cache_can_be_written(cli, tmp_path):
    site, nowhere = tmp_path / "site", str(tmp_path / "study.yaml" / "home")
    for package in ("pvmix", "flows", "ingest", "publish", "model", "configs"):
        shutil.copytree(
            ROOT / package, site / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    # A file in a folder's place stops even an administrator, whom permissions do not.
    (site / "model" / "dispatch" / "__pycache__").touch()
    env = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "NUMBA_CACHE_DIR"), nowhere)
    dear = {"capex_per_mw": 1e7, "capex_per_mwh": 1e7, "round_trip_efficiency": 0.9}
    study = write_study(tmp_path, battery=dear)
    [case] = cli("run", study, "--json", env=env | {"PYTHONPATH": str(site)}).document["cases"]
    assert (case["battery_mw"], case["npv"]) == pytest.approx((0, WRITTEN_NPV))
