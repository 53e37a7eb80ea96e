"""Rows known by their date and the number of their hour, half hour or quarter."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ingest.tables.stamp_columns import PERIOD, StampColumns
from ingest.tables.steps import DAY_MINUTES
from ingest.tables.table import Table
from ingest.tables.zones import offsets_of_wall_clock
from model.calendar import Bools, Ints

_LONGEST_DAY_MINUTES = 25 * 60


@dataclass(frozen=True)
class Periods:
    day: Ints
    # 0 for the period that begins at midnight.
    index: Ints
    step_minutes: Ints


def read_periods(
    table: Table, columns: StampColumns, column: int, day: Ints, stamps: str | None
) -> Periods:
    parts = table.text(column).str.extract_groups(PERIOD).struct.unnest()
    if (is_unread := parts["number"].is_null()).any():
        problem = "is not the number of an hour or period; correct it"
        raise table.cell_error(is_unread.arg_true()[0], column, problem)
    label = parts["number"].cast(pl.Int64).to_numpy()
    quarter = parts["quarter"] if columns.quarter is None else table.text(columns.quarter)
    quarter = quarter.str.replace(r"[.,]0+$", "")
    if parts["until"].is_not_null().any():
        first = 0
    else:
        day, first = _first_label(day, label, None if quarter.is_not_null().any() else stamps)
    index = label - first
    if quarter.is_not_null().any():
        if (is_unread := ~quarter.is_in(list("1234")).fill_null(False)).any():
            problem = "is not a quarter from 1 to 4; correct it"
            raise table.cell_error(is_unread.arg_true()[0], columns.quarter or column, problem)
        index, step = 4 * index + quarter.cast(pl.Int64).to_numpy() - 1, np.full(len(day), 15)
    else:
        step = _step_minutes(day, index)
    is_eve = index < 0
    return Periods(day - is_eve, index + is_eve * (DAY_MINUTES // step), step)


def _first_label(day: Ints, label: Ints, stamps: str | None) -> tuple[Ints, int]:
    """The days, where a 0 that closes a date is the next one's; and midnight's period's label."""
    closing = np.flatnonzero((label[1:] == 0) & (label[:-1] == 23) & (day[1:] == day[:-1])) + 1
    if len(closing) and 2 * len(closing) >= (label == 0).sum():
        # Dates in UTC beside local hours close with 0, and in summer with 1 as well.
        is_late = label == 0
        for hour in (1, 2):
            is_late[1:] |= is_late[:-1] & (label[1:] == hour) & (day[1:] == day[:-1])
        # Hour-ending rows would close with midnight, not open with it.
        counts_from_zero = (label[0] == 0 and label[-1] == 23) or label[is_late].any()
        day = day + is_late
    else:
        counts_from_zero = (label == 0).sum() > (label == 1).sum() / 2
    if stamps and label.max() <= 25:
        return day, int(stamps == "end")
    return day, int(not counts_from_zero)


def _step_minutes(day: Ints, index: Ints) -> Ints:
    """From the highest number of the day. Whole hourly days may come before the finer ones."""
    days, of_row = np.unique(day, return_inverse=True)
    count = np.zeros(len(days), dtype=np.int64)
    np.maximum.at(count, of_row, index + 1)
    most = np.quantile(count[count > 25], 0.5, method="lower") if count.max() > 25 else 24
    step = next((step for step in (60, 30, 15) if most * step <= _LONGEST_DAY_MINUTES), 5)
    is_hourly = (count >= 23) & (np.cumsum(count > 25) == 0)
    return np.where(is_hourly, 60, step)[of_row]


def period_starts(periods: Periods, zone: str) -> tuple[Ints, Bools, Bools]:
    """UTC minutes; the rows in an hour that the clocks skip; and those past their day's end."""
    days, of_row = np.unique(periods.day, return_inverse=True)
    midnight, next_midnight = (_midnights(days + ahead, zone) for ahead in (0, 1))
    length = next_midnight - midnight
    elapsed = periods.index * periods.step_minutes
    minute = midnight[of_row] + elapsed
    is_skipped = np.zeros(len(minute), dtype=bool)
    for at in np.flatnonzero(length != DAY_MINUTES):
        rows = np.flatnonzero(of_row == at)
        step, own = periods.step_minutes[rows[0]], elapsed[rows]
        if len(own) == length[at] // step and (step == 60 or len(np.unique(own)) == len(own)):
            # A whole day is in order, whichever label it skips.
            minute[rows] = midnight[at] + step * own.argsort(kind="stable").argsort()
        elif own.max() + step == DAY_MINUTES:
            wall = days[at] * DAY_MINUTES + own
            offset = offsets_of_wall_clock(wall, zone)
            is_skipped[rows] = np.isnan(offset)
            minute[rows] = np.where(np.isnan(offset), midnight[at], wall - np.nan_to_num(offset))
    return minute, is_skipped, minute >= next_midnight[of_row]


def _midnights(days: Ints, zone: str) -> Ints:
    wall = days * DAY_MINUTES
    offset = offsets_of_wall_clock(wall, zone)
    # Where the clocks skip midnight itself, the day begins on the evening's offset.
    offset = np.where(np.isnan(offset), offsets_of_wall_clock(wall - 120, zone), offset)
    return wall - np.nan_to_num(offset).astype(np.int64)
