"""Optimisation: solve a batch of cases from curated data, and stage their tables."""

import json
from collections import defaultdict
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from pydantic import BaseModel

from flows.steps.prices import PriceSeries
from flows.steps.profiles import Profiles
from model.analysis import Analysis, analyse, battery_figures
from model.candidates import position_of
from model.errors import InputError, NoOptimumError
from model.optimize.evaluate import evaluate
from model.optimize.solve import Optimiser
from model.problem import Design, Problem, scenarios_of
from model.study import Study
from publish import case_tables, curated, money_tables
from publish.lake import Lake
from publish.registry import TABLES
from publish.staging import Staging

HOURLY_ROWS_BY_DEFAULT = 5_000_000


class Order(BaseModel):
    """One case, ready to solve."""

    case_id: int
    parameters: dict[str, Any]
    study: Study
    warnings: list[str]
    profiles: Profiles
    prices: dict[str, PriceSeries]
    is_alone: bool
    # A design to value, instead of finding the best.
    design_mw: dict[str, float] | None = None


class Loader:
    """Reads curated data into problems, keeping what the next case is likely to share."""

    def __init__(self, lake: Lake) -> None:
        self.yields = lru_cache(1)(partial(curated.read_yields, lake))
        self._profiles = lru_cache(1)(partial(curated.read_profiles, lake))
        self._prices = lru_cache(8)(partial(curated.read_prices, lake))

    def problem(self, order: Order) -> Problem:
        study = order.study
        prices = {
            name: self._prices(order.prices[name].dataset) * entry.factor
            for name, entry in study.prices.items()
        }
        scenarios = scenarios_of(study, order.profiles.shape_years)
        profiles = self._profiles(order.profiles.dataset)
        used = {scenario.weather_year: profiles[scenario.weather_year] for scenario in scenarios}
        return Problem(study, used, prices, scenarios)


def solve_batch(lake_root: str, run_id: str, batch: str) -> None:
    staging = Staging(Lake(lake_root), run_id)
    loader = Loader(staging.lake)
    parts: dict[str, list[pl.DataFrame]] = defaultdict(list)
    for content in staging.get(f"orders/{batch}"):
        order = Order.model_validate(content)
        for name, frame in _solve_case(order, loader, staging).items():
            parts[name].append(frame)
    for name, frames in parts.items():
        staging.add(name, batch, pl.concat(frames, how="vertical_relaxed"))


def _solve_case(order: Order, loader: Loader, staging: Staging) -> dict[str, pl.DataFrame]:
    problem = loader.problem(order)
    keys = {"study": order.study.name, "run_id": staging.run_id, "case_id": order.case_id}
    stamp = [pl.lit(value).alias(name) for name, value in keys.items()]
    tables, said = {}, []
    try:
        analysis = _analysis(order, problem)
    except NoOptimumError as error:
        if order.is_alone:
            raise
        summary: dict[str, Any] = {"status": error.status, "message": str(error)}
    else:
        solution, yields = analysis.solution, loader.yields(order.profiles.dataset)
        summary = case_tables.summary(problem, analysis)
        details = case_tables.details(problem, solution, yields.stages)
        details |= money_tables.details(problem, analysis, yields)
        tables = {name: f.with_columns(stamp) for name, f in details.items() if not f.is_empty()}
        said = [*solution.warnings, *money_tables.warnings(problem, yields)]
        if _wants_hourly(order, problem, said):
            for index, frame in enumerate(case_tables.hourly(problem, solution.design)):
                staging.add("hourly", f"{order.case_id:06}-{index:04}", frame.with_columns(stamp))
    for name, rows in _rows(order, summary, said).items():
        tables[name] = TABLES[name].from_rows([keys | row for row in rows])
    return tables


def _analysis(order: Order, problem: Problem) -> Analysis:
    if order.design_mw is not None:
        solution = evaluate(problem, _design(problem, order.design_mw))
        return Analysis(solution, battery_figures(problem, solution))
    optimiser = Optimiser()
    analysis = analyse(optimiser, problem, in_depth=order.is_alone)
    if (export := order.study.solver.export) and analysis.solution.found:
        path = Path(export)
        path = path if order.is_alone else path.with_stem(f"{path.stem}-{order.case_id}")
        path.parent.mkdir(parents=True, exist_ok=True)
        model = optimiser.full_model(problem, analysis.solution.found)
        model.write(str(path), path.suffix[1:].lower(), io_options={"symbolic_solver_labels": True})
    return analysis


def _design(problem: Problem, design_mw: dict[str, float]) -> Design:
    mw = np.zeros(len(problem.candidates))
    for name, size_mw in design_mw.items():
        if not 0 <= size_mw < np.inf:
            raise InputError(f"design: {name}={size_mw:g} is no size; give MW of 0 or more")
        mw[position_of(problem.candidates, name, "design")] = size_mw
    return Design(mw)


def _wants_hourly(order: Order, problem: Problem, said: list[str]) -> bool:
    if order.study.output.hourly is not None or not order.is_alone:
        return bool(order.study.output.hourly)
    rows = sum(problem.prices[scenario.prices].size for scenario in problem.scenarios)
    if rows > HOURLY_ROWS_BY_DEFAULT:
        said.append(f"the hourly table's {rows:,} rows were left out; output.hourly: true keeps it")
    return rows <= HOURLY_ROWS_BY_DEFAULT


def _rows(
    order: Order, summary: dict[str, Any], said: list[str]
) -> dict[str, list[dict[str, Any]]]:
    parts: list[Profiles | PriceSeries] = [order.profiles, *order.prices.values()]
    files = dict.fromkeys(file for part in parts for file in part.files)
    warnings = [*order.warnings, *(w for part in parts for w in part.warnings), *said]
    parameters = case_tables.parameter_rows(order.parameters)
    about = {
        "label": ", ".join(f"{row['key']}={row['value_text']}" for row in parameters),
        "parameters": json.dumps(order.parameters),
        "profiles_dataset": order.profiles.dataset,
        "resolved_study": order.study.model_dump_json(by_alias=True),
    }
    return {
        "cases": [summary | about],
        "parameters": parameters,
        "inputs": [{"source": f.name, "sha256": f.sha256, "raw_key": f.key} for f in files],
        "warnings": [{"message": message} for message in dict.fromkeys(warnings)],
    }
