"""TMY3: a typical year of hourly means, stamped at their end in local standard time."""

import numpy as np

from ingest.tables import Table
from ingest.tables.dates import wall_clock
from ingest.tables.numbers import numbers
from ingest.tables.series import Part
from ingest.tables.stamps import Stamps, require_stamp_columns
from ingest.tables.zones import new_year_minute
from model.calendar import LEAP_DAY, slot_of
from model.errors import InputError
from model.records import TYPICAL_YEAR

_COLUMNS = ("GHI (W/m^2)", "DHI (W/m^2)", "Dry-bulb (C)", "Wspd (m/s)")


def is_tmy3(table: Table) -> bool:
    return table.find(_COLUMNS[0]) is not None


def station(table: Table) -> tuple[float, float, float, float]:
    """Hours ahead of UTC, latitude, longitude and elevation in metres."""
    for row in reversed(table.preamble):
        try:
            hours, latitude, longitude, elevation_m = (float(c.replace(",", ".")) for c in row[3:7])
        except ValueError:
            continue
        if abs(hours) <= 14:
            return hours, latitude, longitude, elevation_m
    raise InputError(
        f"{table.name}: lacks TMY3's first line, which gives the time zone; restore it"
    )


def typical_part(table: Table, offset_minutes: int) -> Part:
    """Global and diffuse irradiance, temperature and wind, at mid-hour in the typical year."""
    wall = wall_clock(table, require_stamp_columns(table))
    # The months come from different years, so only the day of the year counts.
    day = slot_of(wall.day.astype("datetime64[D]"), 1440)
    day -= day >= LEAP_DAY
    # Where a spreadsheet has turned 24:00 into 00:00, it may or may not have moved the date.
    is_same_day = np.r_[False, wall.day[1:] == wall.day[:-1]]
    end = day * 1440 + np.where((wall.minute == 0) & is_same_day, 1440, wall.minute)
    minute = new_year_minute(TYPICAL_YEAR) + (end - 30) % (365 * 1440) - offset_minutes
    values = np.column_stack([numbers(table, table.require(name)) for name in _COLUMNS])
    return Part(table, Stamps(minute, np.full(len(minute), offset_minutes)), values)
