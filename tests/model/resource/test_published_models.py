"""The models of the air and the module, each against pvlib's on seeded random inputs."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pvlib
import pytest

from model.resource import atmosphere, module, sun
from model.study.inputs import Site
from model.study.physics import Module


def uniform(*ranges):
    random = np.random.default_rng(0)
    return [random.uniform(low, high, 5000) for low, high in ranges]


@pytest.mark.parametrize(("latitude", "longitude", "elevation_m"), [(37, -3, 1100), (-70, 160, 0)])
def test_the_suns_position(latitude, longitude, elevation_m):
    time = np.datetime64("2005-01-01T00:10", "s") + np.arange(900) * np.timedelta64(173, "h")
    theirs = pvlib.solarposition.get_solarposition(
        pd.DatetimeIndex(time, tz="UTC"), latitude, longitude, elevation_m
    )
    ours = sun.position_deg(time, Site(latitude=latitude, longitude=longitude), elevation_m)
    np.testing.assert_allclose(ours, theirs[["apparent_zenith", "azimuth"]].T, atol=1e-9)


def test_erbs_with_spencers_sunlight_above_the_air():
    total, zenith, day = uniform((0, 1300), (0, 89.9), (1, 367))
    space = atmosphere.extraterrestrial_w_m2(day.astype(int))
    np.testing.assert_allclose(space, pvlib.irradiance.get_extra_radiation(day.astype(int)))
    theirs = pvlib.irradiance.erbs(total, zenith, day.astype(int))["dhi"]
    np.testing.assert_allclose(atmosphere.erbs_diffuse_w_m2(total, zenith, space), theirs)


def test_perez_even_for_skies_that_cannot_exist():
    diffuse, beam, zenith = uniform((0, 25), (0, 1200), (0, 89.9))
    diffuse, beam[:500] = np.r_[0, 0, diffuse[2:] ** 2], 0
    airmass = pvlib.atmosphere.get_relative_airmass(zenith)
    theirs = pvlib.irradiance.perez(
        60, 0, diffuse, beam, 1400, zenith, 0, airmass, return_components=True
    )
    dome, circumsolar, horizon = atmosphere.perez_parts_w_m2(diffuse, beam, 1400, zenith)
    for name, ours in {
        "poa_isotropic": 0.75 * dome,
        "poa_circumsolar": circumsolar * np.cos(np.radians(zenith - 60)),
        "poa_horizon": horizon * np.sin(np.radians(60)),
    }.items():
        np.testing.assert_allclose(ours, np.nan_to_num(theirs[name]), atol=1e-9)


def test_reflection():
    angle_deg = np.arange(1, 180.0)
    cosine = np.cos(np.radians(angle_deg))
    np.testing.assert_allclose(
        module.beam_passed(cosine), pvlib.iam.martin_ruiz(angle_deg), atol=1e-12
    )
    theirs = pvlib.iam.martin_ruiz_diffuse(angle_deg)
    np.testing.assert_allclose(module.diffuse_passed(cosine), [theirs["sky"], theirs["ground"]])


def test_temperature_and_power():
    light, air, wind = uniform((0, 36), (-30, 45), (0, 20))
    light = np.r_[0, light[1:] ** 2]
    hot = module.temperature_c(light, air, wind, "free")
    np.testing.assert_allclose(hot, pvlib.temperature.faiman(light, air, wind, 26.9, 6.2))
    theirs = pvlib.pvarray.huld(light, hot, 1, cell_type="csi").clip(0)
    np.testing.assert_allclose(module.power_kw_per_kwp(light, hot, Module()), theirs, atol=1e-12)


def test_profiles_from_weather_need_no_slow_import(tmp_path):
    code = (
        f"import sys, pvmix; pvmix.profiles('configs/home.yaml', lake={str(tmp_path)!r});"
        "print({'pvlib', 'pandas', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"set()"
