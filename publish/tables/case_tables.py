"""A solved case as rows of the result tables, without the keys that name its run."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl

from model.analysis import Analysis
from model.analysis.appraisal import Appraisal
from model.analysis.losses import loss_table
from model.analysis.typical_days import start_hours, typical_days
from model.calendar import Floats
from model.dispatch.dispatch import simulate
from model.optimize.solve import Solution
from model.plant.land import allocate
from model.problem import Design, Problem
from model.resource.candidates import as_written
from model.study import as_text
from publish.schema.registry import FIGURES
from publish.tables.curated import real_intervals, utc


def parameter_rows(parameters: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            "key": key,
            "value_text": as_text(value),
            "value_number": float(value) if type(value) in (int, float) else None,
        }
        for key, value in parameters.items()
    ]


def figure_rows(summary: dict[str, Any]) -> list[dict[str, Any]]:
    """Take out of a summary the figures that have no column in `cases`."""
    values = {figure: summary.pop(figure.name, None) for figure in FIGURES}
    return [
        {"name": figure.name, "value": value, "unit": figure.unit}
        for figure, value in values.items()
        if value is not None
    ]


def summary(problem: Problem, analysis: Analysis) -> dict[str, Any]:
    solution, single = analysis.solution, analysis.best_single
    row = (
        solution.appraisal.figures
        | analysis.figures
        | analysis.battery
        | {
            "status": solution.status,
            "gap": solution.gap,
            "solve_seconds": solution.solve_seconds,
            "simplicity_cost": solution.simplicity_cost,
        }
    )
    if solution.margins:
        row["value_per_extra_poi_mw"] = solution.margins.per_poi_mw
        row["value_per_extra_ha"] = max(solution.margins.per_ha.values(), default=None)
    if single and not single.design.is_empty:
        row["best_single"] = problem.candidates[single.design.mw.argmax()].name
        row["best_single_mw"] = single.design.mw.max()
        row["best_single_objective"] = single.appraisal.objective
    return row


def details(
    problem: Problem, analysis: Analysis, yield_stages: Mapping[str, Floats]
) -> dict[str, pl.DataFrame]:
    solution = analysis.solution
    return {
        "capacity": _capacity(problem, analysis, np.sum(list(yield_stages.values()), axis=0)),
        "land": _land(problem, solution),
        "losses": _losses(problem, solution, yield_stages),
        "monthly": _monthly(problem, solution.appraisal),
    }


def _capacity(problem: Problem, analysis: Analysis, p50_kwh_per_kwp: Floats) -> pl.DataFrame:
    shown = ("structure", "tilt_deg", "azimuth_deg", "gcr", "bifaciality")
    rows = [
        {"candidate": c.name, "configuration": c.configuration}
        | {key: getattr(c.layout, key) for key in shown}
        for c in problem.candidates
    ]
    mw, gap = analysis.solution.design.mw, analysis.entry_gap_per_mw
    frame = pl.DataFrame(rows, infer_schema_length=None).with_columns(
        p50_kwh_per_kwp=p50_kwh_per_kwp,
        area_ha_per_mw=problem.area_ha_per_mw,
        capacity_mw=mw,
        land_ha=mw * problem.area_ha_per_mw,
        entry_gap_per_mw=pl.Series(gap, nan_to_null=True),
    )
    return frame[as_written(problem.study)]


def _land(problem: Problem, solution: Solution) -> pl.DataFrame:
    per_ha = solution.margins.per_ha if solution.margins else {}
    rows = [
        (parcel, structure, land_ha, per_ha.get(parcel))
        for (parcel, structure), land_ha in allocate(problem, solution.design).items()
    ]
    schema = ["parcel", "structure", "land_ha", "value_per_extra_ha"]
    return pl.DataFrame(rows, schema=schema, orient="row")


def _losses(problem: Problem, solution: Solution, stages: Mapping[str, Floats]) -> pl.DataFrame:
    table = loss_table(problem, solution.design, solution.appraisal, stages)
    change = np.array(list(table.values()), dtype=float)
    return pl.DataFrame(
        {
            "position": np.arange(len(table)),
            "stage": list(table),
            "change_mwh": change,
            "remaining_mwh": change.cumsum(),
        }
    )


def _monthly(problem: Problem, appraisal: Appraisal) -> pl.DataFrame:
    years = problem.study.finance.years
    return pl.DataFrame(
        {"year": np.repeat(years, 12), "month": np.tile(np.arange(1, 13), len(years))}
        | {
            name: np.tensordot(problem.probability, flow, 1).ravel()
            for name, flow in appraisal.monthly.items()
        }
    )


def days(problem: Problem, design: Design) -> pl.DataFrame:
    means = typical_days(problem, design)
    month, step = np.indices(means["sold_mw"].shape).reshape(2, -1)
    keys = {"month": month + 1, "hour": start_hours(problem.study)[step]}
    return pl.DataFrame(keys | {name: mean.ravel() for name, mean in means.items()})


def hourly(problem: Problem, design: Design) -> Iterator[pl.DataFrame]:
    """One frame per scenario, so that memory does not grow with their number."""
    study = problem.study
    time, places = real_intervals(study.finance.years, study.step_minutes, study.phase_minutes)
    for scenario in problem.scenarios:
        intervals = simulate(problem, design, scenario)
        columns = {name: flow.ravel()[places] for name, flow in vars(intervals).items()}
        price = problem.prices[scenario.prices].ravel()[places]
        frame = pl.DataFrame({"time": utc(time), "price_per_mwh": price} | columns)
        yield frame.drop_nans("price_per_mwh").with_columns(
            prices=pl.lit(scenario.prices), weather_year=pl.lit(scenario.weather_year)
        )
