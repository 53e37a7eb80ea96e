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
class Optimum:
    design: Design
    value: float
    # No design is worth more than this.
    bound: float


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self._end = time.perf_counter() + (seconds or np.inf)

    @property
    def seconds_left(self) -> float:
        return max(self._end - time.perf_counter(), 0.0)
