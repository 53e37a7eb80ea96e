"""One year of prices, from its own step and clock to the slots of the shared calendar."""

from calendar import isleap

import numpy as np

from ingest.tables.zones import new_year_minute
from model.calendar import DAYS, Floats, Ints, leap_slots, slots_per_day
from model.study import Study


def utc_minutes(year: int, step_minutes: int) -> Ints:
    """The start of each interval of a UTC year."""
    return np.arange(new_year_minute(year), new_year_minute(year + 1), step_minutes)


def on_slots(values: Floats, fine_minutes: int, study: Study) -> Floats:
    """A UTC year of 365 or 366 days, averaged into slots. An absent 29 February is NaN."""
    step_minutes = study.step_minutes
    values = np.roll(values, -study.phase_minutes // fine_minutes)
    means = values.reshape(-1, step_minutes // fine_minutes).mean(axis=1)
    per_day = slots_per_day(step_minutes)
    if len(means) == DAYS * per_day:
        return means
    return np.insert(means, leap_slots(step_minutes).start, np.full(per_day, np.nan))


def for_year(slots: Floats, year: int, step_minutes: int) -> Floats:
    """The slots as the prices of `year`, which may have no 29 February."""
    slots = slots.copy()
    if not isleap(year):
        slots[leap_slots(step_minutes)] = np.nan
    return slots
