"""The sections that refine how light becomes power: module, horizon and inverter curve."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from model.study.base import File, Number, Section

Height = Annotated[Number, Field(ge=-90, le=90)]
Bearing = Annotated[Number, Field(ge=0, le=360)]


class Module(Section):
    model: Literal["pvgis5", "pvgis6"] | None = None
    """How efficiency falls with heat and in weak light. `pvgis6` is PVGIS's 2025 fit to today's
    modules. Default: `pvgis5`, its 2011 fit, or `pvgis6` beside a temperature coefficient."""
    temperature_coefficient_per_k: Number | None = None
    """The datasheet's, for Pmax: -0.0029 for -0.29 %/K. It replaces the fit's response to heat."""
    watts: Annotated[Number, Field(ge=10, le=2000)] = 665.0
    """Its rated power. This and its size decide how much fits on an outline."""
    length_m: Annotated[Number, Field(ge=0.3, le=5)] = 2.384
    """Its long side."""
    width_m: Annotated[Number, Field(ge=0.3, le=5)] = 1.303
    """Its short side."""

    @model_validator(mode="after")
    def _could_be_made(self) -> Self:
        if (efficiency := self.watts / 1000 / self.length_m / self.width_m) > 0.35:
            raise ValueError(
                f"{self.watts:g} W on {self.length_m:g} by {self.width_m:g} m would be "
                f"{100 * efficiency:.0f} % efficient; give watts, length_m and width_m together"
            )
        return self

    @model_validator(mode="after")
    def _is_a_fraction_lost(self) -> Self:
        given = self.temperature_coefficient_per_k
        if given is not None and not -0.01 <= given <= 0:
            meant = -abs(given) / (100 if abs(given) > 0.01 else 1)
            example = meant if meant >= -0.01 else -0.0029
            raise ValueError(
                "temperature_coefficient_per_k is a fraction from -0.01 to 0: "
                f"write {example:.4g} for {100 * example:.4g} %/K"
            )
        return self

    @property
    def m2_per_mw(self) -> float:
        return 1e6 / self.watts * self.length_m * self.width_m

    @property
    def fit(self) -> str:
        return self.model or ("pvgis5" if self.temperature_coefficient_per_k is None else "pvgis6")


class Horizon(Section):
    file: File | None = None
    """PVGIS's horizon file, or a table of azimuths and heights."""
    zero_azimuth: Literal["north", "south"] | None = None
    """Where the file's azimuths start, going clockwise. Default: south in PVGIS's, else north."""
    height_deg: Annotated[tuple[Height, ...], Field(min_length=1)] | None = None
    """Instead of a file: the skyline's heights, straight between them. Below 0 counts as 0."""
    azimuth_deg: tuple[Bearing, ...] | None = None
    """Their compass bearings. Default: evenly spaced, clockwise from north."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.height_deg is None):
            raise ValueError("needs exactly one of file and height_deg")
        if self.zero_azimuth and not self.file:
            raise ValueError("zero_azimuth describes a file; azimuth_deg are compass bearings")
        if self.azimuth_deg is not None and len(self.azimuth_deg) != len(self.height_deg or ()):
            raise ValueError("needs one height_deg for each azimuth_deg")
        if self.azimuth_deg and len(set(self.azimuth_deg)) < len(self.azimuth_deg):
            raise ValueError("an azimuth_deg repeats; for a wall, move one of them by 0.1")
        return self


class PartLoad(Section):
    output_share: Annotated[tuple[Annotated[Number, Field(gt=0, le=1)], ...], Field(min_length=2)]
    """Rising shares of the inverter's rated AC output, as on its datasheet."""
    efficiency: tuple[Annotated[Number, Field(gt=0, le=1)], ...]
    """Its efficiency at each."""

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if len(self.efficiency) != len(self.output_share):
            raise ValueError("needs one efficiency for each output_share")
        points = [
            (ac, ac / eta) for ac, eta in zip(self.output_share, self.efficiency, strict=True)
        ]
        if any(a[0] >= b[0] or a[1] >= b[1] for a, b in pairwise(points)):
            raise ValueError("output_share must rise, and each must take more input than the last")
        return self
