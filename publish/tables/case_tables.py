"""A solved case as rows of the result tables, without the keys that name its run."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl

from model.analysis.appraisal import reported_flows
from model.analysis.case import Analysis
from model.analysis.losses import loss_table
from model.analysis.typical_days import start_hours, typical_days
from model.dispatch.flows import REPORTED
from model.plant.limits import binding_limits
from model.resource.candidates import as_written
from model.study import as_text
from publish.schema.registry import FIGURES
from publish.tables.curated import real_intervals, utc

# These columns of the typical days have a table of their own.
HYBRID_DAYS = ("wind_mw", "export_limit_mw")


def parameter_rows(parameters: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            "key": key,
            "value_text": as_text(value),
            "value_number": float(value) if type(value) in (int, float) else None,
        }
        for key, value in parameters.items()
    ]


def _figures(analysis: Analysis) -> pl.DataFrame:
    values = analysis.figures | analysis.battery | analysis.export_limit
    values |= analysis.plan.figures if analysis.plan else {}
    rows = [(each.name, values.get(each.name), each.unit) for each in FIGURES]
    return pl.DataFrame(
        [row for row in rows if row[1] is not None], ["name", "value", "unit"], orient="row"
    )


def summary(analysis: Analysis) -> dict[str, Any]:
    """Its row of `cases`."""
    solution, single = analysis.solution, analysis.best_single
    row = analysis.figures | analysis.battery
    row |= {
        key: getattr(solution, key) for key in ("status", "gap", "solve_seconds", "simplicity_cost")
    }
    if prices := solution.shadow_prices:
        row["value_per_extra_poi_mw"] = prices.per_poi_mw
        row["value_per_extra_ha"] = max(prices.per_ha.values(), default=None)
    plant = analysis.problem.plant
    if single and (solar_mw := single.design.mw[plant.is_solar]).any():
        row["best_single"] = plant.candidates[solar_mw.argmax()].name
        row["best_single_mw"] = solar_mw.max()
        row["best_single_objective"] = single.valuation.objective
    elsewhere = {each.name for each in FIGURES}
    return {key: value for key, value in row.items() if key not in elsewhere}


def _in_written_order(analysis: Analysis) -> list[int]:
    """The study's candidates as it lists them, then those of other generators."""
    own = as_written(analysis.problem.study)
    return [*own, *range(len(own), len(analysis.design.mw))]


def built_mw(analysis: Analysis) -> dict[str, float]:
    candidates, mw = analysis.problem.plant.candidates, analysis.design.mw.tolist()
    new = {candidates[j].name: mw[j] for j in _in_written_order(analysis) if mw[j] > 0}
    return new | {row["candidate"]: row["capacity_mw"] for row in _existing(analysis)}


def _existing(analysis: Analysis) -> list[dict[str, Any]]:
    """Their rows of `capacity`."""
    problem = analysis.problem
    return [
        {"candidate": name, "configuration": name, "structure": "wind"}
        | {"p50_kwh_per_kwp": float(problem.wind[name].yields.p50[0]), "capacity_mw": mw}
        | {"area_ha_per_mw": farm.area_ha_per_mw, "land_ha": mw * farm.area_ha_per_mw}
        for name, farm in problem.study.wind.items()
        if (mw := farm.existing_mw)
    ]


def _capacity(analysis: Analysis) -> pl.DataFrame:
    plant, mw = analysis.problem.plant, analysis.design.mw
    shown = ("structure", "tilt_deg", "azimuth_deg", "gcr", "bifaciality")
    rows = [
        {"candidate": c.name, "configuration": c.configuration}
        | {key: getattr(c.layout, key) for key in (shown if is_solar else shown[:1])}
        for c, is_solar in zip(plant.candidates, plant.is_solar, strict=True)
    ]
    land_ha, per_mw = plant.land.taken_ha(mw), plant.land.least_ha_per_mw.copy()
    np.divide(land_ha, mw, out=per_mw, where=(mw > 0) & plant.land.is_uneven)
    frame = pl.DataFrame(rows, infer_schema_length=None).with_columns(
        p50_kwh_per_kwp=plant.p50_mwh_per_mw,
        area_ha_per_mw=per_mw,
        capacity_mw=mw,
        land_ha=land_ha,
        entry_gap_per_mw=pl.Series(analysis.entry_gap_per_mw, nan_to_null=True),
    )
    frame = frame[_in_written_order(analysis)]
    if existing := _existing(analysis):
        return pl.concat([frame, pl.DataFrame(existing)], how="diagonal_relaxed")
    return frame


def _binding_limits(analysis: Analysis) -> pl.DataFrame:
    found = binding_limits(
        analysis.problem.plant, analysis.design, analysis.solution.appraisal.valuation
    )
    return pl.DataFrame(list(found.items()), ["key", "value"], orient="row")


def _losses(analysis: Analysis) -> pl.DataFrame:
    table = loss_table(analysis.problem, analysis.design, analysis.solution.appraisal)
    change = np.array(list(table.values()), dtype=float)
    return pl.DataFrame(
        {
            "position": np.arange(len(table)),
            "stage": list(table),
            "change_mwh": change,
            "remaining_mwh": change.cumsum(),
        }
    )


def _monthly(analysis: Analysis) -> pl.DataFrame:
    problem, years = analysis.problem, analysis.problem.study.finance.years
    return pl.DataFrame(
        {"year": np.repeat(years, 12), "month": np.tile(np.arange(1, 13), len(years))}
        | {
            name: np.tensordot(problem.probability, flow, 1).ravel()
            for name, flow in analysis.solution.appraisal.monthly.items()
        }
    )


def _typical_days(analysis: Analysis) -> pl.DataFrame:
    if not (analysis.in_depth and analysis.problem.has_hours):
        return pl.DataFrame()
    return days(analysis).drop(HYBRID_DAYS, strict=False)


def days(analysis: Analysis) -> pl.DataFrame:
    means = typical_days(analysis.problem, analysis.solution.appraisal)
    month, step = np.indices(means["sold_mw"].shape).reshape(2, -1)
    keys = {"month": month + 1, "hour": start_hours(analysis.problem.study)[step]}
    return pl.DataFrame(keys | {name: mean.ravel() for name, mean in means.items()})


def hourly(analysis: Analysis) -> Iterator[pl.DataFrame]:
    """One frame per scenario, so that memory does not grow with their number."""
    problem, study, bus = analysis.problem, analysis.problem.study, analysis.problem.plant.bus
    time, places = real_intervals(study.finance.years, study.step_minutes, study.phase_minutes)
    for scenario in problem.scenarios:
        flows = reported_flows(problem, problem.operate(analysis.design, scenario))
        price = problem.prices[scenario.prices].ravel()[places]
        exists = ~np.isnan(price)
        kept, none = places[exists], np.zeros(exists.sum())
        columns = {
            name: bus.by_slot(flows[name]).take(kept) if name in flows else none
            for name in (*REPORTED, "stored_mwh")
        }
        frame = pl.DataFrame({"time": utc(time[exists]), "price_per_mwh": price[exists]} | columns)
        yield frame.with_columns(
            prices=pl.lit(scenario.prices), weather_year=pl.lit(scenario.weather_year)
        )


BUILDERS: dict[str, Callable[[Analysis], pl.DataFrame]] = {
    "figures": _figures,
    "capacity": _capacity,
    "binding_limits": _binding_limits,
    "losses": _losses,
    "monthly": _monthly,
    "typical_days": _typical_days,
}
