"""The time that is left for a piece of work."""

import time
from math import inf


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        self._end = time.perf_counter() + (inf if seconds is None else seconds)

    @property
    def seconds_left(self) -> float:
        return max(self._end - time.perf_counter(), 0.0)

    @property
    def is_past(self) -> bool:
        return not self.seconds_left
