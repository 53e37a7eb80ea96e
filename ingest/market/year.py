"""Laying twelve months of periods on the calendar's slots."""

import numpy as np

from ingest.tables.zones import spelled, standard_offset_minutes
from model import calendar
from model.calendar import Ints
from model.errors import InputError
from model.study import Study


def periods_by_slot(start: Ints, minutes: Ints, timezone: str, study: Study) -> Ints:
    """By [slot, part of the slot]; -1 on a 29 February that the curves lack.

    The periods are in order, and `start` is in UTC minutes. The twelve months may begin on any day.
    """
    offset = standard_offset_minutes(int(start[0]), timezone)
    edges = np.r_[start, minutes, offset, study.step_minutes, study.phase_minutes]
    fine = int(np.gcd.reduce(edges))
    period = np.arange(len(start)).repeat(minutes // fine)
    minute = start[period] + fine * (np.arange(len(period)) - np.searchsorted(period, period))
    # On the market's standard time, whole local days leave 29 February either full or empty.
    place = calendar.slot_of((minute + offset).astype("datetime64[m]"), fine)
    year = np.full(calendar.DAYS * calendar.slots_per_day(fine), -1)
    year[place] = period
    span = f"the curves run from {spelled(start[0])} to {spelled(start[-1] + minutes[-1])} UTC"
    if np.count_nonzero(year >= 0) < len(place):
        raise InputError(f"{span}, and hold some day of the year twice; give twelve months")
    leap = calendar.leap_slots(fine)
    is_missing = year < 0
    if is_common := bool(is_missing[leap].all()):
        is_missing[leap] = False
        year = np.delete(year, leap)
    if is_missing.any():
        day = np.datetime64("2000-01-01") + is_missing.argmax() // calendar.slots_per_day(fine)
        raise InputError(
            f"{span}, but lack {is_missing.sum() * fine / 60:,g} hours of a year, the first on "
            f"{day.item():%d %B}; a forecast needs every period of twelve months, so add them"
        )
    year = np.roll(year, -(offset + study.phase_minutes) // fine)
    by_slot = year.reshape(-1, study.step_minutes // fine)
    leap = calendar.leap_slots(study.step_minutes)
    return np.insert(by_slot, [leap.start] * (leap.stop - leap.start) * is_common, -1, axis=0)
