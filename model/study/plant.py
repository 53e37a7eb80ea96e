"""The sections that describe what may be built."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from model.study.base import Files, Loss, NonNegative, Number, Positive, Section, Whole

Structure = Literal["fixed", "east_west", "single_axis", "vertical_axis", "dual_axis"]
Tilt = Annotated[Number, Field(ge=0, le=90)]
Azimuth = Annotated[Number, Field(ge=0, le=360)]


class Configuration(Section):
    structure: Structure
    """The mounting."""
    tilt_deg: Tilt | None = None
    """Tilt of the modules; for `single_axis`, of the axis (default 0)."""
    azimuth_deg: Azimuth | None = None
    """Compass bearing, 180 being south. Default: the equator; for `east_west`, 90 and 270."""
    area_ha_per_mw: Positive | None = None
    """Land taken by each MW."""
    min_mw: NonNegative = 0.0
    """Build at least this much."""
    max_mw: NonNegative | None = None
    """Build at most this much; 0 rules it out."""
    profile_files: Files | None = None
    """This configuration's own power, from PVGIS downloads with a `P` column."""

    @model_validator(mode="after")
    def _angles_fit_structure(self) -> Self:
        unused = {"dual_axis": ("tilt_deg", "azimuth_deg"), "vertical_axis": ("azimuth_deg",)}
        for key in unused.get(self.structure, ()):
            if getattr(self, key) is not None:
                raise ValueError(f"{self.structure} follows the sun; remove {key}")
        return self


class Limits(Section):
    poi_mw: NonNegative | None = None
    """The most that may be exported at the point of interconnection, in MW AC."""
    area_ha: NonNegative | None = None
    """The land available."""
    max_configurations: Annotated[Whole, Field(ge=1)] | None = None
    """Build at most this many different candidates."""


class Degradation(Section):
    initial: Loss = 0.0
    """Share of output lost from the first year on."""
    yearly: Loss | tuple[Loss, ...] = 0.0
    """Further share lost in each year, felt from the next: one value, or one per year."""
