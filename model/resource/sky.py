"""What every candidate shares: the sun's position and the light, by day only."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from model.calendar import Floats, Ints
from model.resource import atmosphere, sun
from model.resource.records import Weather
from model.study.base import spread
from model.study.inputs import Site

# Closer to the horizon than this, dividing by the sun's height blows small errors up.
BEAM_ZENITH_LIMIT_DEG = 88.0
# The sun climbs a degree in four minutes, at most.
MINUTES_PER_DEG = 4


@dataclass(frozen=True)
class Sky:
    """Arrays over the record's lit samples, whose positions are `lit`."""

    lit: Ints
    sample_count: int
    # The unit vector towards the sun.
    east: Floats
    north: Floats
    up: Floats
    global_w_m2: Floats
    beam_normal_w_m2: Floats
    # Perez's three parts: from the dome onto the horizontal, from around the sun onto a plane
    # that faces it, and from the horizon onto a wall.
    isotropic_w_m2: Floats
    circumsolar_normal_w_m2: Floats
    horizon_w_m2: Floats
    albedo: Floats
    # January is 0.
    month: Ints
    temperature_c: Floats
    wind_m_s: Floats
    # Where a skyline has taken some of the light: the sky without it.
    unobstructed: "Sky | None" = None

    @cached_property
    def single(self) -> "Sky":
        """The same in single precision, in which profiles are stored. It halves the work."""
        arrays = {name: v for name, v in vars(self).items() if isinstance(v, np.ndarray)}
        floats: dict[str, Any] = {
            name: v.astype(np.float32) for name, v in arrays.items() if v.dtype.kind == "f"
        }
        return replace(self, **floats, unobstructed=self.unobstructed and self.unobstructed.single)


def sky_of(weather: Weather, site: Site) -> Sky:
    lit = np.flatnonzero(weather.global_w_m2 > 0)
    time = weather.timeline.time[lit]
    true_zenith, azimuth = sun.position_deg(time, site, weather.elevation_m)
    # An hourly mean can hold light although the sun has set by mid-hour.
    zenith = np.minimum(true_zenith, 89.9)
    up, level = np.cos(np.radians(zenith)), np.sin(np.radians(zenith))
    total = weather.global_w_m2[lit]
    days_passed = (time.astype("datetime64[D]") - time.astype("datetime64[Y]")).astype(np.int64)
    space = atmosphere.extraterrestrial_w_m2(days_passed + 1)
    if weather.diffuse_w_m2 is None:
        diffuse = atmosphere.erbs_diffuse_w_m2(total, zenith, space)
    else:
        diffuse = weather.diffuse_w_m2[lit]
    clearest = atmosphere.clearest_beam_w_m2(zenith, space, weather.elevation_m)
    beam = np.clip((total - diffuse) / up, 0, clearest) * (zenith < BEAM_ZENITH_LIMIT_DEG)
    scattered = total - beam * up
    if weather.beam_normal_w_m2 is not None:
        own = weather.beam_normal_w_m2[lit]
        is_given = ~np.isnan(own)
        has_sun = true_zenith < 90 + weather.timeline.step_minutes / 2 / MINUTES_PER_DEG
        beam = np.where(is_given, np.clip(own, 0, np.minimum(space, total / up)) * has_sun, beam)
        rest = total - beam * up if weather.diffuse_w_m2 is None else diffuse
        scattered = np.where(is_given, np.clip(rest, 0, total), scattered)
    isotropic, circumsolar, horizon = atmosphere.perez_parts_w_m2(scattered, beam, space, zenith)
    # Perez was fitted to skies that exist. Given a bright one at sunset, it outshines the sun.
    circumsolar = np.minimum(circumsolar, np.maximum(clearest - beam, 0))
    month = time.astype("datetime64[M]").astype(np.int64) % 12
    return Sky(
        lit=lit,
        sample_count=len(weather.global_w_m2),
        east=level * np.sin(np.radians(azimuth)),
        north=level * np.cos(np.radians(azimuth)),
        up=up,
        global_w_m2=total,
        beam_normal_w_m2=beam,
        isotropic_w_m2=isotropic,
        circumsolar_normal_w_m2=circumsolar,
        horizon_w_m2=horizon,
        albedo=spread(site.albedo, 12)[month],
        month=month,
        temperature_c=weather.temperature_c[lit],
        wind_m_s=weather.wind_m_s[lit],
    )
