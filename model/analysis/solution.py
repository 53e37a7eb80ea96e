"""A case's answer: the solver's design held against a plain recomputation, or a given design."""

import time
from dataclasses import dataclass, replace

import numpy as np

from model import progress
from model.analysis.appraisal import Appraisal, appraise
from model.deadline import Deadline
from model.errors import InfeasibleError, SolverError
from model.optimize.optimum import Optimum, ShadowPrices
from model.optimize.solve import solve, why_infeasible
from model.optimize.value import value_of
from model.plant.limits import broken_limits
from model.plant.sizes import Design
from model.problem import Problem
from model.tolerances import ABS_GAP, RELATIVE

MIN_PLANT_WARNING = (
    "the design is the smallest that counts as built, which a fixed payment or a ratio favours; "
    "set limits.min_kw to the smallest plant that you would build"
)
UNPROVEN = "this design is the best found, not a proven optimum: {}"
OUT_OF_TIME = "solver.time_limit_seconds, {:g}, ran out; raise it or remove it"
ROUNDING = "the solver's rounding is coarser than solver.gap, {:g}; raise that"
WASTE = (
    "at negative prices or for a premium, the bound lets the battery waste energy by flowing both "
    "ways at once; the reported dispatch does not, and is worth {:,.0f} less, which is counted in "
    "the gap"
)
SHORT_OF_IRR = (
    "it meets limits.min_irr only if the battery wastes energy by flowing both ways at once, which "
    "the reported dispatch does not; raise battery.wear_per_mwh, or limits.min_irr a little"
)


@dataclass(frozen=True)
class Solution:
    design: Design
    appraisal: Appraisal
    status: str
    gap: float | None
    solve_seconds: float
    warnings: tuple[str, ...] = ()
    # None for a given design.
    optimum: Optimum | None = None
    # What the limits on the number and the size of blocks take off the objective.
    simplicity_cost: float | None = None

    @property
    def shadow_prices(self) -> ShadowPrices | None:
        return self.optimum.shadow_prices if self.optimum and self.status == "optimal" else None


def optimise(problem: Problem, deadline: Deadline | None = None) -> Solution:
    study = problem.study
    progress.stage("Solving")
    if study.battery:
        from model.dispatch.store import load_kernel

        load_kernel(has_load=problem.demand is not None)
    started, deadline = time.perf_counter(), deadline or Deadline(study.solver.time_limit_seconds)
    try:
        optimum = solve(problem, deadline)
    except InfeasibleError:
        raise InfeasibleError(why_infeasible(problem)) from None
    seconds, is_late = time.perf_counter() - started, deadline.is_past
    progress.stage("Checking the design")
    design, appraisal = optimum.design, appraise(problem, optimum.design)
    wasted = _verify(problem, optimum, appraisal)
    if problem.offtake.may_waste and broken_limits(problem.plant, design, appraisal.valuation):
        optimum = replace(optimum, why_unproven=SHORT_OF_IRR)
    optimum = replace(optimum, value=optimum.value - wasted)
    gap, cost = optimum.gap(study.solver.gap), None
    if optimum.unrestricted:
        free = (
            appraisal.valuation
            if optimum.unrestricted is design
            else value_of(problem, optimum.unrestricted)
        )
        cost = abs((free.objective or 0.0) - (appraisal.objective or 0.0))

    warnings = [MIN_PLANT_WARNING] if 0 < design.mw.sum() < 2 * problem.plant.smallest_mw else []
    if not optimum.why_unproven and gap <= study.solver.gap:
        warnings += [WASTE.format(wasted)] if wasted else []
        return Solution(design, appraisal, "optimal", gap, seconds, tuple(warnings), optimum, cost)
    warnings.insert(0, UNPROVEN.format(_why_unproven(problem, optimum, is_late=is_late)))
    known_gap = None if optimum.why_unproven else gap
    return Solution(
        design, appraisal, "best_found", known_gap, seconds, tuple(warnings), optimum, cost
    )


def _why_unproven(problem: Problem, optimum: Optimum, *, is_late: bool) -> str:
    solver, reasons = problem.study.solver, [optimum.why_unproven] if optimum.why_unproven else []
    if is_late:
        reasons.append(OUT_OF_TIME.format(solver.time_limit_seconds))
    if not reasons and problem.offtake.may_waste:
        return WASTE.format(optimum.bound - optimum.value)
    return "; also, ".join(reasons) or ROUNDING.format(solver.gap)


def _verify(problem: Problem, optimum: Optimum, appraisal: Appraisal) -> float:
    """Fail if the recomputation disagrees. Returns what a battery loses by never wasting energy."""
    objective, cash = optimum.objective, appraisal.cash
    may_waste = bool(optimum.design.battery_mw) and problem.offtake.may_waste
    # What the bound gains by waste also counts towards a least IRR. That is reported, not a fault.
    plant = problem.changed("limits", "min_irr", to=None).plant if may_waste else problem.plant
    faults = broken_limits(plant, optimum.design, appraisal.valuation)
    value, weights = objective.value(appraisal.valuation), objective.weights(problem.study.finance)
    allowed = max(ABS_GAP, RELATIVE * float(weights @ (np.abs(cash.revenue) + np.abs(cash.costs))))
    if value > optimum.bound + allowed or (value < optimum.value - allowed and not may_waste):
        faults.append(
            f"the solver values it at {optimum.value:,.2f}, the recomputation at {value:,.2f}"
        )
    if faults:
        raise SolverError(f"the design failed its check: {'; '.join(faults)}. Please report this")
    return optimum.value - value if may_waste and optimum.value - value > ABS_GAP else 0.0
