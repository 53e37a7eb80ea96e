"""The limits that are linear in MW, as rows that the MIP and the checks share."""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import discount_weights
from model.land import demands, parcels_of
from model.problem import Design, Problem
from model.results import Appraisal
from model.study import Study

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Limit:
    """`per_mw · mw` is at most `value`, or at least it if `is_floor`."""

    key: str
    per_mw: Floats
    value: float
    is_floor: bool = False
    # For a limit on land: the parcels whose area it is.
    parcels: tuple[str, ...] = ()

    def excess(self, mw: Floats) -> float:
        """How far these sizes are on the wrong side."""
        return (float(self.per_mw @ mw) - self.value) * (-1 if self.is_floor else 1)


def size_range_kw(study: Study) -> tuple[float, float]:
    """The field's least and most, by the study's limits and the rules of tariff and incentives."""
    sections = (study.limits, study.tariff, study.incentives)
    caps = [part.max_kw for part in sections if part and part.max_kw is not None]
    return study.limits.min_kw, min(caps, default=np.inf)


def linear_limits(problem: Problem) -> list[Limit]:
    study = problem.study
    rows, parcels = [], parcels_of(problem)
    for names, per_mw in demands(problem).items():
        key = f"limits.parcels ({' + '.join(names) or 'none allows its structure'})"
        key = key if study.limits.parcels else "limits.area_ha"
        rows.append(Limit(key, per_mw, sum(parcels[n].area_ha for n in names), parcels=names))
    least_kw, most_kw = size_range_kw(study)
    every = np.ones(len(problem.candidates))
    if least_kw:
        rows.append(Limit("limits.min_kw", every, least_kw / 1000, is_floor=True))
    if np.isfinite(most_kw):
        key = "limits.max_kw" if most_kw == study.limits.max_kw else "the scheme's largest plant"
        rows.append(Limit(key, every, most_kw / 1000))
    cover = np.array([candidate.layout.gcr or 1.0 for candidate in problem.candidates])
    owner = np.array([candidate.configuration for candidate in problem.candidates])
    for name, entry in study.configurations.items():
        key = f"configurations.{name}"
        if entry.area_m2 is not None:
            m2_per_mw = (owner == name) * 1000 / entry.module_efficiency / cover
            rows.append(Limit(f"{key}.area_m2", m2_per_mw, entry.area_m2))
        if entry.max_mw is not None:
            rows.append(Limit(f"{key}.max_mw", 1.0 * (owner == name), entry.max_mw))
        if entry.min_mw:
            rows.append(Limit(f"{key}.min_mw", 1.0 * (owner == name), entry.min_mw, is_floor=True))
    return rows


def broken_limits(problem: Problem, design: Design) -> list[str]:
    """A sentence for each limit that the design breaks."""
    broken = []
    for limit in linear_limits(problem):
        if limit.excess(design.mw) > TOLERANCE * max(1.0, limit.value):
            used = limit.per_mw @ design.mw
            broken.append(f"the design has {used:,.6g} where {limit.key} is {limit.value:,.6g}")
    return broken + broken_blocks(problem, design, TOLERANCE)


def broken_blocks(problem: Problem, design: Design, tolerance: float) -> list[str]:
    broken = []
    most, count = problem.study.limits.max_configurations, np.count_nonzero(design.mw)
    if most and count > most:
        broken.append(f"the design has {count} where limits.max_configurations is {most}")
    block_mw = problem.study.limits.min_block_mw
    smallest_mw = design.mw[design.mw > 0].min(initial=np.inf)
    if smallest_mw < block_mw * (1 - tolerance):
        broken.append(
            f"the design has {smallest_mw:,.6g} where limits.min_block_mw is {block_mw:g}"
        )
    return broken


def broken_requirements(problem: Problem, appraisal: Appraisal) -> list[str]:
    """The same for the limits on a design's results."""
    limits, capex, broken = problem.study.limits, appraisal.figures["capex"], []
    if limits.max_capex is not None and capex > limits.max_capex * (1 + TOLERANCE) + TOLERANCE:
        broken.append(
            f"the design costs {capex:,.0f} where limits.max_capex is {limits.max_capex:,.0f}"
        )
    if limits.min_irr is not None:
        npv = discount_weights(problem.study.finance, limits.min_irr) @ appraisal.cash.net
        if npv < -TOLERANCE * max(capex, 1.0):
            broken.append(f"the design's IRR is under limits.min_irr, {limits.min_irr:g}")
    least_mwh, wanted_mwh = appraisal.deliverable_mwh.min(), limits.min_yearly_mwh or 0.0
    if wanted_mwh and least_mwh < wanted_mwh * (1 - TOLERANCE) - 1e-4:
        broken.append(
            f"the design has a year of {least_mwh:,.0f} "
            f"where limits.min_yearly_mwh is {wanted_mwh:,.0f}"
        )
    return broken
