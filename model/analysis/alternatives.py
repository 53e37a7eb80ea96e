"""The best designs of other kinds: of one layout, of one configuration, or on a firm connection."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from model.analysis.generation import existing_npv
from model.analysis.solution import Solution
from model.deadline import Deadline
from model.errors import NoOptimumError
from model.finance.valuation import Valuation
from model.optimize.solve import best_of_bands, by_decomposition, solve
from model.optimize.value import value_of
from model.plant.sizes import Design
from model.problem import Problem
from model.study.inputs import Solver

MOST_CONFIGURATIONS = 5
# A side solve need only be sure of this share of the difference that it is to show.
DIFFERENCE_PRECISION, LOOSEST_GAP = 1e-3, 1e-3


class Alternative(NamedTuple):
    design: Design
    valuation: Valuation


def best_alternative(problem: Problem, deadline: Deadline) -> Alternative | None:
    """The optimum of a changed problem, or None if it has none."""
    with suppress(NoOptimumError):
        design = solve(by_decomposition(problem), deadline).design
        return Alternative(design, value_of(problem, design))
    return None


def to_show(problem: Problem, solution: Solution, per_mw: float) -> Problem:
    """The problem with a gap that suits a difference of about this much on each MW built."""
    value = abs(solution.optimum.value) if solution.optimum else 0.0
    share = per_mw * solution.design.mw.sum() / value if value and per_mw > 0 else 0.0
    gap = max(min(DIFFERENCE_PRECISION * share, LOOSEST_GAP), problem.study.solver.gap)
    return problem.changed("solver", to=Solver(gap=gap))


def best_single(problem: Problem, solution: Solution, deadline: Deadline) -> Alternative | None:
    """The best design of one layout alone, with any wind, or None if the limits rule that out."""
    if np.count_nonzero(solution.design.mw[problem.plant.is_solar]) <= 1:
        return Alternative(solution.design, solution.appraisal.valuation)
    with suppress(NoOptimumError):
        alone = by_decomposition(problem.changed("limits", "max_configurations", to=1))
        design = best_of_bands(alone, deadline).design
        return Alternative(design, value_of(problem, design))
    return None


def single_configuration_optima(
    problem: Problem, solution: Solution, single: Alternative | None, deadline: Deadline
) -> dict[str, Alternative]:
    """The best design from one configuration alone, for those built or nearest to being built."""
    prices, configurations = (
        solution.shadow_prices,
        problem.study.configurations | problem.study.wind,
    )
    owner = np.array([candidate.configuration for candidate in problem.plant.candidates])
    gap = np.where(solution.design.mw > 0, -np.inf, prices.entry_gap_per_mw if prices else 0.0)
    nearest = dict.fromkeys(owner[np.argsort(gap, kind="stable")].tolist())
    allowed = [n for n in nearest if n not in configurations or configurations[n].max_mw != 0]
    single = single if single and np.count_nonzero(single.design.mw) == 1 else None
    known = Alternative(solution.design, solution.appraisal.valuation)
    found = {}
    for name in allowed[:MOST_CONFIGURATIONS] if len(allowed) > 1 else []:
        others = owner != name
        # An optimum that happens to use only this configuration is its optimum too.
        if known.design.mw.any() and not known.design.mw[others].any():
            found[name] = known
        elif single and np.count_nonzero(~others) == 1 and single.design.mw[~others].any():
            found[name] = single
        elif not deadline.is_past:
            alone = to_show(replace(problem, ruled_out=others), solution, gap[~others].min())
            if best := best_alternative(alone, deadline):
                found[name] = best
    return found


def with_a_firm_connection(
    problem: Problem, solution: Solution, deadline: Deadline
) -> dict[str, float]:
    """What the site would gain if all of the connection could be used at all times."""
    firm = replace(problem.changed("limits", "export", to=None), export_share=None)
    if not (best := best_alternative(firm, deadline)):
        return {}
    gain = best.valuation.npv - solution.appraisal.figures["npv"]
    if problem.plant.bus.has_existing:
        # Each NPV is a gain over the existing plant, which has its own gain too.
        gain += existing_npv(firm) - existing_npv(problem)
    return {"firm_connection_npv": gain}
