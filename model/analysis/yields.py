"""The P-values of a design's energy at the meter."""

from dataclasses import dataclass

import numpy as np

from model.analysis.appraisal import Appraisal
from model.analysis.losses import output_when_new
from model.analysis.spreads import spreads_of
from model.dispatch.flows import deliverable
from model.finance.risk import YieldLevel, yield_levels
from model.plant.sizes import Design
from model.problem import Problem


@dataclass(frozen=True)
class MeteredYield:
    levels: list[YieldLevel]
    # The part of the first year's P50 that is withheld rather than sold at a loss.
    withheld_mwh: float


def metered_yield(problem: Problem, design: Design, appraisal: Appraisal) -> MeteredYield:
    plant, life, scale = problem.plant, problem.study.finance.life, 1.0
    pairs = zip(plant.yields, plant.sizes_mw(design), strict=True)
    p50_mwh = sum(float(yields.p50 @ mw) for yields, mw in pairs)
    if not problem.study.resource.normalise and p50_mwh:
        # The shape years then keep their own yields, and a P50 is the whole record's.
        when_new = output_when_new(problem, design)
        if life.has_part_years:
            # The two part years make a whole one.
            when_new = np.column_stack(
                [when_new[:, life.whole], when_new[:, [0, -1]].sum(axis=1) * (when_new[:, -1] > 0)]
            )
        scale = float(p50_mwh / np.ma.masked_equal(when_new, 0).min(axis=1).sum())
    mwh, withheld_mwh = (
        scale * life.by_year_of_operation(np.tensordot(problem.probability, flow, 1))
        for flow in (deliverable(appraisal.monthly), appraisal.monthly["curtailed_price_mwh"])
    )
    return MeteredYield(yield_levels(mwh, spreads_of(problem, design)), float(withheld_mwh[0]))
