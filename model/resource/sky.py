"""What every candidate shares: the sun's position and the light, by day only."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pvlib

from model.calendar import Floats, Ints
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


def sky_of(weather: Weather, site: Site) -> Sky:
    lit = np.flatnonzero(weather.global_w_m2 > 0)
    time = pd.DatetimeIndex(weather.timeline.time[lit], tz="UTC")
    sun = pvlib.solarposition.get_solarposition(
        time, site.latitude, site.longitude, weather.elevation_m
    )
    # An hourly mean can hold light although the sun has set by mid-hour.
    true_zenith = sun["apparent_zenith"].to_numpy()
    zenith = np.minimum(true_zenith, 89.9)
    azimuth = sun["azimuth"].to_numpy()
    up, level = np.cos(np.radians(zenith)), np.sin(np.radians(zenith))
    total = weather.global_w_m2[lit]
    space = pvlib.irradiance.get_extra_radiation(time.day_of_year.to_numpy())
    if weather.diffuse_w_m2 is None:
        diffuse = pvlib.irradiance.erbs(total, zenith, time.day_of_year.to_numpy())["dhi"]
    else:
        diffuse = weather.diffuse_w_m2[lit]
    clearest = _clearest_beam(zenith, space, weather.elevation_m)
    beam = np.clip((total - diffuse) / up, 0, clearest) * (zenith < BEAM_ZENITH_LIMIT_DEG)
    scattered = total - beam * up
    if weather.beam_normal_w_m2 is not None:
        own = weather.beam_normal_w_m2[lit]
        is_given = ~np.isnan(own)
        has_sun = true_zenith < 90 + weather.timeline.step_minutes / 2 / MINUTES_PER_DEG
        beam = np.where(is_given, np.clip(own, 0, np.minimum(space, total / up)) * has_sun, beam)
        rest = total - beam * up if weather.diffuse_w_m2 is None else diffuse
        scattered = np.where(is_given, np.clip(rest, 0, total), scattered)
    isotropic, circumsolar, horizon = _perez_parts(scattered, beam, space, zenith)
    # Perez was fitted to skies that exist. Given a bright one at sunset, it outshines the sun.
    circumsolar = np.minimum(circumsolar, np.maximum(clearest - beam, 0))
    month = time.month.to_numpy() - 1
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


def _clearest_beam(zenith_deg: Floats, space: Floats, elevation_m: float) -> Floats:
    """What clean, dry air lets through, with Kasten's (1980) Rayleigh optical thickness."""
    airmass = pvlib.atmosphere.get_absolute_airmass(
        pvlib.atmosphere.get_relative_airmass(zenith_deg), pvlib.atmosphere.alt2pres(elevation_m)
    )
    return space * np.exp(-airmass / (9.4 + 0.9 * airmass))


def _perez_parts(
    diffuse: Floats, beam: Floats, space: Floats, zenith_deg: Floats
) -> tuple[Floats, Floats, Floats]:
    """Perez's model is linear in a plane's geometry, so one plane gives the parts for all."""
    airmass = pvlib.atmosphere.get_relative_airmass(zenith_deg)
    tilt = np.radians(60.0)
    parts = pvlib.irradiance.perez(
        60.0, 0.0, diffuse, beam, space, zenith_deg, 0.0, airmass, return_components=True
    )
    return (
        np.nan_to_num(parts["poa_isotropic"]) / ((1 + np.cos(tilt)) / 2),
        np.nan_to_num(parts["poa_circumsolar"]) / np.cos(np.radians(zenith_deg) - tilt),
        np.nan_to_num(parts["poa_horizon"]) / np.sin(tilt),
    )
