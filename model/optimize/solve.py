"""Solve a case, and hold the solver's answer against a plain recomputation."""

import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from model.analysis.appraisal import Appraisal, appraise
from model.errors import InfeasibleError, SolverError, UnboundedError
from model.finance.risk import risk_weights
from model.offtake.retail.meter import site_of
from model.optimize import conflicts
from model.optimize.bounds import smallest_plant_mw
from model.optimize.maximise import Search
from model.optimize.objective import Deadline, Goal, Margins
from model.optimize.ratios import Found, best_design
from model.optimize.site import best_site_design
from model.plant.limits import broken_limits, broken_sizes
from model.problem import Design, Problem
from model.study import Study
from model.tolerances import ABS_GAP, RELATIVE

TOKEN = (
    "the design is the smallest that counts as built, which a fixed payment or a ratio favours; "
    "set limits.min_kw to the smallest plant that you would build"
)
UNPROVEN = "this design is the best found, not a proven optimum: {}"
OUT_OF_TIME = "solver.time_limit_seconds, {:g}, ran out; raise it or remove it"
ROUNDING = "the solver's rounding is coarser than solver.gap, {:g}; raise that"
NO_OUTLAY = (
    "the loan pays for all of the plant, so no money is put in and there is no IRR; "
    "this design has the best NPV"
)
WASTE = (
    "at negative prices the bound lets the battery waste energy by flowing both ways at once; the "
    "reported dispatch does not, and is worth {:,.0f} less, which is counted in the gap"
)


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
    # What was solved last, where anything was.
    found: Found | None = None


def decomposed(problem: Problem, study: Study) -> Problem:
    """The problem under another study, for side questions, which always take the fast method."""
    return replace(problem, study=study.changed("solver", "method", to="decomposition"))


class Optimiser:
    """Solves a problem and its variants of limits and costs, which share their planes."""

    def __init__(self) -> None:
        self.search = Search()

    def optimise(self, problem: Problem, deadline: Deadline | None = None) -> Solution:
        if problem.study.battery:
            from model.plant.storage import load_kernel

            load_kernel()
        started = time.perf_counter()
        study, limits = problem.study, problem.study.limits
        deadline = deadline or Deadline(study.solver.time_limit_seconds)
        free = study.changed("limits", "max_configurations", to=None)
        free = free.changed("limits", "min_block_mw", to=0.0)
        try:
            found = best = self.best(
                problem if free == study else replace(problem, study=free), deadline
            )
            if broken_sizes(problem, best.optimum.design):
                found = self.best(problem, deadline)
        except InfeasibleError:
            raise InfeasibleError(self._conflict(problem)) from None
        seconds, is_late = time.perf_counter() - started, deadline.is_past
        design = found.optimum.design
        appraisal = appraise(problem, design)
        if dispatch_gap := _verify(problem, found, appraisal):
            optimum = replace(found.optimum, value=found.optimum.value - dispatch_gap)
            found = replace(found, optimum=optimum)
        gap, cost, margins = found.gap(study.solver.gap), None, found.optimum.margins
        if limits.max_configurations or limits.min_block_mw:
            unlimited = appraisal if found is best else appraise(problem, best.optimum.design)
            cost = abs((unlimited.objective or 0.0) - (appraisal.objective or 0.0))
        said: tuple[str, ...] = (
            (TOKEN,) if 0 < design.mw.sum() < 2 * smallest_plant_mw(problem) else ()
        )
        reasons = [found.doubt] if found.doubt else []
        is_open = bool(reasons) or gap > study.solver.gap
        if is_open and is_late:
            reasons.append(OUT_OF_TIME.format(study.solver.time_limit_seconds))
        if is_open and not reasons and _may_waste(problem):
            reasons.append(WASTE.format(found.optimum.bound - found.optimum.value))
        elif dispatch_gap:
            said += (WASTE.format(dispatch_gap),)
        if not is_open:
            return Solution(design, appraisal, "optimal", gap, seconds, margins, cost, said, found)
        why = "; also, ".join(reasons or [ROUNDING.format(study.solver.gap)])
        said, known_gap = (UNPROVEN.format(why), *said), None if found.doubt else gap
        return Solution(
            design, appraisal, "best_found", known_gap, seconds, None, cost, said, found
        )

    def best(self, problem: Problem, deadline: Deadline) -> Found:
        """The optimum alone, without its appraisal or the check of it."""
        if problem.study.finance.objective == "irr" and _has_no_outlay(problem.study):
            by_npv = problem.study.changed("finance", "objective", to="npv")
            return replace(self.best(replace(problem, study=by_npv), deadline), doubt=NO_OUTLAY)
        if problem.demand:
            return best_site_design(problem, deadline)
        return best_design(self.search, problem, deadline)

    def best_single(self, problem: Problem, deadline: Deadline | None = None) -> Solution | None:
        """The best design of one candidate alone, or None if the limits rule that out."""
        study = problem.study.changed("limits", "max_configurations", to=1)
        try:
            return self.optimise(decomposed(problem, study), deadline)
        except InfeasibleError:
            return None

    def full_model(self, problem: Problem, found: Found) -> Any:
        if problem.study.incentives:
            problem = replace(problem, study=site_of(problem).study_at(found.optimum.design))
        return self.search.full_model(problem, found.goal, min(found.optimum.value, 0.0))

    def _conflict(self, problem: Problem) -> str:
        def is_feasible(study: Study) -> bool:
            trial = decomposed(problem, study)
            goal = Goal(study.finance.discount_rate, must_build=study.finance.objective == "lcoe")
            try:
                if problem.demand:
                    best_site_design(trial, Deadline(None))
                else:
                    Search().maximise(trial, goal, Deadline(None))
            except InfeasibleError:
                return False
            except UnboundedError:
                pass
            return True

        return conflicts.explain(problem.study, is_feasible)


