"""The shared-sky shortcuts against a plain pvlib chain."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from model.candidates import Layout
from model.physics.power import kw_per_kwp
from model.physics.sky import sky_of
from model.records import Timeline, Weather

LATITUDE, LONGITUDE = 36.1, -79.95


@pytest.fixture(scope="module")
def weather():
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    data, _ = pvlib.iotools.read_tmy3(path, coerce_year=2001)
    time = (data.index - pd.Timedelta("30min")).tz_convert(None).to_numpy()
    columns = (data[name].to_numpy(float) for name in ("ghi", "dhi", "temp_air", "wind_speed"))
    return Weather(Timeline(time), *columns)


def plain_pvlib(weather, orient):
    time = pd.DatetimeIndex(weather.timeline.time, tz="UTC")
    sun = pvlib.solarposition.get_solarposition(time, LATITUDE, LONGITUDE, 0)
    zenith, azimuth = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
    ghi, dhi = weather.global_w_m2, weather.diffuse_w_m2
    tilt, bearing = orient(zenith, azimuth)
    light = pvlib.irradiance.get_total_irradiance(
        tilt,
        bearing,
        zenith,
        azimuth,
        dni=(ghi - dhi) / np.cos(np.radians(zenith)),
        ghi=ghi,
        dhi=dhi,
        dni_extra=pvlib.irradiance.get_extra_radiation(time).to_numpy(),
        albedo=0.2,
        model="perez",
    )
    passed = pvlib.iam.martin_ruiz_diffuse(tilt)
    absorbed = (
        light["poa_direct"]
        * pvlib.iam.martin_ruiz(pvlib.irradiance.aoi(tilt, bearing, zenith, azimuth))
        + light["poa_sky_diffuse"] * passed["sky"]
        + light["poa_ground_diffuse"] * passed["ground"]
    )
    hot = pvlib.temperature.faiman(
        light["poa_global"], weather.temperature_c, weather.wind_m_s, 26.9, 6.2
    )
    power = np.nan_to_num(pvlib.pvarray.huld(absorbed, hot, 1, cell_type="csi")).clip(0)
    return power, zenith < 85


def one_axis(zenith, azimuth):
    turned = pvlib.tracking.singleaxis(zenith, azimuth, 0, 180, 90, backtrack=False)
    return np.nan_to_num(turned["surface_tilt"]), np.nan_to_num(turned["surface_azimuth"])


@pytest.mark.parametrize(
    ("layout", "orients"),
    [
        (Layout("fixed", 35, 150), [lambda z, a: (35, 150)]),
        (Layout("fixed", 90, 270), [lambda z, a: (90, 270)]),
        (Layout("east_west", 12, 90), [lambda z, a: (12, 90), lambda z, a: (12, 270)]),
        (Layout("vertical_axis", 50, 180), [lambda z, a: (50, a)]),
        (Layout("dual_axis", 0, 180), [lambda z, a: (z.clip(0, 90), a)]),
        (Layout("single_axis", 0, 180), [one_axis]),
    ],
)
def test_each_structure_equals_pvlib(weather, layout, orients):
    faces = [plain_pvlib(weather, orient) for orient in orients]
    expected, sun_is_up = np.mean([power for power, _ in faces], axis=0), faces[0][1]
    got = kw_per_kwp(layout, sky_of(weather, LATITUDE, LONGITUDE), system_loss=0.14)
    assert got[sun_is_up] == pytest.approx(0.86 * expected[sun_is_up], abs=2e-5)
    assert not got[weather.global_w_m2 == 0].any()
