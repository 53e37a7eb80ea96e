"""Real wind files, against the yields of PySAM 7.1.1 and windpowerlib 0.2.2 in MWh per MW."""

import pytest

import pvmix
from ingest.inspection import inspect
from tests.making import PLAIN

TURBINES = ("IEA_Reference_3.4MW_130", "2023NREL_Bespoke_6MW_170", "VestasV82_1.65MW_82")
# The wind's file, the sun's if it is another, the site, its elevation, and for each turbine: the
# hub, the yield of the curve alone, and that with air density.
SITES = {
    "amarillo": (
        "amarillo_wtk_2012_80m_100m.srw.gz", "amarillo_nsrdb_2012.csv.gz",
        {"latitude": 35.21, "longitude": -101.94, "timezone": "America/Chicago"}, None,
        [(100, 5180.0, 4918.2), (100, 5124.4, 4861.8), (80, 4418.0, 4115.7)],
    ),
    "france": (
        "france_good_wind_2012.csv.gz", None, {"latitude": 48.744, "longitude": -0.864}, 302,
        [(110, 4226.9, 4160.6), (115, 4227.3, 4161.4), (80, 3114.9, 3058.5)],
    ),
    "hjortmose": (
        "hjortmose_2012.csv.gz", None, {"latitude": 56.095, "longitude": 8.366}, 17,
        [(110, 4300.5, 4322.9), (115, 4302.6, 4323.6), (80, 3126.8, 3154.6)],
    ),
}  # fmt: skip
SOUTH = {"south": {"structure": "fixed", "tilt_deg": 25, "azimuth_deg": 180}}


@pytest.mark.parametrize("name", SITES)
def test_yields_equal_those_of_other_tools(shared, tmp_path, name):
    wind_file, sun_file, site, elevation_m, figures = SITES[name]
    folder, farms, expected = shared / "samples/wind", {}, {}
    for turbine, (hub_m, *yields) in zip(TURBINES, figures, strict=True):
        for has_density, mwh in zip((False, True), yields, strict=True):
            speed = {"file": str(folder / wind_file), "elevation_m": elevation_m}
            farm = {"speed": speed | {"air_density": has_density}, "losses": 0, "capex_per_mw": 1}
            key = f"{turbine[:3]}-{has_density}"
            farms[key], expected[key] = farm | {"turbine": turbine, "hub_height_m": hub_m}, mwh
    resource = {"weather_files": [str(folder / (sun_file or wind_file))]}
    study = PLAIN | {"site": site, "resource": resource, "configurations": SOUTH, "wind": farms}
    with pytest.warns(UserWarning) as caught:
        found = dict(pvmix.profiles(study, lake=tmp_path).rows())
    assert {key: found[key] for key in farms} == pytest.approx(expected, rel=1e-4)
    doubts = " ".join(str(warning.message) for warning in caught)
    assert "solar noon" not in doubts
    assert "different years" not in doubts


@pytest.mark.parametrize(
    ("file", "rows", "mean"),
    [("met_mast_10min", 52_560, 7.33), ("two_heights_2010", 8760, 6.38)],
)
def test_inspect_gives_the_publisher_s_mean(shared, file, rows, mean):
    found = inspect([str(shared / f"samples/wind/{file}.csv.gz")], None, {"timezone": "UTC"})
    assert (found.kind, found.rows, round(found.mean, 2)) == ("wind", rows, mean)


def test_one_table_holds_wind_weather_and_prices(shared):
    path = [str(shared / "samples/wind/france_good_wind_2012.csv.gz")]
    asked = [(None, {}), ("weather", {}), (None, {"column": "Price", "timezone": "UTC"})]
    assert [round(inspect(path, *each).mean, 2) for each in asked] == [7.34, 131.37, 41.22]
