"""Yearly cash flows. Position 0 is the day of building; position y is the end of year y."""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.study.base import spread
from model.study.money import Finance


@dataclass(frozen=True)
class CashFlows:
    revenue: Floats
    capex: Floats
    opex: Floats

    @property
    def net(self) -> Floats:
        return self.revenue - self.capex - self.opex


def discount_weights(rate: float, years: int) -> Floats:
    return (1 + rate) ** -np.arange(years + 1.0)


def objective_weights(finance: Finance) -> Floats:
    rate = 0.0 if finance.objective == "undiscounted_profit" else finance.discount_rate
    return discount_weights(rate, finance.lifetime_years)


def spending(finance: Finance) -> dict[str, Floats]:
    """What one unit of CAPEX, and one of uninflated yearly OPEX, costs in each year."""
    years = finance.lifetime_years
    return {
        "capex": np.concatenate([[1.0], np.zeros(years)]),
        "opex": np.concatenate([[0.0], np.cumprod(1 + spread(finance.inflation, years))]),
    }


def cash_flows(finance: Finance, revenue: Floats, capex: float, opex: float) -> CashFlows:
    spent = spending(finance)
    return CashFlows(np.concatenate([[0.0], revenue]), capex * spent["capex"], opex * spent["opex"])
