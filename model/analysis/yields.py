"""The P-values of a design's energy at the meter."""

from dataclasses import dataclass

import numpy as np

from model.analysis.appraisal import Appraisal
from model.analysis.losses import output_when_new
from model.finance.risk import Spread, YieldLevel, spread_of, together, yield_levels
from model.plant.sizes import Design
from model.problem import Problem
from model.study.commercial import Risk


@dataclass(frozen=True)
class MeteredYield:
    levels: list[YieldLevel]
    # The part of the first year's P50 that is withheld rather than sold at a loss.
    withheld_mwh: float


def metered_yield(problem: Problem, design: Design, appraisal: Appraisal) -> MeteredYield:
    plant, risk, scale = problem.plant, problem.study.risk or Risk(), 1.0
    parts = list(zip(plant.bus.sources, plant.yields, plant.sizes_mw(design), strict=True))
    p50_mwh = np.array([yields.p50 @ mw for _, yields, mw in parts])
    if not problem.study.resource.normalise and p50_mwh.any():
        # The shape years then keep their own yields, and a P50 is the whole record's.
        when_new = output_when_new(problem, design)
        scale = float(p50_mwh.sum() / np.ma.masked_equal(when_new, 0).min(axis=1).sum())
    # The sun, and all the wind: farms on one connection meet the same winds.
    groups: dict[bool, list[tuple[float, Spread | None]]] = {}
    for (source, yields, mw), mwh in zip(parts, p50_mwh, strict=True):
        given = risk.yearly_variability, list(risk.yield_uncertainty.values())
        if farm := problem.study.wind.get(source.name):
            given = farm.yearly_variability, list(filter(None, [farm.yield_uncertainty]))
        if mwh:
            spread = spread_of(yields.record @ mw, *given)
            groups.setdefault(bool(farm), []).append((mwh / p50_mwh.sum(), spread))
    spreads = [together(group) for group in groups.values()]
    levels = yield_levels(scale * appraisal.deliverable_mwh, spreads)
    return MeteredYield(levels, scale * float(appraisal.yearly["curtailed_price_mwh"][0]))
