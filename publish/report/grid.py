"""What the page's tables are made of."""

from collections.abc import Sequence
from dataclasses import dataclass

MOST_ROWS = 24


@dataclass(frozen=True)
class Bar:
    """A cell drawn as bars: each is a start, an end and a colour, on a scale from low to high."""

    spans: Sequence[tuple[float, float, str]]
    low: float
    high: float
    mark: float | None = None

    def percent(self, value: float) -> float:
        return round(100 * (value - self.low) / (self.high - self.low or 1), 2)


Cells = Sequence[str | Bar]


@dataclass(frozen=True)
class Grid:
    head: Sequence[str]
    rows: Sequence[Cells]
    # Columns of words; the others hold numbers.
    left: Sequence[int] = (0,)
    total: Cells = ()
    note: str = ""


def cut_note(shown: int, count: int, which: str, table: str) -> str:
    if count <= shown:
        return ""
    return f"Showing {shown} of {count:,}: {which}. The lake's {table} table has them all."
