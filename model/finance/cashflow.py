"""Yearly cash flows, over `Finance.periods`: 0 is the start of operation, y the end of year y."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.finance.tax import depreciation, income_tax
from model.study import Study
from model.study.base import spread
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

    @property
    def costs(self) -> Floats:
        return self.capex + self.opex + self.replacements + self.end_of_life

    @property
    def net(self) -> Floats:
        return self.revenue - self.costs - self.tax

    @property
    def taxable(self) -> Floats:
        return self.revenue - self.opex - self.end_of_life - self.depreciation


def discount_weights(finance: Finance, rate: float | None = None) -> Floats:
    return (1 + (finance.discount_rate if rate is None else rate)) ** -np.array(
        finance.periods, float
    )


def in_periods(finance: Finance, by_year: Floats) -> Floats:
    """Values of the operating years, after zeros for the time of building."""
    return np.concatenate([np.zeros(len(finance.construction)), by_year])


def cash_flows(study: Study, revenue: Floats, account: Mapping[str, float]) -> CashFlows:
    """The flows of a plant with this yearly revenue. All but tax are linear in the accounts."""
    finance, years = study.finance, study.finance.lifetime_years
    index = np.cumprod(1 + spread(finance.inflation, years))
    capex = np.concatenate([np.array(finance.construction) * account["capex"], np.zeros(years)])
    replaced, closing = np.zeros(years), np.zeros(years)
    for item in study.costs.replacements:
        cost = item.capex_share * account["capex"] + item.per_mw * account["total_mw"]
        replaced[item.year - 1] += cost + item.per_mw_ac * account["inverter_mw_ac"]
    replaced *= index
    if battery := study.battery:
        price = battery.replacement_per_mwh
        cells = account["battery_mwh"] * (battery.capex_per_mwh if price is None else price)
        replaced[[year - 1 for year in battery.replacement_years]] += cells
    closing[-1] = study.costs.decommissioning_per_mw * account["total_mw"] * index[-1]
    closing[-1] -= study.costs.residual_capex_share * account["capex"]
    written_off = depreciation(finance.tax, np.concatenate([[account["capex"]], replaced]))
    opex = account["opex"] * index
    tax = income_tax(finance.tax, revenue - opex - closing - written_off)
    flows = (revenue, opex, replaced, closing, written_off, tax)
    earned, *others = (in_periods(finance, flow) for flow in flows)
    return CashFlows(earned, capex, *others)
