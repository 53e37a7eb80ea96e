"""One goal's optimum, by the study's method, within bounds shown not to have cut it off."""

from typing import Any

import numpy as np

from model.optimize import full
from model.optimize.bounds import Bounds, size_bounds
from model.optimize.decomposition import Master
from model.optimize.design import DesignModel
from model.optimize.goal import Deadline, Goal, Optimum
from model.optimize.planes import Valuer
from model.problem import Problem


def maximise(problem: Problem, valuer: Valuer, deadline: Deadline) -> Optimum:
    goal = valuer.goal

    def within(bounds: Bounds) -> Optimum:
        design = DesignModel(problem, bounds)
        if problem.study.solver.method == "full":
            return full.solve(design, goal, deadline)
        return Master(design, valuer, deadline).solve()

    bounds = size_bounds(problem, goal, valuer, floor=0.0)
    optimum = within(bounds)
    if optimum.value < 0:
        # The bounds assumed that some design breaks even, but the limits force a loss.
        wider = size_bounds(problem, goal, valuer, floor=optimum.value)
        if not np.array_equal(wider.candidate_mw, bounds.candidate_mw):
            return within(wider)
    return optimum


def full_model(problem: Problem, goal: Goal, floor: float) -> Any:
    """The interval-by-interval Pyomo model, for export. Some design must be worth `floor`."""
    design = DesignModel(problem, size_bounds(problem, goal, Valuer(problem, goal), floor))
    full.add_operation(design, goal)
    return design.model
