"""A solved site's tables of bills and of sizes."""

import numpy as np
import polars as pl

from model.meter import outlook
from model.meter.site import site_of
from model.optimize.solve import Solution
from model.problem import Problem


def details(problem: Problem, solution: Solution, *, in_depth: bool) -> dict[str, pl.DataFrame]:
    if (bills := solution.appraisal.bills) is None:
        return {}
    site, design, years = site_of(problem), solution.design, problem.study.finance.years
    when = {"year": np.repeat(years, 12), "month": np.tile(np.arange(1, 13), len(years))}
    stages = [
        pl.DataFrame(when | {name: value.ravel() for name, value in charges.items()})
        .cast(dict.fromkeys(charges, pl.Float64))
        .with_columns(stage=pl.lit(stage), billed_kwh=1000 * pl.col("billed_mwh"))
        .drop("billed_mwh")
        for stage, charges in (("before", bills.today), ("after", bills.after))
    ]
    contracts = {
        "today_kw": site.tariff.contracted_kw,
        "without_plant_kw": site.contract_kw,
        "contracted_kw": design.contracted_kw or site.contract_kw,
    }
    power = pl.DataFrame({name: np.array(kw, dtype=float) for name, kw in contracts.items()})
    tables = {"bills": pl.concat(stages), "contracted_power": power.with_row_index("period", 1)}
    if not in_depth:
        return tables
    size_mw = float(design.mw.sum())
    curve = [
        {"scale": row["total_mw"] / size_mw if size_mw else None}
        | {key: row[key] for key in ("total_mw", "npv", "is_within_limits")}
        for row in outlook.size_curve(problem, design)
    ]
    rows = {"size_curve": curve, "size_map": outlook.size_map(problem, design)}
    if sizing := outlook.sizing(problem, design):
        rows |= {"uncertainty_curve": sizing.curve, "uncertainty_choices": sizing.choices}
    return tables | {
        name: pl.DataFrame(part, infer_schema_length=None) for name, part in rows.items()
    }
