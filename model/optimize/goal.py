"""What a solve maximises, and what it returns."""

import time
from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.problem import Design


@dataclass(frozen=True)
class Goal:
    """The cash flows, each year at its weight."""

    weights: Floats


@dataclass(frozen=True)
class Margins:
    """Rates of change of the goal at the optimum, with the same structures and tranches in use."""

    per_poi_mw: float | None
    per_ha: dict[str, float]
    # What the next MW of each candidate would lose, after the land that it takes from the others.
    entry_gap_per_mw: Floats


@dataclass(frozen=True)
class Optimum:
    design: Design
    value: float
    # No design is worth more than this.
    bound: float
    margins: Margins | None = None


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self._end = time.perf_counter() + (seconds or np.inf)

    @property
    def seconds_left(self) -> float:
        return max(self._end - time.perf_counter(), 0.0)
