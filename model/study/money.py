"""The sections about costs and finance."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from model.study.base import (
    Loss,
    NonNegative,
    Number,
    Positive,
    Rate,
    Section,
    Share,
    Year,
    Years,
    check_ends,
)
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
        check_ends([tranche.up_to_mw for tranche in self.tranches], "tranche", "up_to_mw", "price")
        return self


class Surcharge(Section):
    capex_per_mw: NonNegative = 0.0
    """Added to CAPEX for each MW."""
    opex_per_mw: NonNegative = 0.0
    """Added to yearly OPEX for each MW."""


class Replacement(Section):
    year: Years
    """The year of operation at whose end it is paid, with inflation."""
    capex_share: NonNegative = 0.0
    """Its cost as a share of CAPEX."""
    per_mw: NonNegative = 0.0
    """Its cost for each MW of the field."""
    per_mw_ac: NonNegative = 0.0
    """Its cost for each MW of the inverter."""
    inflated: bool = True
    """False if its cost is already in the money of its year."""


class Costs(Section):
    capex: CostCurve
    """The cost of building."""
    opex: CostCurve = CostCurve()
    """The yearly cost of running, before inflation."""
    opex_capex_share: Loss = 0.0
    """A further yearly cost, as a share of CAPEX with any VAT, before inflation."""
    surcharges: dict[Structure, Surcharge] = Field(default_factory=dict)
    """Extra costs by structure."""
    rent_per_ha: NonNegative = 0.0
    """Yearly rent of each hectare in use, before inflation."""
    scale_by: Literal["structure", "plant"] = "structure"
    """The group that climbs the cost curves: each structure, or the whole plant."""
    capex_factor: NonNegative = 1.0
    """Multiplies all CAPEX."""
    replacements: tuple[Replacement, ...] = ()
    """Later investments."""
    decommissioning_per_mw: NonNegative = 0.0
    """Paid at the end of the life, with inflation."""
    residual_capex_share: Loss = 0.0
    """The share of CAPEX that is recovered at the end of the life."""


class Tax(Section):
    rate: Loss
    """Income tax. Losses are carried forward without limit."""
    depreciation_years: Years
    """Years over which an investment is written off."""
    depreciation: Literal["straight_line", "declining"] = "straight_line"
    """`declining` turns to a straight line once that writes off more."""
    declining_rate: Annotated[Number, Field(gt=0, le=1)] | None = None
    """Share of the remaining value written off each year. Default: twice the straight line's."""

    @model_validator(mode="after")
    def _rate_is_used(self) -> Self:
        if self.declining_rate and self.depreciation != "declining":
            raise ValueError("declining_rate needs `depreciation: declining`")
        return self


class Debt(Section):
    interest: Loss
    """A year."""
    years: Years
    """The term, from the start of operation."""
    dscr: Annotated[Number, Field(ge=1)] | None = None
    """The lowest debt service cover ratio. Without it, gearing alone sets the amount."""
    max_gearing: Share = 1.0
    """The most debt, as a share of CAPEX."""
    repayment: Literal["sculpted", "annuity"] = "sculpted"
    """Service follows the cash available, or is level."""
    cover: Literal["before_tax", "after_tax"] = "before_tax"
    """Whether the cash available for debt service is counted before tax, as in SAM, or after."""


class Finance(Section):
    first_year: Year
    """First year of operation."""
    lifetime_years: Years
    """Years of operation."""
    discount_rate: Loss
    """Nominal, a year."""
    inflation: Rate | tuple[Rate, ...] = 0.0
    """Growth of OPEX, from the first year on: one value, or one per year."""
    timing: Literal["year_end", "year_start"] = "year_end"
    """With `year_start` the first year is neither discounted nor inflated."""
    objective: Literal["npv", "undiscounted_profit", "irr", "lcoe", "npv_per_capex"] = "npv"
    """What to optimise."""
    construction: Annotated[tuple[Share, ...], Field(min_length=1, max_length=10)] = (1.0,)
    """Shares of CAPEX, paid a year apart; the last at the start of operation."""
    tax: Tax | None = None
    """Income tax, which the design answers to."""
    debt: Debt | None = None
    """A loan. It is sized after the design is chosen, and does not change it."""

    @model_validator(mode="after")
    def _fits_the_life(self) -> Self:
        if abs(sum(self.construction) - 1) > 1e-9:
            raise ValueError(f"construction sums to {sum(self.construction):g}; make that 1")
        if self.debt and self.debt.years > self.lifetime_years:
            raise ValueError("debt.years is longer than lifetime_years; shorten the loan")
        if self.timing == "year_start" and (self.debt or self.objective == "irr"):
            raise ValueError("debt and the objective irr need `timing: year_end`")
        return self

    @property
    def objective_rate(self) -> float:
        return 0.0 if self.objective == "undiscounted_profit" else self.discount_rate

    @property
    def periods(self) -> range:
        """When cash moves, in years from the start of operation."""
        return range(1 - len(self.construction), self.lifetime_years + 1)

    @property
    def years(self) -> list[int]:
        return list(range(self.first_year, self.first_year + self.lifetime_years))
