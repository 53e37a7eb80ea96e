"""Undated prices: a row for each hour of the year, in one column or in one for each year."""

import re
from calendar import isleap
from dataclasses import dataclass

import numpy as np

from ingest.alignment import straddle_warnings
from ingest.prices.columns import named, price_column
from ingest.prices.sheet import Sheet
from ingest.prices.slots import on_slots, utc_minutes
from ingest.prices.units import Unit, currency_warnings, scale_warnings, unit_of
from ingest.tables import Table
from ingest.tables.cells import year_in
from ingest.tables.gaps import RULE, gap_values
from ingest.tables.numbers import numbers
from ingest.tables.stamp_columns import stamp_columns
from ingest.tables.stamps import no_zone_error
from ingest.tables.zones import offsets_at
from model.calendar import Floats, leap_slots
from model.errors import InputError, OverlapError
from model.study import Study
from model.study.series import Prices, Reading

_STEP_OF_ROWS = {days * 1440 // step: step for days in (365, 366) for step in (60, 30, 15)}
# Every zone's offset is a multiple of this.
_FINE_MINUTES = 15


@dataclass(frozen=True)
class UndatedYear:
    name: str
    column: str
    # None where neither the title nor the `year` option gives it.
    year: int | None
    step_minutes: int
    values: Floats
    unit: Unit


def is_matrix(table: Table) -> bool:
    years = {year_in(title) for title in table.header} - {None}
    return len(years) > 1 or (len(years) == 1 and stamp_columns(table) is None)


def are_undated(sheets: list[Sheet]) -> bool:
    undated = [
        sheet
        for sheet in sheets
        if not sheet.publisher.name
        and (is_matrix(sheet.table) or stamp_columns(sheet.table) is None)
    ]
    if undated and len(undated) < len(sheets):
        raise InputError(
            f"{undated[0].table.name}: has no dates, and other files of the same price entry "
            "have; give each kind its own entry"
        )
    return bool(undated)


def undated_years(sheets: list[Sheet], reading: Reading) -> tuple[list[UndatedYear], list[str]]:
    """Each year's prices per MWh, in the order of the rows."""
    years: dict[int | None, UndatedYear] = {}
    warnings: list[str] = []
    for sheet in sheets:
        table = sheet.table
        step_minutes = _step_minutes(table, reading)
        warnings += table.warnings
        for column, year in _year_columns(table, reading):
            if year in years:
                raise OverlapError(
                    f"{table.name}: {year or 'the year'} has a second column, "
                    f"{table.header[column]!r}; keep one, title each with its year, or set "
                    "`column` to the text that the right ones share"
                )
            unit = unit_of(sheet, table, column, reading.unit)
            values = unit.to_per_mwh * _year_values(table, column, year, step_minutes, reading)
            title = table.header[column]
            values, gap_warnings = _without_gaps(table, column, values, step_minutes, reading)
            years[year] = UndatedYear(table.name, title, year, step_minutes, values, unit)
            warnings += unit.warnings + gap_warnings
    if not years:
        raise InputError(f"{table.name}: no year has the `column` {reading.column!r}; remove it")
    found = list(years.values())
    everything = np.concatenate([each.values for each in found])
    return found, warnings + scale_warnings(found[0].name, found[0].unit, everything)


def matrix_years(
    sheets: list[Sheet], entry: Prices, study: Study
) -> tuple[dict[int, Floats], list[str]]:
    """The slots of each year that has a column."""
    years, warnings = undated_years(sheets, entry)
    zone = entry.timezone or study.site.timezone
    if zone is None:
        raise no_zone_error(sheets[0].table)
    slots: dict[int, Floats] = {}
    for each in years:
        fine = np.repeat(each.values, each.step_minutes // _FINE_MINUTES)
        if each.year is None and not entry.repeat:
            raise InputError(f"{each.name}: has no dates; set `year`, or `repeat: true`")
        year = each.year or _likely_year(study.finance.first_year, len(fine))
        values, clocks_change = _in_utc(fine, year, zone, entry.clock)
        slots[year] = on_slots(values, _FINE_MINUTES, study)
        start = utc_minutes(year, each.step_minutes)
        start -= offsets_at(start if entry.clock == "wall" else start[:1], zone)
        warnings += straddle_warnings(each.name, start, start + each.step_minutes, study)
        if clocks_change and entry.clock is None:
            warnings.append(
                f"{each.name}: rows are read as hours elapsed since New Year in {zone}; "
                "set `clock: wall` if they follow summer time, or `clock: elapsed` to confirm"
            )
    units = [each.unit for each in years]
    return slots, warnings + currency_warnings(years[0].name, units, study.currency)


def _likely_year(first_year: int, count: int) -> int:
    """The plant's first year or, for 366 days of values, the last leap year up to it."""
    needs_leap = count * _FINE_MINUTES > 365 * 1440
    return next(year for year in range(first_year, 0, -1) if isleap(year) or not needs_leap)


def _year_columns(table: Table, reading: Reading) -> list[tuple[int, int | None]]:
    if not is_matrix(table):
        counter = [0] if len(table.header) > 1 and _is_running(table, 0, reading) else []
        return [(price_column(table, counter, reading.column, None), reading.year)]
    columns = named(table, reading.column) if reading.column else range(len(table.header))
    found = [(at, year) for at in columns if (year := year_in(table.header[at]))]
    return [(at, (len(found) == 1 and reading.year) or year) for at, year in found]


def _step_minutes(table: Table, reading: Reading) -> int:
    _check_counters(table, reading)
    if len(table.lines) not in _STEP_OF_ROWS:
        layout = "has a column for each year" if is_matrix(table) else "has no column of dates"
        raise InputError(
            f"{table.name}: {layout}, so it needs 8,760 rows, one for each "
            f"hour; it has {len(table.lines):,} (lines {table.lines[0]} to {table.lines[-1]})"
        )
    return _STEP_OF_ROWS[len(table.lines)]


def _is_running(table: Table, column: int, reading: Reading) -> bool:
    if not table.text(column).head(3).str.contains(r"^\d+([.,]0+)?$").all(ignore_nulls=False):
        return False
    count = numbers(table, column, decimal=reading.decimal, blanks=True)
    return bool(2 * (np.diff(count) == 1).sum() > len(count) and np.nanmax(count) > 366)


def _check_counters(table: Table, reading: Reading) -> None:
    """Rows are known by position alone, so a column that counts them must not skip."""
    for column, title in enumerate(table.header):
        may_count = column == 0 or re.search(r"(?i)hour|hora|stunde|heure|period", title)
        if not may_count or year_in(title) or len(table.header) == 1:
            continue
        if not _is_running(table, column, reading):
            continue
        if (breaks := np.diff(numbers(table, column, decimal=reading.decimal)) != 1).any():
            problem = "does not follow the row before; list every hour once, in order"
            raise table.cell_error(int(breaks.argmax()) + 1, column, problem)


def _year_values(
    table: Table, column: int, year: int | None, step_minutes: int, reading: Reading
) -> Floats:
    values = numbers(table, column, decimal=reading.decimal, blanks=True)
    per_day = 1440 // step_minutes
    is_kept = np.ones(len(values), dtype=bool)
    if len(values) == 366 * per_day:
        # A common year in a matrix with room for leap years leaves a day empty.
        if np.isnan(values[-per_day:]).all():
            is_kept[-per_day:] = False
        elif (year and not isleap(year)) or np.isnan(values[leap_slots(step_minutes)]).all():
            is_kept[leap_slots(step_minutes)] = False
    return values[is_kept]


def _without_gaps(
    table: Table, column: int, values: Floats, step_minutes: int, reading: Reading
) -> tuple[Floats, list[str]]:
    is_missing = np.isnan(values)
    if not is_missing.any():
        return values, []
    edges = np.flatnonzero(np.diff(np.r_[False, is_missing, False]))
    firsts, minutes = edges[::2], (edges[1::2] - edges[::2]) * step_minutes
    if is_missing.all() or minutes.max() > 60 * reading.max_gap_hours:
        problem = f"begins {minutes.max() / 60:g} h of no price; fill it, or raise `max_gap_hours`"
        raise table.cell_error(firsts[minutes.argmax()], column, problem)
    start, filled = np.arange(len(values)) * step_minutes, values.copy()
    given = start[~is_missing]
    filled[is_missing] = gap_values(
        given, given + step_minutes, values[~is_missing, None], start[is_missing]
    )[:, 0]
    return filled, [
        f"{table.name}, line {table.lines[firsts[0]]}, column {table.header[column]!r}: values "
        f"are missing ({minutes.sum() / 60:g} h in all); they are filled by {RULE}"
    ]


def _in_utc(values: Floats, year: int, zone: str, clock: str | None) -> tuple[Floats, bool]:
    """The local year's values in UTC order, and whether the zone's clocks change that year."""
    offsets = offsets_at(utc_minutes(year, _FINE_MINUTES), zone)
    if len(offsets) > len(values):
        offsets = np.delete(offsets, leap_slots(_FINE_MINUTES))
    shift = (offsets if clock == "wall" else offsets[0]) // _FINE_MINUTES
    return values[(np.arange(len(values)) + shift) % len(values)], bool(np.ptp(offsets))
