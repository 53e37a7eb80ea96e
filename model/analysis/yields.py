"""The P-values of a design's energy at the meter."""

from dataclasses import dataclass

from model.analysis.appraisal import Appraisal
from model.analysis.losses import output_when_new
from model.finance.risk import YieldLevel, yield_levels
from model.plant.sizes import Design
from model.problem import Problem


@dataclass(frozen=True)
class MeteredYield:
    levels: list[YieldLevel]
    # The part of the first year's P50 that is withheld rather than sold at a loss.
    withheld_mwh: float


def metered_yield(problem: Problem, design: Design, appraisal: Appraisal) -> MeteredYield:
    p50, record, scale = problem.plant.yields.p50, problem.plant.yields.record, 1.0
    if not problem.study.resource.normalise and design.mw.any():
        # The shape years then keep their own yields, and a P50 is the whole record's.
        scale = float(p50 @ design.mw / output_when_new(problem, design).min())
    levels = yield_levels(scale * appraisal.deliverable_mwh, record @ design.mw, problem.study.risk)
    return MeteredYield(levels, scale * float(appraisal.yearly["curtailed_price_mwh"][0]))
