"""The study's objective as one solve, or for a ratio as a short sequence of them."""

from dataclasses import replace

from model.deadline import Deadline
from model.optimize.maximise import maximise
from model.optimize.objective import Objective, in_money
from model.optimize.optimum import Optimum
from model.optimize.value import value_of
from model.problem import Problem
from model.study import RATIOS

MOST_STEPS = 50
NO_RATIO = "no design has a positive {}, so there is no best one, and this one is a fallback"


def best_design(problem: Problem, deadline: Deadline) -> Optimum:
    if problem.study.finance.objective in RATIOS:
        return _dinkelbach(problem, deadline)
    return maximise(problem, in_money(problem.study), deadline)


def _dinkelbach(problem: Problem, deadline: Deadline) -> Optimum:
    """At the best ratio so far, any design that is worth more than 0 has a better one."""
    rate, name = problem.study.finance.discount_rate, problem.study.finance.objective
    first = {"lcoe": Objective(rate, 1.0, must_build=True), "irr": Objective(0.0)}
    best, tried = maximise(problem, first.get(name, Objective(rate)), deadline), set()
    for _ in range(MOST_STEPS):
        valuation = value_of(problem, best.design)
        ratio = valuation.objective
        if ratio is None or ratio <= 0:
            # Below a rate of 0 the weights rise, and value after tax is no longer concave.
            return replace(
                best, why_unproven=NO_RATIO.format(name.upper().replace("_PER_", " per "))
            )
        if ratio in tried:
            # The bound favours a dispatch that no battery can follow, so the steps have stalled.
            break
        tried.add(ratio)
        at_ratio = {"irr": Objective(ratio), "lcoe": Objective(rate, ratio)}
        objective = at_ratio.get(name, Objective(rate, capex_charge=ratio))
        objective = replace(objective, must_build=True, scale=valuation.capex)
        rival = maximise(problem, objective, deadline)
        optimum = Optimum(best.design, objective, 0.0, max(rival.bound, 0.0))
        # Against the rival's own CAPEX, so that a small plant with a better ratio still counts.
        least_gain = problem.study.solver.gap / 10 * problem.sizes_of(rival.design)["capex"]
        if rival.value <= least_gain or deadline.is_past:
            break
        best = rival
    return optimum
