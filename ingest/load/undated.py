"""A year of values with no dates."""

import re
from calendar import isleap
from dataclasses import replace

import numpy as np

from ingest.load.columns import load_column
from ingest.load.curve import DEFAULT_YEAR, Curve, load_values, year_stamps
from ingest.load.units import load_unit
from ingest.tables import Table
from ingest.tables.series import Part
from model.calendar import LEAP_DAY
from model.errors import InputError
from model.study.series import Load

# Rows: days, and minutes a row.
_YEARS = {days * 1440 // step: (days, step) for days in (365, 366) for step in (60, 30, 15)}


def undated_curve(table: Table, entry: Load, site_zone: str | None) -> Curve:
    if len(table.lines) not in _YEARS:
        raise InputError(
            f"{table.name}: has no dates, and its {len(table.lines):,} rows are not a year of "
            "hours (8,760) or quarter-hours (35,040); add stamps such as 2024-06-30 13:00"
        )
    month = table.find("month", "mes", "monat", "mois")
    if month is not None and not re.match(r"(?i)0?1(?!\d)|ja|ene", table.first(month)):
        raise table.cell_error(0, month, "is not January, where undated rows begin; add the year")
    days, step_minutes = _YEARS[len(table.lines)]
    column = load_column(table, entry.column)
    unit, warnings = load_unit(table, column, entry.unit)
    own = load_values(table, column, entry.decimal, blanks=True)[:, None]
    year = entry.year or DEFAULT_YEAR - (days == 366)
    if days == 366 and not isleap(year):
        raise InputError(f"{table.name}: has 366 days; set `year` to a leap year, not {year}")
    if entry.year is None:
        warnings.append(f"{table.name}: has no dates and is taken as {year}; `year` sets another")
    zone = entry.timezone or site_zone
    stamps = year_stamps(year, zone or "UTC", step_minutes)
    shift_minutes = stamps.offset_minutes - stamps.offset_minutes[0]
    minute = stamps.minute - stamps.minute[0] + shift_minutes * (entry.clock == "wall")
    if entry.clock is None and shift_minutes.any():
        warnings.append(
            f"{table.name}: rows are taken as time elapsed since New Year; "
            "if every day has 24 hours of the wall clock, set `clock` to wall"
        )
    if days == 365 and isleap(year):
        minute = minute - 1440 * (minute >= LEAP_DAY * 1440)
        warnings.append(f"{table.name}: has no 29 February, which takes the 28th")
    row = np.clip(minute // step_minutes, 0, len(own) - 1)
    rows = replace(table, lines=table.lines[row])
    part, title = Part(rows, stamps, own[row]), table.header[column]
    return Curve(part, "undated values", title, unit, zone, warnings, own)
