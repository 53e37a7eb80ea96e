import json
import re

import numpy as np
import pytest

from ingest.sources import read_sources
from ingest.weather import read_power, read_profile_table, read_weather
from model.errors import InputError
from tests.ingest.builders import local_year, source, study_with
from tests.pvgis_server import made_up_body

STUDY = study_with()
# The made-up day at 12:10 UTC on the meridian: 600 cos(2.5°) - 150.
NOON_W_M2 = 449.43
MERIDIAN = study_with({"site.longitude": 0})


def pvgis(year=2023, name="file.csv", **query):
    base = {"lat": 37.32, "lon": 0, "startyear": year, "endyear": year}
    return source(made_up_body(base | query), name)


def without(file, pattern):
    return source(re.sub(rf"(?m)^({pattern}).*\n", "", file.data.decode()), file.name)


def test_several_files_are_one_record():
    files = [pvgis(2023, components="1"), without(pvgis(2020, components="1"), "20200229")]
    weather, warnings = read_weather(files, MERIDIAN)
    assert weather.timeline.time[[0, 8760]].astype(str).tolist() == [
        "2020-01-01T00:10:00",
        "2023-01-01T00:10:00",
    ]
    assert weather.global_w_m2[12] == pytest.approx(NOON_W_M2)
    assert weather.diffuse_w_m2[12] == pytest.approx(NOON_W_M2 / 4, abs=0.01)
    assert (weather.temperature_c[0], weather.wind_m_s[0], weather.elevation_m) == (15.5, 2.25, 600)
    assert not warnings


def test_global_alone_has_no_diffuse_and_a_far_site_is_noticed():
    weather, warnings = read_weather([pvgis()], STUDY)
    assert weather.diffuse_w_m2 is None
    assert "272 km from the site" in warnings[0]


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (pvgis(angle=90, aspect=180), "slope 90 and PVGIS azimuth 180"),
        (pvgis(trackingtype="1"), "is for a tracker"),
        (without(pvgis(), "Slope"), "does not state its slope"),
        (without(pvgis(), "2023070[45]"), "missing before this row, from 2023-07-04 00:10"),
        (source('{"outputs": {}}'), "no list `outputs.hourly`"),
    ],
)
def test_unusable_weather_is_refused(file, expected):
    with pytest.raises(InputError, match=expected):
        read_weather([file], STUDY)


def test_json_power_is_divided_by_its_peak():
    angles = {"slope": {"value": 30}, "azimuth": {"value": 0}}
    hourly = [{"time": f"20230101:{hour}30", "P": 4000.5, "G(i)": 500} for hour in (11, 12)]
    inputs = {"mounting_system": {"fixed": angles}, "pv_module": {"peak_power": 10}}
    file = source(json.dumps({"inputs": inputs, "outputs": {"hourly": hourly}}))
    power, warnings = read_power([file], STUDY, "south")
    assert power.kw_per_kwp == pytest.approx([0.40005, 0.40005])
    assert not warnings


def test_a_peak_power_is_never_assumed():
    file = without(pvgis(pvcalculation="1", peakpower=5, angle=30), "Nominal")
    with pytest.raises(InputError, match="does not state its peak power"):
        read_power([file], MERIDIAN, "south")
    with pytest.raises(InputError, match="does not fit the irradiance of a 50 kWp"):
        read_power([source(file.data, "SA3_50kWp_.csv")], MERIDIAN, "south")
    power, warnings = read_power([source(file.data, "SA3_5kWp_.csv")], MERIDIAN, "south")
    assert power.kw_per_kwp[12] == pytest.approx(0.8 * NOON_W_M2 / 1000, abs=1e-5)
    assert "5 kWp of its name" in warnings[0]


@pytest.mark.parametrize(
    ("query", "differs"),
    [({}, False), ({"angle": 35}, True), ({"aspect": -30}, True), ({"trackingtype": "3"}, True)],
)
def test_another_mounting_is_noticed(query, differs):
    file = pvgis(pvcalculation="1", **({"angle": 30} | query))
    assert bool(read_power([file], MERIDIAN, "south")[1]) == differs


def test_the_two_planes_of_east_west_are_averaged():
    study = study_with({"configurations.roof": {"structure": "east_west", "tilt_deg": 10}})
    east, west = (pvgis(pvcalculation="1", angle=10, aspect=a, lon=a / 3) for a in (-90, 90))
    alone = [read_power([file], study, "roof")[0].kw_per_kwp for file in (east, west)]
    power, warnings = read_power([east, west], study, "roof")
    assert power.kw_per_kwp == pytest.approx((alone[0] + alone[1]) / 2)
    assert not any("differs" in warning for warning in warnings)
    with pytest.raises(InputError, match="differ in mounting"):
        read_power([east, west], study, "south")


def test_tmy3_agrees_with_pvlib():
    from pvlib.iotools import read_tmy3

    (file,) = read_sources(["pvlib:723170TYA.CSV"])
    site = {"site.latitude": 36.1, "site.longitude": -79.95}
    weather, warnings = read_weather([file], study_with(site))
    assert not warnings
    expected, _ = read_tmy3(file.name, coerce_year=2001)
    ends = expected.index.tz_convert(None).to_numpy()
    assert (weather.timeline.time == ends - np.timedelta64(30, "m")).all()
    assert (weather.timeline.utc_offset_minutes, weather.timeline.is_typical) == (-300, True)
    assert weather.global_w_m2.tolist() == expected["ghi"].tolist()
    assert weather.diffuse_w_m2.tolist() == expected["dhi"].tolist()
    is_given = ~np.isnan(weather.beam_normal_w_m2)
    assert np.nan_to_num(weather.beam_normal_w_m2).tolist() == expected["dni"].tolist()
    assert is_given.mean() > 0.95
    assert weather.temperature_c.tolist() == expected["temp_air"].tolist()


def profile_table(value):
    rows = (f"{time:%Y-%m-%d %H:%M},{value},0.25\n" for time in local_year(2023, step_minutes=15))
    return source("Time,South,30\n" + "".join(rows))


def test_profiles_share_a_timeline_at_mid_interval():
    powers, _ = read_profile_table([profile_table(0.5)], STUDY, ["south", "30"])
    timeline = powers["south"].timeline
    assert timeline is powers["30"].timeline
    assert str(timeline.time[0]) == "2022-12-31T23:07:30"
    assert (timeline.step_minutes, timeline.utc_offset_minutes) == (15, 60)
    assert powers["30"].kw_per_kwp.sum() == 0.25 * 4 * 8760


@pytest.mark.parametrize("value", [500, -0.5, 0.0005])
def test_profiles_in_another_unit_are_refused(value):
    with pytest.raises(InputError, match="cannot be kW per kWp"):
        read_profile_table([profile_table(value)], STUDY, ["south"])
