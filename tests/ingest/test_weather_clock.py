"""Stamps that are off the sun, steps under an hour, and light or yields that cannot be."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pvlib
import pytest

import pvmix
from ingest.sources import read_sources
from ingest.weather import describe_weather, read_power, read_weather
from ingest.weather.noon import noon_warnings
from ingest.weather.sun import height_deg
from model.errors import InputError
from model.study.series import Reading
from tests.ingest import weather_files as made
from tests.ingest.builders import STUDY, source, study_with
from tests.making import merged

pytestmark = pytest.mark.filterwarnings("ignore:P50 rests")

SIDES = {
    "east": {"structure": "fixed", "tilt_deg": 60, "azimuth_deg": 90},
    "west": {"structure": "fixed", "tilt_deg": 60, "azimuth_deg": 270},
}


@cache
def weather_text(form, step_minutes=60, late_minutes=0):
    """A clear sky in UTC+1, whose values are those of `late_minutes` earlier."""
    start = pd.date_range("2001-01-01", "2002-01-01", freq=f"{step_minutes}min")[:-1]
    held = start + pd.Timedelta(minutes=step_minutes / 2 - 60 - late_minutes)
    place = pvlib.location.Location(made.LATITUDE, made.LONGITUDE, altitude=0)
    sun = place.get_solarposition(held.tz_localize("UTC"))
    sky = pvlib.clearsky.simplified_solis(sun["apparent_elevation"], 0.2, 2).round(1)
    total = (sky["dhi"] + sky["dni"] * np.sin(np.radians(sun["apparent_elevation"]))).round(1)
    rows = zip(start, total, sky["dni"], sky["dhi"], strict=True)
    if form == "epw":
        lines = [
            f"LOCATION,Guadix,-,ESP,Made up,000000,{made.LATITUDE},{made.LONGITUDE},1,0",
            f"DATA PERIODS,1,{60 // step_minutes},Data,Monday,1/1,12/31",
        ] + [
            f"2001,{t.month},{t.day},{t.hour + 1},{t.minute + step_minutes},?,15,5,50,99000,0,0,"
            f"300,{g},{b},{d},0,0,0,0,90,2" + ",9" * 13
            for t, g, b, d in rows
        ]
    else:
        lines = [
            f"0,Guadix,ES,1,{made.LATITUDE},{made.LONGITUDE},0",
            "Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),"
            "Wspd (m/s)",
        ] + [
            f"{t:%m/%d/%Y},{end // 60:02}:{end % 60:02},{g},{b},{d},15,2"
            for t, g, b, d in rows
            for end in [60 * t.hour + t.minute + step_minutes]
        ]
    return "\n".join(lines)


def yields(folder, text, key="weather_files", **resource):
    (folder / "file.csv").write_text(text, "utf-8")
    resource = {"pvgis": None, key: str(folder / "file.csv")} | resource
    study = merged(STUDY, {"resource": resource})
    if key == "weather_files":
        study["configurations"] = SIDES
    return pvmix.profiles(study, lake=folder / "lake")["p50_kwh_per_kwp"].to_list()


def advised(text):
    key, minutes = re.search(r"set `([\w.]+): (-?\d+)`", str(text)).groups()
    return key, int(minutes)


@pytest.fixture(scope="module")
def true_yields(tmp_path_factory):
    east, west = yields(tmp_path_factory.mktemp("true"), weather_text("epw"))
    # A clear sky is the same on both sides of noon.
    assert east == pytest.approx(west, rel=2e-3)
    return [east, west]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("form", "step"), [("tmy3", 60), ("tmy3", 15), ("epw", 30), ("epw", 15)])
def test_means_hold_half_their_own_step_after_their_start(tmp_path, true_yields, form, step):
    text = weather_text(form, step)
    assert yields(tmp_path, text) == pytest.approx(true_yields, rel=2e-3)
    weather, _ = read_weather([source(text)], study_with())
    assert weather.timeline.time[0] == np.datetime64("2000-12-31T23:00:00") + 30 * step
    summary = describe_weather([source(text)], Reading())
    assert (summary.rows, summary.step_minutes) == (8760 * 60 // step, step)
    assert f"{summary.start:%F %R}" == "2000-12-31 23:00"


@pytest.mark.parametrize(("form", "late"), [("epw", 30), ("tmy3", -30), ("epw", -60)])
def test_the_advised_shift_gives_the_true_yield(tmp_path, true_yields, form, late):
    text = weather_text(form, late_minutes=late)
    with pytest.warns(UserWarning, match="solar noon") as said:
        yields(tmp_path, text)
    (shown,) = describe_weather([source(text)], Reading()).warnings
    assert advised(said[0].message) == advised(shown) == ("resource.shift_minutes", -late)
    assert yields(tmp_path, text, shift_minutes=-late) == pytest.approx(true_yields, rel=2e-3)
    assert not read_weather([source(text)], study_with({"resource.shift_minutes": -late}))[1]
    (again,) = read_weather([source(text)], study_with({"resource.shift_minutes": late}))[1]
    assert advised(again)[1] == -late


def test_light_at_night_is_refused_with_the_shift_that_mends_it(tmp_path, true_yields):
    text = weather_text("epw", late_minutes=-240)
    with pytest.raises(InputError, match="more than the sun can give") as error:
        yields(tmp_path, text)
    assert advised(error.value) == ("resource.shift_minutes", 240)
    assert yields(tmp_path, text, shift_minutes=240) == pytest.approx(true_yields, rel=2e-3)


def test_the_light_of_another_latitude_is_refused():
    with pytest.raises(InputError, match=r"check `site\.latitude`"):
        read_weather([source(weather_text("epw"))], study_with({"site.latitude": -60}))


@pytest.mark.parametrize("filler", ["9999", "0"])
def test_a_missing_beam_comes_from_the_other_light(tmp_path, true_yields, filler):
    text = re.sub(r"(,300,[\d.]+),[\d.]+", rf"\1,{filler}", weather_text("epw"))
    assert yields(tmp_path, text) == pytest.approx(true_yields, rel=5e-3)


@pytest.mark.parametrize("form", ["csv", "json"])
def test_the_beam_of_a_pvgis_typical_year_is_kept(form):
    weather, _ = read_weather([source(made.pvgis_tmy(form))], study_with())
    assert weather.beam_normal_w_m2.tolist() == made.clear_sky(12)[2].tolist()


@pytest.mark.parametrize("ending", [",900.0", ",900.0,3C"])
@pytest.mark.parametrize("name", ["Guadix", "Guadix, Granada"])
def test_the_place_of_an_epw_is_found_among_other_fields(name, ending):
    text = made.epw().replace("Guadix", name).replace(",900.0\n", f"{ending}\n", 1)
    if "," in name and ending.endswith("C"):
        with pytest.raises(InputError, match="LOCATION"):
            read_weather([source(text)], study_with())
    else:
        weather, warnings = read_weather([source(text)], study_with())
        assert (weather.elevation_m, weather.timeline.utc_offset_minutes, warnings) == (900, 60, [])


@pytest.mark.parametrize("seed", range(30))
def test_half_an_hour_is_told_from_none_at_any_place_under_afternoon_clouds(seed):
    rng = np.random.default_rng(seed)
    latitude, longitude = rng.uniform(-1, 1) * [10, 68][seed % 2], rng.uniform(-180, 180)
    minute = made.NEW_YEAR_MINUTE + 60.0 * np.arange(8760) + rng.integers(60)
    height = height_deg(minute, latitude, longitude)
    is_afternoon = height_deg(minute + 1, latitude, longitude) < height
    is_cloudy = rng.random(8760) < 0.3 + 0.3 * is_afternoon
    light = np.sin(np.radians(height)).clip(0) ** 1.2 * np.where(is_cloudy, rng.random(8760), 1)
    for late in (0, 30, -30, 330):
        said = noon_warnings("file", minute + late, light, longitude, "key", level=True)
        assert [advised(it)[1] for it in said] == [-late] * bool(late)


def test_a_hill_to_the_east_is_no_shift():
    minute = made.NEW_YEAR_MINUTE + 60.0 * np.arange(8760) + 10
    height, total, _, diffuse = made.clear_sky(10)
    is_hidden = (height < 30) & (minute % 1440 < 720)
    light = np.where(is_hidden, diffuse, total)
    assert not noon_warnings("file", minute, light, made.LONGITUDE, "key", level=True)


def test_a_power_file_has_its_own_shift():
    own = {"structure": "fixed", "profile_files": ["file.csv"], "profile_peak_kw": 500}
    # Written in UTC+1, and read in UTC+3:30.
    keys = {"configurations.south": own, "site.timezone": "Asia/Tehran"}
    file = source(made.pvsyst())
    (warning,) = read_power([file], study_with(keys), "south")[1]
    key, minutes = advised(warning)
    assert (key, minutes) == ("configurations.south.profile_shift_minutes", 150)
    power, warnings = read_power([file], study_with(keys | {key: minutes}), "south")
    assert (str(power.timeline.time[0]), warnings) == ("2000-12-31T23:30:00", [])


def test_real_weather_half_an_hour_off_is_noticed():
    files = read_sources(["pvlib:703165TY.csv"])
    for minutes in (-30, 30):
        keys = {"site.latitude": 55.317, "site.longitude": -160.517}
        said = read_weather(files, study_with(keys | {"resource.shift_minutes": minutes}))[1]
        assert [advised(it)[1] for it in said] == [0]


def table(values, year=2001, suffix="Z"):
    time = pd.date_range(str(year), periods=len(values), freq="h")
    rows = (f"{t:%F %R}{suffix},{value:.4f}" for t, value in zip(time, values, strict=True))
    return "\n".join(["time,south", *rows])


def test_a_table_in_utc_is_known_by_its_sun(tmp_path):
    power = made.clear_sky(30)[1] / 1000
    with pytest.warns(UserWarning, match="its light fits UTC;"):
        found = yields(tmp_path, table(power, suffix=""), "profiles")
    assert found == yields(tmp_path, table(power, suffix=""), "profiles", timezone="UTC")
    assert found == pytest.approx([power.sum()], rel=1e-5)


def test_a_shifted_table_keeps_its_year(tmp_path):
    power = made.clear_sky(0)[1] / 1000
    with pytest.warns(UserWarning, match="`resource.shift_minutes: -30`"):
        yields(tmp_path, table(power), "profiles")
    found = yields(tmp_path, table(power), "profiles", shift_minutes=-30)
    assert found == pytest.approx([power.sum()], rel=1e-5)


def test_a_table_that_outshines_the_sun_is_refused(tmp_path):
    power = 1.25 * (made.clear_sky(30)[1] > 0)
    with pytest.raises(InputError, match=f"profiles: south would yield {power.sum():,.0f} kWh"):
        yields(tmp_path, table(power), "profiles")


def test_a_power_file_that_outshines_the_sun_is_refused(tmp_path):
    (tmp_path / "own.csv").write_text(re.sub(r"(?m);[\d.]+;\d[\d.]+", ";1100;600", made.pvsyst()))
    own = {"profile_files": str(tmp_path / "own.csv"), "profile_peak_kw": 500}
    with pytest.raises(InputError, match=r"south\.profile_files: south would yield 5,\d\d\d kWh"):
        pvmix.profiles(merged(STUDY, {"configurations": {"south": own}}), lake=tmp_path)


@pytest.mark.parametrize(
    ("months", "expected"),
    [([600] * 12, "7,200 kWh/kWp in a year"), ([120] * 6 + [1500] + [120] * 5, "1,500 .* July")],
)
def test_impossible_monthly_yields_are_refused(tmp_path, months, expected):
    keys = {
        "resource": {"pvgis": None, "monthly_kwh_per_kwp": months},
        "load": {"monthly_kwh": [300] * 12, "daytime_share": 0.5},
        "tariff": {"import": {"price_per_mwh": 180}, "export": {"scheme": "none"}},
    }
    with pytest.raises(InputError, match=f"monthly_kwh_per_kwp: south would yield {expected}"):
        pvmix.profiles(merged(STUDY, keys), lake=tmp_path)


def test_an_outage_is_not_scaled_into_impossible_hours(tmp_path):
    power = np.tile(made.clear_sky(30)[1] / 1000, 2)
    power[24 * 152 : 24 * 181] = 0
    with pytest.raises(InputError, match=r"scaled to P50, as a shape year's June"):
        yields(tmp_path, table(power), "profiles")
    found = yields(tmp_path, table(power), "profiles", shape_years=[2002])
    assert found == pytest.approx([power.sum() / 2], rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"resource.timezone": "UTC"}, "timezone describes a table"),
        ({"resource.pvgis": None, "resource.shift_minutes": 30}, "shift_minutes moves"),
        ({"configurations.south.profile_shift_minutes": 30}, "describes profile_files"),
    ],
)
def test_a_key_with_nothing_to_move_is_refused(keys, expected):
    with pytest.raises(InputError, match=expected):
        study_with(keys)
