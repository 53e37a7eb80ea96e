"""A solved case's tables about its several generators and its export limit."""

from collections.abc import Callable

import numpy as np
import polars as pl

from model.analysis.case import Analysis
from model.finance.returns import ratio
from publish.tables.case_tables import HYBRID_DAYS, days


def _generators(analysis: Analysis) -> pl.DataFrame:
    if not (generation := analysis.solution.appraisal.generation):
        return pl.DataFrame()
    plant, rows = analysis.problem.plant, []
    for at, (each, mw) in enumerate(
        zip(plant.generators, plant.sizes_mw(analysis.design), strict=True)
    ):
        life = {name: float(flow[at].sum()) for name, flow in generation.monthly.items()}
        rows.append(
            {
                "generator": each.source.name,
                "is_existing": bool(each.source.existing_mw),
                "capacity_mw": float(mw.sum()),
                "turbines": round(mw.sum() / each.unit_mw) if each.unit_mw else None,
                "market_price_per_mwh": ratio(life.pop("market_value"), life["used_mwh"]),
                **life,
            }
        )
    return pl.DataFrame(rows)


def _generator_months(analysis: Analysis) -> pl.DataFrame:
    if not (generation := analysis.solution.appraisal.generation):
        return pl.DataFrame()
    source, year, month = np.indices(generation.monthly["used_mwh"].shape).reshape(3, -1)
    names = np.array([each.name for each in analysis.problem.plant.bus.sources])
    keys = {"generator": names[source], "year": analysis.problem.study.finance.first_year + year}
    flows = {name: flow.ravel() for name, flow in generation.monthly.items()}
    return pl.DataFrame(keys | {"month": month + 1} | flows)


def _hybrid_days(analysis: Analysis) -> pl.DataFrame:
    study = analysis.problem.study
    if not (analysis.in_depth and (study.wind or study.limits.export)):
        return pl.DataFrame()
    frame = days(analysis)
    return frame.select("month", "hour", *(name for name in HYBRID_DAYS if name in frame))


BUILDERS: dict[str, Callable[[Analysis], pl.DataFrame]] = {
    "generators": _generators,
    "generator_months": _generator_months,
    "hybrid_days": _hybrid_days,
}
