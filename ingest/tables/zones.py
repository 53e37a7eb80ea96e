"""Time zones on arrays of minutes since 1970."""

from functools import cache

import numpy as np
import polars as pl

from model.calendar import Floats, Ints
from model.errors import InputError


def new_year_minute(year: int) -> int:
    return int(np.datetime64(f"{year:04}-01-01", "m").astype(np.int64))


def year_of(minute: int) -> int:
    return int(np.datetime64(int(minute), "m").astype("datetime64[Y]").astype(np.int64)) + 1970


def spelled(minute: int) -> str:
    return str(np.datetime64(int(minute), "m")).replace("T", " ")


def _times(minutes: Ints) -> pl.Series:
    return pl.Series(minutes * 60_000).cast(pl.Datetime("ms"))


def _minutes(times: pl.Series) -> pl.Series:
    return times.dt.epoch("ms") // 60_000


@cache
def _checked(zone: str) -> str:
    try:
        pl.Series([0]).cast(pl.Datetime("ms")).dt.replace_time_zone(zone)
    except pl.exceptions.PolarsError:
        raise InputError(
            f"timezone: {zone!r} is unknown; use a name such as Europe/Madrid"
        ) from None
    return zone


def offsets_at(utc_minutes: Ints, zone: str) -> Ints:
    """How many minutes the zone's clocks are ahead of UTC at each instant."""
    if zone == "UTC":
        return np.zeros_like(utc_minutes)
    local = _times(utc_minutes).dt.replace_time_zone("UTC").dt.convert_time_zone(_checked(zone))
    return _minutes(local.dt.replace_time_zone(None)).to_numpy() - utc_minutes


def standard_offset_minutes(minute: int, zone: str) -> int:
    """The zone's offset without summer time, in the year of this instant."""
    return int(offsets_at(minute + np.array([0, 120, 240]) * 1440, zone).min())


def has_summer_time(zone: str) -> bool:
    return bool(np.ptp(offsets_at(new_year_minute(2025) + np.array([0, 180 * 1440]), zone)))


def offsets_of_wall_clock(wall_minutes: Ints, zone: str) -> Floats:
    """The offset of each clock reading, NaN for those that the clocks skip.

    A reading that the clocks show twice is the earlier instant when it first appears.
    """
    times, zone = _times(wall_minutes), _checked(zone)
    utc = times.dt.replace_time_zone(zone, ambiguous="null", non_existent="null")
    offsets = wall_minutes - _minutes(utc).cast(pl.Float64).to_numpy()
    odd = np.flatnonzero(np.isnan(offsets))
    if len(odd):
        odd = odd[::-1] if wall_minutes[0] > wall_minutes[-1] else odd
        readings = _times(wall_minutes[odd])
        which = pl.Series(np.where(readings.is_first_distinct().to_numpy(), "earliest", "latest"))
        utc = readings.dt.replace_time_zone(zone, ambiguous=which, non_existent="null")
        offsets[odd] = wall_minutes[odd] - _minutes(utc).cast(pl.Float64).to_numpy()
    return offsets
