"""Where the sun is, to a few hundredths of a degree: enough to check a file, without pvlib."""

import numpy as np

from model.calendar import Floats, Ints

_J2000_MINUTE = 15_778_800
_FEWEST_SAMPLES = 200
_WORST_FIT = 0.02


def _declination_and_hour_angle(minute: Ints | Floats) -> tuple[Floats, Floats]:
    """In radians, the hour angle being Greenwich's. `minute` is UTC since 1970."""
    days = (minute - _J2000_MINUTE) / 1440
    anomaly = np.radians(357.528 + 0.9856003 * days)
    ecliptic = np.radians(
        280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    )
    tilt = np.radians(23.437)
    ascension = np.arctan2(np.cos(tilt) * np.sin(ecliptic), np.cos(ecliptic))
    sidereal = np.radians(280.46062 + 360.98564737 * days)
    return np.arcsin(np.sin(tilt) * np.sin(ecliptic)), sidereal - ascension


def height_deg(minute: Ints | Floats, latitude: float, longitude: float) -> Floats:
    declination, hour_angle = _declination_and_hour_angle(minute)
    north, east = np.radians(latitude), np.radians(longitude)
    across = np.cos(north) * np.cos(declination) * np.cos(hour_angle + east)
    return np.degrees(np.arcsin((np.sin(north) * np.sin(declination) + across).clip(-1, 1)))


def direction(minute: Floats, latitude: float, longitude: float) -> tuple[Floats, Floats, Floats]:
    """The unit vector towards the sun: south, west and up."""
    declination, hour_angle = _declination_and_hour_angle(minute)
    north, angle = np.radians(latitude), hour_angle + np.radians(longitude)
    noonward, poleward = np.cos(declination) * np.cos(angle), np.sin(declination)
    up = np.cos(north) * noonward + np.sin(north) * poleward
    south = np.sin(north) * noonward - np.cos(north) * poleward
    return south, np.cos(declination) * np.sin(angle), up.clip(-1, 1)


def minutes_after_noon(minute: Ints | Floats, longitude: float) -> Floats:
    """Solar time, from -720 to 720."""
    _, hour_angle = _declination_and_hour_angle(minute)
    return (4 * (np.degrees(hour_angle) + longitude) + 720) % 1440 - 720


def fitted_place(minute: Ints, sine_of_height: Floats) -> tuple[float, float] | None:
    """The latitude and longitude at which the sun stood this high, if there is such a place."""
    if len(minute) < _FEWEST_SAMPLES:
        return None
    declination, hour_angle = _declination_and_hour_angle(minute)
    across = np.cos(declination)
    # The sine is linear in the direction of the zenith.
    sun = np.column_stack(
        [np.sin(declination), across * np.cos(hour_angle), -across * np.sin(hour_angle)]
    )
    zenith = np.linalg.lstsq(sun, sine_of_height)[0]
    if not np.median(np.abs(sun @ zenith - sine_of_height)) < _WORST_FIT:
        return None
    up, x, y = zenith
    return float(np.degrees(np.arctan2(up, np.hypot(x, y)))), float(np.degrees(np.arctan2(y, x)))
