"""A solved case's tables of cash and of risk."""

from dataclasses import asdict
from typing import Any

import numpy as np
import polars as pl

from model.analysis import Analysis
from model.analysis.appraisal import Appraisal, lowest
from model.finance.cashflow import by_date, discount_weights
from model.finance.debt import cfads, cover_ratios, levered_tax
from model.finance.returns import irr
from model.finance.risk import YieldLevel
from model.optimize.solve import Solution
from model.problem import Problem
from publish import formatting as words
from publish.tables.curated import Yields


def details(
    problem: Problem, analysis: Analysis, levels: list[YieldLevel]
) -> dict[str, pl.DataFrame]:
    frontier = [
        {
            "weight": weight,
            "mean": float(problem.probability @ solution.appraisal.scenario_values),
            "cvar": solution.appraisal.figures["cvar"],
            "design": in_words(problem, solution),
            "total_mw": float(solution.design.mw.sum()),
        }
        for weight, solution in analysis.frontier.items()
    ]
    rivals = [
        {"configuration": name, "design": in_words(problem, rival)}
        | {key: rival.appraisal.figures[key] for key in ("total_mw", "objective", "npv", "irr")}
        for name, rival in analysis.rivals.items()
    ]
    return {
        "alternatives": pl.DataFrame(rivals),
        "size_curve": pl.DataFrame([asdict(point) for point in analysis.resized]),
        "financing": _financing(problem, analysis.solution.appraisal),
        "cash_flows": _cash_flows(problem, analysis.solution.appraisal),
        "scenarios": _scenarios(problem, analysis),
        "frontier": pl.DataFrame(frontier),
        "yield_levels": pl.DataFrame([asdict(level) for level in levels]),
    }


def warnings(problem: Problem, yields: Yields) -> list[str]:
    risk, said = problem.study.risk, []
    if risk and risk.yearly_variability is None and len(yields.record) < 2:
        said.append("one weather year shows no variability for P90; set risk.yearly_variability")
    if risk and risk.weight and len(problem.scenarios) == 1:
        said.append("risk.weight has no effect on a single scenario; add prices or shape years")
    return said


def in_words(problem: Problem, solution: Solution) -> str:
    mw = solution.design.mw
    built_mw = {problem.candidates[j].name: mw[j] for j in np.argsort(-mw) if mw[j]}
    return words.design(built_mw, solution.appraisal.figures)


def _cash_flows(problem: Problem, appraisal: Appraisal) -> pl.DataFrame:
    finance, cash, loan = problem.study.finance, appraisal.cash, appraisal.loan
    period = np.array(finance.periods)
    none = np.zeros(len(period))
    covers = (
        cover_ratios(finance, finance.debt, cash, loan) if finance.debt and loan else none * np.nan
    )
    return pl.DataFrame(
        {"period": period, "year": finance.first_year - 1 + period}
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


def _financing(problem: Problem, appraisal: Appraisal) -> pl.DataFrame:
    finance, cash, loan = problem.study.finance, appraisal.cash, appraisal.loan
    if not (loan or cash.loan.any()):
        return pl.DataFrame()
    period, none = np.array(finance.periods), np.zeros(len(cash.tax))
    columns = {"period": period, "year": finance.first_year - 1 + period}
    columns["loan_interest"] = cash.loan_interest
    if not (finance.debt and loan):
        return pl.DataFrame(columns | {"tax_saved": none, "reserved": none})
    levered = [levered_tax(finance, each, loan) for each in appraisal.scenario_cash]
    available = np.where(loan.is_in_term, cfads(finance, finance.debt, cash, loan), np.nan)
    return pl.DataFrame(
        columns
        | {
            "tax_saved": cash.tax - problem.probability @ np.array(levered),
            "reserved": loan.reserved,
            "cfads": pl.Series(available, nan_to_null=True),
        }
    )


def _scenarios(problem: Problem, analysis: Analysis) -> pl.DataFrame:
    finance, appraisal = problem.study.finance, analysis.solution.appraisal
    rows = []
    for at, (scenario, cash) in enumerate(
        zip(problem.scenarios, appraisal.scenario_cash, strict=True)
    ):
        row: dict[str, Any] = dict.fromkeys(
            ("min_dscr", "own_design", "own_mw", "own_objective", "regret")
        )
        row |= asdict(scenario) | {
            "npv": discount_weights(finance) @ cash.net,
            "irr": irr(by_date(finance, cash.net)),
        }
        if finance.debt and appraisal.loan:
            row["min_dscr"] = lowest(cover_ratios(finance, finance.debt, cash, appraisal.loan))
        if analysis.own_optima and (own := analysis.own_optima[at]):
            row["own_design"], row["own_mw"] = in_words(problem, own), own.design.mw.sum()
            row["own_objective"] = own.appraisal.objective
            row["regret"] = max(0.0, own.appraisal.objective - appraisal.scenario_values[at])
        rows.append(row)
    return pl.DataFrame(rows, infer_schema_length=None)
