"""A table's stamps in UTC."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ingest.tables.dates import is_range, wall_clock
from ingest.tables.periods import Periods, period_starts, read_periods
from ingest.tables.sides import (
    Habit,
    are_ends_by_habit,
    spans_like_ends,
    spans_like_starts,
    wall_minutes_of,
)
from ingest.tables.stamp_columns import (
    StampColumns,
    names_a_start,
    names_an_end,
    other_stamps,
    stamp_columns,
)
from ingest.tables.steps import DAY_MINUTES, stated_steps, step_of_rows
from ingest.tables.table import Table
from ingest.tables.titles import spaced
from ingest.tables.zones import offsets_at, offsets_of_wall_clock, standard_offset_minutes
from ingest.text import listing
from model.calendar import Bools, Floats, Ints
from model.errors import InputError

# Exports that say CET mean the wall clock, with its summer time.
_TITLE_ZONES = {
    "utc|gmt": "UTC",
    "ces?t|mes?z": "Europe/Brussels",
    "ees?t": "Europe/Athens",
    "wet": "Europe/Lisbon",
}
OWN_OFFSETS = "the file's offsets"
_FIXED_ZONE = "set `timezone` to UTC or a fixed zone (Etc/GMT-1 is UTC+1)"


@dataclass(frozen=True)
class Stamps:
    # UTC minutes since 1970.
    minute: Ints
    # How far ahead of UTC the file's own clock is.
    offset_minutes: Ints
    zone: str = OWN_OFFSETS
    # Set where the table shows how long each row lasts by more than the spacing of its stamps.
    step_minutes: Ints | None = None
    # Rows for an hour that the clocks skip, which a series leaves out.
    is_void: Bools | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Options:
    zone: str | None
    date_order: str | None
    stamps: str | None
    clock: str | None
    habit: Habit | None
    is_lenient: bool


def require_stamp_columns(table: Table) -> StampColumns:
    columns = stamp_columns(table)
    if columns is None:
        raise InputError(
            f"{table.name}: has no column of dates and times such as 2024-06-30 13:00; "
            f"its columns are {listing(table.header)}"
        )
    return columns


def read_stamps(
    table: Table,
    zone: str | None,
    date_order: str | None = None,
    stamps: str | None = None,
    clock: str | None = None,
    *,
    habit: Habit | None = None,
    is_lenient: bool = False,
) -> Stamps:
    """The starts of the rows: by the stamps' offsets, else the column's title, else `zone`.

    Prices and load are read with `is_lenient`: a stamp in the hour that the clocks skip is then a
    warning and no error, and the span of the rows may show that stamps are ends.
    """
    columns = require_stamp_columns(table)
    options = _Options(zone, date_order, stamps, clock, habit, is_lenient)
    found = _read(table, columns, options)
    if len(columns.used) > 1 or found.is_void is not None or not _has_repeats(found.minute):
        return found
    for other in other_stamps(table, columns):
        with suppress(InputError):
            second = _read(table, other, options)
            if not _has_repeats(second.minute) and (second.minute == found.minute).mean() > 0.75:
                warning = (
                    f"{table.name}: {table.header[columns.date]!r} gives some rows the same time, "
                    f"so {table.header[other.date]!r} is read instead"
                )
                return replace(second, warnings=(*second.warnings, warning))
    return found


def _has_repeats(minute: Ints | Floats) -> bool:
    return not (np.diff(minute) > 0).all() and len(np.unique(minute)) < len(minute)


def _read(table: Table, columns: StampColumns, options: _Options) -> Stamps:
    wall = wall_clock(table, columns, options.date_order)
    title = " ".join(table.header[at] for at in columns.used)
    if columns.period is not None and columns.minute is None:
        periods = read_periods(table, columns, columns.period, wall.day, options.stamps)
        zone = _zone(table, title, options.zone)
        return _of_periods(table, columns.period, periods, zone, options.clock)
    minute, has_late_midnight = wall_minutes_of(wall)
    if not wall.minute.any() and 2 * len(np.unique(minute)) < len(minute):
        problem = "repeats with no time of day; write stamps like 2024-06-30 13:00"
        raise table.cell_error(int((np.diff(minute) == 0).argmax()), columns.date, problem)
    stated = wall.offset_minutes
    is_bare = bool(np.isnan(stated).any())
    zone = _zone(table, title, options.zone) if is_bare else OWN_OFFSETS
    offset = _offsets(minute, stated, zone)
    if options.is_lenient and options.clock == "elapsed" and "/" in zone:
        standard = np.where(np.isnan(stated), standard_offset_minutes(minute[0], zone), stated)
        # Stamps that skip and repeat an hour follow summer time, whatever the option says.
        if _faults(minute, standard) <= _faults(minute, offset):
            offset = stated = standard
    side = "start" if is_range(table, columns) else options.stamps
    if side is None and (
        names_an_end(title)
        or (has_late_midnight and minute.min() % DAY_MINUTES > 0)
        or are_ends_by_habit(options.habit, minute)
        or (is_bare and not names_a_start(title) and _change_shows_ends(minute, offset, zone))
    ):
        side = "end"
    side, doubt = (side, "") if side else _likely_side(minute, title, is_bare, options)
    if side == "end":
        found = _of_ends(table, columns.date, minute, stated, zone, options)
    else:
        found = _placed(table, columns.date, minute, offset, zone, options)
    warning = (
        f"{table.name}: {doubt} stamps are read as the {side}s of intervals; "
        f"set `stamps` to `{'start' if side == 'end' else 'end'}`, or to `{side}` to confirm"
    )
    return replace(found, warnings=(*found.warnings, warning)) if doubt else found


def _likely_side(
    wall_minutes: Ints, title: str, is_bare: bool, options: _Options
) -> tuple[str, str]:
    """The side that the span of the rows suggests, and any reason for doubt."""
    if options.habit is Habit.USUALLY:
        return "start", "begins at midnight, so"
    if not spans_like_ends(wall_minutes):
        return "start", ""
    span = "begins one step after midnight and ends at midnight"
    # Hours from 01:00 to 00:00 may be a UTC day on a clock one hour ahead. Quarters cannot.
    if options.is_lenient and wall_minutes.min() % DAY_MINUTES < 60 and not names_a_start(title):
        return "end", f"{span}, so"
    return "start", f"{span}, yet" if is_bare else ""


def _change_shows_ends(wall_minutes: Ints, offset: Floats, zone: str) -> bool:
    """Whether a change of the clocks makes sense only of ends, as when 03:15 follows 02:00."""
    if not (np.isnan(offset).any() or _has_repeats(wall_minutes - offset)):
        return False
    step = step_of_rows(-wall_minutes)
    # An hour that is merely mislabelled looks the same, so hours need more evidence.
    if spans_like_starts(wall_minutes) or (step.min() >= 60 and not spans_like_ends(wall_minutes)):
        return False
    ends = wall_minutes - _offsets(wall_minutes - step, np.full(len(step), np.nan), zone)
    return not (np.isnan(ends).any() or _has_repeats(ends))


def _faults(wall_minutes: Ints, offset: Floats) -> tuple[int, int]:
    """How many rows a reading cannot place, and how often its step changes."""
    steps = np.diff(np.sort(wall_minutes - offset))
    return int(np.isnan(offset).sum()), int((np.diff(steps) != 0).sum())


def _of_ends(
    table: Table, column: int, wall_minutes: Ints, stated: Floats, zone: str, options: _Options
) -> Stamps:
    """Where the clocks change, an end is written on the new clock or on its start's: try both."""
    step = step_of_rows(-wall_minutes)
    readings = [_offsets(wall_minutes - back, stated, zone) for back in (0, step)]
    offset = min(readings, key=lambda offset: _faults(wall_minutes, offset))
    if np.isnan(offset).any():
        offset = readings[1]
    ends = _placed(table, column, wall_minutes, offset, zone, options)
    own = stated_steps(table)
    step = step_of_rows(-ends.minute) if own is None else own
    return replace(ends, minute=ends.minute - step, step_minutes=step)


