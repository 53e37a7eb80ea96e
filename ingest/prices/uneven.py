"""Real-time prices with extra rows at odd seconds, weighted by time onto their usual step."""

from dataclasses import replace

import numpy as np

from ingest.tables import Table
from ingest.tables.dates import wall_clock
from ingest.tables.published import published_stamps
from ingest.tables.publishers import Publisher
from ingest.tables.series import Part
from ingest.tables.sides import Habit
from ingest.tables.stamp_columns import names_an_end
from ingest.tables.stamps import require_stamp_columns
from model.calendar import Floats
from model.errors import InputError
from model.study.series import Reading

_STEP_MINUTES = 5
_STEP_SECONDS = 60 * _STEP_MINUTES


def evened_part(
    table: Table, values: Floats, publisher: Publisher, reading: Reading, site_zone: str | None
) -> Part | None:
    """Each price holds from the stamp before its own. None if the rows are not of this kind."""
    columns = require_stamp_columns(table)
    is_usual = publisher.ends is Habit.WITHIN_THE_HOUR or names_an_end(table.header[columns.date])
    if not (reading.stamps == "end" if reading.stamps else is_usual):
        return None
    try:
        wall = wall_clock(table, columns, reading.date_order or publisher.date_order)
    except InputError:
        return None
    if wall.second is None:
        return None
    wall_seconds = 86_400 * wall.day + wall.second.round().astype(np.int64)
    is_even = wall_seconds % _STEP_SECONDS == 0
    steps = np.abs(np.diff(wall_seconds[is_even]))
    if is_even.all() or 2 * (steps == _STEP_SECONDS).sum() <= len(values):
        return None
    even = published_stamps(table.rows(is_even), publisher, reading, site_zone)
    if even.step_minutes is None:
        return None
    # An odd row is on the clock of the even one before it, unless the clocks change between them.
    anchor = (np.cumsum(is_even) - 1).clip(0)
    late = wall_seconds - wall_seconds[is_even][anchor]
    late = np.where(np.abs(np.abs(late) - 3600) < _STEP_SECONDS, (late + 1800) % 3600 - 1800, late)
    end = 60 * (even.minute + even.step_minutes)[anchor] + late
    rows = np.argsort(end, kind="stable")
    is_repeat = np.r_[False, np.diff(end[rows]) == 0]
    clashes = rows[is_repeat & np.r_[False, np.diff(values[rows]) != 0]]
    # A spreadsheet cuts off the seconds. Other clashes are left for the series to report.
    if len(clashes) > (0 if (wall_seconds % 60).any() else 2 * (~is_even).sum()):
        return None
    warnings = tuple(
        f"{table.name}, line {table.lines[row]}: shares its minute with the row before, so it "
        f"has no length and is left out (such rows: {len(clashes)}); save stamps with seconds"
        for row in clashes[:1]
    )
    rows = rows[~is_repeat]
    end = end[rows]
    closes, first = np.unique(-(-end // _STEP_SECONDS) * _STEP_SECONDS, return_index=True)
    edges = np.r_[closes[0] - _STEP_SECONDS, end[:-1], closes[-1]]
    so_far = np.r_[0, np.cumsum(values[rows] * np.diff(edges))]
    sums = np.interp(closes, edges, so_far) - np.interp(closes - _STEP_SECONDS, edges, so_far)
    kept = rows[first]
    stamps = replace(
        even,
        minute=closes // 60 - _STEP_MINUTES,
        offset_minutes=even.offset_minutes[anchor[kept]],
        step_minutes=np.full(len(kept), _STEP_MINUTES),
        is_void=None,
        warnings=(*even.warnings, *warnings),
    )
    table = replace(table, cells=table.cells[kept], lines=table.lines[kept])
    return Part(table, stamps, (sums / _STEP_SECONDS).round(6)[:, None])
