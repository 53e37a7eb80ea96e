"""A site's year, on its own clock."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from model.calendar import Bools, Floats, Ints, Times


@dataclass(frozen=True)
class Clock:
    """The steps of the load's own local year, in order, without 29 February.

    Every year of the life repeats it, so weekdays and holidays stay with the load that they shaped.
    Where only monthly figures are known, there are twelve steps and no times.
    """

    # January is 0.
    month: Ints
    hours: Floats
    # The wall clock at each step's start.
    local_time: Times | None = None
    is_summer_time: Bools | None = None

    @cached_property
    def month_starts(self) -> Ints:
        return np.searchsorted(self.month, np.arange(12))

    def by_month(self, values: Floats) -> Floats:
        """Sums over the last axis, from steps to months."""
        return np.add.reduceat(values, self.month_starts, axis=-1)
