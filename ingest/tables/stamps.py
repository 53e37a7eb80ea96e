"""A table's stamps in UTC."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ingest.tables.dates import WallClock, is_range, wall_clock
from ingest.tables.periods import Periods, period_starts, read_periods
from ingest.tables.stamp_columns import StampColumns, names_an_end, stamp_columns
from ingest.tables.steps import DAY_MINUTES, step_of_rows
from ingest.tables.table import Table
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
) -> Stamps:
    """The starts of the rows: by the stamps' offsets, else the column's title, else `zone`."""
    columns = require_stamp_columns(table)
    wall = wall_clock(table, columns, date_order)
    title = " ".join(table.header[at] for at in columns.used)
    if columns.period is not None and columns.minute is None:
        periods = read_periods(table, columns, columns.period, wall.day, stamps)
        return _of_periods(table, columns.period, periods, _zone(table, title, zone), clock)
    minute = _wall_minutes(wall)
    if not wall.minute.any() and 2 * len(np.unique(minute)) < len(minute):
        problem = "repeats with no time of day; write stamps like 2024-06-30 13:00"
        raise table.cell_error(int((np.diff(minute) == 0).argmax()), columns.date, problem)
    is_bare = np.isnan(wall.offset_minutes).any()
    zone = _zone(table, title, zone) if is_bare else OWN_OFFSETS
    has_late_midnight = (minute - wall.day * DAY_MINUTES).max() >= DAY_MINUTES
    shows_ends = names_an_end(title) or (has_late_midnight and minute[0] % DAY_MINUTES > 0)
    if not is_range(table, columns) and (stamps == "end" or (shows_ends and not stamps)):
        return _of_ends(table, columns.date, minute, wall.offset_minutes, zone)
    offset = _checked(table, columns.date, _offsets(minute, wall.offset_minutes, zone), zone)
    found = Stamps(minute - offset, offset, zone)
    if is_bare and not stamps and not is_range(table, columns) and _may_be_ends(minute):
        warning = (
            f"{table.name}: begins one step after midnight and ends at midnight, yet stamps are "
            "read as the starts of intervals; set `stamps` to `end`, or to `start` to confirm"
        )
        return replace(found, warnings=(warning,))
    return found


def _wall_minutes(wall: WallClock) -> Ints:
    """A 00:00 that closes the rows of its date, day after day, is that date's 24:00."""
    minute = wall.day * DAY_MINUTES + wall.minute
    midnights = np.flatnonzero(wall.minute[1:] == 0) + 1
    is_closing = (wall.day[midnights] == wall.day[midnights - 1]) & (
        wall.minute[midnights - 1] >= DAY_MINUTES - 60
    )
    if 2 * is_closing.sum() > len(midnights):
        minute[wall.minute == 0] += DAY_MINUTES
    return minute


def _may_be_ends(wall_minutes: Ints) -> bool:
    if len(wall_minutes) < 24 or wall_minutes[-1] % DAY_MINUTES:
        return False
    return bool(0 < wall_minutes[0] % DAY_MINUTES == wall_minutes[1] - wall_minutes[0])


def _of_ends(table: Table, column: int, wall_minutes: Ints, stated: Floats, zone: str) -> Stamps:
    """Where the clocks change, an end is written on the new clock or on its start's: try both."""
    step = step_of_rows(-wall_minutes)
    readings = [_offsets(wall_minutes - back, stated, zone) for back in (0, step)]

    def faults(offset: Floats) -> tuple[int, int]:
        steps = np.diff(np.sort(wall_minutes - offset))
        return int(np.isnan(offset).sum()), int((steps != step[1:]).sum())

    offset = _checked(table, column, min(readings, key=faults), zone)
    step = step_of_rows(offset - wall_minutes)
    return Stamps(wall_minutes - offset - step, offset, zone, step)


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
    warning = (
        f"{table.name}, line {table.lines[is_void.argmax()]}: has an hour that the clocks skip in "
        f"{zone}, which is left out; set `clock: elapsed` if the file ignores summer time, or "
        "`clock: wall` to confirm"
    )
    warnings = (warning,) if is_void.any() and not clock else ()
    return Stamps(minute, offsets_at(minute, zone), zone, step, is_void, warnings)


def _zone(table: Table, title: str, zone: str | None) -> str:
    if fixed := re.search(r"(?i)(?:utc|gmt) ?([-+])(\d{1,2}):?(\d\d)?", title):
        return f"UTC{fixed[1]}{int(fixed[2]):02}:{fixed[3] or '00'}"
    for names, named in _TITLE_ZONES.items():
        if re.search(rf"(?i)(?<![a-z])({names})(?![a-z])", title):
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


def _checked(table: Table, column: int, offset_minutes: Floats, zone: str) -> Ints:
    if (is_skipped := np.isnan(offset_minutes)).any():
        raise table.cell_error(
            int(is_skipped.argmax()),
            column,
            f"falls in the hour that the clocks skip in {zone}; if the file ignores summer time, "
            + _FIXED_ZONE,
        )
    return offset_minutes.astype(np.int64)


def no_zone_error(table: Table) -> InputError:
    return InputError(
        f"{table.name}: states no time zone; set `timezone` (such as UTC or Europe/Madrid) "
        "for this file, or the study's `site.timezone`"
    )
