"""One objective's optimum, by the study's method, within bounds shown not to have cut it off."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from model.deadline import Deadline
from model.errors import InfeasibleError, UnboundedError
from model.optimize import monolithic
from model.optimize.benders.cuts import CutGenerator
from model.optimize.benders.master import BendersSolver
from model.optimize.bounds import can_bound_by_a_cut, far_field, size_bounds
from model.optimize.investment import Bounds, Investment
from model.optimize.objective import Objective, requirements
from model.optimize.optimum import Optimum
from model.problem import Problem

# A minimum energy or IRR counts as out of reach when a plant this many times the size that could
# pay for itself, or that would give the energy without any curtailment, does not meet it.
FURTHEST_STRETCH = 100.0


def maximise(problem: Problem, objective: Objective, deadline: Deadline) -> Optimum:
    def within(bounds: Bounds) -> Optimum:
        investment = Investment(problem, bounds, objective.must_build)
        if problem.study.solver.method == "full":
            return monolithic.solve(investment, objective, deadline)
        required = [CutGenerator(problem, each) for each in requirements(problem.study)]
        return BendersSolver(
            investment, CutGenerator(problem, objective), required, deadline
        ).solve()

    bounds = bounds_of(problem, objective, floor=0.0)
    try:
        optimum = within(bounds)
    except InfeasibleError:
        if not requirements(problem.study):
            raise
        optimum = within(bounds := bounds_of(problem, objective, 0.0, FURTHEST_STRETCH))
    if optimum.value < 0:
        # The bounds assumed that some design breaks even, but the limits force a loss.
        wider = bounds_of(problem, objective, floor=optimum.value)
        if np.any(wider.candidate_mw > bounds.candidate_mw) or wider.battery_mw > bounds.battery_mw:
            return within(wider)
    return optimum


def hourly_model(problem: Problem, optimum: Optimum) -> Any:
    """The interval-by-interval Pyomo model whose optimum this is, for export."""
    problem, objective = problem.at(optimum.design), optimum.objective
    bounds = bounds_of(problem, objective, floor=min(optimum.value, 0.0))
    investment = Investment(problem, bounds, objective.must_build)
    monolithic.add_operation(investment, objective)
    return investment.model


def bounds_of(problem: Problem, objective: Objective, floor: float, stretch: float = 1.0) -> Bounds:
    # The mean is at least the value at risk, so its bounds hold for both.
    mean = CutGenerator(problem, replace(objective, risk=None))
    try:
        return size_bounds(problem, mean, floor, stretch)
    except UnboundedError:
        if not can_bound_by_a_cut(problem):
            raise
        # The first MW may pay where a large plant, with its inverter and its tax, does not.
        required = [each for each in requirements(problem.study) if each.counts_costs]
        for each, least in ((objective, floor), *((each, each.floor) for each in required)):
            with suppress(UnboundedError, InfeasibleError):
                cut = maximise(far_field(problem), each, Deadline()).gradient
                return size_bounds(problem, mean, least, stretch, cut)
        raise
