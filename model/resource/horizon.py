"""Far shade: hills and buildings that hide the sun and part of the sky from the whole field."""

from dataclasses import replace

import numpy as np

from model.calendar import Floats
from model.resource import sun
from model.resource.records import Skyline, Weather
from model.resource.sky import Sky
from model.study.inputs import Site

# A sample stands for its whole interval, so the sun is looked for at this many times within it.
LOOKS = 12
# The height of the bright band in Perez's model.
BAND_DEG = 6.5
_EVERY_BEARING_DEG = np.arange(0.25, 360, 0.5)


def behind(skyline: Skyline, sky: Sky, weather: Weather, site: Site) -> Sky:
    """The light that is left. Hills reflect none."""
    seen = _sun_seen(skyline, sky, weather, site)
    height_deg = skyline.at(_EVERY_BEARING_DEG)
    dome = np.mean(np.cos(np.radians(height_deg)) ** 2)
    band = np.mean((1 - height_deg / BAND_DEG).clip(0))
    sunward = sky.global_w_m2 - sky.isotropic_w_m2
    return replace(
        sky,
        global_w_m2=sunward * seen + sky.isotropic_w_m2 * dome,
        beam_normal_w_m2=sky.beam_normal_w_m2 * seen,
        circumsolar_normal_w_m2=sky.circumsolar_normal_w_m2 * seen,
        isotropic_w_m2=sky.isotropic_w_m2 * dome,
        horizon_w_m2=sky.horizon_w_m2 * band,
        unobstructed=sky,
    )


def _sun_seen(skyline: Skyline, sky: Sky, weather: Weather, site: Site) -> Floats:
    """For each lit sample: the share of its daytime in which the sun clears the skyline."""
    time, half = (
        weather.timeline.time[sky.lit],
        np.timedelta64(30, "s") * weather.timeline.step_minutes,
    )
    first, last = (
        _towards(*sun.position_deg(at, site, weather.elevation_m))
        for at in (time - half, time + half)
    )
    seen, risen = np.zeros(len(time)), np.zeros(len(time))
    for passed in (np.arange(LOOKS) + 0.5) / LOOKS:
        east, north, up = first + passed * (last - first)
        height_deg = np.degrees(np.arctan2(up, np.hypot(east, north)))
        # An interval in which the sun never rises still counts, by the skyline in its direction.
        weight = (height_deg > 0) + 1e-9
        seen += weight * (height_deg.clip(0) >= skyline.at(np.degrees(np.arctan2(east, north))))
        risen += weight
    return seen / risen


def _towards(zenith_deg: Floats, azimuth_deg: Floats) -> Floats:
    zenith, azimuth = np.radians(zenith_deg), np.radians(azimuth_deg)
    level = np.sin(zenith)
    return np.array([level * np.sin(azimuth), level * np.cos(azimuth), np.cos(zenith)])
