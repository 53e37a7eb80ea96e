"""A site's load on its own clock, and how that clock meets the model's slots."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from model import calendar
from model.calendar import Floats, Ints, Times
from model.plant.clock import Clock


@dataclass(frozen=True)
class Demand:
    clock: Clock
    # By step.
    mwh: Floats
    # The slots of a common year in the clock's order, and where among them each step starts.
    slots: Ints
    starts: Ints
    # The share of a step's load that output in that step can serve.
    daytime_share: float = 1.0

    @classmethod
    def metered(cls, time: Times, offset_minutes: Ints, mwh: Floats, step_minutes: int) -> Self:
        """From a year of UTC intervals in the order of the local calendar."""
        local = time + offset_minutes.astype("timedelta64[m]")
        month = local.astype("datetime64[M]").astype(np.int64) % 12
        hours = np.full(len(time), step_minutes / 60)
        clock = Clock(month, hours, local, offset_minutes > offset_minutes.min())
        return cls(clock, mwh, calendar.slot_of(time, step_minutes), np.arange(len(time)))

    @classmethod
    def monthly(cls, kwh: tuple[float, ...], daytime_share: float, step_minutes: int) -> Self:
        slots = calendar.slot_of(calendar.interval_starts(2001, step_minutes), step_minutes)
        starts = np.searchsorted(calendar.month_of_slot(step_minutes)[slots], np.arange(12))
        clock = Clock(np.arange(12), 24.0 * calendar.DAYS_IN_MONTH)
        return cls(clock, np.array(kwh) / 1000, slots, starts, daytime_share)

    def scaled(self, factor: float) -> Self:
        return replace(self, mwh=factor * self.mwh)

    def mean_by_step(self, by_slot: Floats) -> Floats:
        ordered = by_slot.take(self.slots, axis=-1)
        if len(self.starts) == len(self.slots):
            return ordered
        return np.add.reduceat(ordered, self.starts, axis=-1) / self._slot_counts

    def spread_over_slots(self, by_step: Floats, slot_count: int) -> Floats:
        """Amounts by [year, step] as amounts by [year, slot]."""
        by_slot = np.zeros((len(by_step), slot_count))
        by_slot[:, self.slots] = np.repeat(by_step / self._slot_counts, self._slot_counts, axis=1)
        return by_slot

    @property
    def _slot_counts(self) -> Ints:
        return np.diff(self.starts, append=len(self.slots))
