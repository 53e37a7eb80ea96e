"""A solved case's tables of cash and of risk."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np
import polars as pl

from model.analysis.alternatives import Alternative
from model.analysis.case import Analysis
from model.analysis.financing import lowest
from model.finance.cashflow import by_date, discount_weights
from model.finance.debt import cfads, cover_ratios, levered_tax
from model.finance.returns import irr
from model.problem import Problem
from publish import formatting


def warnings(problem: Problem) -> list[str]:
    risk, solar, keys = problem.study.risk, problem.plant.yields[0], []
    if risk and risk.yearly_variability is None and len(solar.record) < 2:
        keys.append("risk")
    for name, farm in problem.study.wind.items() if risk or len(solar.record) > 1 else ():
        if farm.yearly_variability is None and len(problem.wind[name].yields.record) < 2:
            keys.append(f"wind.{name}")
    return [
        f"one weather year shows no variability for P90; set {key}.yearly_variability"
        for key in keys
    ]


def _described(problem: Problem, alternative: Alternative) -> dict[str, Any]:
    design, names = alternative.design, [candidate.name for candidate in problem.plant.candidates]
    built_mw = {names[j]: design.mw[j] for j in np.argsort(-design.mw) if design.mw[j]}
    total_mw = problem.plant.solar_mw(design)
    sizes = {"battery_mw": design.battery_mw, "battery_mwh": design.battery_mwh}
    figures = sizes | {"total_kw": 1000 * total_mw if problem.demand else None}
    return {"design": formatting.design(built_mw, figures), "total_mw": total_mw}


def _alternatives(analysis: Analysis) -> pl.DataFrame:
    rows = [
        {"configuration": name}
        | _described(analysis.problem, best)
        | {key: getattr(best.valuation, key) for key in ("objective", "npv", "irr")}
        for name, best in analysis.single_configuration_optima.items()
    ]
    return pl.DataFrame(rows)


def _frontier(analysis: Analysis) -> pl.DataFrame:
    rows = [
        {
            "weight": weight,
            "mean": float(analysis.problem.probability @ best.valuation.scenario_values),
            "cvar": best.valuation.cvar,
        }
        | _described(analysis.problem, best)
        for weight, best in analysis.risk_frontier.items()
    ]
    return pl.DataFrame(rows)


def _revenue_streams(analysis: Analysis) -> pl.DataFrame:
    rows = [
        (year, stream, revenue)
        for stream, by_year in analysis.solution.appraisal.by_stream.items()
        for year, revenue in zip(
            analysis.problem.study.finance.years, by_year.tolist(), strict=True
        )
        if by_year.any()
    ]
    return pl.DataFrame(rows, ["year", "stream", "revenue"], orient="row")


def _cash_flows(analysis: Analysis) -> pl.DataFrame:
    problem, appraisal = analysis.problem, analysis.solution.appraisal
    finance, cash, loan = problem.study.finance, appraisal.cash, appraisal.loan
    period = np.array(finance.periods)
    none = np.zeros(len(period))
    covers = (
        cover_ratios(finance, finance.debt, cash, loan) if finance.debt and loan else none * np.nan
    )
    return pl.DataFrame(
        {"period": period, "year": finance.period_years}
        | {name: flow for name, flow in vars(cash).items() if name != "loan_interest"}
        | {
            "net": cash.net,
            "discounted_net": cash.net * discount_weights(finance),
            "debt_drawn": loan.drawn if loan else none,
            "interest": loan.interest if loan else none,
            "principal": loan.principal if loan else none,
            "debt_balance": loan.balance if loan else none,
            "dscr": pl.Series(covers, nan_to_null=True),
            "equity": appraisal.equity,
        }
    )


def _financing(analysis: Analysis) -> pl.DataFrame:
    problem, appraisal = analysis.problem, analysis.solution.appraisal
    finance, cash, loan = problem.study.finance, appraisal.cash, appraisal.loan
    if not (loan or cash.loan.any()):
        return pl.DataFrame()
    period, none = np.array(finance.periods), np.zeros(len(cash.tax))
    columns = {"period": period, "year": finance.period_years}
    columns["loan_interest"] = cash.loan_interest
    if not (finance.debt and loan):
        return pl.DataFrame(columns | {"tax_saved": none, "reserved": none})
    levered = [levered_tax(finance, each, loan) for each in appraisal.valuation.scenario_cash]
    available = np.where(loan.is_in_term, cfads(finance, finance.debt, cash, loan), np.nan)
    return pl.DataFrame(
        columns
        | {
            "tax_saved": cash.tax - problem.probability @ np.array(levered),
            "reserved": loan.reserved,
            "cfads": pl.Series(available, nan_to_null=True),
        }
    )


def _scenarios(analysis: Analysis) -> pl.DataFrame:
    problem = analysis.problem
    finance, appraisal = problem.study.finance, analysis.solution.appraisal
    rows = []
    for at, (scenario, cash) in enumerate(
        zip(problem.scenarios, appraisal.valuation.scenario_cash, strict=True)
    ):
        row: dict[str, Any] = dict.fromkeys(
            ("min_dscr", "own_design", "own_mw", "own_objective", "regret")
        )
        row |= asdict(scenario) | {
            "npv": discount_weights(finance) @ cash.net,
            "irr": irr(*by_date(finance, cash.net)),
        }
        if finance.debt and appraisal.loan:
            row["min_dscr"] = lowest(cover_ratios(finance, finance.debt, cash, appraisal.loan))
        if analysis.wait_and_see and (own := analysis.wait_and_see[at]):
            row["own_design"], row["own_mw"] = _described(problem, own).values()
            row["own_objective"] = own.valuation.money
            row["regret"] = max(0.0, own.valuation.money - appraisal.valuation.scenario_values[at])
        rows.append(row)
    return pl.DataFrame(rows, infer_schema_length=None)


BUILDERS: dict[str, Callable[[Analysis], pl.DataFrame]] = {
    "cash_flows": _cash_flows,
    "revenue_streams": _revenue_streams,
    "financing": _financing,
    "yield_levels": lambda analysis: pl.DataFrame(list(map(asdict, analysis.metered_yield.levels))),
    "alternatives": _alternatives,
    "size_curve": lambda analysis: pl.DataFrame(analysis.size_sensitivity),
    "frontier": _frontier,
    "scenarios": _scenarios,
}
