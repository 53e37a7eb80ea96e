"""Solve a case, and hold the solver's answer against a plain recomputation."""

import time
from dataclasses import dataclass, replace

from model.errors import InfeasibleError, SolverError, UnboundedError
from model.finance.cashflow import objective_weights
from model.limits import broken_limits
from model.optimize import conflicts
from model.optimize.goal import Deadline, Goal, Margins, Optimum
from model.optimize.planes import Valuer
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
    margins: Margins | None = None
    # What the limits on the number and the size of blocks take off the objective.
    simplicity_cost: float | None = None
    warnings: tuple[str, ...] = ()


def goal_of(problem: Problem) -> Goal:
    return Goal(objective_weights(problem.study.finance))


class Optimiser:
    """Solves a problem and its variants of limits and costs, which share their planes."""

    def __init__(self) -> None:
        self._valuer: Valuer | None = None

    def optimise(self, problem: Problem) -> Solution:
        started = time.perf_counter()
        solver, limits = problem.study.solver, problem.study.limits
        deadline = Deadline(solver.time_limit_seconds)
        valuer = self._valuer = self._valuer or Valuer(problem, goal_of(problem))
        free = problem.study.changed("limits", "max_configurations", to=None)
        free = free.changed("limits", "min_block_mw", to=0.0)
        try:
            optimum = best = maximise(replace(problem, study=free), valuer, deadline)
            if broken_limits(problem, best.design):
                optimum = maximise(problem, valuer, deadline)
        except InfeasibleError:
            raise InfeasibleError(_conflict(problem)) from None
        seconds = time.perf_counter() - started
        appraisal = appraise(problem, optimum.design)
        _verify(problem, optimum, appraisal)
        open_money = max(0.0, min(optimum.bound, best.bound) - optimum.value)
        gap = open_money / max(abs(optimum.value), PETTY / solver.gap)
        status = "optimal" if gap <= solver.gap else "best_found"
        is_kept_simple = limits.max_configurations or limits.min_block_mw
        cost = max(0.0, best.value - optimum.value) if is_kept_simple else None
        return Solution(optimum.design, appraisal, status, gap, seconds, optimum.margins, cost)

    def best_single(self, problem: Problem) -> Solution | None:
        """The best design of one candidate alone, or None if the limits rule that out."""
        study = problem.study.changed("limits", "max_configurations", to=1)
        study = study.changed("solver", "method", to="decomposition")
        try:
            return self.optimise(replace(problem, study=study))
        except InfeasibleError:
            return None


def optimise(problem: Problem) -> Solution:
    return Optimiser().optimise(problem)


def evaluate(problem: Problem, design: Design) -> Solution:
    started = time.perf_counter()
    if problem.study.inverter and design.inverter_mw_ac is None:
        design = replace(design, inverter_mw_ac=_inverter_for(problem, design))
    appraisal = appraise(problem, design)
    seconds = time.perf_counter() - started
    warnings = tuple(broken_limits(problem, design))
    return Solution(design, appraisal, "evaluated", None, seconds, warnings=warnings)


def _inverter_for(problem: Problem, design: Design) -> float:
    """The study's inverter, or else the size with the best NPV for this design."""
    from scipy.optimize import minimize_scalar

    def loss(size_mw: float) -> float:
        npv = appraise(problem, replace(design, inverter_mw_ac=size_mw)).figures["npv"]
        return -(npv or 0.0)

    if design.is_empty:
        return 0.0
    if problem.study.inverter and problem.study.inverter.mw_ac is not None:
        return problem.study.inverter.mw_ac
    peak_mw = max(float((design.mw @ profile).max()) for profile in problem.profiles.values())
    most_mw = min(peak_mw, problem.poi_mw)
    found = minimize_scalar(loss, bounds=(0, most_mw), options={"xatol": 1e-6 * most_mw})
    return min(most_mw, float(found.x), key=loss)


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
            maximise(trial, Valuer(trial, goal_of(trial)), Deadline(None))
        except InfeasibleError:
            return False
        except UnboundedError:
            pass
        return True

    return conflicts.explain(problem.study, is_feasible)
