"""The forecasters' matrix: one row for each hour of the year and one column for each year."""

import re
from calendar import isleap

import numpy as np

from ingest.prices.columns import named, to_per_mwh
from ingest.prices.slots import on_slots, utc_minutes
from ingest.tables import Table
from ingest.tables.cells import Kind, kind_of, year_in
from ingest.tables.numbers import numbers
from ingest.tables.stamp_columns import stamp_columns
from ingest.tables.stamps import no_zone_error
from ingest.tables.zones import offsets_at
from model.calendar import Floats, leap_slots
from model.errors import InputError
from model.study import Study
from model.study.series import Prices

_STEP_OF_ROWS = {days * 1440 // step: step for days in (365, 366) for step in (60, 30, 15)}
# Every zone's offset is a multiple of this.
_FINE_MINUTES = 15


def is_matrix(table: Table) -> bool:
    years = {year_in(title) for title in table.header} - {None}
    return len(years) > 1 or (len(years) == 1 and stamp_columns(table) is None)


def matrix_years(
    tables: list[Table], entry: Prices, study: Study
) -> tuple[dict[int, Floats], list[str]]:
    """The slots of each year that has a column."""
    zone = entry.timezone or study.site.timezone
    if zone is None:
        raise no_zone_error(tables[0])
    slots: dict[int, Floats] = {}
    warnings: list[str] = []
    for table in tables:
        step_minutes = _step_minutes(table, entry)
        warnings += table.warnings
        for column in named(table, entry.column) if entry.column else range(len(table.header)):
            if (year := year_in(table.header[column])) is None:
                continue
            if year in slots:
                raise InputError(
                    f"{table.name}: {year} has a second column, {table.header[column]!r}; "
                    "keep one, or set `column` to the text that the right ones share"
                )
            factor, unit_warnings = to_per_mwh(table, column)
            values = factor * _year_values(table, column, year, step_minutes, entry)
            values, clocks_change = _in_utc(
                np.repeat(values, step_minutes // _FINE_MINUTES), year, zone, entry.clock
            )
            slots[year] = on_slots(values, _FINE_MINUTES, study.step_minutes)
            warnings += unit_warnings
            if clocks_change and entry.clock is None:
                warnings.append(
                    f"{table.name}: rows are read as hours elapsed since New Year in {zone}; "
                    "set `clock: wall` if they follow summer time, or `clock: elapsed` to confirm"
                )
    if not slots:
        raise InputError(f"{tables[0].name}: no year has the `column` {entry.column!r}; remove it")
    return slots, warnings


def _step_minutes(table: Table, entry: Prices) -> int:
    _check_counters(table, entry)
    if len(table.lines) not in _STEP_OF_ROWS:
        raise InputError(
            f"{table.name}: has a column for each year, so it needs 8,760 rows, one for each "
            f"hour; it has {len(table.lines):,} (lines {table.lines[0]} to {table.lines[-1]})"
        )
    return _STEP_OF_ROWS[len(table.lines)]


def _check_counters(table: Table, entry: Prices) -> None:
    """Rows are known by position alone, so a column that counts them must not skip."""
    for column, title in enumerate(table.header):
        may_count = column == 0 or re.search(r"(?i)hour|hora|stunde|heure|period", title)
        if not may_count or year_in(title) or kind_of(table.first(column)) is not Kind.NUMBER:
            continue
        count = numbers(table, column, decimal=entry.decimal)
        is_running = len(np.unique(count)) > max(366, len(count) / 2)
        if is_running and (breaks := np.diff(count) != 1).any():
            problem = "does not follow the row before; list every hour once, in order"
            raise table.cell_error(int(breaks.argmax()) + 1, column, problem)


def _year_values(table: Table, column: int, year: int, step_minutes: int, entry: Prices) -> Floats:
    values = numbers(table, column, decimal=entry.decimal, blanks=True)
    per_day = 1440 // step_minutes
    is_kept = np.ones(len(values), dtype=bool)
    if len(values) == 366 * per_day:
        # A common year in a matrix with room for leap years leaves a day empty.
        if np.isnan(values[-per_day:]).all():
            is_kept[-per_day:] = False
        elif not isleap(year) or np.isnan(values[leap_slots(step_minutes)]).all():
            is_kept[leap_slots(step_minutes)] = False
    if (is_missing := np.isnan(values) & is_kept).any():
        raise table.cell_error(int(is_missing.argmax()), column, "is not a price; fill it in")
    return values[is_kept]


def _in_utc(values: Floats, year: int, zone: str, clock: str | None) -> tuple[Floats, bool]:
    """The local year's values in UTC order, and whether the zone's clocks change that year."""
    offsets = offsets_at(utc_minutes(year, _FINE_MINUTES), zone)
    if len(offsets) > len(values):
        offsets = np.delete(offsets, leap_slots(_FINE_MINUTES))
    shift = (offsets if clock == "wall" else offsets[0]) // _FINE_MINUTES
    return values[(np.arange(len(values)) + shift) % len(values)], bool(np.ptp(offsets))
