"""Everything reported about a design, recomputed from the design alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from model.analysis.site_figures import Bills, bills_of, site_figures
from model.calendar import Floats, month_of_slot
from model.dispatch.dispatch import FLOWS, deliverable, simulate
from model.finance import debt
from model.finance.cashflow import (
    CashFlows,
    by_date,
    cash_flows,
    discount_weights,
    mean_cash,
    payback_in_operation,
)
from model.finance.returns import irr, irr_note, ratio
from model.finance.risk import risk_weights, tail_weights
from model.offtake.retail.meter import site_of
from model.plant.costs import accounts_of, wear_cost
from model.problem import Design, Problem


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
        return deliverable(self.yearly)


def appraise(problem: Problem, design: Design, *, day_ahead: bool = False) -> Appraisal:
    study, finance, chance = problem.study, problem.study.finance, problem.probability
    monthly, account = _monthly(problem, design, day_ahead), accounts_of(problem, design)
    yearly = {name: chance @ flow.sum(axis=2) for name, flow in monthly.items()}
    study = site_of(problem).study_at(design) if problem.demand else study
    incomes = zip(*(monthly[k].sum(axis=2) for k in ("revenue", "untaxed_revenue")), strict=True)
    scenario_cash = [cash_flows(study, total, account, untaxed) for total, untaxed in incomes]
    cash = mean_cash(chance, scenario_cash)
    weights = discount_weights(finance, finance.objective_rate)
    values = np.array([weights @ each.net for each in scenario_cash])
    figures = _size_figures(problem, design) | _returns(problem, cash, yearly)
    bills = bills_of(problem, design) if problem.demand else None
    if bills:
        figures |= site_figures(problem, design, bills, cash, yearly, deliverable(yearly))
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


def _returns(problem: Problem, cash: CashFlows, yearly: dict[str, Floats]) -> dict[str, Any]:
    finance, wear = problem.study.finance, wear_cost(problem.study, yearly["discharged_mwh"])
    discount, energy_mwh = discount_weights(finance), deliverable(yearly)
    by_year = discount[-finance.lifetime_years :]
    npv, capex = float(discount @ cash.net), float(cash.capex.sum())
    figures: dict[str, Any] = {
        "npv": npv,
        "npv_per_capex": ratio(npv, capex),
        "irr": irr(by_date(finance, cash.net)),
        "irr_note": irr_note(by_date(finance, cash.net)),
        "capex": capex,
        "lcoe_per_mwh": ratio(discount @ cash.costs + by_year @ wear, by_year @ energy_mwh),
        "payback_years": payback_in_operation(finance, cash.net),
        "discounted_payback_years": payback_in_operation(finance, cash.net * discount),
    }
    if not problem.demand:
        # Wear is taken off revenue in the cash flows, and is a cost in the LCOE.
        earned = by_year @ (yearly["revenue"] + wear)
        figures["levelised_revenue_per_mwh"] = ratio(earned, by_year @ energy_mwh)
        figures["captured_price_per_mwh"] = ratio(yearly["revenue"].sum(), energy_mwh.sum())
    return figures | {name: float(flow.sum()) for name, flow in yearly.items()}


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
