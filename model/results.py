"""Everything reported about a design, recomputed from the design alone."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from model.calendar import Floats, month_of_slot
from model.costs import accounts_of
from model.finance import debt
from model.finance.cashflow import (
    CashFlows,
    by_date,
    cash_flows,
    discount_weights,
    payback_in_operation,
)
from model.finance.returns import irr, irr_note, ratio
from model.finance.risk import risk_weights, tail_weights
from model.meter.figures import Bills, bills_of, site_figures
from model.meter.site import site_of
from model.operation import FLOWS, simulate
from model.problem import Design, Problem
from model.sales import after_charges


@dataclass(frozen=True)
class Appraisal:
    # Each of FLOWS by [scenario, year, month].
    monthly: dict[str, Floats]
    scenario_cash: list[CashFlows]
    # These are means over the scenarios.
    yearly: dict[str, Floats]
    cash: CashFlows
    loan: debt.Loan | None
    equity: Floats
    # Each scenario's NPV, or its undiscounted profit where that is the objective.
    scenario_values: Floats
    figures: dict[str, Any]
    bills: Bills | None

    @property
    def objective(self) -> Any:
        return self.figures["objective"]

    @property
    def deliverable_mwh(self) -> Floats:
        return _deliverable(self.yearly)


def appraise(problem: Problem, design: Design, *, day_ahead: bool = False) -> Appraisal:
    study, finance, chance = problem.study, problem.study.finance, problem.probability
    monthly, account = _monthly(problem, design, day_ahead), accounts_of(problem, design)
    yearly = {name: chance @ flow.sum(axis=2) for name, flow in monthly.items()}
    study = site_of(problem).study_at(design) if problem.demand else study
    incomes = zip(*(monthly[k].sum(axis=2) for k in ("revenue", "untaxed_revenue")), strict=True)
    scenario_cash = [cash_flows(study, total, account, untaxed) for total, untaxed in incomes]
    cash = _mean_cash(chance, scenario_cash)
    weights = discount_weights(finance, finance.objective_rate)
    values = np.array([weights @ each.net for each in scenario_cash])
    figures = _size_figures(problem, design) | _returns(problem, cash, yearly, account)
    bills = bills_of(problem, design) if problem.demand else None
    if bills:
        figures |= site_figures(problem, design, bills, cash, yearly)
    by_ratio = {key: figures[key] for key in ("irr", "npv_per_capex")} | {
        "lcoe": figures["lcoe_per_mwh"]
    }
    weighted = float(risk_weights(values, chance, study.risk) @ values)
    figures["objective"] = by_ratio.get(finance.objective, weighted)
    if study.risk:
        figures["cvar"] = float(tail_weights(values, chance, study.risk.cvar_share) @ values)
    loan, equity = None, cash.net
    if finance.debt:
        loan = debt.size_loan(finance, finance.debt, cash)
        equity = chance @ np.array([debt.equity_flows(finance, c, loan) for c in scenario_cash])
        covers = debt.cover_ratios(finance, finance.debt, cash, loan)
        figures |= {
            "debt": loan.amount,
            "gearing": ratio(loan.amount, figures["capex"]),
            "equity_irr": irr(equity),
            "equity_irr_note": irr_note(equity),
            "min_dscr": lowest(covers),
            "llcr": debt.loan_life_cover(finance, finance.debt, cash, loan),
        }
    return Appraisal(monthly, scenario_cash, yearly, cash, loan, equity, values, figures, bills)


def lowest(values: Floats) -> float | None:
    return None if np.isnan(values).all() else float(np.nanmin(values))


def _deliverable(yearly: dict[str, Floats]) -> Floats:
    """What could be exported: after clipping and the connection, before curtailment for price."""
    return yearly["sold_mwh"] + yearly["curtailed_price_mwh"] - yearly["imported_mwh"]


def _size_figures(problem: Problem, design: Design) -> dict[str, Any]:
    total_mw = float(design.mw.sum())
    return {
        "total_mw": total_mw,
        "inverter_mw_ac": design.inverter_mw_ac,
        "dc_ac_ratio": ratio(total_mw, design.inverter_mw_ac or 0.0),
        "battery_mw": design.battery_mw,
        "battery_mwh": design.battery_mwh,
        "mw_per_poi_mw": ratio(total_mw, problem.study.limits.poi_mw or 0.0),
        "land_ha": float(problem.area_ha_per_mw @ design.mw),
    }


def _returns(
    problem: Problem, cash: CashFlows, yearly: dict[str, Floats], account: dict[str, float]
) -> dict[str, Any]:
    finance = problem.study.finance
    discount, energy_mwh = discount_weights(finance), _deliverable(yearly)
    npv, capex = float(discount @ cash.net), float(cash.capex.sum())
    figures: dict[str, Any] = {
        "npv": npv,
        "npv_per_capex": ratio(npv, capex),
        "irr": irr(by_date(finance, cash.net)),
        "irr_note": irr_note(by_date(finance, cash.net)),
        "capex": capex,
        "lcoe_per_mwh": ratio(discount @ cash.costs, discount[-len(energy_mwh) :] @ energy_mwh),
        "payback_years": payback_in_operation(finance, cash.net),
        "discounted_payback_years": payback_in_operation(finance, cash.net * discount),
    }
    if not problem.demand:
        figures["break_even_ppa_per_mwh"] = break_even_price(problem, energy_mwh, account)
        figures["captured_price_per_mwh"] = ratio(yearly["revenue"].sum(), yearly["sold_mwh"].sum())
    return figures | {name: float(flow.sum()) for name, flow in yearly.items()}


def break_even_price(problem: Problem, mwh: Floats, account: dict[str, float]) -> float | None:
    """The flat price for all of this energy, over the whole life, at which the NPV is zero."""
    study, discount = problem.study, discount_weights(problem.study.finance)

    def npv(price: float) -> float:
        revenue = after_charges(study, np.full((len(mwh), 1), price))[:, 0] * mwh
        return float(discount @ cash_flows(study, revenue, account).net)

    if mwh.sum() <= 0:
        return None
    # The secant method ends in a few steps, as the NPV is concave and piecewise linear.
    price, value, step = 0.0, npv(0.0), 1.0
    for _ in range(50):
        before, price, value = value, price + step, npv(price + step)
        if abs(step) < 1e-9 * abs(price) or value in (0, before):
            break
        step *= value / (before - value)
    return price


def _monthly(problem: Problem, design: Design, day_ahead: bool) -> dict[str, Floats]:
    starts = np.searchsorted(month_of_slot(problem.study.step_minutes), np.arange(12))
    sums: dict[str, list[Floats]] = {name: [] for name in FLOWS}
    for scenario in problem.scenarios:
        intervals = simulate(problem, design, scenario, day_ahead=day_ahead)
        # The flows that a design lacks share one array of zeros.
        distinct = {id(flow := getattr(intervals, name)): flow for name in FLOWS}
        summed = {key: np.add.reduceat(flow, starts, axis=1) for key, flow in distinct.items()}
        for name in FLOWS:
            sums[name].append(summed[id(getattr(intervals, name))])
    return {name: np.array(rows) for name, rows in sums.items()}


def _mean_cash(probability: Floats, cash: list[CashFlows]) -> CashFlows:
    names = [field.name for field in fields(CashFlows)]
    return CashFlows(*(probability @ np.array([getattr(c, n) for c in cash]) for n in names))
