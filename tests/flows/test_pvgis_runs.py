"""Whole runs on downloads from a local stand-in for PVGIS."""

import re
from importlib.resources import files

import pytest
import requests

import pvmix
from ingest.pvgis import PvgisError
from ingest.pvgis.client import ATTEMPTS
from model.errors import InputError
from tests.pvgis_server import PvgisServer

CIUDAD_REAL = files("configs") / "ciudad-real.yaml"
ALL_STRUCTURES = {
    "configurations.roof": {"structure": "east_west", "tilt_deg": 10, "area_ha_per_mw": 1},
    "configurations.pole": {"structure": "vertical_axis", "tilt_deg": 50, "area_ha_per_mw": 3},
}


@pytest.mark.parametrize(("per_configuration", "downloads"), [(False, 1), (True, 10)])
def test_a_second_run_makes_no_request(tmp_path, per_configuration, downloads):
    with PvgisServer() as server:
        pvgis = {"first_year": 2018, "last_year": 2020, "base_url": server.url}
        overrides = ALL_STRUCTURES | {
            "resource.pvgis": pvgis | {"per_configuration": per_configuration},
            "output.hourly": False,
        }
        first = pvmix.run(CIUDAD_REAL, lake=tmp_path, overrides=overrides)
        assert len(server.requests) == downloads
        second = pvmix.run(CIUDAD_REAL, lake=tmp_path, overrides=overrides)
        assert len(server.requests) == downloads
    assert first.cases["status"].item() == "optimal"
    assert first.cases["npv"].item() == second.cases["npv"].item()
    assert first.table("scenarios")["weather_year"].to_list() == [2018, 2019, 2020]


pytestmark = pytest.mark.filterwarnings("ignore:.*hours in daylight are zero")


def yields(study, tmp_path, overrides):
    with pytest.warns(UserWarning, match="of weather"):
        return dict(pvmix.profiles(study, lake=tmp_path, overrides=overrides)[:, :2].rows())


def test_a_real_download_gives_what_its_file_on_disk_gives(shared, tmp_path):
    study = shared / "cases" / "real-inputs.yaml"
    body = (shared / "data/pvgis/spain/guadix_SA3_horizontal_components_2023.csv").read_bytes()
    with PvgisServer(body) as server:
        pvgis = {"first_year": 2023, "last_year": 2023, "base_url": server.url}
        downloaded = yields(
            study, tmp_path, {"resource.weather_files": None, "resource.pvgis": pvgis}
        )
    assert downloaded == yields(study, tmp_path, {})


def test_real_power_by_download_and_from_disk_gives_the_published_mean(shared, tmp_path):
    folder = shared / "data/pvgis/orientations/poland_SA2"

    def path(tilt, aspect):
        return next(folder.glob(f"*_14_{float(tilt):.0f}deg_{float(aspect):.0f}deg_*"))

    removed = ["Fx32Az0", "Fx35Az0", "Fx35Az-30", "Fx35Az30", "Inc0", "Twoaxis"]
    with PvgisServer(lambda query: path(query["angle"], query["aspect"]).read_bytes()) as server:
        roof = {"structure": "east_west", "tilt_deg": 30, "area_ha_per_mw": 1}
        pvgis = {"first_year": 2018, "last_year": 2020, "per_configuration": True}
        overrides = {f"configurations.{name}": None for name in removed} | {
            "site": {"latitude": 49.915, "longitude": 21.866},
            "resource.pvgis": pvgis | {"base_url": server.url},
            "configurations.roof": roof,
            "configurations.Fx30Az0.profile_files": [str(path(30, 0))],
        }
        found = yields(CIUDAD_REAL, tmp_path, overrides)
    # The files' mean W per kWp, from their SOURCES.md.
    expected = {"Fx30Az0": 125.63 * 8.76, "roof": (100.32 + 98.82) / 2 * 8.76}
    assert found == pytest.approx(expected, rel=1e-3)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("fault", [429, 529, "timeout", "cut", "short", "html", 400])
