"""The study's objective as one goal, or for a ratio as a short sequence of them."""

from dataclasses import dataclass, replace

from model.analysis.appraisal import appraise
from model.optimize.maximise import Search
from model.optimize.objective import Deadline, Goal, Optimum
from model.plant.costs import design_cost
from model.problem import Problem
from model.study import RATIOS
from model.tolerances import ABS_GAP

MOST_RATIO_STEPS = 50
NO_RATIO = "no design has a positive {}, so there is no best one, and this one is a fallback"


@dataclass(frozen=True)
class Found:
    """The optimum, with the goal under which its value and its bound hold."""

    goal: Goal
    optimum: Optimum
    # Why there is no proof, where there is none.
    doubt: str | None = None

    def gap(self, tolerance: float) -> float:
        """The most by which a design could be better, as a share. Small change is within any."""
        open_money = max(0.0, self.optimum.bound - self.optimum.value)
        least = ABS_GAP / tolerance if open_money <= ABS_GAP else ABS_GAP
        return open_money / max(abs(self.optimum.value), self.goal.scale, least)


def best_design(search: Search, problem: Problem, deadline: Deadline) -> Found:
    finance, risk = problem.study.finance, problem.study.risk
    if finance.objective in RATIOS:
        return _best_ratio(search, problem, deadline)
    goal = Goal(finance.objective_rate, risk=risk if risk and risk.weight else None)
    return Found(goal, search.maximise(problem, goal, deadline))


def _best_ratio(search: Search, problem: Problem, deadline: Deadline) -> Found:
    """Dinkelbach: at the best ratio so far, any design that is worth more than 0 beats it."""
    finance, tolerance = problem.study.finance, problem.study.solver.gap
    rate, objective = finance.discount_rate, finance.objective
    goal = (
        Goal(rate, 1.0, must_build=True)
        if objective == "lcoe"
        else Goal(0.0 if objective == "irr" else rate)
    )
    best = search.maximise(problem, goal, deadline)
    tried = set()
    for _ in range(MOST_RATIO_STEPS):
        figures = appraise(problem, best.design).figures
        ratio = figures["objective"]
        if ratio is None or ratio <= 0:
            # Below a rate of 0 the weights rise, and value after tax is no longer concave.
            return Found(goal, best, NO_RATIO.format(objective.upper().replace("_PER_", " per ")))
        if ratio in tried:
            # The bound favours a dispatch that no battery can follow, so the steps have stalled.
            break
        tried.add(ratio)
        goals = {"irr": Goal(ratio), "lcoe": Goal(rate, ratio)}
        at_ratio = goals.get(objective, Goal(rate, capex_charge=ratio))
        goal = replace(at_ratio, must_build=True, scale=figures["capex"])
        rival = search.maximise(problem, goal, deadline)
        found = Found(goal, Optimum(best.design, 0.0, max(rival.bound, 0.0)))
        # Against the rival's own CAPEX, so that a small plant with a better ratio still counts.
        rival_capex = design_cost(problem, rival.design, "capex")
        if rival.value <= tolerance / 10 * rival_capex or not deadline.seconds_left:
            break
        best = rival
    return found
