"""Typical years, whose months come from different years."""

from dataclasses import replace

import numpy as np

from ingest.tables.stamps import Stamps
from ingest.tables.zones import new_year_minute
from ingest.weather.file import WeatherFile, usual_step_minutes
from model.calendar import LEAP_DAY, Ints, slot_of
from model.resource.records import TYPICAL_YEAR


def mixes_years(stamps: Stamps) -> bool:
    """Whether each time of the year comes once, and not all from twelve months in a row."""
    time = (stamps.minute + stamps.offset_minutes).astype("datetime64[m]")
    year = time.astype("datetime64[Y]").astype(np.int64)
    if year.min() == year.max() or len(time) > 366 * 1440 // usual_step_minutes(stamps.minute):
        return False
    slots, first = np.unique(slot_of(time, 1), return_index=True)
    changes = np.diff(year[first])[np.diff(slots) <= 1440]
    return len(slots) == len(time) and changes[changes != 0].tolist() not in ([], [-1])


def off_lone_leap_day(start: Ints, step_minutes: int) -> Ints:
    """An end at 00:00 on 1 March of a leap year closes the 28th, if the 29th has no other rows."""
    on_leap_day = slot_of(start.astype("datetime64[m]"), 1440) == LEAP_DAY
    return (
        start if ((start[on_leap_day] + step_minutes) % 1440).any() else start - 1440 * on_leap_day
    )


def on_typical_year(file: WeatherFile, later_minutes: int = 0) -> WeatherFile:
    """The file by month, day and time on its own clock, and with no 29 February.

    Its values hold `later_minutes` after their stamps.
    """
    offset = file.stamps.offset_minutes
    minute = slot_of((file.stamps.minute + offset).astype("datetime64[m]"), 1)
    keep = minute // 1440 != LEAP_DAY
    warnings = file.warnings
    if not keep.all():
        warnings += (f"{file.name}: is a typical year, so its 29 February is left out",)
    minute = new_year_minute(TYPICAL_YEAR) + minute - 1440 * (minute >= LEAP_DAY * 1440)
    stamps = replace(file.stamps, minute=minute + later_minutes - offset)
    return replace(file, stamps=stamps, is_typical=True, warnings=warnings).rows(keep)
