"""A table's date and time columns as written, before any time zone is applied.

Each stamp is split into its day and its time of day. Both repeat a great deal, so only the
distinct spellings are parsed.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from ingest.tables.cells import Kind, kind_of
from ingest.tables.numbers import numbers
from ingest.tables.spellings import parse_clock, parse_day
from ingest.tables.table import Table
from model.calendar import Floats, Ints

_CLOCK_START = r"\d{1,2}[:h]\d\d|[ T]\d{1,2}\.\d\d(\.\d\d)?$"
_COMPACT = re.compile(r"(19|20|21)\d\d[01]\d[0-3]\d[:Tt _]?\d\d:?\d\d")
_RANGE = re.compile(r"\d:\d\d.*?( [-–] |/).*\d:\d\d")
# A workbook dates a bare time of day on its day zero.
_DAY_ZERO = r"^(1899-12-3[01]|1900-01-01) "
_TIME_WORDS = re.compile(r"(?i)time|date|fecha|datum|zeit|epoch|start|utc")
_END_WORDS = re.compile(r"(?i)(?<![a-z])(end|ending|to|until|bis|ende|fin|hasta)(?![a-z])")
_WORKBOOK_DAYS_BEFORE_1970 = 25569
_NOT_A_STAMP = "is not a date and time; write it like 2024-06-30 13:00, or remove the row"


@dataclass(frozen=True)
class StampColumns:
    date: int
    # Set where the time of day has a column of its own.
    clock: int | None = None


@dataclass(frozen=True)
class WallClock:
    # Days since 1970, and minutes into the day.
    day: Ints
    minute: Ints
    # NaN where the stamp states none.
    offset_minutes: Floats


def names_an_end(title: str) -> bool:
    return bool(_END_WORDS.search(title))


def stamp_columns(table: Table) -> StampColumns | None:
    """Where the stamps are. Of several columns, a start beats an end and UTC beats local time."""
    firsts = {at: table.first(at) for at in range(len(table.header))}
    clocks = [at for at, cell in firsts.items() if re.match(rf"{_DAY_ZERO}|\d{{1,2}}:\d\d", cell)]
    dates = [at for at in firsts if at not in clocks and _holds_dates(table, at)]
    if not dates:
        return None

    def rank(column: int) -> tuple[bool, bool, bool]:
        title = table.header[column]
        has_clock = _has_clock(table, column)
        return not (clocks or has_clock), names_an_end(title), "utc" not in title.lower()

    date = min(dates, key=rank)
    if not clocks or _has_clock(table, date):
        return StampColumns(date)
    return StampColumns(date, min(clocks, key=rank))


def _holds_dates(table: Table, column: int) -> bool:
    cells = [cell for cell in table.text(column).head(5) if cell]
    if any(kind_of(cell) is Kind.DATE for cell in cells):
        return True
    is_long_number = bool(cells) and re.fullmatch(r"\d{5,14}([.,]\d+)?", cells[-1]) is not None
    return is_long_number and bool(_TIME_WORDS.search(table.header[column]))


def _has_clock(table: Table, column: int) -> bool:
    sample = table.text(column).head(50).str.replace(" 00:00:00$", "")
    return sample.str.contains(_CLOCK_START).any()


def wall_clock(table: Table, columns: StampColumns, date_order: str | None = None) -> WallClock:
    text, first = table.text(columns.date), table.first(columns.date)
    if kind_of(first) is Kind.NUMBER and not re.fullmatch(r"\d{8}|\d{12}|\d{14}", first):
        return _counted(table, columns.date)
    if span := _RANGE.search(first):
        text = text.str.replace(rf"(\d:\d\d.*?){span[1]}.*", "$1")
    split_at = pl.lit(8) if _COMPACT.match(first) else pl.first().str.find(_CLOCK_START)
    day_text, clock_text = (
        text.to_frame()
        .with_columns(split_at=split_at.fill_null(1000))
        .select(day=pl.first().str.head("split_at"), clock=pl.first().str.slice("split_at"))
    )
    clock_column = columns.date if columns.clock is None else columns.clock
    if columns.clock is not None:
        clock_text = table.text(columns.clock).str.replace(rf"{_DAY_ZERO}| ?- ?\d\d?:\d\d$", "")
    day = _days(table, columns.date, day_text, date_order)
    clock = _each_spelling(clock_text, parse_clock, (np.nan, np.nan))
    _refuse_unread(table, clock_column, clock[:, 0])
    return WallClock(day.astype(np.int64), clock[:, 0].astype(np.int64), clock[:, 1])


def _counted(table: Table, column: int) -> WallClock:
    """Stamps that count time: a workbook's days, or Unix seconds or milliseconds."""
    count = numbers(table, column)
    if count[0] < 1e6:
        minutes, offset = (count - _WORKBOOK_DAYS_BEFORE_1970) * 1440, np.nan
    else:
        minutes, offset = count / (60 if count[0] < 1e11 else 60_000), 0.0
    _refuse_unread(table, column, np.where((minutes > 0) & (minutes < 1.7e8), minutes, np.nan))
    day, minute = np.divmod(minutes.round().astype(np.int64), 1440)
    return WallClock(day, minute, np.full(len(day), offset))


def _each_spelling(text: pl.Series, parse: Callable[[str], Any], unread: Any) -> Floats:
    spellings = text.drop_nulls().unique()
    parsed = []
    for spelling in spellings:
        try:
            parsed.append(parse(spelling))
        except ValueError:
            parsed.append(unread)
    codes = text.cast(pl.Enum(spellings)).to_physical().cast(pl.Int64).fill_null(len(parsed))
    return np.array([*parsed, unread], dtype=float)[codes.to_numpy()]


def _days(table: Table, column: int, text: pl.Series, date_order: str | None) -> Floats:
    has_two_readings = text.head(50).str.contains(r"^\D*\d{1,2}[-/]\d{1,2}[-/]").any()
    orders = [date_order != "month_first"] + [False] * (has_two_readings and not date_order)
    readings = [_each_spelling(text, partial(parse_day, day_first=it), np.nan) for it in orders]
    whole = [day for day in readings if not np.isnan(day).any()]
    if not whole:
        _refuse_unread(table, column, min(readings, key=lambda day: int(np.isnan(day).sum())))
    if (differs := whole[0] != whole[-1]).any():
        raise table.cell_error(
            int(differs.argmax()),
            column,
            "may have the day or the month first; "
            "write dates like 2024-06-30 or, for prices, set `date_order`",
        )
    return whole[0]


def _refuse_unread(table: Table, column: int, values: Floats) -> None:
    if (is_unread := np.isnan(values)).any():
        raise table.cell_error(int(is_unread.argmax()), column, _NOT_A_STAMP)
