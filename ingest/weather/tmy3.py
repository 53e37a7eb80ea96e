"""TMY3: a typical year of means, hourly or finer, stamped at their end in local standard time."""

import numpy as np

from ingest.tables import Table
from ingest.tables.dates import wall_clock
from ingest.tables.numbers import numbers
from ingest.tables.stamp_columns import StampColumns
from ingest.tables.stamps import Stamps
from ingest.weather.file import BEAM, HORIZONTAL, WeatherFile, usual_step_minutes
from ingest.weather.typical import on_typical_year
from model.calendar import LEAP_DAY, slot_of
from model.errors import InputError

_COLUMNS = {
    "G(i)": "GHI (W/m^2)",
    "Gd(i)": "DHI (W/m^2)",
    "T2m": "Dry-bulb (C)",
    "WS10m": "Wspd (m/s)",
}
_BEAM_TITLE = "DNI (W/m^2)"
_MISSING = -9900


def is_tmy3(table: Table) -> bool:
    """A plain table may title its irradiance the same, but hardly its temperature too."""
    return all(table.find(_COLUMNS[name]) is not None for name in ("G(i)", "T2m"))


def read_tmy3(table: Table) -> WeatherFile:
    hours, latitude, longitude, elevation_m = _station(table)
    wall = wall_clock(table, StampColumns(date=0, clock=1))
    # Where a spreadsheet has turned 24:00 into 00:00, it may or may not have moved the date.
    is_same_day = np.r_[False, wall.day[1:] == wall.day[:-1]]
    end = wall.day * 1440 + np.where((wall.minute == 0) & is_same_day, 1440, wall.minute)
    start = end - usual_step_minutes(end)
    # Nor does 00:00 on 1 March of a leap year end a 29 February that has no other rows.
    on_leap_day = slot_of(start.astype("datetime64[m]"), 1440) == LEAP_DAY
    if not wall.minute[on_leap_day].any():
        start -= 1440 * on_leap_day
    offset = np.full(len(start), round(60 * hours))
    read = {name: numbers(table, table.require(title)) for name, title in _COLUMNS.items()}
    if (beam := table.find(_BEAM_TITLE)) is not None:
        read[BEAM] = numbers(table, beam, blanks=True)
    columns = {name: np.where(values == _MISSING, np.nan, values) for name, values in read.items()}
    stamps, place = Stamps(start - offset, offset), (latitude, longitude)
    return on_typical_year(
        WeatherFile(table, "TMY3", stamps, columns, HORIZONTAL, place, elevation_m, has_means=True)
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
