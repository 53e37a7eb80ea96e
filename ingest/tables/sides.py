"""The evidence on whether stamps mark the starts or the ends of their intervals."""

from enum import Enum

import numpy as np

from ingest.tables.dates import WallClock
from ingest.tables.steps import DAY_MINUTES, step_of_rows
from model.calendar import Ints


class Habit(Enum):
    """When a publisher's stamps are ends."""

    ALWAYS = 1
    # Unless the rows show otherwise.
    USUALLY = 2
    WITHIN_THE_HOUR = 3


def wall_minutes_of(wall: WallClock) -> tuple[Ints, bool]:
    """Minutes since 1970 on the file's clock, and whether days close with their own midnight.

    That is written 24:00, or 23:59, or as a 00:00 that closes the rows of its date day after day.
    """
    of_day = wall.minute
    if (is_last := of_day == DAY_MINUTES - 1).any() and not (of_day[~is_last] % 5).any():
        of_day = of_day + (is_last & ~is_last.all())
    midnights = np.flatnonzero(of_day[1:] == 0) + 1
    is_closing = (wall.day[midnights] == wall.day[midnights - 1]) & (
        of_day[midnights - 1] >= DAY_MINUTES - 60
    )
    if 2 * is_closing.sum() > len(midnights):
        of_day = np.where(of_day == 0, DAY_MINUTES, of_day)
    return wall.day * DAY_MINUTES + of_day, bool(of_day.max() >= DAY_MINUTES)


def spans_like_ends(wall_minutes: Ints) -> bool:
    """Whether the rows run from one step after midnight to midnight."""
    first = wall_minutes.min()
    if len(wall_minutes) < 24 or wall_minutes.max() % DAY_MINUTES or not first % DAY_MINUTES:
        return False
    return bool(first % DAY_MINUTES == wall_minutes[wall_minutes > first].min() - first)


def spans_like_starts(wall_minutes: Ints) -> bool:
    """Whether the rows run from midnight to one step before it."""
    step = step_of_rows(wall_minutes)[wall_minutes.argmax()]
    edges = np.array([wall_minutes.min(), wall_minutes.max() + step])
    return 0 < step < DAY_MINUTES and not (edges % DAY_MINUTES).any()


def are_ends_by_habit(habit: Habit | None, wall_minutes: Ints) -> bool:
    if habit is Habit.USUALLY:
        return not spans_like_starts(wall_minutes)
    if habit is Habit.WITHIN_THE_HOUR:
        return bool((wall_minutes % 60).any())
    return habit is Habit.ALWAYS