def test_a_fault_ends_in_a_retry_or_an_error_and_is_never_cached(tmp_path, monkeypatch, fault):
    monkeypatch.setenv("PVMIX_PVGIS_BACKOFF_SECONDS", "0")
    with PvgisServer() as server:
        pvgis = {"first_year": 2020, "last_year": 2020, "base_url": server.url}
        overrides = {"resource.pvgis": pvgis, "resource.shape_years": None}

        def profiles():
            return pvmix.profiles(CIUDAD_REAL, lake=tmp_path, overrides=overrides)

        is_sea = fault == 400
        server.queue(*[fault] * (1 if is_sea else ATTEMPTS))
        error, message = (InputError, "over the sea") if is_sea else (PvgisError, "Try again later")
        with monkeypatch.context() as patch, pytest.raises(error, match=message):
            if fault == "timeout":
                patch.setenv("PVMIX_PVGIS_TIMEOUT_SECONDS", "0.1")
            profiles()
        assert not [path for path in tmp_path.rglob("*") if path.is_file()]

        monkeypatch.setenv("PVMIX_PVGIS_TIMEOUT_SECONDS", "1")
        server.queue(*[fault] * (not is_sea))
        assert profiles()["p50_kwh_per_kwp"].min() > 500


SKEWED = {"structure": "single_axis", "azimuth_deg": 200, "area_ha_per_mw": 2}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("pvgis", "others", "message"),
    [
        ({"last_year": 2024}, {}, "last_year: PVGIS 5.3 has no 2024; .* 2005 to 2023"),
        ({"first_year": 2004}, {}, "first_year: PVGIS 5.3 has no 2004"),
        ({"version": 5.2, "last_year": 2021}, {}, "PVGIS 5.2 has no 2021; .* 2005 to 2020"),
        ({"version": 5.2, "database": "PVGIS-NSRDB"}, {}, "has no 2018; .* 2005 to 2015"),
        ({"database": "PVGIS-SARAH2"}, {}, 'PVGIS-SARAH3, PVGIS-ERA5, or set version: "5.2"'),
        ({"base_url": "pvgis"}, {}, "is no web address"),
        ({"per_configuration": True}, {"configurations.skewed": SKEWED}, "no single axis"),
        ({}, {"resource.shape_years": [2017]}, "shape_years: 2017 .* choose from 2018, 2019, 2020"),
    ],
)
def test_check_gives_the_error_that_run_would(tmp_path, pvgis, others, message):
    with PvgisServer() as server:
        valid = {"first_year": 2018, "last_year": 2020, "base_url": server.url}
        overrides = {"resource.pvgis": valid | pvgis} | others
        pvmix.check(CIUDAD_REAL, overrides={"resource.pvgis": valid})
        with pytest.raises(InputError, match=message):
            pvmix.check(CIUDAD_REAL, overrides=overrides)
        assert server.requests == []
        with pytest.raises(InputError, match=message):
            pvmix.run(CIUDAD_REAL, lake=tmp_path, overrides=overrides)


def test_retries_are_shown_and_the_file_from_a_browser_serves_instead(cli, tmp_path):
    with PvgisServer() as server:
        server.queue(*[529] * ATTEMPTS)
        env = {"PVMIX_PVGIS_URL": server.url, "PVMIX_PVGIS_BACKOFF_SECONDS": "0"}
        command = ("profiles", CIUDAD_REAL, "--json", "--set", "resource.pvgis.first_year=2018")
        *retries, error = cli(*command, env=env, code=1).stderr.splitlines()
        assert retries == [
            f"PVGIS, attempt {attempt} of 5: it answered HTTP 529. Trying again in 0 s."
            for attempt in (1, 2, 3, 4)
        ]
        url = re.search(r"download (\S+) in a browser.*`resource.weather_files`", error)[1]
        (tmp_path / "saved.csv").write_bytes(requests.get(url, timeout=30).content)
        downloaded = cli(*command, env=env).document["configurations"]
    instead = ("--set", "resource.pvgis=null", "--set", "resource.weather_files=[saved.csv]")
    assert cli(*command[:3], *instead).document["configurations"] == downloaded
