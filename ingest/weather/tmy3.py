"""TMY3: a typical year of hourly means, stamped at their end in local standard time."""

import numpy as np

from ingest.tables import Table
from ingest.tables.dates import wall_clock
from ingest.tables.numbers import numbers
from ingest.tables.stamp_columns import StampColumns
from ingest.tables.stamps import Stamps
from ingest.weather.file import HORIZONTAL, WeatherFile
from ingest.weather.typical import on_typical_year
from model.calendar import LEAP_DAY, slot_of
from model.errors import InputError

_COLUMNS = {
    "G(i)": "GHI (W/m^2)",
    "Gd(i)": "DHI (W/m^2)",
    "T2m": "Dry-bulb (C)",
    "WS10m": "Wspd (m/s)",
}
_MISSING = -9900


def is_tmy3(table: Table) -> bool:
    return table.find(_COLUMNS["G(i)"]) is not None


def read_tmy3(table: Table) -> WeatherFile:
    hours, latitude, longitude, elevation_m = _station(table)
    wall = wall_clock(table, StampColumns(date=0, clock=1))
    # Where a spreadsheet has turned 24:00 into 00:00, it may or may not have moved the date.
    is_same_day = np.r_[False, wall.day[1:] == wall.day[:-1]]
    middle = wall.day * 1440 + np.where((wall.minute == 0) & is_same_day, 1440, wall.minute) - 30
    # Nor does 00:00 on 1 March of a leap year end a 29 February.
    middle -= 1440 * (
        (wall.minute == 0) & (slot_of(middle.astype("datetime64[m]"), 1440) == LEAP_DAY)
    )
    offset = np.full(len(middle), round(60 * hours))
    read = {name: numbers(table, table.require(title)) for name, title in _COLUMNS.items()}
    columns = {name: np.where(values == _MISSING, np.nan, values) for name, values in read.items()}
    stamps, place = Stamps(middle - offset, offset), (latitude, longitude)
    return on_typical_year(
        WeatherFile(table, "TMY3", stamps, columns, HORIZONTAL, place, elevation_m)
    )


def _station(table: Table) -> tuple[float, float, float, float]:
    """Hours ahead of UTC, latitude, longitude and elevation in metres."""
    for row in reversed(table.preamble):
        try:
            hours, latitude, longitude, elevation_m = (float(c.replace(",", ".")) for c in row[3:7])
        except ValueError:
            continue
        if abs(hours) <= 14 and abs(latitude) <= 90 and abs(longitude) <= 180:
            return hours, latitude, longitude, elevation_m
    raise InputError(
        f"{table.name}: lacks TMY3's first line, which gives the time zone; restore it"
    )
