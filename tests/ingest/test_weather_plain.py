"""Plain tables of irradiance and temperature."""

import re

import numpy as np
import pandas as pd
import pvlib
import pytest

from ingest.alignment import Alignment
from ingest.sources import Source
from ingest.weather import columns, is_weather, read_weather
from model.errors import InputError
from tests.ingest.wind_files import study_with, table
from tests.making import PLAIN

# A clear sky at 40° N, 0° E, in the middle of each UTC hour.
MIDDLES = pd.date_range("2023-01-01 00:30", periods=8760, freq="h", tz="UTC")
LIGHT = pvlib.clearsky.haurwitz(pvlib.solarposition.ephemeris(MIDDLES, 40, 0).apparent_zenith)
GHI = LIGHT["ghi"].to_numpy().round(1)
CLOUDY = GHI * np.random.default_rng(0).uniform(0.2, 1, 365).repeat(24)
FILES = {"profiles": None, "pvgis": None, "weather_files": ["sun.csv"]}


def read(text, **changes):
    if "resource" in changes:
        changes["configurations"] = {name: {"tilt_deg": 30} for name in PLAIN["configurations"]}
    return read_weather([Source("sun.csv", text.encode())], study_with(**changes))


@pytest.mark.parametrize(
    ("header", "temperature", "start", "rows"),
    [
        ("time,ghi,dhi,temp_air,wind_speed", 20, "2023-01-01", 8760),
        ("time (UTC+2),GHI (W/m^2),DHI (W/m^2),Temperature (°F),WS_10", 68, "2023-01-01T02", 8760),
        ("time,ghi,dhi,temperature_2m,wind_speed", 293.15, "2023-01-01T00:30", 8760),
        # HyDesign's stamps end their hour, and its year lacks the last day.
        ("time,ghi,dhi,temp_air_1,WS_10", 293.15, "2023-01-01T01", 8736),
    ],
)
def test_each_spelling_gives_the_same_hours(header, temperature, start, rows):
    text = table(header, GHI, (GHI / 5).round(1), temperature, 3, start=start, rows=rows)
    weather, warnings = read(text)
    by_slot = Alignment(weather.timeline, 60).apply(weather.global_w_m2)
    assert by_slot[0, :48] == pytest.approx(GHI[:48])
    assert weather.diffuse_w_m2.max() == pytest.approx(GHI.max() / 5, abs=0.1)
    assert np.unique([weather.temperature_c, weather.wind_m_s]) == pytest.approx([3, 20])
    assert [warning for warning in warnings if "edge of a year" not in warning] == []


def test_wind_is_optional_and_temperature_is_not():
    weather, warnings = read(table("time,ghi,temp_air", GHI, 20))
    assert weather.diffuse_w_m2 is None
    assert "no wind speed" in warnings[0]
    with pytest.raises(InputError, match=r"sun\.csv: has no air temperature"):
        read(table("time,ghi", GHI, rows=48))


@pytest.mark.parametrize(
    ("title", "per_w_m2"),
    [
        ("GHI (Wh/m2)", 1 / 4),
        ("ghi_kwh_m2", 1 / 4000),
        ("Global radiation [J/cm²]", 0.09),
        ("Solar radiation (MJ/m2/h)", 0.0036),
        ("GHI kW/m^2", 0.001),
    ],
)
def test_energy_by_interval_becomes_irradiance(title, per_w_m2):
    values = GHI.repeat(4)[:192]
    weather, _ = read(table(f"time,{title},temp_air", values * per_w_m2, 20, minutes=15, rows=192))
    assert weather.global_w_m2 == pytest.approx(values)


@pytest.mark.parametrize("title", ["ghi", "ghi (lux)"])
def test_an_unknown_unit_is_asked_for(title):
    with pytest.raises(InputError, match=r"end its title in its unit.*\(MJ/m2\)"):
        read(table(f"time,{title},temp_air", GHI * 0.0036, 20))
    assert read(table("time,ghi (MJ/m2),temp_air", GHI * 0.0036, 20))[
        0
    ].global_w_m2 == pytest.approx(GHI)


