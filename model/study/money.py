"""The sections about costs and finance."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from model.study.base import Loss, NonNegative, Positive, Rate, Section, Year, Years
from model.study.plant import Structure


class Tranche(Section):
    up_to_mw: Positive | None = None
    """Where this tranche ends. The last one has no end."""
    per_mw: NonNegative
    """Cost of each MW that falls in it."""


class CostCurve(Section):
    base: NonNegative = 0.0
    """Paid once by each group that is built."""
    tranches: Annotated[tuple[Tranche, ...], Field(min_length=1)] = (Tranche(per_mw=0),)
    """Prices per MW by size, rising or falling."""

    @model_validator(mode="after")
    def _tranches_in_order(self) -> Self:
        *closed, last = (tranche.up_to_mw for tranche in self.tranches)
        if last is not None:
            raise ValueError("the last tranche must have no up_to_mw, so that any size has a price")
        ends = [end for end in closed if end is not None]
        if len(ends) < len(closed) or any(a >= b for a, b in pairwise(ends)):
            raise ValueError("each tranche but the last needs an up_to_mw above the one before")
        return self


class Surcharge(Section):
    capex_per_mw: NonNegative = 0.0
    """Added to CAPEX for each MW."""
    opex_per_mw: NonNegative = 0.0
    """Added to yearly OPEX for each MW."""


class Costs(Section):
    capex: CostCurve
    """The cost of building."""
    opex: CostCurve = CostCurve()
    """The yearly cost of running, before inflation."""
    surcharges: dict[Structure, Surcharge] = Field(default_factory=dict)
    """Extra costs by structure."""
    rent_per_ha: NonNegative = 0.0
    """Yearly rent of each hectare in use, before inflation."""
    scale_by: Literal["structure", "plant"] = "structure"
    """The group that climbs the cost curves: each structure, or the whole plant."""
    capex_factor: NonNegative = 1.0
    """Multiplies all CAPEX."""


class Finance(Section):
    first_year: Year
    """First year of operation."""
    lifetime_years: Years
    """Years of operation."""
    discount_rate: Loss
    """Nominal, a year."""
    inflation: Rate | tuple[Rate, ...] = 0.0
    """Growth of OPEX, from the first year on: one value, or one per year."""
    objective: Literal["npv", "undiscounted_profit"] = "npv"
    """What to optimise."""

    @property
    def years(self) -> list[int]:
        return list(range(self.first_year, self.first_year + self.lifetime_years))
