"""How much cheaper a candidate or a battery that is left out would have to be."""

from dataclasses import replace

import numpy as np

from model.analysis.alternatives import to_show
from model.analysis.solution import Solution
from model.calendar import Bools, Floats
from model.deadline import Deadline
from model.errors import NoOptimumError
from model.optimize.solve import best_of_bands
from model.plant import costs
from model.plant.plant import Plant
from model.plant.sizes import Design
from model.problem import Problem

# Each of these takes a few solves, which a battery makes many times dearer.
MOST_SOLVED_GAPS, MOST_WITH_A_BATTERY = 3, 1
# A solved gap is a cut at which the candidate does enter, and at most this share above the least.
GAP_PRECISION = 0.005
# Newton's error is about the square of its step, so a step under this share needs no further trial.
LAST_STEP = 0.07
MOST_TRIALS = 12


def _needs_a_switch(plant: Plant, design: Design) -> Bools:
    """The candidates that cannot enter by a sliver, so that no rate at the optimum prices them."""
    limits, count = plant.study.limits, np.count_nonzero(design.mw[plant.is_solar])
    needs = np.full(
        len(design.mw), bool(limits.min_block_mw) or count in (0, limits.max_configurations)
    )
    for group in plant.groups.values():
        if any(curve.base or len(curve.tranches) > 1 for curve in group.curves.values()):
            needs |= group.members & ~design.mw[group.members].any()
    return needs | (plant.unit_mw > 0)


def marginal_gaps(problem: Problem, solution: Solution) -> Floats:
    """From the duals. A gap below 0 says that only a base cost or a limit keeps a candidate out."""
    if not solution.shadow_prices:
        return np.full(len(solution.design.mw), np.nan)
    gap = solution.shadow_prices.entry_gap_per_mw
    is_unknown = _needs_a_switch(problem.plant, solution.design) & (gap > -1)
    return np.where((solution.design.mw > 0) | is_unknown, np.nan, gap)


def solved_gaps(problem: Problem, solution: Solution, deadline: Deadline) -> Floats:
    """The marginal gaps, and for the nearest few that have none, gaps found by solving again."""
    gaps, design = marginal_gaps(problem, solution), solution.design
    if not solution.shadow_prices:
        return gaps
    estimate = solution.shadow_prices.entry_gap_per_mw
    is_open = _needs_a_switch(problem.plant, design) & (design.mw == 0) & ~np.isnan(estimate)
    nearest: dict[str, int] = {}
    for j in sorted(np.flatnonzero(is_open).tolist(), key=lambda j: estimate[j]):
        nearest.setdefault(problem.plant.candidates[j].configuration, j)
    most = MOST_WITH_A_BATTERY if problem.study.battery else MOST_SOLVED_GAPS
    for j in list(nearest.values())[:most]:
        gaps[j] = _least_rebate(problem, solution, j, deadline)
    return gaps


def _least_rebate(problem: Problem, solution: Solution, j: int, deadline: Deadline) -> float:
    """Newton's method from above: each design with the candidate shows the rebate at which it ties.

    NaN if the candidate would not enter even when almost free.
    """
    assert solution.optimum
    assert solution.shadow_prices
    plant = problem.plant
    curve = next(group.curves["capex"] for group in plant.groups.values() if group.members[j])
    cheapest = min(t.per_mw for t in curve.tranches) + costs.surcharge_per_mw(plant, "capex")[j]
    most = 0.99 * costs.factor_of(plant.study, "capex") * cheapest
    # Under these limits, a design that is allowed at one rebate may not be at a smaller one.
    limits_capex = (plant.study.limits.max_capex, plant.study.limits.min_irr) != (None, None)
    low, high, is_own = 0.0, np.nan, np.arange(len(problem.plant.candidates)) == j
    rebate = min(most, max(solution.shadow_prices.entry_gap_per_mw[j], 0.0) + 0.3 * most)
    for _ in range(MOST_TRIALS):
        try:
            trial = to_show(replace(problem, rebate_per_mw=rebate * is_own), solution, rebate / 2)
            found = best_of_bands(trial, deadline)
        except NoOptimumError:
            break
        gain = found.value - solution.optimum.value
        if found.design.mw[j] and found.shadow_prices and gain > 0:
            high = rebate
            step = gain / (found.shadow_prices.per_capex * found.design.mw[j])
            if step < GAP_PRECISION * high:
                break
            if step < LAST_STEP * high and not limits_capex:
                return high - step
            rebate = (high - step) * (1 + GAP_PRECISION / 2)
        else:
            low = rebate
        if low == most or high - low < GAP_PRECISION * high or deadline.is_past:
            break
        if not low < rebate < high:
            rebate = min(most, 1.5 * low + 0.05 * most) if np.isnan(high) else (low + high) / 2
    return high
