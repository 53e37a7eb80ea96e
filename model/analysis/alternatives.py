"""How flat the optimum is: the same mix at other sizes, and the best designs of other kinds."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from model.errors import NoOptimumError
from model.finance.cashflow import discount_weights
from model.optimize.objective import Deadline
from model.optimize.solve import Optimiser, Solution, decomposed
from model.plant.limits import broken_limits
from model.problem import Design, Problem

SCALES = (0.6, 0.7, 0.8, 0.9, 0.95, 1.0, 1.05, 1.1, 1.2, 1.3, 1.4)
MOST_RIVALS = 5


@dataclass(frozen=True)
class Resized:
    # None where nothing is built.
    scale: float | None
    total_mw: float
    npv: float
    is_within_limits: bool


def resized(optimiser: Optimiser, problem: Problem, solution: Solution) -> list[Resized]:
    """The NPV with every candidate's MW scaled, and the inverter and battery as they are."""
    if solution.design.is_empty or problem.demand:
        return []
    found = []
    for scale in SCALES:
        design: Design = replace(solution.design, mw=scale * solution.design.mw)
        cash, deliverable_mwh = optimiser.search.outcome(problem, design)
        npv = float(discount_weights(problem.study.finance) @ cash.net)
        fits = not broken_limits(problem, design, cash, deliverable_mwh)
        found.append(Resized(scale, float(design.mw.sum()), npv, fits))
    return found


def rivals(
    optimiser: Optimiser, problem: Problem, solution: Solution, deadline: Deadline
) -> dict[str, Solution]:
    """The best design from one configuration alone, for those built or nearest to being built."""
    study, margins = problem.study, solution.margins
    gap = np.where(solution.design.mw > 0, -np.inf, margins.entry_gap_per_mw if margins else 0.0)
    nearest = dict.fromkeys(
        problem.candidates[j].configuration for j in np.argsort(gap, kind="stable")
    )
    allowed = [name for name in nearest if study.configurations[name].max_mw != 0]
    found = {}
    for name in allowed[:MOST_RIVALS] if len(allowed) > 1 else []:
        if deadline.is_past:
            break
        alone = study
        for other in study.configurations.keys() - {name}:
            alone = alone.changed("configurations", other, "max_mw", to=0.0)
        with suppress(NoOptimumError):
            found[name] = optimiser.optimise(decomposed(problem, alone), deadline)
    return found
