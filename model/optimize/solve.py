"""A problem's best design: proven band by band where value is concave, and else searched for."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from model.deadline import Deadline
from model.errors import InfeasibleError, InputError, UnboundedError
from model.optimize import conflicts
from model.optimize.heuristic import searched
from model.optimize.maximise import maximise
from model.optimize.objective import Objective
from model.optimize.optimum import Optimum
from model.optimize.ratios import best_design
from model.optimize.value import value_of
from model.plant.limits import broken_sizes, size_range_kw
from model.problem import Problem
from model.study import Study

NO_OUTLAY = (
    "the loan pays for all of the plant, so no money is put in and there is no IRR; "
    "this design has the best NPV"
)


def solve(problem: Problem, deadline: Deadline) -> Optimum:
    """Limits on the number and the size of blocks are added only if the optimum breaks them."""
    limits = problem.study.limits
    if not (limits.max_configurations or limits.min_block_mw):
        return best_of_bands(problem, deadline)
    free = limits.model_copy(update={"max_configurations": None, "min_block_mw": 0.0})
    optimum = unrestricted = best_of_bands(problem.changed("limits", to=free), deadline)
    if broken_sizes(problem.plant, unrestricted.design):
        optimum = best_of_bands(problem, deadline)
    return replace(optimum, unrestricted=unrestricted.design)


def best_of_bands(problem: Problem, deadline: Deadline) -> Optimum:
    if problem.study.finance.objective == "irr" and _has_no_outlay(problem.study):
        by_npv = best_of_bands(problem.changed("finance", "objective", to="npv"), deadline)
        return replace(by_npv, why_unproven=NO_OUTLAY)
    bands = problem.bands()
    if reason := next(filter(None, (band.why_not_concave() for band in bands)), None):
        if problem.study.solver.method == "full":
            raise InputError(f"solver.method: `full` cannot state this study, as {reason}")
        return replace(searched(problem, bands, deadline), why_unproven=reason)
    found = []
    for band in bands:
        with suppress(InfeasibleError):
            found.append(_inside(band, best_design(band, deadline)))
    if not found:
        raise InfeasibleError("no design meets every limit")
    if len(found) == 1:
        return found[0]
    scores = [value_of(problem, each.design).objective for each in found]
    best = found[int(np.argmax([-np.inf if score is None else score for score in scores]))]
    return replace(best, bound=best.value + max(each.bound - each.value for each in found))


def _inside(band: Problem, optimum: Optimum) -> Optimum:
    """Undo the solver's rounding where it passes the band's edge, and so its incentives' cliff."""
    design, most_mw = optimum.design, size_range_kw(band.study)[1] / 1000
    if (solar_mw := band.plant.solar_mw(design)) <= most_mw:
        return optimum
    mw = design.mw * np.where(band.plant.is_solar, most_mw / solar_mw, 1.0)
    return replace(optimum, design=replace(design, mw=mw))


def _has_no_outlay(study: Study) -> bool:
    loan = study.incentives and study.incentives.loan
    return bool(loan and loan.capex_share == 1 and not any(study.finance.construction[:-1]))


def by_decomposition(problem: Problem) -> Problem:
    """Side questions always take the fast method."""
    return problem.changed("solver", "method", to="decomposition")


def why_infeasible(problem: Problem) -> str:
    def is_feasible(study: Study) -> bool:
        trial = by_decomposition(replace(problem, study=study))
        try:
            if study.finance.objective == "lcoe":
                maximise(trial, Objective(study.finance.discount_rate, must_build=True), Deadline())
            else:
                best_of_bands(trial.changed("finance", "objective", to="npv"), Deadline())
        except InfeasibleError:
            return False
        except UnboundedError:
            pass
        return True

    message = conflicts.explain(problem.study, is_feasible)
    for candidate, unit_mw in zip(problem.plant.candidates, problem.plant.unit_mw, strict=True):
        if unit_mw and f"wind.{candidate.name}." in message:
            message += f". {candidate.name} is built in whole turbines of {unit_mw:.6g} MW"
    return message
