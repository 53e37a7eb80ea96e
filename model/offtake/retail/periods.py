"""Which period of a tariff each step falls in."""

from typing import NamedTuple

import numpy as np

from model.calendar import Bools, Floats, Ints
from model.plant.clock import Clock
from model.study.tariff import Calendar, Holidays, period_names

DAY_TYPES = ("weekday", "saturday", "sunday", "holiday")


class Moments(NamedTuple):
    """All that a rule can ask about each of some times."""

    # 616 for 16 June.
    month_day: Ints
    # A place in DAY_TYPES.
    day_type: Ints
    hour: Floats
    is_summer: Bools | bool


def periods(calendar: Calendar, holidays: Holidays | None, clock: Clock) -> Ints:
    """Each step's place in `period_names(calendar)`."""
    if not calendar:
        return np.zeros(len(clock.month), dtype=np.int64)
    if clock.local_time is None:
        raise ValueError("a tariff with a calendar needs a load with times")
    day = clock.local_time.astype("datetime64[D]")
    month = day.astype("datetime64[M]")
    hour = (clock.local_time - day) / np.timedelta64(1, "h")
    month_day = 100 * (month.astype(int) % 12 + 1) + (day - month).astype(int) + 1
    # NumPy's day 0 is a Thursday.
    day_type = np.maximum((day.astype(int) + 3) % 7 - 4, 0)
    if holidays:
        years = np.unique(day.astype("datetime64[Y]").astype(int)) + 1970
        is_public = np.isin(day, np.array(holidays.in_years(years.tolist()), dtype="datetime64[D]"))
        is_listed = np.isin(month_day, [_month_day(text) for text in holidays.dates])
        day_type[is_public | is_listed] = DAY_TYPES.index("holiday")
    is_summer = False if clock.is_summer_time is None else clock.is_summer_time
    places = np.array([period_names(calendar).index(rule.period) for rule in calendar])
    return places[first_rule(calendar, Moments(month_day, day_type, hour, is_summer))]


def first_rule(calendar: Calendar, moments: Moments) -> Ints:
    """The place of the first rule that fits each moment."""
    month_day, day_type, hour, is_summer = moments
    found = np.zeros(hour.shape, dtype=np.int64)
    # Backwards, so that the first rule that fits is written last.
    for at, rule in reversed(list(enumerate(calendar))):
        fits = np.ones(hour.shape, dtype=bool)
        if rule.months:
            fits &= np.isin(month_day // 100, rule.months)
        if rule.dates:
            first, last = map(_month_day, rule.dates)
            after, before = month_day >= first, month_day <= last
            fits &= after & before if first <= last else after | before
        if rule.summer_time is not None:
            fits &= is_summer == rule.summer_time
        if rule.days:
            fits &= np.isin(day_type, [DAY_TYPES.index(name) for name in rule.days])
        if rule.hours:
            fits &= np.any([(start <= hour) & (hour < end) for start, end in rule.hours], axis=0)
        found[fits] = at
    return found


def _month_day(text: str) -> int:
    return int(text.replace("-", ""))
