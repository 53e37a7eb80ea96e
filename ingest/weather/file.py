"""One file of weather or power, whatever its format."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ingest.tables import Table
from ingest.tables.series import Part
from ingest.tables.stamps import Stamps
from model.calendar import Bools, Floats, Ints
from model.errors import InputError
from model.study.series import Reading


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
        if not self.slope_deg:
            return "the horizontal"
        return f"a fixed plane of slope {self.slope_deg:g} and PVGIS azimuth {self.aspect_deg:g}"


HORIZONTAL = Plane(0, 0)
BEAM = "Gb(n)"
# A light breeze, for a file without wind.
_WIND_M_S = 2.0


@dataclass(frozen=True)
class Given:
    """What a study or a command says, for whatever a file leaves open."""

    zone: str | None = None
    # Latitude and longitude.
    place: tuple[float, float] | None = None
    shift_minutes: int = 0
    # Of the light.
    plane: Plane | None = None
    # Light is wanted, although the file may have power too.
    wants_light: bool = False
    # The options of `pvmix inspect`.
    reading: Reading = field(default_factory=Reading)

    @property
    def longitude(self) -> float | None:
        return self.place[1] if self.place else None


def default_wind(table: Table) -> tuple[Floats, list[str]]:
    warning = f"{table.name}: has no wind speed, so {_WIND_M_S:g} m/s cools the modules"
    return np.full(len(table.lines), _WIND_M_S), [warning]


def fixed_zone(offset_minutes: int) -> str:
    hours, minutes = divmod(abs(offset_minutes), 60)
    return f"UTC{'-' if offset_minutes < 0 else '+'}{hours:02}:{minutes:02}"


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
    has_own_zone: bool = True

    @cached_property
    def step_minutes(self) -> int:
        return usual_step_minutes(self.stamps.minute)

    # The stamps of the rows whose light was missing, once it is filled.
    filled_minutes: Ints = field(default_factory=lambda: np.zeros(0, np.int64))

    @property
    def held_minutes(self) -> Floats:
        return self.stamps.minute + self.has_means * self.step_minutes / 2

    @property
    def name(self) -> str:
        return self.table.name

    def column(self, name: str) -> Floats:
        if name not in self.columns:
            raise InputError(f"{self.name}: has no column {name!r}; download it again with one")
        return self.columns[name]

    def rows(self, keep: Bools) -> "WeatherFile":
        own = vars(self.stamps).items()
        kept: dict[str, Any] = {key: it[keep] for key, it in own if isinstance(it, np.ndarray)}
        columns = {name: values[keep] for name, values in self.columns.items()}
        stamps = replace(self.stamps, **kept)
        return replace(self, table=self.table.rows(keep), stamps=stamps, columns=columns)

    def part(self, *columns: Floats) -> Part:
        return Part(self.table, self.stamps, np.column_stack(columns))