def _placed(
    table: Table, column: int, wall_minutes: Ints, offset: Floats, zone: str, options: _Options
) -> Stamps:
    """A row in the hour that the clocks skip stands for the next hour, unless that has its own."""
    is_skipped = np.isnan(offset)
    if not is_skipped.any():
        return Stamps(wall_minutes - offset.astype(np.int64), offset.astype(np.int64), zone)
    before = standard_offset_minutes(wall_minutes[is_skipped][0], zone)
    if not options.is_lenient or is_skipped[wall_minutes.argmax()]:
        raise table.cell_error(
            int(is_skipped.argmax()),
            column,
            f"falls in the hour that the clocks skip in {zone}; if the file ignores summer time, "
            + (
                f"set `timezone` to Etc/GMT{-before // 60:+d}, its winter time, or to UTC"
                if before % 60 == 0
                else _FIXED_ZONE
            ),
        )
    minute = wall_minutes - np.where(is_skipped, before, offset).astype(np.int64)
    is_void = is_skipped & np.isin(minute, minute[~is_skipped])
    warnings = _void_warnings(table, is_void, zone) or (
        f"{table.name}, line {table.lines[is_skipped.argmax()]}: has the hour that the clocks skip "
        f"in {zone} and lacks the next, so it is read as that one; set `clock: wall` to confirm",
    )
    offsets = np.where(is_skipped, offsets_at(minute, zone), offset).astype(np.int64)
    return Stamps(minute, offsets, zone, None, is_void, () if options.clock == "wall" else warnings)


