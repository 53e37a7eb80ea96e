"""How much cheaper a candidate or a battery that is left out would have to be."""

from dataclasses import replace

import numpy as np

from model.analysis.appraisal import appraise
from model.calendar import Bools, Floats
from model.errors import NoOptimumError
from model.finance.cashflow import cash_flows, discount_weights
from model.offtake.retail.meter import site_of
from model.optimize.objective import Deadline
from model.optimize.solve import Optimiser, Solution, decomposed
from model.plant import costs
from model.problem import Design, Problem

# Each of these takes a few solves.
MOST_SOLVED_GAPS = 3
# A solved gap is a cut at which the candidate does enter, and at most this share above the least.
GAP_PRECISION = 0.005
MOST_TRIALS = 12
# A trial battery is this share of the plant: its first MW are the ones that earn most.
TRIAL_BATTERY_SHARE = 0.002
TRIAL_DURATIONS = 4


def _needs_a_switch(problem: Problem, design: Design) -> Bools:
    """The candidates that cannot enter by a sliver, so that no rate at the optimum prices them."""
    limits, count = problem.study.limits, np.count_nonzero(design.mw)
    needs = np.full(
        len(design.mw), bool(limits.min_block_mw) or count in (0, limits.max_configurations)
    )
    curves = [costs.curve_of(problem, kind) for kind in costs.KINDS]
    if any(curve.base or len(curve.tranches) > 1 for curve in curves):
        for members in costs.groups(problem).values():
            needs |= members & ~design.mw[members].any()
    return needs


def marginal_gaps(problem: Problem, solution: Solution) -> Floats:
    """From the duals. A gap below 0 says that only a base cost or a limit keeps a candidate out."""
    if not solution.margins:
        return np.full(len(solution.design.mw), np.nan)
    gap = solution.margins.entry_gap_per_mw
    is_unknown = _needs_a_switch(problem, solution.design) & (gap > -1)
    return np.where((solution.design.mw > 0) | is_unknown, np.nan, gap)


def solved_gaps(
    optimiser: Optimiser, problem: Problem, solution: Solution, deadline: Deadline
) -> Floats:
    """The marginal gaps, and for the nearest few that have none, gaps found by solving again."""
    gaps, design = marginal_gaps(problem, solution), solution.design
    if not solution.margins:
        return gaps
    estimate = solution.margins.entry_gap_per_mw
    is_open = _needs_a_switch(problem, design) & (design.mw == 0) & ~np.isnan(estimate)
    nearest: dict[str, int] = {}
    for j in sorted(np.flatnonzero(is_open).tolist(), key=lambda j: estimate[j]):
        nearest.setdefault(problem.candidates[j].configuration, j)
    for j in list(nearest.values())[:MOST_SOLVED_GAPS]:
        gaps[j] = _least_rebate(
            optimiser, decomposed(problem, problem.study), solution, j, deadline
        )
    return gaps


def _least_rebate(
    optimiser: Optimiser, problem: Problem, solution: Solution, j: int, deadline: Deadline
) -> float:
    """Newton's method from above: each design with the candidate shows the rebate at which it ties.

    NaN if the candidate would not enter even when almost free.
    """
    assert solution.found
    assert solution.margins
    cheapest = min(tranche.per_mw for tranche in problem.study.costs.capex.tranches)
    most = (
        0.99
        * costs.factor_of(problem, "capex")
        * (cheapest + costs.surcharge_per_mw(problem, "capex")[j])
    )
    low, high, is_own = 0.0, np.nan, np.arange(len(problem.candidates)) == j
    rebate = min(most, 1.5 * max(solution.margins.entry_gap_per_mw[j], 0.0) + 0.05 * most)
    for _ in range(MOST_TRIALS):
        try:
            found = optimiser.best(
                replace(problem, rebate_per_mw=rebate * is_own), deadline
            ).optimum
        except NoOptimumError:
            break
        if found.design.mw[j] and found.margins:
            high, gain = rebate, found.value - solution.found.optimum.value
            step = gain / (found.margins.per_capex * found.design.mw[j])
            if step < GAP_PRECISION * high:
                break
            rebate = (high - step) * (1 + GAP_PRECISION / 2)
        else:
            low = rebate
        if low == most or high - low < GAP_PRECISION * high or deadline.is_past:
            break
        if not low < rebate < high:
            rebate = most if np.isnan(high) else (low + high) / 2
    return high


def battery_break_even(problem: Problem, design: Design) -> dict[str, float]:
    """The share of its CAPEX at which a small battery would pay here, and that battery's hours."""
    battery, study = problem.study.battery, problem.study
    if not battery or 0 in (battery.mw, battery.mwh, battery.max_mw):
        return {}
    reach_mw = min(problem.poi_mw, float(design.mw.sum()) + battery.import_mw)
    if problem.demand:
        reach_mw = min(float(design.mw.sum()) + battery.import_mw, problem.demand.mwh.sum() / 8760)
    power_mw, free = TRIAL_BATTERY_SHARE * reach_mw, {"capex_per_mw": 0.0, "capex_per_mwh": 0.0}
    for_nothing = replace(
        problem, study=study.changed("battery", to=battery.model_copy(update=free))
    )
    before, shares = appraise(problem, design).figures["npv"], {}
    for hours in dict.fromkeys(np.geomspace(*battery.hours, TRIAL_DURATIONS).round(6).tolist()):
        trial = replace(design, battery_mw=power_mw, battery_mwh=hours * power_mw)
        appraisal = appraise(problem, trial)
        terms = site_of(problem).study_at(trial) if problem.demand else study
        terms = terms.changed("battery", to=for_nothing.study.battery)
        account, earned = costs.accounts_of(for_nothing, trial), appraisal.monthly
        incomes = zip(*(earned[k].sum(axis=2) for k in ("revenue", "untaxed_revenue")), strict=True)
        nets = [cash_flows(terms, total, account, untaxed).net for total, untaxed in incomes]
        if_free = float(problem.probability @ nets @ discount_weights(study.finance))
        if (cost := if_free - appraisal.figures["npv"]) > 0:
            shares[hours] = max(if_free - before, 0.0) / cost
    if not shares:
        return {"battery_break_even_share": 0.0} if not power_mw else {}
    best = max(shares, key=shares.__getitem__)
    return {"battery_break_even_share": shares[best], "battery_break_even_hours": best}
