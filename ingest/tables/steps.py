"""How long each row of a table lasts."""

import re

import numpy as np
import polars as pl

from ingest.tables.table import Table
from model.calendar import Ints

DAY_MINUTES = 1440
# A second step counts once it has held for most of a day. Anything shorter is a gap.
_SETTLED_MINUTES = 20 * 60
_DURATION = r"^PT([1-9][0-9]?)M$"


def step_of_rows(minute: Ints) -> Ints:
    """The step in force at each stamp, or 0 throughout if there is one stamp only."""
    steps = np.diff(minute)
    is_ordered = bool((steps > 0).all())
    distinct = minute if is_ordered else np.unique(minute)
    steps = steps if is_ordered else np.diff(distinct)
    if not len(steps) or steps.min() == steps.max():
        return np.full(len(minute), steps[0] if len(steps) else 0)
    firsts = np.r_[0, np.flatnonzero(np.diff(steps)) + 1]
    counts, step = np.diff(np.r_[firsts, len(steps)]), steps[firsts]
    usual = np.quantile(steps, 0.5, method="lower")
    is_settled = (step == usual) | ((step <= 60) & (step * counts >= _SETTLED_MINUTES))
    settled = np.flatnonzero(is_settled)
    at = np.searchsorted(settled, np.arange(len(step)), side="right")
    before, after = step[settled[(at - 1).clip(0)]], step[settled[at.clip(max=len(settled) - 1)]]
    found = np.repeat(np.where(step < before, after, before), counts)
    found = np.r_[found, found[-1]]
    return found if is_ordered else found[np.searchsorted(distinct, minute)]


def stated_steps(table: Table) -> Ints | None:
    """The minutes of each row, where a column gives them like PT30M."""
    for at in range(len(table.header)):
        if re.match(_DURATION, table.first(at)):
            minutes = table.text(at).str.extract(_DURATION).cast(pl.Int64)
            return None if minutes.has_nulls() else minutes.to_numpy()
    return None


def interval_ends(start: Ints, step_minutes: Ints, offset_minutes: Ints) -> Ints:
    step = int(step_minutes[0])
    if step < DAY_MINUTES - 60:
        return start + step_minutes
    # Days, months and years vary in length: count them on the file's own calendar.
    wall = (start + offset_minutes).astype("datetime64[m]")
    if months := round(step / (30.44 * DAY_MINUTES)):
        wall_end = (wall.astype("datetime64[M]") + months).astype("datetime64[m]")
    else:
        wall_end = wall + round(step / DAY_MINUTES) * DAY_MINUTES
    end = wall_end.astype(np.int64) - offset_minutes
    ordered = np.sort(start)
    following = ordered[np.searchsorted(ordered, start, side="right").clip(max=len(start) - 1)]
    return np.where(np.abs(following - end) <= 60, following, end)
