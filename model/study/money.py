"""The sections about costs and finance."""

from functools import cache
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from model.life import Life
from model.study.base import (
    BY_NAME,
    Loss,
    NonNegative,
    Number,
    Positive,
    Rate,
    Section,
    Share,
    Whole,
    Year,
    Years,
    check_ends,
)
from model.study.cost_items import Item, shares_of
from model.study.land import Structure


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

    def times(self, factor: float) -> Self:
        if factor == 1:
            return self
        tranches = tuple(t.changed("per_mw", to=factor * t.per_mw) for t in self.tranches)
        return self.model_copy(update={"base": factor * self.base, "tranches": tranches})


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


def _checked(items: dict[str, Item]) -> dict[str, Item]:
    shares_of(items)
    return items


Items = Annotated[dict[str, Item], BY_NAME, AfterValidator(_checked)]


class Costs(Section):
    capex: CostCurve = CostCurve()
    """The cost of building the field. Needed unless there are `capex_items`."""
    capex_items: Items = Field(default_factory=dict)
    """Further costs of building, by name."""
    opex: CostCurve = CostCurve()
    """The yearly cost of running, before inflation."""
    opex_items: Items = Field(default_factory=dict)
    """Further yearly costs by name, before inflation."""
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

    @model_validator(mode="after")
    def _has_capex(self) -> Self:
        if "capex" not in self.model_fields_set and not self.capex_items:
            raise ValueError("has no cost of building; add capex or capex_items")
        return self

    def items_of(self, kind: str) -> dict[str, Item]:
        return self.capex_items if kind == "capex" else self.opex_items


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
    merchant_dscr: Annotated[Number, Field(ge=1)] | None = None
    """The cover on revenue that no contract secures. `dscr` is then that on contracted revenue."""
    yield_level: Literal[50, 75, 90, 99] = 50
    """Size the loan on this P-value of the energy, such as 90."""
    yield_span_years: Literal[1, 10] = 1
    """Whether that is the P-value of a single year, or of the mean of ten."""
    prices: str | None = None
    """Size the loan on this price entry, whose `weight` may be 0. Default: the scenarios' mean."""
    reserve_months: Annotated[Number, Field(ge=0, le=24)] = 0.0
    """A debt service reserve of this many months of the next year's service."""
    fee_share: Annotated[Loss, Field(le=0.2)] = 0.0
    """The lender's fee, as a share of the loan."""
    closing_cost: NonNegative = 0.0
    """A fixed cost of arranging it."""
    deducts_fees: bool = False
    """Whether both lower the taxable income, evenly over the term. In SAM they do not."""
    max_gearing: Share = 1.0
    """The most debt, as a share of CAPEX with the fees and the debt service reserve."""
    repayment: Literal["sculpted", "annuity"] = "sculpted"
    """Service follows the cash available, or is level."""
    cover: Literal["before_tax", "after_tax"] = "before_tax"
    """Whether the cash available for debt service is counted before tax, as in SAM, or after."""

    @model_validator(mode="after")
    def _has_both_covers(self) -> Self:
        if self.merchant_dscr and not self.dscr:
            raise ValueError("merchant_dscr needs dscr, for the contracted revenue; add it")
        return self


class Bid(Section):
    project_irr: Loss | None = None
    """Find the price that gives this project IRR."""
    equity_irr: Loss | None = None
    """Find the price that gives this equity IRR. It needs `debt`."""
    contract: str | None = None
    """The contract whose `price_per_mwh` is sought. Default: the only one that has such a price."""

    @model_validator(mode="after")
    def _has_a_target(self) -> Self:
        if self.project_irr is None and self.equity_irr is None:
            raise ValueError("has no target; add project_irr or equity_irr")
        return self


class Finance(Section):
    first_year: Year
    """First year of operation."""
    first_month: Annotated[Whole, Field(ge=1, le=12)] = 1
    """The month in which a farm starts. After January, the first and last years are part years."""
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
    bid: Bid | None = None
    """Find the contract price at which the chosen design earns a target IRR."""

    @model_validator(mode="after")
    def _fits_the_life(self) -> Self:
        if abs(sum(self.construction) - 1) > 1e-9:
            raise ValueError(f"construction sums to {sum(self.construction):g}; make that 1")
        if self.debt and self.debt.years > self.lifetime_years:
            raise ValueError("debt.years is longer than lifetime_years; shorten the loan")
        if self.timing == "year_start" and (self.debt or self.objective == "irr"):
            raise ValueError("debt and the objective irr need `timing: year_end`")
        if self.timing == "year_start" and self.first_month > 1:
            raise ValueError("first_month needs `timing: year_end`")
        if self.bid and self.bid.equity_irr is not None and not self.debt:
            raise ValueError("bid.equity_irr needs `debt`; add it, or ask for project_irr")
        return self

    @property
    def objective_rate(self) -> float:
        return 0.0 if self.objective == "undiscounted_profit" else self.discount_rate

    @property
    def life(self) -> Life:
        return _life(self.lifetime_years, self.first_month)

    @property
    def periods(self) -> range:
        """When cash moves: 0 is the start of operation, and y the end of the yth calendar year."""
        return range(1 - len(self.construction), self.life.calendar_years + 1)

    @property
    def period_years(self) -> list[int]:
        """The calendar year in which each period ends."""
        is_late = self.life.has_part_years
        return [self.first_year - 1 + p + (is_late and p <= 0) for p in self.periods]

    @property
    def years(self) -> list[int]:
        return list(range(self.first_year, self.first_year + self.life.calendar_years))


_life = cache(Life)
