"""A table's stamps in UTC."""

import re
from dataclasses import dataclass

import numpy as np

from ingest.tables.dates import StampColumns, names_an_end, stamp_columns, wall_clock
from ingest.tables.table import Table
from ingest.tables.zones import offsets_of_wall_clock
from ingest.text import listing
from model.calendar import Floats, Ints
from model.errors import InputError

# Exports that say CET mean the wall clock, with its summer time.
_TITLE_ZONES = {
    "utc|gmt": "UTC",
    "ces?t|mes?z": "Europe/Brussels",
    "ees?t": "Europe/Athens",
    "wet": "Europe/Lisbon",
}


@dataclass(frozen=True)
class Stamps:
    # UTC minutes since 1970.
    minute: Ints
    # How far ahead of UTC the file's own clock is.
    offset_minutes: Ints


def require_stamp_columns(table: Table) -> StampColumns:
    columns = stamp_columns(table)
    if columns is None:
        raise InputError(
            f"{table.name}: has no column of dates and times such as 2024-06-30 13:00; "
            f"its columns are {listing(table.header)}"
        )
    return columns


def read_stamps(table: Table, zone: str | None, date_order: str | None = None) -> Stamps:
    """The starts of the rows: by the stamps' offsets, else the column's title, else `zone`."""
    columns = require_stamp_columns(table)
    wall = wall_clock(table, columns, date_order)
    title = " ".join(table.header[at] for at in (columns.date, columns.clock) if at is not None)
    if names_an_end(title) or (wall.minute.max() == 1440 and wall.minute.min() > 0):
        problem = "marks the end of its interval; stamp each row with its start"
        raise table.cell_error(int(wall.minute.argmax()), columns.clock or columns.date, problem)
    minute, offset = wall.day * 1440 + wall.minute, wall.offset_minutes
    if not wall.minute.any() and 2 * len(np.unique(minute)) < len(minute):
        problem = "repeats with no time of day; write stamps like 2024-06-30 13:00"
        raise table.cell_error(int((np.diff(minute) == 0).argmax()), columns.date, problem)
    if (is_bare := np.isnan(offset)).any():
        offset = np.where(is_bare, _offsets(table, title, minute, zone), offset)
    if (is_skipped := np.isnan(offset)).any():
        raise table.cell_error(
            int(is_skipped.argmax()),
            columns.date,
            f"falls in the hour that the clocks skip in {_title_zone(title) or zone}; if the file "
            "ignores summer time, set `timezone` to UTC or a fixed zone (Etc/GMT-1 is UTC+1)",
        )
    return Stamps(minute - offset.astype(np.int64), offset.astype(np.int64))


def _title_zone(title: str) -> str | None:
    for names, zone in _TITLE_ZONES.items():
        if re.search(rf"(?i)(?<![a-z])({names})(?![a-z])", title):
            return zone
    return None


def _offsets(table: Table, title: str, wall_minutes: Ints, zone: str | None) -> Floats:
    if fixed := re.search(r"(?i)(?:utc|gmt) ?([-+])(\d{1,2}):?(\d\d)?", title):
        minutes = 60.0 * int(fixed[2]) + int(fixed[3] or 0)
        return np.full(len(wall_minutes), minutes if fixed[1] == "+" else -minutes)
    zone = _title_zone(title) or zone
    if zone is None:
        raise no_zone_error(table)
    return offsets_of_wall_clock(wall_minutes, zone)


def no_zone_error(table: Table) -> InputError:
    return InputError(
        f"{table.name}: states no time zone; set `site.timezone` or, for prices, the entry's "
        "`timezone` (such as UTC or Europe/Madrid)"
    )
