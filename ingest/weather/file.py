"""One file of weather or power, whatever its format."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ingest.tables import Table
from ingest.tables.series import Part
from ingest.tables.stamps import Stamps
from model.calendar import Floats, Ints
from model.errors import InputError


@dataclass(frozen=True)
class Plane:
    """The mounting, with None for whatever the file does not state."""

    slope_deg: float | None = None
    # PVGIS's convention: 0 is south and -90 east.
    aspect_deg: float | None = None
    is_tracking: bool = False

    def __str__(self) -> str:
        if self.is_tracking:
            return "a tracker"
        if self.slope_deg is None or self.aspect_deg is None:
            return "an unstated plane"
        return f"a fixed plane of slope {self.slope_deg:g} and PVGIS azimuth {self.aspect_deg:g}"


HORIZONTAL = Plane(0, 0)
BEAM = "Gb(n)"


def usual_step_minutes(minute: Ints) -> int:
    steps = np.diff(np.sort(minute)).astype(float)
    steps = steps[steps > 0]
    return int(np.quantile(steps, 0.5, method="lower")) if len(steps) else 60


@dataclass(frozen=True)
class WeatherFile:
    table: Table
    format: str
    # The instant of a sample, or the start of a mean's interval.
    stamps: Stamps
    # Under PVGIS's names and in its units: P, G(i), Gb(n), Gd(i), Gr(i), H_sun, T2m and WS10m.
    # NaN where the file marks a value as missing.
    columns: dict[str, Floats]
    plane: Plane = Plane()
    # Latitude and longitude.
    place: tuple[float, float] | None = None
    elevation_m: float | None = None
    peak_kw: float | None = None
    is_typical: bool = False
    # The place is not stated, but fitted to the sun that the file shows.
    is_place_fitted: bool = False
    warnings: tuple[str, ...] = ()
    # Each value is the mean of an interval, and so holds half a step after its stamp.
    has_means: bool = False
    # No fixed layout keeps it to whole years, so its ends may need filling.
    is_plain: bool = False

    @cached_property
    def step_minutes(self) -> int:
        return usual_step_minutes(self.stamps.minute)

    @property
    def name(self) -> str:
        return self.table.name

    def column(self, name: str) -> Floats:
        if name not in self.columns:
            raise InputError(f"{self.name}: has no column {name!r}; download it again with one")
        return self.columns[name]

    def part(self, *columns: Floats) -> Part:
        return Part(self.table, self.stamps, np.column_stack(columns))
