"""The year on which weather and prices meet: 366 days of UTC intervals, called slots.

Values meet by month, day and UTC time of day, so every year uses the same slots and a common
year leaves those of 29 February out.
"""

from calendar import isleap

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
    """The slot that holds each UTC time."""
    year = time.astype("datetime64[Y]")
    minute = (time - year).astype("timedelta64[m]").astype(np.int64)
    is_common = (year + 1).astype("datetime64[D]") - year == np.timedelta64(365, "D")
    return (minute + 1440 * (is_common & (minute >= LEAP_DAY * 1440))) // step_minutes


def interval_starts(year: int, step_minutes: int) -> Times:
    """The start of every interval of a UTC calendar year."""
    count = (365 + isleap(year)) * slots_per_day(step_minutes)
    return np.datetime64(f"{year}-01-01", "s") + np.arange(count) * np.timedelta64(
        step_minutes, "m"
    )
