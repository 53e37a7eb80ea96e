"""Plain tables of irradiance and temperature."""

import numpy as np
import pandas as pd
import pvlib
import pytest

from ingest.alignment import Alignment
from ingest.sources import Source
from ingest.weather import read_weather
from model.errors import InputError
from tests.ingest.wind_files import study_with, table

# A clear sky at 40° N, 0° E, in the middle of each UTC hour.
MIDDLES = pd.date_range("2023-01-01 00:30", periods=8760, freq="h", tz="UTC")
LIGHT = pvlib.clearsky.haurwitz(pvlib.solarposition.ephemeris(MIDDLES, 40, 0).apparent_zenith)
GHI = LIGHT["ghi"].to_numpy().round(1)


def read(text):
    return read_weather([Source("sun.csv", text.encode())], study_with())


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


def test_energy_by_interval_is_not_taken_for_irradiance():
    with pytest.raises(InputError, match="is not in W/m2"):
        read(table("time,GHI (Wh/m2),temp_air", GHI / 4, 20, minutes=15, rows=96))
