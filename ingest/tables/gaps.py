"""The one rule by which gaps are filled."""

import numpy as np

from ingest.tables.steps import DAY_MINUTES
from model.calendar import Floats, Ints

STRAIGHT_MINUTES = 180
RULE = "a straight line up to 3 hours, else the same time of the nearest day that has it"


def gap_values(start: Ints, end: Ints, values: Floats, missing: Ints) -> Floats:
    """Values for the intervals that begin at `missing`, from the rows that are there."""
    following = np.searchsorted(start, missing)
    before, after = (following - 1).clip(0), following.clip(max=len(start) - 1)
    share = (missing - start[before]) / (start[after] - start[before]).clip(1)
    found = values[before] + share[:, None] * (values[after] - values[before])
    # A line across a longer gap would flatten the day's shape. An edge has no other side.
    is_long = (before == after) | (start[after] - end[before] > STRAIGHT_MINUTES)
    waiting = np.flatnonzero(is_long)
    for days in range(1, int(end[-1] - start[0]) // DAY_MINUTES + 2):
        if not len(waiting):
            break
        for shift in (-days * DAY_MINUTES, days * DAY_MINUTES):
            minute = missing[waiting] + shift
            row = np.searchsorted(start, minute, side="right") - 1
            is_there = (row >= 0) & (minute < end[row])
            found[waiting[is_there]] = values[row[is_there]]
            waiting = waiting[~is_there]
    return found
