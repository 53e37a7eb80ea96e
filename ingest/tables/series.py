"""The rows of one or more tables as one series: in order, once each and without holes."""

from calendar import isleap
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ingest.limits import MOST_ROWS
from ingest.tables.gaps import RULE, gap_values
from ingest.tables.stamps import Stamps
from ingest.tables.steps import DAY_MINUTES, interval_ends, step_of_rows
from ingest.tables.table import Table
from ingest.tables.zones import new_year_minute, offsets_at, spelled, year_of
from model.calendar import LEAP_DAY, Bools, Floats, Ints
from model.errors import InputError, OverlapError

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
    # The rows that no file gave.
    is_filled: Bools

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
        return max(self.clock_offsets(zones), key=lambda offset: len(self.whole_years(offset)))

    def clock_offsets(self, zones: Sequence[str | None]) -> tuple[int, ...]:
        """How far ahead of UTC the file's clock, each zone's and UTC are at New Year."""
        new_year = np.array([new_year_minute(year_of(self.start[0] - DAY_MINUTES) + 1)])
        row = min(int(np.searchsorted(self.start, new_year[0])), len(self.start) - 1)
        local = [int(offsets_at(new_year, zone)[0]) for zone in zones if zone]
        return int(self.offset_minutes[row]), *local, 0