def optimise(problem: Problem, deadline: Deadline | None = None) -> Solution:
    return Optimiser().optimise(problem, deadline)


def _has_no_outlay(study: Study) -> bool:
    loan = study.incentives and study.incentives.loan
    return bool(loan and loan.capex_share == 1 and not any(study.finance.construction[:-1]))


def _may_waste(problem: Problem) -> bool:
    battery = problem.study.battery
    can_import = bool(battery and battery.import_mw)
    return can_import and any(np.any(price < 0) for price in problem.prices.values())


def _verify(problem: Problem, found: Found, appraisal: Appraisal) -> float:
    """Fail if the recomputation disagrees. Returns what a battery loses by never wasting energy."""
    goal, optimum, cash = found.goal, found.optimum, appraisal.cash
    may_waste = bool(optimum.design.battery_mw) and _may_waste(problem)
    faults = broken_limits(problem, optimum.design, cash, appraisal.deliverable_mwh)
    weights, energy_mwh = goal.weights(problem.study.finance), appraisal.deliverable_mwh
    if goal.energy_price:
        value = goal.energy_price * weights[-len(energy_mwh) :] @ energy_mwh - weights @ cash.costs
    else:
        values = np.array([weights @ each.net for each in appraisal.scenario_cash])
        value = risk_weights(values, problem.probability, goal.risk) @ values
        value -= goal.capex_charge * cash.capex.sum()
    allowed = max(ABS_GAP, RELATIVE * float(weights @ (np.abs(cash.revenue) + np.abs(cash.costs))))
    # A full model stopped early may hold a dispatch worse than its design allows.
    is_short = value < optimum.value - allowed
    if value > optimum.bound + allowed or (is_short and not may_waste):
        faults.append(
            f"the solver values it at {optimum.value:,.2f}, the recomputation at {value:,.2f}"
        )
    if faults:
        raise SolverError(f"the design failed its check: {'; '.join(faults)}. Please report this")
    return float(optimum.value - value) if may_waste and optimum.value - value > ABS_GAP else 0.0
