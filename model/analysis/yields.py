"""The P-values of a design's energy at the meter."""

from dataclasses import dataclass

from model.analysis.appraisal import Appraisal
from model.calendar import Floats
from model.finance.risk import YieldLevel, yield_levels
from model.problem import Design, Problem


@dataclass(frozen=True)
class MeteredYield:
    levels: list[YieldLevel]
    # The part of the first year's P50 that is withheld at negative prices.
    withheld_mwh: float


def metered_yield(
    problem: Problem, design: Design, appraisal: Appraisal, p50: Floats, record: Floats
) -> MeteredYield:
    """`p50` is each candidate's long-term kWh/kWp, and `record` its yield by [year, candidate]."""
    scale = 1.0
    if not problem.study.resource.normalise and design.mw.any():
        # The shape years then keep their own yields, and a P50 is the whole record's.
        new_mwh = appraisal.yearly["generated_mwh"] / problem.degradation
        scale = float(p50 @ design.mw / new_mwh.min())
    levels = yield_levels(scale * appraisal.deliverable_mwh, record @ design.mw, problem.study.risk)
    return MeteredYield(levels, scale * float(appraisal.yearly["curtailed_price_mwh"][0]))
