"""Optimisation: solve a batch of cases from curated data, and stage their tables."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from flows.steps.orders import Inputs, Loader, Order
from model.analysis import Analysis, analyse, describe
from model.analysis.evaluate import evaluate
from model.analysis.yields import metered_yield
from model.errors import InputError, NoOptimumError
from model.optimize.solve import Optimiser
from model.problem import Design, Problem
from model.resource.candidates import position_of
from publish.lake.lake import Lake
from publish.lake.staging import Staging
from publish.schema.registry import TABLES
from publish.tables import case_tables, money_tables, site_tables

HOURLY_ROWS_BY_DEFAULT = 5_000_000

Rows = dict[str, list[dict[str, Any]]]


def solve_batch(lake_root: str, run_id: str, batch: str) -> None:
    """Each case is checkpointed as it ends, so a batch that is run again solves only the rest."""
    staging = Staging(Lake(lake_root), run_id)
    if staging.has(f"batches/{batch}"):
        return
    loader = Loader(staging.lake)
    tables: Rows = defaultdict(list)
    if len(orders := staging.get(f"orders/{batch}")) > 1:
        _keep_freed_memory()
    for content in orders:
        order = Order.model_validate(content)
        if staging.has(checkpoint := f"cases/{order.case_id}"):
            rows = staging.get(checkpoint)
        else:
            staging.put(checkpoint, rows := _case_rows(order, loader, staging))
        keys = _keys(order, staging)
        for name, part in rows.items():
            tables[name] += [keys | row for row in part]
    for name, part in tables.items():
        if part:
            staging.add(name, batch, TABLES[name].from_rows(part))
    staging.put(f"batches/{batch}", True)


def _keep_freed_memory() -> None:
    """Spare each case the page faults of fetching its arrays from the kernel again.

    glibc keeps up to twice the largest block, under 32 MiB, that it has freed (see mallopt(3)).
    """
    np.empty(30 * 2**20, np.uint8)


def _keys(order: Order, staging: Staging) -> dict[str, Any]:
    return {"study": order.case.study.name, "run_id": staging.run_id, "case_id": order.case_id}


def _case_rows(order: Order, loader: Loader, staging: Staging) -> Rows:
    if isinstance(order.inputs, str):
        return order.rows({"status": "failed", "message": order.inputs}, [])
    try:
        return _solved_rows(order, order.inputs, loader, staging)
    except (OSError, MemoryError):
        # Not the case's own fault: stop, so that the run can be resumed.
        raise
    except Exception as error:
        if order.is_alone:
            raise
        status = error.status if isinstance(error, NoOptimumError) else "failed"
        return order.rows({"status": status, "message": str(error) or repr(error)}, [])


def _solved_rows(order: Order, inputs: Inputs, loader: Loader, staging: Staging) -> Rows:
    problem, yields = loader.problem(order.case, inputs), loader.yields(inputs.profiles.dataset)
    analysis = _analysis(order, problem, loader.optimiser(order.case, inputs))
    solution = analysis.solution
    metered = metered_yield(problem, solution.design, solution.appraisal, yields.p50, yields.record)
    frames = case_tables.details(problem, analysis, yields.stages)
    frames |= money_tables.details(problem, analysis, metered.levels)
    frames |= site_tables.details(problem, analysis)
    if order.case_id == 0 and problem.has_hours:
        frames["typical_days"] = case_tables.days(problem, solution.design)
    said = [*analysis.warnings, *money_tables.warnings(problem, yields)]
    if _wants_hourly(order, problem, said):
        stamp = [pl.lit(value).alias(name) for name, value in _keys(order, staging).items()]
        for index, frame in enumerate(case_tables.hourly(problem, solution.design)):
            staging.add("hourly", f"{order.case_id:06}-{index:04}", frame.with_columns(stamp))
    summary = case_tables.summary(problem, analysis) | {"withheld_mwh": metered.withheld_mwh}
    rows = {"figures": case_tables.figure_rows(summary)} | order.rows(summary, said)
    rows["price_years"] = loader.price_years(problem, inputs.profiles)
    return rows | {name: frame.to_dicts() for name, frame in frames.items()}


def _analysis(order: Order, problem: Problem, optimiser: Optimiser) -> Analysis:
    if order.design_mw is not None:
        solution = evaluate(problem, _design(problem, order.design_mw))
        return describe(problem, solution, in_depth=order.case_id == 0)
    analysis = analyse(optimiser, problem, in_depth=order.case_id == 0)
    if (export := problem.study.solver.export) and analysis.solution.found:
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
    if not problem.has_hours:
        return False
    if problem.study.output.hourly is not None or not order.is_alone:
        return bool(problem.study.output.hourly)
    rows = sum(problem.prices[scenario.prices].size for scenario in problem.scenarios)
    if rows > HOURLY_ROWS_BY_DEFAULT:
        said.append(f"the hourly table's {rows:,} rows were left out; output.hourly: true keeps it")
    return rows <= HOURLY_ROWS_BY_DEFAULT