def _void_warnings(table: Table, is_void: Bools, zone: str) -> tuple[str, ...]:
    warning = (
        f"{table.name}, line {table.lines[is_void.argmax()]}: has an hour that the clocks skip in "
        f"{zone}, which is left out; set `clock: elapsed` if the file ignores summer time, or "
        "`clock: wall` to confirm"
    )
    return (warning,) if is_void.any() else ()


def _of_periods(
    table: Table, column: int, periods: Periods, zone: str, clock: str | None
) -> Stamps:
    step = periods.step_minutes
    wall = periods.day * DAY_MINUTES + periods.index * step
    fixed = _fixed_offset_minutes(zone)
    if fixed is None and clock == "elapsed":
        fixed = standard_offset_minutes(int(wall[0]), zone)
    minute, is_void, is_beyond = period_starts(periods, zone if fixed is None else "UTC")
    if is_beyond.any():
        problem = f"lies past the end of its day in {zone}; correct it, or set `timezone`"
        raise table.cell_error(int(is_beyond.argmax()), column, problem)
    if fixed is not None:
        return Stamps(minute - fixed, np.full(len(minute), fixed), zone, step)
    warnings = () if clock else _void_warnings(table, is_void, zone)
    return Stamps(minute, offsets_at(minute, zone), zone, step, is_void, warnings)


def _zone(table: Table, title: str, zone: str | None) -> str:
    if fixed := re.search(r"(?i)(?:utc|gmt) ?([-+])(\d{1,2}):?(\d\d)?", title):
        return f"UTC{fixed[1]}{int(fixed[2]):02}:{fixed[3] or '00'}"
    for names, named in _TITLE_ZONES.items():
        if re.search(rf"(?i)(?<![a-z])({names})(interval|(?![a-z]))", spaced(title)):
            return named
    if zone is None:
        raise no_zone_error(table)
    return zone


def _fixed_offset_minutes(zone: str) -> int | None:
    fixed = re.fullmatch(r"UTC([-+])(\d\d):(\d\d)", zone)
    return int(f"{fixed[1]}1") * (60 * int(fixed[2]) + int(fixed[3])) if fixed else None


def _offsets(wall_minutes: Ints, stated: Floats, zone: str) -> Floats:
    if zone == OWN_OFFSETS:
        return stated
    fixed = _fixed_offset_minutes(zone)
    by_zone = offsets_of_wall_clock(wall_minutes, zone) if fixed is None else fixed
    return np.where(np.isnan(stated), by_zone, stated)


def no_zone_error(table: Table) -> InputError:
    return InputError(
        f"{table.name}: states no time zone; set `timezone` (such as UTC or Europe/Madrid) "
        "for this file, or the study's `site.timezone`"
    )
