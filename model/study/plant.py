"""The sections that describe what may be built."""

from itertools import product
from math import prod
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from model.study.base import (
    Files,
    Loss,
    NonNegative,
    Number,
    Positive,
    Section,
    Share,
    Shift,
    Whole,
)
from model.study.export import ExportLimit
from model.study.land import Parcel, Structure
from model.study.physics import PartLoad

Tilt = Annotated[Number, Field(ge=0, le=90)]
Azimuth = Annotated[Number, Field(ge=0, le=360)]
Cover = Annotated[Number, Field(gt=0, le=1)]
Efficiency = Annotated[Number, Field(gt=0, le=1)]

MOST_CANDIDATES = 20_000
# The keys that may hold several values, with the letter that marks each in a candidate's name.
AXES = {"tilt_deg": "t", "azimuth_deg": "a", "gcr": "g", "max_angle_deg": "m", "bifaciality": "b"}
_HIGHEST = {"tilt_deg": 90, "azimuth_deg": 360, "gcr": 1, "max_angle_deg": 90, "bifaciality": 1}
_UNUSED = {
    "fixed": ("backtracking", "max_angle_deg"),
    "east_west": ("backtracking", "max_angle_deg"),
    "vertical_axis": ("azimuth_deg", "backtracking", "max_angle_deg"),
    "dual_axis": ("tilt_deg", "azimuth_deg", "backtracking"),
}


class Range(Section):
    start: Annotated[NonNegative, Field(alias="from")]
    """The first value."""
    to: NonNegative
    """The last value. An azimuth range may pass through north, as from 300 to 60."""
    step: Annotated[Number, Field(ge=1e-4)]
    """The distance between values."""


class Configuration(Section):
    structure: Structure
    """How the modules stand or turn."""
    mounting: Literal["free", "roof"] = "free"
    """`roof` is for modules with little air behind them, which run hotter."""
    tilt_deg: Tilt | tuple[Tilt, ...] | Range | None = None
    """Tilt of the modules; for `single_axis`, of the axis (default 0)."""
    azimuth_deg: Azimuth | tuple[Azimuth, ...] | Range | None = None
    """Compass bearing, 180 being south. Default: the equator; for `east_west`, 90 and 270."""
    gcr: Cover | tuple[Cover, ...] | Range | None = None
    """Ground cover ratio: module area over the ground between rows. Turns row shading on."""
    backtracking: bool = False
    """Turn a `single_axis` back so that its rows do not shade each other. Needs `gcr`."""
    max_angle_deg: Tilt | tuple[Tilt, ...] | Range | None = None
    """The furthest that a `single_axis` turns, or a `dual_axis` tilts."""
    bifaciality: Share | tuple[Share, ...] | Range | None = None
    """The rear side's efficiency over the front's."""
    rear_loss: Loss = 0.15
    """Share of the rear's light lost to the rack's shade and to its unevenness."""
    shade_response: Literal["thin_film", "crystalline"] = "thin_film"
    """Row shade costs only the light that it takes, or also the cell strings that it touches."""
    bypass_blocks: Annotated[Whole, Field(ge=1, le=100)] = 2
    """For `crystalline`: the separately bypassed strips up a row's width."""
    module_efficiency: Efficiency = 0.21
    """Gives the land per MW from `gcr`, and the kWp that fit in `area_m2`."""
    area_ha_per_mw: Positive | None = None
    """Land taken by each MW. Default: from `gcr`, `module_efficiency` and `site.land_overhead`."""
    area_m2: NonNegative | None = None
    """The roof or facade that it may cover: at `module_efficiency`, times any `gcr`."""
    min_mw: NonNegative = 0.0
    """Build at least this much, over all its candidates."""
    max_mw: NonNegative | None = None
    """Build at most this much, over all its candidates; 0 rules it out."""
    profile_files: Files | None = None
    """Its own power, from PVGIS downloads with a `P` column or PVsyst's export."""
    profile_peak_kw: Positive | None = None
    """The kWp of the system in `profile_files`, where they do not state it. PVsyst's never do."""
    profile_shift_minutes: Shift = 0
    """Added to the stamps of `profile_files`, where their light is out of step with the sun."""

    def values(self, key: str) -> tuple[float | None, ...]:
        """Every value of one of the AXES."""
        given = getattr(self, key)
        if not isinstance(given, Range):
            return tuple(dict.fromkeys(given)) if isinstance(given, tuple) else (given,)
        span = given.to - given.start
        span += 360 * (key == "azimuth_deg" and span < 0)
        if span < 0 or max(given.start, given.to) > _HIGHEST[key]:
            raise ValueError(f"the range of {key} must rise, and end at {_HIGHEST[key]} or below")
        if span / given.step > MOST_CANDIDATES:
            raise ValueError(f"{key} has over {MOST_CANDIDATES:,} values; take a longer step")
        steps = range(int(span / given.step + 1e-9) + 1)
        return tuple(dict.fromkeys(round(given.start + k * given.step, 9) % 360 for k in steps))

    def combinations(self, name: str) -> dict[str, dict[str, float]]:
        """The values given for each candidate, by a name that shows those from lists."""
        listed = [key for key in AXES if isinstance(getattr(self, key), tuple | Range)]
        found = {}
        for values in product(*map(self.values, AXES)):
            given = {k: value for k, value in zip(AXES, values, strict=True) if value is not None}
            found[name + "".join(f"_{AXES[key]}{given[key]:.10g}" for key in listed)] = given
        return found

    @property
    def candidate_count(self) -> int:
        return prod(len(self.values(key)) for key in AXES)

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        for key in _UNUSED.get(self.structure, ()):
            if getattr(self, key) is not None and getattr(self, key) is not False:
                raise ValueError(f"{key} does not apply to {self.structure}; remove it")
        if not self.candidate_count:
            raise ValueError("has an empty list; give it a value")
        if 0 in self.values("gcr"):
            raise ValueError("the range of gcr must start above 0")
        if self.gcr is None and (self.backtracking or self.shade_response == "crystalline"):
            raise ValueError("backtracking and shade_response depend on row spacing; add gcr")
        if self.mounting == "roof" and any(self.values("bifaciality")):
            raise ValueError("a roof leaves no light for the rear; remove bifaciality or mounting")
        if self.gcr and self.structure == "single_axis" and any(self.values("tilt_deg")):
            raise ValueError("row shading needs a level axis; remove gcr or tilt_deg")
        for key in ("profile_peak_kw", "profile_shift_minutes"):
            if getattr(self, key) and not self.profile_files:
                raise ValueError(f"{key} describes profile_files; add them, or remove it")
        if self.profile_files and self.candidate_count > 1:
            raise ValueError("profile_files hold one layout; replace the lists by single values")
        return self