@pytest.mark.parametrize(
    ("title", "quantity"),
    [
        ("irradiance_ghi__7981", columns.GLOBAL),
        ("Global CMP22 (vent/cor) [W/m^2]", columns.GLOBAL),
        ("Globalstrahlung", columns.GLOBAL),
        ("Diffuse Horizontal Irradiance (DIF) W/m2", columns.DIFFUSE),
        ("ALLSKY_SFC_SW_DNI", columns.BEAM_NORMAL),
        ("direct_radiation (W/m²)", columns.BEAM_LEVEL),
        ("global_tilted_irradiance", columns.TILTED),
        ("Pyranometer (W/m2)", columns.SOME_LIGHT),
        ("AmbientTemperature (deg C)", "air temperature"),
        ("WindVel", "wind speed"),
        *(
            (title, None)
            for title in (
                "Clearsky GHI",
                "GHI uncert (%)",
                "Global Horizontal UV Irradiance (280-400nm)",
                "terrestrial_radiation",
                "poa_direct",
                "Global_active_power",
                "Module Temp [C]",
                "Wind Direction",
                "Load kW mean",
            )
        ),
    ],
)
def test_what_a_title_names(title, quantity):
    assert columns.quantity_of(title) == quantity


@pytest.mark.parametrize(("title", "height_m"), [("wind_speed", 10), ("WS2M", 2), ("ws__781", 10)])
def test_wind_is_brought_to_ten_metres(title, height_m):
    weather, _ = read(table(f"time,ghi,temp_air,{title}", GHI, 20, 3, rows=48))
    assert weather.wind_m_s == pytest.approx(3 * (10 / height_m) ** (1 / 7))


def test_codes_and_holes_are_filled_and_the_dates_stay():
    light = GHI.copy()
    light[[1500, 1501]] = -999
    lines = table("time,ghi,temp_air", light, 20).splitlines()
    weather, warnings = read("\n".join(lines[:3000] + lines[3010:]))
    assert weather.timeline.time.tolist() == MIDDLES.tz_localize(None).to_pydatetime().tolist()
    assert not weather.timeline.is_typical
    assert weather.global_w_m2 == pytest.approx(GHI, abs=5)
    assert "2 hours have a value that is marked as missing" in " ".join(warnings)


@pytest.mark.parametrize("night", [r"\g<stamp>,,20\n", ""])
def test_nights_may_be_empty_or_absent(night):
    text = re.sub(r"(?P<stamp>.*),0.0,20\n", night, table("time,ghi,temp_air", GHI, 20))
    assert read(text)[0].global_w_m2.sum() == pytest.approx(GHI.sum(), rel=0.01)


def test_months_without_light_at_the_end_are_left_out():
    weather, warnings = read(table("time,ghi,temp_air", np.r_[GHI, [-999] * 900], 20, rows=9660))
    assert weather.global_w_m2 == pytest.approx(GHI)
    assert "900 rows without light" in " ".join(warnings)


def test_a_few_days_show_their_date_order():
    weather, _ = read(table("time,ghi,temp_air", GHI, 20, rows=72, stamp="%m/%d/%Y %H:%M"))
    assert str(weather.timeline.time[-1]) == "2023-01-03T23:30:00"


@pytest.mark.parametrize(("start", "zone"), [("2023-01-01", "UTC"), ("2023-01-01T01", "UTC+01:00")])
def test_the_sun_shows_the_clock_of_a_table_without_summer_time(start, zone):
    site = {"latitude": 40, "longitude": 0, "timezone": "Europe/Madrid"}
    text = table("time,ghi,dhi,temp_air,ws", GHI, 0, 20, 3, start=start)
    weather, (*_, warning) = read(text, site=site)
    assert str(weather.timeline.time[0]) == "2023-01-01T00:30:00"
    assert f"`({zone})`" in warning
    named = "UTC" if zone == "UTC" else "Etc/GMT-1"
    for settled, warnings in (
        read(text.replace("time", f"time ({zone})"), site=site),
        read(text, site=site, resource=FILES | {"timezone": named}),
    ):
        assert settled.timeline.time[0] == weather.timeline.time[0]
        assert warning not in warnings


