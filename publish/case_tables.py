"""A solved case as rows of the result tables, without the keys that name its run."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from model.finance.cashflow import discount_weights
from model.operation import simulate
from model.problem import Design, Problem
from model.results import FLOWS, Appraisal
from publish.curated import real_intervals, utc

if TYPE_CHECKING:
    from model.optimize.solve import Solution


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def parameter_rows(parameters: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            "key": key,
            "value_text": as_text(value),
            "value_number": float(value) if type(value) in (int, float) else None,
        }
        for key, value in parameters.items()
    ]


def summary(problem: Problem, solution: "Solution", single: "Solution | None") -> dict[str, Any]:
    row = solution.appraisal.figures | {
        "status": solution.status,
        "gap": solution.gap,
        "objective": solution.appraisal.objective,
        "solve_seconds": solution.solve_seconds,
    }
    if single and not single.design.is_empty:
        row["best_single"] = problem.candidates[single.design.mw.argmax()].name
        row["best_single_mw"] = single.design.mw.max()
        row["best_single_objective"] = single.appraisal.objective
    return row


def details(
    problem: Problem, solution: "Solution", p50_kwh_per_kwp: Mapping[str, float]
) -> dict[str, pl.DataFrame]:
    return {
        "capacity": _capacity(problem, solution, p50_kwh_per_kwp),
        "cash_flows": _cash_flows(problem, solution.appraisal),
        "scenarios": _scenarios(problem, solution.appraisal),
        "monthly": _monthly(problem, solution.appraisal),
    }


def _capacity(problem: Problem, solution: "Solution", p50: Mapping[str, float]) -> pl.DataFrame:
    rows = [
        {"candidate": c.name, "configuration": c.configuration, "p50_kwh_per_kwp": p50[c.name]}
        | {key: getattr(c.layout, key) for key in ("structure", "tilt_deg", "azimuth_deg")}
        for c in problem.candidates
    ]
    mw = solution.design.mw
    return pl.DataFrame(rows, infer_schema_length=None).with_columns(
        capacity_mw=mw, land_ha=mw * problem.area_ha_per_mw
    )


def _discount(problem: Problem) -> np.ndarray:
    finance = problem.study.finance
    return discount_weights(finance.discount_rate, finance.lifetime_years)


def _cash_flows(problem: Problem, appraisal: Appraisal) -> pl.DataFrame:
    net = appraisal.cash.net
    period = np.arange(len(net))
    return pl.DataFrame(
        {"period": period, "year": problem.study.finance.first_year - 1 + period}
        | asdict(appraisal.cash)
        | {"net": net, "discounted_net": net * _discount(problem)}
    )


def _scenarios(problem: Problem, appraisal: Appraisal) -> pl.DataFrame:
    npv = np.array([cash.net for cash in appraisal.scenario_cash]) @ _discount(problem)
    return pl.DataFrame([asdict(s) for s in problem.scenarios]).with_columns(npv=npv)


def _monthly(problem: Problem, appraisal: Appraisal) -> pl.DataFrame:
    years = problem.study.finance.years
    return pl.DataFrame(
        {"year": np.repeat(years, 12), "month": np.tile(np.arange(1, 13), len(years))}
        | {
            name: np.tensordot(problem.probability, flow, 1).ravel()
            for name, flow in appraisal.monthly.items()
        }
    )


def hourly(problem: Problem, design: Design) -> Iterator[pl.DataFrame]:
    """One frame per scenario, so that memory does not grow with their number."""
    time, places = real_intervals(problem.study.finance.years, problem.study.step_minutes)
    for scenario in problem.scenarios:
        intervals = simulate(problem, design, scenario)
        columns = {name: getattr(intervals, name).ravel()[places] for name in FLOWS}
        price = problem.prices[scenario.prices].ravel()[places]
        frame = pl.DataFrame({"time": utc(time), "price_per_mwh": price} | columns)
        yield frame.drop_nans("price_per_mwh").with_columns(
            prices=pl.lit(scenario.prices), weather_year=pl.lit(scenario.weather_year)
        )
