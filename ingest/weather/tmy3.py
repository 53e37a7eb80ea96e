"""TMY3: means, hourly or finer, stamped at their end in local standard time."""

from dataclasses import replace

import numpy as np

from ingest.tables import Table
from ingest.tables.dates import wall_clock
from ingest.tables.numbers import numbers
from ingest.tables.stamp_columns import StampColumns
from ingest.tables.stamps import Stamps
from ingest.weather.file import (
    BEAM,
    HORIZONTAL,
    WeatherFile,
    default_wind,
    fixed_zone,
    usual_step_minutes,
)
from ingest.weather.header import station_of
from ingest.weather.typical import mixes_years, off_lone_leap_day, on_typical_year
from model.errors import InputError

_COLUMNS = {
    "G(i)": "GHI (W/m^2)",
    "Gd(i)": "DHI (W/m^2)",
    "T2m": "Dry-bulb (C)",
    "WS10m": "Wspd (m/s)",
    BEAM: "DNI (W/m^2)",
}
_STAMPS = StampColumns(date=0, clock=1)
_MISSING = -9900


def is_tmy3(table: Table) -> bool:
    """A plain table may title its irradiance the same, but hardly its temperature too."""
    return all(table.find(_COLUMNS[name]) is not None for name in ("G(i)", "T2m"))


def read_tmy3(table: Table) -> WeatherFile:
    if not (station := station_of(table.preamble)):
        raise InputError(
            f"{table.name}: lacks TMY3's first line, which gives the time zone; restore it"
        )
    hours, latitude, longitude, elevation_m = station
    try:
        wall = wall_clock(table, _STAMPS)
    except InputError as error:
        # The dates of a few days leave their order open, and the format's own is month first.
        if "`date_order`" not in str(error):
            raise
        wall = wall_clock(table, _STAMPS, "month_first")
    # Where a spreadsheet has turned 24:00 into 00:00, it may or may not have moved the date.
    is_same_day = np.r_[False, wall.day[1:] == wall.day[:-1]]
    end = wall.day * 1440 + np.where((wall.minute == 0) & is_same_day, 1440, wall.minute)
    step = usual_step_minutes(end)
    start, offset = off_lone_leap_day(end - step, step), np.full(len(end), round(60 * hours))
    columns = {}
    warnings: list[str] = []
    for name, title in _COLUMNS.items():
        if (column := table.find(title)) is not None:
            values = numbers(table, column, blanks=True)
            columns[name] = np.where(values == _MISSING, np.nan, values)
    if np.isnan(columns.get("WS10m", np.nan)).all():
        columns["WS10m"], warnings = default_wind(table)
    stamps = Stamps(start - offset, offset, fixed_zone(offset[0]) if hours else "UTC")
    file = WeatherFile(table, "TMY3", stamps, columns, HORIZONTAL, (latitude, longitude))
    file = replace(file, elevation_m=elevation_m, warnings=tuple(warnings), has_means=True)
    # Measurements are kept in this layout too. Unless they make one year, they keep their dates.
    is_one_year = 365 <= (np.ptp(start) + step) / 1440 <= 366
    if is_one_year or mixes_years(stamps):
        return on_typical_year(file)
    return replace(file, is_plain=True)