@pytest.mark.parametrize("keeps_24_hours", [False, True])
def test_a_table_on_the_wall_clock_stays_on_it(keeps_24_hours):
    stamps = (MIDDLES - pd.Timedelta(minutes=30)).tz_convert("Europe/Madrid").strftime("%F %R")
    text = "\n".join(["time,ghi,temp_air", *map("{},{},20".format, stamps, GHI)])
    if keeps_24_hours:
        text = text.replace("2023-03-26 03", "2023-03-26 02:00,0,20\n2023-03-26 03")
        text = text.replace("2023-10-29 02:00,0.0,20\n", "", 1)
    weather, _ = read(text, site={"latitude": 40, "longitude": 0, "timezone": "Europe/Madrid"})
    assert weather.global_w_m2 == pytest.approx(GHI)


@pytest.mark.parametrize(
    ("start", "shift_minutes"), [("2023-01-01T01", 0), ("2023-01-01T01", -60), ("2023-01-01", 0)]
)
def test_the_sun_outranks_a_likeness_to_open_meteo(start, shift_minutes):
    text = table("time,shortwave_radiation,temperature_2m", GHI, 20, start=start)
    weather, _ = read(text, resource=FILES | {"shift_minutes": shift_minutes})
    noon = weather.timeline.time == np.datetime64("2023-01-05T09:30")
    assert weather.global_w_m2[noon] == pytest.approx(GHI[4 * 24 + 9])


def on_plane(tilt_deg, azimuth_deg):
    sun = pvlib.solarposition.ephemeris(MIDDLES, 40, 0)
    total = pd.Series(CLOUDY, MIDDLES)
    parts = pvlib.irradiance.erbs_driesse(total, sun.apparent_zenith, MIDDLES)
    return pvlib.irradiance.get_total_irradiance(
        *(tilt_deg, azimuth_deg, sun.apparent_zenith, sun.azimuth, parts.dni, total, parts.dhi),
        dni_extra=pvlib.irradiance.get_extra_radiation(MIDDLES),
        albedo=0.2,
        model="perez-driesse",
    ).poa_global.round(1)


@pytest.mark.parametrize(("tilt_deg", "azimuth_deg"), [(10, 90), (35, 180), (25, 220)])
def test_light_on_a_plane_is_turned_back_to_the_horizontal(tilt_deg, azimuth_deg):
    text = table("time,poa_global,temp_air", on_plane(tilt_deg, azimuth_deg), 20)
    with pytest.raises(InputError, match=r"resource\.weather_plane"):
        read(text)
    plane = FILES | {"weather_plane": {"tilt_deg": tilt_deg, "azimuth_deg": azimuth_deg}}
    weather, warnings = read(text, resource=plane)
    assert weather.global_w_m2.sum() == pytest.approx(CLOUDY.sum(), rel=0.01)
    assert (weather.global_w_m2 - CLOUDY).std() < 15
    assert "are estimated" in " ".join(warnings)
    headed = f"Tilt: {tilt_deg}\nAzimuth: {azimuth_deg}\n{text}"
    assert read(headed)[0].global_w_m2 == pytest.approx(weather.global_w_m2)
    with pytest.raises(InputError, match=r"remove `resource\.weather_plane`"):
        read(headed, resource=plane)


@pytest.mark.parametrize(
    ("true", "stated", "expected"), [(180, 0, "is 180 for south"), (0, 0, "too seldom")]
)
def test_a_plane_that_cannot_give_the_horizontal_is_refused(true, stated, expected):
    text = table("time,gti,temp_air", on_plane(60, true), 20)
    with pytest.raises(InputError, match=expected):
        read(text, resource=FILES | {"weather_plane": {"tilt_deg": 60, "azimuth_deg": stated}})


def test_a_load_that_carries_some_weather_is_no_weather():
    text = table("time,load,solar radiation,temperature", 500, GHI, 20, rows=48)
    assert not is_weather([Source("load.csv", text.encode())])
