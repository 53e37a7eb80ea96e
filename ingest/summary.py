"""What a reader understood of a file, for `pvmix inspect`."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal


@dataclass(frozen=True)
class Summary:
    kind: Literal["weather", "prices", "load", "wind"]
    # The layout in words, such as "OMIE marginalpdbc".
    format: str
    column: str
    # The unit of `mean`.
    unit: str
    # The zone in which the stamps were read, or "the file's offsets". None for undated rows.
    zone: str | None
    # Intervals that the file has a value for.
    rows: int
    # In UTC: the start of the first interval and of the last. None for undated rows.
    start: datetime | None
    end: datetime | None
    # The finest, where steps are mixed.
    step_minutes: int
    # Over time and before any gap is filled: the price per MWh; the load in kWh per interval;
    # power in W per kWp where weather has it, else irradiance in W/m²; wind in m/s, or its
    # output in kW per kW.
    mean: float
    warnings: list[str]
