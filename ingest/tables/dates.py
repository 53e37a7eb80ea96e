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
from ingest.tables.stamp_columns import CLOCK_START, DAY_ZERO, StampColumns
from ingest.tables.table import Table
from model.calendar import Floats, Ints

_COMPACT = re.compile(r"(19|20|21)\d\d[01]\d[0-3]\d[:Tt _]?\d\d:?\d\d")
_RANGE = re.compile(r"\d:\d\d.*?(\s(?:[-–—~]|to)\s|/).*\d:\d\d")
_UNTIL = r" ?[-–~～] ?\d\d?:\d\d$"
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]")
_DAYS_1900_TO_1970, _DAYS_1904_TO_1970 = 25569, 24107
_NOT_A_STAMP = "is not a date and time; write it like 2024-06-30 13:00, or remove the row"


@dataclass(frozen=True)
class WallClock:
    # Days since 1970, and minutes into the day.
    day: Ints
    minute: Ints
    # NaN where the stamp states none.
    offset_minutes: Floats
    # The seconds into the day before they were rounded to `minute`, where the stamps spell them.
    second: Floats | None = None


def is_range(table: Table, columns: StampColumns) -> bool:
    """Whether each stamp gives both ends of its interval."""
    if columns.clock is not None:
        return bool(re.search(_UNTIL, table.first(columns.clock)))
    return bool(_RANGE.search(table.first(columns.date)))


def wall_clock(table: Table, columns: StampColumns, date_order: str | None = None) -> WallClock:
    """With a column of period numbers, every row is at midnight."""
    text = table.text(columns.date)
    if columns.month_day:
        parts = pl.nth(columns.date, *columns.month_day).str.replace(r"[.,]0+$", "")
        text = table.cells.select(pl.concat_str(parts, separator="-")).to_series()
    if re.fullmatch(r"(19|20)\d{6}\.0+", str(text.first(ignore_nulls=True))):
        text = text.str.replace(r"\.0+$", "")
    first = str(text.first(ignore_nulls=True))
    if kind_of(first) is Kind.NUMBER and not re.fullmatch(r"\d{8}|\d{12}|\d{14}", first):
        wall = _counted(table, columns.date)
    else:
        wall = _spelled(table, columns.date, text, date_order)
    if columns.clock is not None:
        text = table.text(columns.clock).str.replace(rf"{DAY_ZERO}|{_UNTIL}", "")
        return WallClock(wall.day, *_clock(table, columns.clock, text))
    if columns.period is not None and columns.minute is not None:
        minute = 60 * numbers(table, columns.period) + numbers(table, columns.minute)
        _refuse_unread(table, columns.period, np.where(abs(minute - 750) <= 750, minute, np.nan))
        return WallClock(wall.day, minute.astype(np.int64), wall.offset_minutes)
    return wall


def _spelled(table: Table, column: int, text: pl.Series, date_order: str | None) -> WallClock:
    first = str(text.first(ignore_nulls=True))
    if span := _RANGE.search(first):
        between = "/" if span[1] == "/" else r"\s(?:[-–—~]|to)\s"
        text = text.str.replace(rf"(\d:\d\d.*?){between}.*", "$1")
    if _COMPACT.match(first):
        day_text, clock_text = text.str.head(8), text.str.slice(8)
    elif _ISO.match(first) and text.str.slice(10, 1).is_in(["T", " "]).all():
        day_text, clock_text = text.str.head(10), text.str.slice(10)
    else:
        day_text, clock_text = (
            text.to_frame()
            .with_columns(split_at=pl.first().str.find(CLOCK_START).fill_null(1000))
            .select(day=pl.first().str.head("split_at"), clock=pl.first().str.slice("split_at"))
        )
    day = _days(table, column, day_text, date_order)
    return WallClock(day.astype(np.int64), *_clock(table, column, clock_text))


def _clock(table: Table, column: int, text: pl.Series) -> tuple[Ints, Floats, Floats]:
    clock = _each_spelling(text, parse_clock, (np.nan, np.nan))
    _refuse_unread(table, column, clock[:, 0])
    # Spreadsheets drift by a fraction of a second: 00:59:59.999 is 01:00.
    return np.ceil(clock[:, 0] / 60 - 0.5).astype(np.int64), clock[:, 1], clock[:, 0]


def _counted(table: Table, column: int) -> WallClock:
    """Stamps that count time: a workbook's days, or Unix seconds or milliseconds."""
    count = numbers(table, column)
    if count[0] < 1e6:
        before_1970 = _DAYS_1904_TO_1970 if table.counts_from_1904 else _DAYS_1900_TO_1970
        minutes, offset = (count - before_1970) * 1440, np.nan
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
            "may have the day or the month first; write dates like 2024-06-30 or set `date_order`",
        )
    return whole[0]


def _refuse_unread(table: Table, column: int, values: Floats) -> None:
    if (is_unread := np.isnan(values)).any():
        raise table.cell_error(int(is_unread.argmax()), column, _NOT_A_STAMP)
