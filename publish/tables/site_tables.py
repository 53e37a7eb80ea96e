"""A solved site's tables of bills and of sizes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

from model.analysis.case import Analysis


def _bills(analysis: Analysis) -> pl.DataFrame:
    if (bills := analysis.solution.appraisal.bills) is None:
        return pl.DataFrame()
    years = analysis.problem.study.finance.years
    when = {"year": np.repeat(years, 12), "month": np.tile(np.arange(1, 13), len(years))}
    return pl.concat(
        pl.DataFrame(when | {name: value.ravel() for name, value in charges.items()})
        .cast(dict.fromkeys(charges, pl.Float64))
        .with_columns(stage=pl.lit(stage), billed_kwh=1000 * pl.col("billed_mwh"))
        .drop("billed_mwh")
        for stage, charges in (("before", bills.today), ("after", bills.after))
    )


def _contracted_power(analysis: Analysis) -> pl.DataFrame:
    bills, tariff = analysis.solution.appraisal.bills, analysis.problem.study.tariff
    if not (bills and tariff):
        return pl.DataFrame()
    contracts = {
        "today_kw": tariff.contracted_kw,
        "without_plant_kw": bills.contract_kw,
        "contracted_kw": analysis.design.contracted_kw or bills.contract_kw,
    }
    power = pl.DataFrame({name: np.array(kw, dtype=float) for name, kw in contracts.items()})
    return power.with_row_index("period", 1)


def _frame(rows: list[dict[str, Any]] | None) -> pl.DataFrame:
    return pl.DataFrame(rows or [], infer_schema_length=None)


BUILDERS: dict[str, Callable[[Analysis], pl.DataFrame]] = {
    "bills": _bills,
    "contracted_power": _contracted_power,
    "size_map": lambda analysis: _frame(analysis.size_map),
    "uncertainty_curve": lambda analysis: _frame(
        analysis.sizing.curve if analysis.sizing else None
    ),
    "uncertainty_choices": lambda analysis: _frame(
        analysis.sizing.choices if analysis.sizing else None
    ),
}