def joined(
    parts: Sequence[Part], max_gap_hours: float | None = None, *, keep_long_gaps: bool = False
) -> Series:
    """Gaps up to `max_gap_hours` are filled; None is for files that have no such option.

    A longer gap is an error or, with `keep_long_gaps`, a warning and a hole in the series.
    """
    series, rows = _in_order(parts)
    start, end = series.start, series.end
    breaks = np.flatnonzero(start[1:] != end[:-1])
    length = start[breaks + 1] - end[breaks]
    step = np.minimum(end[breaks] - start[breaks], end[breaks + 1] - start[breaks + 1])
    is_gap = np.ones(len(breaks), dtype=bool)
    for at in np.flatnonzero(length >= DAY_MINUTES):
        is_gap[at] = not _may_be_absent(end[breaks[at]], start[breaks[at] + 1])
    breaks, length, step = breaks[is_gap], length[is_gap], step[is_gap]
    if len(askew := breaks[(length < 0) | ((length % step > 0) & (step <= 60))]):
        row = askew[0]
        raise InputError(
            f"{_place(parts, rows[row + 1])}: comes {start[row + 1] - start[row]} minutes after "
            f"{_place(parts, rows[row])}, where the step is {end[row] - start[row]}; correct the "
            "stamp, or keep one of two series that overlap"
        )

    def described(gaps: Ints) -> str:
        row, hours = gaps[0], (start[gaps + 1] - end[gaps]) / 60
        return (
            f"{_place(parts, rows[row + 1])}: values are missing before this row, from "
            f"{spelled(end[row])} to {spelled(start[row + 1])} UTC (gaps: {len(gaps)}, "
            f"{hours.sum():g} h in all, the longest {hours.max():g} h)"
        )

    is_long = (length > 60 * (max_gap_hours or 0)) | (np.cumsum(length // step) > MOST_ROWS)
    if is_long.any():
        fix = "check the time zone" if max_gap_hours is None else "raise `max_gap_hours`"
        problem = f"{described(breaks[is_long])}; fill them in, or {fix}"
        if not keep_long_gaps:
            raise InputError(problem)
        series.warnings.append(problem)
    if is_long.all():
        return series
    short = breaks[~is_long]
    series.warnings.append(f"{described(short)}; they are filled by {RULE}")
    return _filled(series, end[short], start[short + 1], step[~is_long])


def to_year_edges(series: Series, zones: Sequence[str | None], max_gap_hours: float) -> Series:
    """The series filled out to New Year at either end, where a short gap costs a whole year."""
    first, last = int(series.start[0]), int(series.end[-1])
    steps = (series.end - series.start)[[0, -1]]
    # Half a year of filled values would be no record of that year.
    most_minutes = 60 * min(max_gap_hours, 31 * 24)

    def padded(offset: int) -> Series:
        lead = first + offset - new_year_minute(year_of(first + offset))
        trail = new_year_minute(year_of(last + offset - 1) + 1) - last - offset
        length = np.array([lead, trail])
        is_short = (length > 0) & (length <= most_minutes) & (length % steps == 0)
        if not is_short.any():
            return series
        begin = np.array([first - lead, last])[is_short]
        warning = (
            f"{series.name}: lacks {length[is_short].sum() / 60:g} h at the edge of a year, from "
            f"{spelled(begin[0])} UTC; they are filled from the same time of the nearest day"
        )
        filled = _filled(series, begin, begin + length[is_short], steps[is_short])
        return replace(filled, warnings=[*series.warnings, warning])

    offsets = dict.fromkeys(series.clock_offsets(zones))
    if any((first + at, last + at) == _new_years(first + at, last + at) for at in offsets):
        return series
    options = [(series, at) for at in offsets] + [(padded(at), at) for at in offsets]
    return max(options, key=lambda option: len(option[0].whole_years(option[1])))[0]


def _new_years(*minutes: int) -> tuple[int, ...]:
    return tuple(new_year_minute(year_of(minute)) for minute in minutes)


def _filled(series: Series, begin: Ints, until: Ints, step: Ints) -> Series:
    counts = np.maximum((until - begin) // step, 1)
    gap = np.repeat(np.arange(len(begin)), counts)
    passed = np.arange(len(gap)) - (np.cumsum(counts) - counts)[gap]
    start = begin[gap] + passed * step[gap]
    end = np.where(passed == counts[gap] - 1, until[gap], start + step[gap])
    at = np.searchsorted(series.start, start)
    values = gap_values(series.start, series.end, series.values, start)
    offsets = series.offset_minutes
    return replace(
        series,
        start=np.insert(series.start, at, start),
        end=np.insert(series.end, at, end),
        values=np.insert(series.values, at, values, axis=0),
        offset_minutes=np.insert(offsets, at, offsets[(at - 1).clip(0)]),
        is_filled=np.insert(series.is_filled, at, True),
    )


def _in_order(parts: Sequence[Part]) -> tuple[Series, Ints]:
    """The rows by time and once each, with their positions among all the parts' rows."""
    start = np.concatenate([part.stamps.minute for part in parts])
    values = np.concatenate([part.values for part in parts])
    rows = np.argsort(start, kind="stable")
    rows = rows[~np.concatenate([_is_void(part.stamps) for part in parts])[rows]]
    start, values = start[rows], values[rows]
    warnings = [text for part in parts for text in (*part.table.warnings, *part.stamps.warnings)]

    is_repeat = np.r_[False, start[1:] == start[:-1]]
    if len(repeats := np.flatnonzero(is_repeat)):
        if len(clashes := repeats[(values[repeats] != values[repeats - 1]).any(axis=1)]):
            row = clashes[0]
            raise OverlapError(
                f"{_place(parts, rows[row])}: {spelled(start[row])} UTC has another value at "
                f"{_place(parts, rows[row - 1])}; keep one, or check `timezone`"
            )
        warnings.append(
            f"{_place(parts, rows[repeats[0]])}: repeats another row; "
            f"such rows ({len(repeats)} in all) count once"
        )
        rows, start, values = rows[~is_repeat], start[~is_repeat], values[~is_repeat]

    end = np.concatenate([_ends(part) for part in parts])[rows]
    offsets = np.concatenate([part.stamps.offset_minutes for part in parts])[rows]
    name = parts[0].table.name + (f" and {len(parts) - 1} more" if len(parts) > 1 else "")
    return Series(name, start, end, values, offsets, warnings, np.zeros(len(rows), bool)), rows


def _is_void(stamps: Stamps) -> Bools:
    return np.zeros(len(stamps.minute), bool) if stamps.is_void is None else stamps.is_void


def _place(parts: Sequence[Part], row: int) -> str:
    for part in parts:
        if row < len(part.values):
            break
        row -= len(part.values)
    return f"{part.table.name}, line {part.table.lines[row]}"


def _ends(part: Part) -> Ints:
    stamps = part.stamps
    step = step_of_rows(stamps.minute) if stamps.step_minutes is None else stamps.step_minutes
    if not step.all():
        raise InputError(f"{part.table.name}: has one stamp only; a series needs more")
    return interval_ends(stamps.minute, step, stamps.offset_minutes)


def _may_be_absent(start: int, end: int) -> bool:
    year, next_year = year_of(start + _FURTHEST_MINUTES), year_of(end + _FURTHEST_MINUTES)
    into_year = start - new_year_minute(year)
    if end - start == DAY_MINUTES:
        return isleap(year) and abs(into_year - LEAP_DAY * DAY_MINUTES) <= _FURTHEST_MINUTES
    is_same_time = into_year == end - new_year_minute(next_year)
    return next_year > year and is_same_time and abs(into_year) <= _FURTHEST_MINUTES
