"""A design's loan, on the lender's case, and what is left for its owners."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from model.analysis.takings import NET, Takings
from model.calendar import Floats
from model.finance import debt
from model.finance.cashflow import CashFlows, by_date
from model.finance.returns import irr, irr_note, ratio
from model.finance.valuation import Valuation
from model.problem import Scenario


@dataclass(frozen=True)
class Financing:
    loan: debt.Loan
    # The lender's case: its cash flows, and by year the contracted share of its revenue.
    sized_on: CashFlows
    contracted_share: Floats
    # The share of each year's revenue that comes before the plant's anniversary.
    early_share: Floats
    equity: Floats
    figures: dict[str, Any]


def lowest(values: Floats) -> float | None:
    return None if np.isnan(values).all() else float(np.nanmin(values))


def financed(
    valuation: Valuation,
    takings: Takings,
    scenarios: Sequence[Scenario],
    yield_share: float,
    revenue_by_month: Floats,
) -> Financing | None:
    """`revenue_by_month` is by [scenario, year, month], and gives only the seasons' shape."""
    finance, cash, case = valuation.study.finance, valuation.cash, valuation
    if not (terms := finance.debt):
        return None
    if valuation.study.lenders_prices:
        is_named = np.array([scenario.prices == terms.prices for scenario in scenarios])
        case = replace(case, probability=is_named / is_named.sum())
    if yield_share != 1:
        takings = takings.at_yield(yield_share)
        case = replace(case, revenue=list(takings.of(NET)))
    contracted = takings.contracted_share(case.probability)
    by_month, months = np.tensordot(case.probability, revenue_by_month, 1), finance.first_month - 1
    whole, early = by_month.sum(axis=1), np.full(len(by_month), months / 12)
    early = np.divide(by_month[:, :months].sum(axis=1), whole, out=early, where=whole > 0)
    loan = debt.size_loan(finance, terms, case.cash, contracted, early)
    by_scenario = [debt.equity_flows(finance, each, loan) for each in valuation.scenario_cash]
    equity = valuation.probability @ np.array(by_scenario)
    figures = {
        "debt": loan.amount,
        "gearing": ratio(loan.amount, valuation.capex + loan.extra_uses.sum()),
        "equity_irr": irr(*by_date(finance, equity)),
        "equity_irr_note": irr_note(*by_date(finance, equity)),
        "min_dscr": lowest(debt.cover_ratios(finance, terms, cash, loan)),
        "llcr": debt.loan_life_cover(finance, terms, cash, loan),
    }
    if case is not valuation:
        figures["sizing_min_dscr"] = lowest(debt.cover_ratios(finance, terms, case.cash, loan))
    if terms.yield_level != 50:
        figures["sizing_yield_share"] = yield_share
    return Financing(loan, case.cash, contracted, early, equity, figures)
