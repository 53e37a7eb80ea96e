"""The year on which weather and prices meet: 366 days of UTC intervals, called slots.

Values meet by month, day and UTC time of day, so every year uses the same slots and a common
year leaves those of 29 February out. Where the local clock is no whole number of steps from UTC,
every slot starts some minutes late, its phase, so that it lies within one local hour. The phase is
less than a step, so a slot's start still falls in the UTC interval of the same number.
"""

from calendar import isleap
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Times = NDArray[np.datetime64]

DAYS = 366
LEAP_DAY = 59
DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH_OF_DAY = np.repeat(np.arange(12), DAYS_IN_MONTH + (np.arange(12) == 1))


def slots_per_day(step_minutes: int) -> int:
    return 24 * 60 // step_minutes


def leap_slots(step_minutes: int) -> slice:
    per_day = slots_per_day(step_minutes)
    return slice(LEAP_DAY * per_day, (LEAP_DAY + 1) * per_day)


def month_of_slot(step_minutes: int) -> Ints:
    """The month of each slot, January being 0."""
    return np.repeat(MONTH_OF_DAY, slots_per_day(step_minutes))


def slot_of(time: Times, step_minutes: int) -> Ints:
    """The slot that starts at each UTC time or, without a phase, holds it."""
    year = time.astype("datetime64[Y]")
    minute = (time - year).astype("timedelta64[m]").astype(np.int64)
    is_common = (year + 1).astype("datetime64[D]") - year == np.timedelta64(365, "D")
    return (minute + 1440 * (is_common & (minute >= LEAP_DAY * 1440))) // step_minutes


def interval_starts(year: int, step_minutes: int, phase_minutes: int = 0) -> Times:
    """The start of every interval of a UTC calendar year."""
    count = (365 + isleap(year)) * slots_per_day(step_minutes)
    minutes = phase_minutes + step_minutes * np.arange(count)
    return np.datetime64(f"{year}-01-01", "s") + minutes.astype("timedelta64[m]")


def zone_offsets_minutes(zone: str, year: int) -> list[int]:
    """How far ahead of UTC its clocks are, to a quarter hour: in standard time, then in summer."""
    offsets = (datetime(year, month, 1, tzinfo=ZoneInfo(zone)).utcoffset() for month in (1, 7))
    return sorted(
        15 * round(offset.total_seconds() / 900) for offset in offsets if offset is not None
    )