class Limits(Section):
    poi_mw: NonNegative | None = None
    """The most that may be exported at the point of interconnection, in MW AC."""
    export: ExportLimit | None = None
    """The share of `poi_mw` that may be used at each time."""
    area_ha: NonNegative | None = None
    """The land available."""
    parcels: dict[str, Parcel] = Field(default_factory=dict)
    """The land as named parcels, each an area or an outline, instead of `area_ha`."""
    min_kw: NonNegative = 0.0
    """The smallest field, in kWp."""
    max_kw: NonNegative | None = None
    """The largest field, in kWp."""
    max_configurations: Annotated[Whole, Field(ge=1)] | None = None
    """Build at most this many different candidates."""
    min_block_mw: NonNegative = 0.0
    """Build at least this much of a candidate, or none of it."""
    max_capex: NonNegative | None = None
    """The budget."""
    min_irr: Loss | None = None
    """The lowest project IRR. Building nothing meets it."""
    min_yearly_mwh: NonNegative | None = None
    """The least that the field must be able to deliver in every year, over the scenarios' mean."""

    @property
    def outlines(self) -> dict[str, Parcel]:
        return {name: parcel for name, parcel in sorted(self.parcels.items()) if parcel.file}

    @model_validator(mode="after")
    def _land_is_given_once(self) -> Self:
        if self.parcels and self.area_ha is not None:
            raise ValueError("has both area_ha and parcels; set one of them to null")
        return self


class Inverter(Section):
    capex_per_mw_ac: NonNegative = 0.0
    """Its cost, before `capex_factor`."""
    opex_per_mw_ac: NonNegative = 0.0
    """Its yearly cost, before inflation."""
    efficiency: Efficiency = 1.0
    """AC out over DC in. The default `system_loss` and PVGIS's power already include this loss."""
    mw_ac: NonNegative | None = None
    """Its size. Default: the best one."""
    part_load: Literal["pvwatts"] | PartLoad | None = None
    """Its efficiency at each load: a datasheet's points, or `pvwatts` for PVWatts's curve, which
    ends at `efficiency`. Its loss is reported beside the NPV, and has no part in the design."""


class Degradation(Section):
    initial: Loss = 0.0
    """Share of output lost from the first year on."""
    yearly: Loss | tuple[Loss, ...] = 0.0
    """Further share lost in each year, felt from the next: one value, or one per year."""
