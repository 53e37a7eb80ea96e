"""A solved site's tables of bills and of sizes."""

import numpy as np
import polars as pl

from model.analysis import Analysis
from model.offtake.retail.meter import site_of
from model.problem import Problem


def details(problem: Problem, analysis: Analysis) -> dict[str, pl.DataFrame]:
    solution = analysis.solution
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
    rows = {"size_map": analysis.size_map}
    if sizing := analysis.sizing:
        rows |= {"uncertainty_curve": sizing.curve, "uncertainty_choices": sizing.choices}
    return tables | {
        name: pl.DataFrame(part, infer_schema_length=None) for name, part in rows.items()
    }
