"""Everything reported about a design, recomputed from the design alone."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from model.calendar import Floats, month_of_slot
from model.costs import design_cost
from model.finance.cashflow import CashFlows, cash_flows, discount_weights, objective_weights
from model.finance.returns import irr, payback_years
from model.operation import Intervals, simulate
from model.problem import Design, Problem

FLOWS = tuple(field.name for field in fields(Intervals))


@dataclass(frozen=True)
class Appraisal:
    # Each of FLOWS by [scenario, year, month].
    monthly: dict[str, Floats]
    scenario_cash: list[CashFlows]
    # The mean over scenarios.
    cash: CashFlows
    objective: float
    figures: dict[str, float | None]


def appraise(problem: Problem, design: Design) -> Appraisal:
    finance = problem.study.finance
    monthly = _monthly(problem, design)
    capex, opex = design_cost(problem, design, "capex"), design_cost(problem, design, "opex")
    scenario_cash = [cash_flows(finance, r, capex, opex) for r in monthly["revenue"].sum(axis=2)]
    cash = _mean_cash(problem.probability, scenario_cash)
    yearly = {name: problem.probability @ flow.sum(axis=2) for name, flow in monthly.items()}
    discount = discount_weights(finance.discount_rate, finance.lifetime_years)
    deliverable_mwh = yearly["sold_mwh"] + yearly["curtailed_price_mwh"]
    total_mw = float(design.mw.sum())
    figures = {
        "npv": float(discount @ cash.net),
        "irr": irr(cash.net),
        "capex": capex,
        "lcoe_per_mwh": _ratio(discount @ (cash.capex + cash.opex), discount[1:] @ deliverable_mwh),
        "payback_years": payback_years(cash.net),
        "total_mw": total_mw,
        "inverter_mw_ac": design.inverter_mw_ac,
        "dc_ac_ratio": _ratio(total_mw, design.inverter_mw_ac or 0.0),
        "battery_mw": 0.0,
        "battery_mwh": 0.0,
        "mw_per_poi_mw": _ratio(total_mw, problem.study.limits.poi_mw or 0.0),
        "land_ha": float(problem.area_ha_per_mw @ design.mw),
        "captured_price_per_mwh": _ratio(yearly["revenue"].sum(), yearly["sold_mwh"].sum()),
    } | {name: float(flow.sum()) for name, flow in yearly.items()}
    objective = float(objective_weights(finance) @ cash.net)
    return Appraisal(monthly, scenario_cash, cash, objective, figures)


def _monthly(problem: Problem, design: Design) -> dict[str, Floats]:
    starts = np.searchsorted(month_of_slot(problem.study.step_minutes), np.arange(12))
    sums: dict[str, list[Floats]] = {name: [] for name in FLOWS}
    for scenario in problem.scenarios:
        intervals = simulate(problem, design, scenario)
        for name in FLOWS:
            sums[name].append(np.add.reduceat(getattr(intervals, name), starts, axis=1))
    return {name: np.array(rows) for name, rows in sums.items()}


def _mean_cash(probability: Floats, cash: list[CashFlows]) -> CashFlows:
    names = [field.name for field in fields(CashFlows)]
    return CashFlows(*(probability @ np.array([getattr(c, n) for c in cash]) for n in names))


def _ratio(top: Any, bottom: Any) -> float | None:
    return float(top / bottom) if bottom > 0 else None
