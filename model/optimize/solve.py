"""Solve a case, and hold the solver's answer against a plain recomputation."""

import time
from dataclasses import dataclass, replace

from model.errors import InfeasibleError, SolverError, UnboundedError
from model.finance.cashflow import objective_weights
from model.limits import broken_limits
from model.optimize import conflicts
from model.optimize.goal import Deadline, Goal, Optimum
from model.optimize.search import maximise
from model.problem import Design, Problem
from model.results import Appraisal, appraise
from model.study import Study

# A gap or a disagreement under this much money does not count.
PETTY = 1.0


@dataclass(frozen=True)
class Solution:
    design: Design
    appraisal: Appraisal
    status: str
    gap: float | None
    solve_seconds: float
    warnings: tuple[str, ...] = ()


def goal_of(problem: Problem) -> Goal:
    return Goal(objective_weights(problem.study.finance))


def optimise(problem: Problem) -> Solution:
    started = time.perf_counter()
    solver = problem.study.solver
    try:
        optimum = maximise(problem, goal_of(problem), Deadline(solver.time_limit_seconds))
    except InfeasibleError:
        raise InfeasibleError(_conflict(problem)) from None
    seconds = time.perf_counter() - started
    appraisal = appraise(problem, optimum.design)
    _verify(problem, optimum, appraisal)
    open_money = max(0.0, optimum.bound - optimum.value)
    gap = open_money / max(abs(optimum.value), PETTY / solver.gap)
    status = "optimal" if gap <= solver.gap else "best_found"
    return Solution(optimum.design, appraisal, status, gap, seconds)


def evaluate(problem: Problem, design: Design) -> Solution:
    started = time.perf_counter()
    appraisal = appraise(problem, design)
    seconds = time.perf_counter() - started
    warnings = tuple(broken_limits(problem, design))
    return Solution(design, appraisal, "evaluated", None, seconds, warnings)


def best_single(problem: Problem) -> Solution | None:
    """The best design of one candidate alone, or None if the limits rule that out."""
    study = problem.study.changed("limits", "max_configurations", to=1)
    try:
        return optimise(
            replace(problem, study=study.changed("solver", "method", to="decomposition"))
        )
    except InfeasibleError:
        return None


def _verify(problem: Problem, optimum: Optimum, appraisal: Appraisal) -> None:
    faults = broken_limits(problem, optimum.design)
    allowed = max(PETTY, 1e-6 * float(appraisal.cash.revenue.sum()))
    # A full model stopped early may hold a dispatch worse than its design allows.
    if not optimum.value - allowed <= appraisal.objective <= optimum.bound + allowed:
        faults.append(
            f"the solver values it at {optimum.value:,.2f}, "
            f"the recomputation at {appraisal.objective:,.2f}"
        )
    if faults:
        raise SolverError(f"the design failed its check: {'; '.join(faults)}. Please report this")


def _conflict(problem: Problem) -> str:
    def is_feasible(study: Study) -> bool:
        trial = replace(problem, study=study.changed("solver", "method", to="decomposition"))
        try:
            maximise(trial, goal_of(trial), Deadline(None))
        except InfeasibleError:
            return False
        except UnboundedError:
            pass
        return True

    return conflicts.explain(problem.study, is_feasible)
