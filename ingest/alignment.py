"""From a record's own samples to whole years of the study's UTC intervals."""

from calendar import isleap
from math import gcd

import numpy as np

from model import calendar
from model.calendar import Floats, Ints
from model.resource.records import Timeline
from model.study import Study

DAY_S = 86_400


class Alignment:
    """Interpolates a record to the middle of each interval of its complete years.

    Satellite values are instants at about ten past the hour. Taking them as the hour's mean would
    move the whole day by 20 minutes, and the choice between east and west with it.
    """

    def __init__(self, timeline: Timeline, step_minutes: int, phase_minutes: int = 0) -> None:
        self.step_minutes = step_minutes
        # A finer record is sampled at its own step, then averaged.
        self._fine_minutes = gcd(step_minutes, timeline.step_minutes)
        seconds = timeline.time.astype("datetime64[s]").astype(np.int64)
        record_step_s, offset_s = 60 * timeline.step_minutes, 60 * timeline.utc_offset_minutes
        self.has_leap_day: dict[int, bool] = {}
        positions = []
        for year in np.unique(timeline.time.astype("datetime64[Y]")).astype(int) + 1970:
            starts = calendar.interval_starts(year, self._fine_minutes)
            middle = starts.astype(np.int64) + 60 * phase_minutes + 30 * self._fine_minutes
            # A local year starts before or after the UTC one: its spare hours fill the other end.
            begin_s, length_s = int(starts[0].astype(np.int64)) - offset_s, _days(year) * DAY_S
            middle = begin_s + (middle - begin_s) % length_s
            position = np.interp(middle, seconds, np.arange(len(seconds)))
            covered = np.abs(seconds[position.round().astype(int)] - middle) <= record_step_s
            slots = calendar.slot_of(starts, self._fine_minutes)
            on_slots = self._on_slots(int(year), slots, position, covered)
            if on_slots is not None:
                positions.append(on_slots)
        self.years = tuple(self.has_leap_day)
        position = np.array(positions)
        self._before = position.astype(np.int64)
        self._after = np.minimum(self._before + 1, len(seconds) - 1)
        self._share = position - self._before
        self._single_share = self._share.astype(np.float32)

    def _on_slots(
        self, year: int, slots: np.ndarray, position: Floats, covered: np.ndarray
    ) -> Floats | None:
        """The record position of each slot, or None if the year is incomplete."""
        per_day = calendar.slots_per_day(self._fine_minutes)
        placed = np.full(calendar.DAYS * per_day, np.nan)
        placed[slots[covered]] = position[covered]
        leap = calendar.leap_slots(self._fine_minutes)
        has_leap_day = not np.isnan(placed[leap]).any()
        if not has_leap_day:
            placed[leap] = np.nan
            # A local 29 February also reaches into the UTC day before or after.
            for day in (leap.start - per_day, leap.start, leap.stop):
                own, before = placed[day : day + per_day], placed[day - per_day : day]
                np.copyto(own, before, where=np.isnan(own))
        if np.isnan(placed).any():
            return None
        self.has_leap_day[year] = has_leap_day
        return placed

    def apply(self, values: Floats) -> Floats:
        """The values by [complete year, slot]. A missing 29 February takes the 28th."""
        share = self._single_share if values.dtype == np.float32 else self._share
        before = values.take(self._before)
        fine = before + share * (values.take(self._after) - before)
        if self._fine_minutes == self.step_minutes:
            return fine
        return fine.reshape(len(self.years), -1, self.step_minutes // self._fine_minutes).mean(2)


def straddle_warnings(name: str, start: Ints, end: Ints, study: Study) -> list[str]:
    """For rows, in UTC minutes, that lie across the edges of the study's intervals."""
    step = study.step_minutes
    into = (start - study.phase_minutes) % step
    if not (is_across := (into > 0) & (into + end - start > step)).any():
        return []
    finer = gcd(step, study.phase_minutes, int(np.gcd.reduce(start[is_across])))
    fix = f"set `step_minutes: {finer}`" if finer % 15 == 0 else "check its stamps"
    return [
        f"{name}: its rows start {into[is_across][0]} minutes into the study's intervals, so each "
        f"is mixed with its neighbour; {fix}"
    ]


def _days(year: int) -> int:
    return 365 + isleap(year)
