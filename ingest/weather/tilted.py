"""Light on a tilted plane, turned back to the horizontal.

The idea is that of Driesse et al. (2024), Solar Energy 267: find the global irradiance that, split
by Erbs and transposed by Perez, gives the plane's. All samples are solved at once.
"""

from typing import NamedTuple

import numpy as np

from ingest.weather.file import Plane
from ingest.weather.sun import direction
from model.calendar import Floats
from model.resource import atmosphere
from model.resource.records import Timeline
from model.study.base import spread
from model.study.inputs import Site

# The skies that are tried: global irradiance over that above the air.
_CLEARNESS = np.linspace(0, 1, 41)[1:]
# Where the sun is this well above the horizon and the plane, only one sky fits.
_WELL_LIT = 0.3
# The lowest sun that Erbs's clearness counts with, as the sine of its height.
_LOWEST_UP = 0.065


class Level(NamedTuple):
    global_w_m2: Floats
    # Of the plane's light: what no sky can explain.
    stray_share: float
    # Of the sunlight above the air: what comes while the plane faces the sun.
    faced_share: float


def on_horizontal(
    light_w_m2: Floats, timeline: Timeline, plane: Plane, site: Site, elevation_m: float
) -> Level:
    total = np.zeros(len(light_w_m2))
    if not len(lit := np.flatnonzero(light_w_m2 > 0)):
        return Level(total, 0, 1)
    light, time, minutes = light_w_m2[lit], timeline.time[lit], timeline.minutes[lit]
    south, west, true_up = direction(minutes, site.latitude, site.longitude)
    zenith = np.degrees(np.arccos(true_up)).clip(max=89.9)
    up = np.cos(np.radians(zenith))
    tilt, aspect = np.radians([plane.slope_deg or 0, plane.aspect_deg or 0])
    facing = np.sin(tilt) * (south * np.cos(aspect) + west * np.sin(aspect)) + np.cos(tilt) * up
    day = (time.astype("datetime64[D]") - time.astype("datetime64[Y]")).astype(np.int64) + 1
    space = atmosphere.extraterrestrial_w_m2(day)
    clearest = atmosphere.clearest_beam_w_m2(zenith, space, elevation_m)
    albedo = spread(site.albedo, 12)[time.astype("datetime64[M]").astype(np.int64) % 12]
    above_air = space * np.maximum(up, _LOWEST_UP)

    def on_plane(level: Floats) -> Floats:
        diffuse = atmosphere.erbs_diffuse_w_m2(level, zenith, space)
        beam = np.minimum((level - diffuse) / up, clearest)
        dome, around, rim = atmosphere.perez_parts_w_m2(level - beam * up, beam, space, zenith)
        sunward = (beam + np.minimum(around, clearest - beam)) * facing.clip(0)
        ground = level * albedo * (1 - np.cos(tilt)) / 2
        return sunward + dome * (1 + np.cos(tilt)) / 2 + rim * np.sin(tilt) + ground

    # By [sky, sample]. No light at all falls short of every sample.
    excess = np.array(
        [-light, *(on_plane(it * above_air) - light for it in _CLEARNESS)], np.float32
    )
    below, above = excess[:-1], excess[1:]
    fits = (below < 0) != (above < 0)
    back = np.divide(above, above - below, out=np.zeros_like(above), where=fits)
    roots, samples = _CLEARNESS[:, None] - _CLEARNESS[0] * back, np.arange(len(lit))
    # With the sun at the plane's edge or behind it, a dull sky and a clear one give the same
    # light. The one nearer to that of the well-lit hours around it is taken.
    is_sure = (np.minimum(up, facing) > _WELL_LIT) & fits.any(axis=0)
    usual = np.zeros(len(lit))
    if is_sure.any():
        usual = np.interp(minutes, minutes[is_sure], roots[fits.argmax(axis=0), samples][is_sure])
    nearest = np.where(fits, np.abs(roots - usual), np.inf).argmin(axis=0)
    clearness = np.where(fits.any(axis=0), roots[nearest, samples], usual)
    total[lit] = clearness * above_air
    stray_share = (-excess.max(axis=0)).clip(0).sum() / light.sum()
    return Level(total, stray_share, above_air[facing > _WELL_LIT].sum() / above_air.sum())
