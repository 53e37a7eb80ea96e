"""Yearly cash flows, over `Finance.periods`: 0 is the start, y the end of the yth calendar year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from model.calendar import Floats
from model.finance.owner import granted, loan_shares, owner_depreciation, owner_tax
from model.finance.returns import payback_years
from model.finance.tax import depreciation, income_tax
from model.study import Study
from model.study.base import spread
from model.study.incentives import plain
from model.study.money import Finance


@dataclass(frozen=True)
class CashFlows:
    revenue: Floats
    capex: Floats
    opex: Floats
    replacements: Floats
    # Decommissioning, less the residual value.
    end_of_life: Floats
    depreciation: Floats
    tax: Floats
    grants: Floats
    # The loan of a support scheme: what is drawn, less the instalments.
    loan: Floats
    # The part of those instalments that is interest, which tax deducts.
    loan_interest: Floats

    @property
    def costs(self) -> Floats:
        spent = self.capex + self.opex + self.replacements + self.end_of_life
        return spent - self.grants - self.loan

    @property
    def net(self) -> Floats:
        return self.revenue - self.costs - self.tax

    @property
    def taxable(self) -> Floats:
        deducted = self.opex + self.end_of_life + self.depreciation + self.loan_interest
        return self.revenue - deducted


def mean_cash(probability: Floats, cash: Sequence[CashFlows]) -> CashFlows:
    return CashFlows(*np.tensordot(probability, [list(vars(each).values()) for each in cash], 1))


def period_times(finance: Finance) -> Floats:
    """The end of each period, in years from the start of operation."""
    return np.concatenate([np.arange(finance.periods[0], 1.0), finance.life.shares.cumsum()]).round(
        12
    )


def discount_weights(finance: Finance, rate: float | None = None) -> Floats:
    times = period_times(finance)
    if finance.timing == "year_start":
        times[-finance.lifetime_years :] -= 1
    return (1 + (finance.discount_rate if rate is None else rate)) ** -times


def by_date(finance: Finance, flows: Floats) -> tuple[Floats, Floats | None]:
    """For an IRR: flows with their times, or a year apart.

    With `year_start`, the first year's joins that of time 0.
    """
    if finance.life.has_part_years:
        return flows, period_times(finance)
    times = np.array(finance.periods)
    times -= (finance.timing == "year_start") & (times > 0)
    return np.bincount(times - times[0], flows).astype(float), None


def payback_in_operation(finance: Finance, flows: Floats) -> float | None:
    """The payback in years from the start of operation, however long the building took."""
    if (periods := payback_years(flows)) is None:
        return None
    return float(np.interp(periods, np.arange(len(flows)), period_times(finance)))


def cash_flows(
    study: Study, revenue: Floats, size: Mapping[str, float], untaxed: Floats | None = None
) -> CashFlows:
    """The flows of a plant with this yearly revenue, of which `untaxed` escapes the owner's taxes.

    All but tax and capped grants are linear in the linking variables in `size`.
    """
    finance, costs, incentives = study.finance, study.costs, study.incentives
    life, years, start = finance.life, finance.lifetime_years, len(finance.construction)
    invested = size["capex"] * (1 + plain(incentives.vat) if incentives else 1)
    index = _price_index(finance.inflation, finance.timing, years)
    # Each field is a row of one table, since a search calls this thousands of times.
    table = np.zeros((10, start + life.calendar_years))
    cash = CashFlows(*table)
    replaced = np.zeros(years)
    earned, _, opex, renewed, closing, written_off, tax, grants, loan, interest = table[:, start:]
    earned[:] = revenue
    cash.capex[:start] = [share * invested for share in finance.construction]
    opex[:] = (size["opex"] + costs.opex_capex_share * invested) * life.accrued(index)
    for item in costs.replacements:
        cost = item.capex_share * invested + item.per_mw * size["total_mw"]
        cost += item.per_mw_ac * size["inverter_mw_ac"]
        replaced[item.year - 1] += cost * (index[item.year - 1] if item.inflated else 1)
    if battery := study.battery:
        cells = size["battery_mwh"] * replacement_per_mwh(study)
        replaced[[year - 1 for year in battery.replacement_years]] += cells
    renewed[:] = life.at_ends(replaced)
    closing[-1] = costs.decommissioning_per_mw * size["total_mw"] * index[-1]
    closing[-1] -= costs.residual_capex_share * invested
    if incentives:
        given = granted(incentives, size, years)
        drawn, instalments, interest_shares = loan_shares(incentives.loan, years)
        grants[:] = given["cash"]
        cash.loan[start - 1] = drawn * invested
        loan -= instalments * invested
        interest[:] = interest_shares * invested
        if incentives.taxes:
            written_off[:] = owner_depreciation(incentives, invested, replaced)
            taxed = revenue if untaxed is None else revenue - untaxed
            base = taxed - opex - closing - written_off - given["deduction"]
            tax[:] = owner_tax(incentives, base, interest)
    if finance.tax:
        written_off[:] = life.accrued(
            depreciation(finance.tax, np.concatenate([[invested], replaced]))
        )
        tax[:] = income_tax(finance.tax, cash.taxable[start:])
    return cash


def replacement_per_mwh(study: Study) -> float:
    """The price of a battery's new cells. By default it is what the first ones cost."""
    if not (battery := study.battery) or not battery.replacement_years:
        return 0.0
    if battery.replacement_per_mwh is None:
        return battery.capex_per_mwh * study.costs.capex_factor
    return battery.replacement_per_mwh


def price_index(finance: Finance) -> Floats:
    """What running costs are multiplied by in each calendar year."""
    return finance.life.mean(
        _price_index(finance.inflation, finance.timing, finance.lifetime_years)
    )


@lru_cache(maxsize=64)
def _price_index(inflation: float | tuple[float, ...], timing: str, years: int) -> Floats:
    index = np.cumprod(1 + spread(inflation, years))
    if timing == "year_start":
        index = np.concatenate([[1.0], index[:-1]])
    index.flags.writeable = False
    return index
