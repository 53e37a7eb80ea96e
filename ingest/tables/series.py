"""The rows of one or more tables as one series: in order, once each and without holes."""

from calendar import isleap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ingest.tables.stamps import Stamps
from ingest.tables.table import Table
from ingest.tables.zones import new_year_minute, offsets_at, spelled, year_of
from model.calendar import LEAP_DAY, Floats, Ints
from model.errors import InputError

DAY_MINUTES = 1440
# No clock is further from UTC.
_FURTHEST_MINUTES = 15 * 60


@dataclass(frozen=True)
class Part:
    """One table's stamps, and its values by [row, column]."""

    table: Table
    stamps: Stamps
    values: Floats


@dataclass(frozen=True)
class Series:
    """Intervals in UTC minutes since 1970. Only whole years and a 29 February may be absent."""

    name: str
    start: Ints
    end: Ints
    values: Floats
    offset_minutes: Ints
    warnings: list[str]

    def whole_years(self, offset_minutes: int) -> list[int]:
        """The years covered from New Year to New Year, on a clock this far ahead of UTC."""
        breaks = np.flatnonzero(self.start[1:] - self.end[:-1] > DAY_MINUTES)
        starts, ends = self.start[np.r_[0, breaks + 1]], self.end[np.r_[breaks, -1]]
        return [
            year
            for start, end in zip(starts + offset_minutes, ends + offset_minutes, strict=True)
            for year in range(year_of(start - 1) + 1, year_of(end))
        ]

    def year_offset_minutes(self, zones: Sequence[str | None]) -> int:
        """The clock that has most whole years: the file's own, else a zone's, else UTC."""
        new_year = np.array([new_year_minute(year_of(self.start[0] - DAY_MINUTES) + 1)])
        row = min(int(np.searchsorted(self.start, new_year[0])), len(self.start) - 1)
        local = [int(offsets_at(new_year, zone)[0]) for zone in zones if zone]
        offsets = (int(self.offset_minutes[row]), *local, 0)
        return max(offsets, key=lambda offset: len(self.whole_years(offset)))


def joined(parts: Sequence[Part]) -> Series:
    start = np.concatenate([part.stamps.minute for part in parts])
    order = np.argsort(start, kind="stable")
    start = start[order]
    values = np.concatenate([part.values for part in parts])[order]
    warnings = [warning for part in parts for warning in part.table.warnings]

    is_repeat = np.r_[False, start[1:] == start[:-1]]
    if len(repeats := np.flatnonzero(is_repeat)):
        if len(clashes := repeats[(values[repeats] != values[repeats - 1]).any(axis=1)]):
            row = clashes[0]
            raise InputError(
                f"{_place(parts, order[row])}: {spelled(start[row])} UTC has another value at "
                f"{_place(parts, order[row - 1])}; keep one, or check the time zone"
            )
        warnings.append(
            f"{_place(parts, order[repeats[0]])}: repeats another row; "
            f"such rows ({len(repeats)} in all) count once"
        )
        order, start, values = order[~is_repeat], start[~is_repeat], values[~is_repeat]

    end = np.concatenate([_ends(part) for part in parts])[order]
    for row in np.flatnonzero(start[1:] != end[:-1]):
        if not _may_be_absent(end[row], start[row + 1]):
            problem = _break_problem(start[row], end[row], start[row + 1])
            raise InputError(f"{_place(parts, order[row + 1])}: {problem}")
    offsets = np.concatenate([part.stamps.offset_minutes for part in parts])[order]
    name = parts[0].table.name + (f" and {len(parts) - 1} more" if len(parts) > 1 else "")
    return Series(name, start, end, values, offsets, warnings)


def _place(parts: Sequence[Part], row: int) -> str:
    for part in parts:
        if row < len(part.values):
            break
        row -= len(part.values)
    return f"{part.table.name}, line {part.table.lines[row]}"


def _ends(part: Part) -> Ints:
    """Where each row's interval ends, from the table's usual step."""
    start = part.stamps.minute
    ordered = np.sort(start)
    steps = np.diff(ordered)
    steps = steps[steps > 0]
    if not len(steps):
        raise InputError(f"{part.table.name}: has one stamp only; a series needs more")
    step = int(np.quantile(steps, 0.5, method="lower"))
    if step < DAY_MINUTES - 60:
        return start + step
    # Days, months and years vary in length: count them on the file's own calendar.
    offset = part.stamps.offset_minutes
    wall = (start + offset).astype("datetime64[m]")
    if months := round(step / (30.44 * DAY_MINUTES)):
        wall_end = (wall.astype("datetime64[M]") + months).astype("datetime64[m]")
    else:
        wall_end = wall + round(step / DAY_MINUTES) * DAY_MINUTES
    end = wall_end.astype(np.int64) - offset
    following = ordered[np.searchsorted(ordered, start, side="right").clip(max=len(start) - 1)]
    return np.where(np.abs(following - end) <= 60, following, end)


def _may_be_absent(start: int, end: int) -> bool:
    year, next_year = year_of(start + _FURTHEST_MINUTES), year_of(end + _FURTHEST_MINUTES)
    into_year = start - new_year_minute(year)
    if end - start == DAY_MINUTES:
        return isleap(year) and abs(into_year - LEAP_DAY * DAY_MINUTES) <= _FURTHEST_MINUTES
    is_same_time = into_year == end - new_year_minute(next_year)
    return next_year > year and is_same_time and abs(into_year) <= _FURTHEST_MINUTES


def _break_problem(start: int, end: int, next_start: int) -> str:
    if next_start - end < end - start:
        return (
            f"comes {next_start - start} minutes after the row before, where the step is "
            f"{end - start}; correct the stamp, or put each step in a file of its own"
        )
    return (
        f"values are missing before this row, from {spelled(end)} to {spelled(next_start)} UTC; "
        "fill them in, or check the time zone"
    )
