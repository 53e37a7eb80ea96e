"""A case's answer, with the side questions that put it in context."""

from dataclasses import dataclass, field

import numpy as np

from model.optimize import exposure
from model.optimize.solve import Optimiser, Solution
from model.problem import Problem


@dataclass(frozen=True)
class Analysis:
    solution: Solution
    best_single: Solution | None = None
    frontier: dict[float, Solution] = field(default_factory=dict)
    own_optima: list[Solution | None] = field(default_factory=list)


def analyse(optimiser: Optimiser, problem: Problem, *, in_depth: bool) -> Analysis:
    solution = optimiser.optimise(problem)
    if not in_depth:
        return Analysis(solution)
    is_mix = np.count_nonzero(solution.design.mw) > 1
    return Analysis(
        solution,
        optimiser.best_single(problem) if is_mix else solution,
        exposure.frontier(optimiser, problem),
        exposure.own_optima(problem),
    )
