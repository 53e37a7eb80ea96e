"""The most MW that an optimum can hold, from the data. These are the MIP's big-M values."""

from dataclasses import dataclass

import numpy as np

from model import costs
from model.calendar import Floats
from model.errors import UnboundedError
from model.finance.cashflow import spending
from model.limits import linear_limits
from model.optimize.goal import Goal
from model.optimize.planes import Valuer, split
from model.problem import Problem

# Keeps a derived bound slack, so that the limit behind it is the one that binds.
HEADROOM = 1.01


@dataclass(frozen=True)
class Bounds:
    candidate_mw: Floats
    group_mw: dict[str, float]


def size_bounds(problem: Problem, goal: Goal, valuer: Valuer, floor: float) -> Bounds:
    """Sizes beyond which a design breaks a limit or is worth less than `floor`."""
    limits = linear_limits(problem)
    # Each row holds the MW at which each candidate alone would use up one allowance.
    rows = [_alone_mw(limit.per_mw, limit.value) for limit in limits if not limit.is_floor]
    allowed_mw = np.min([np.full(len(problem.candidates), np.inf), *rows], axis=0)
    forced_mw = sum(limit.value for limit in limits if limit.is_floor)
    forced_mw += problem.study.limits.min_block_mw * (1 + sum(limit.is_floor for limit in limits))

    loss_per_mw, rebate = _cost_floor(problem, goal)
    if np.isfinite(export_mw := _most_export_mw(problem)):
        ceiling = export_mw * valuer.revenue_ceiling()
    else:
        revenue_per_mw, _ = split(valuer.first_plane().slope)
        loss_per_mw = loss_per_mw - revenue_per_mw
        ceiling = float(-loss_per_mw[loss_per_mw < 0] @ allowed_mw[loss_per_mw < 0])
    _refuse_endless(problem, np.flatnonzero((loss_per_mw <= 0) & np.isinf(allowed_mw)))
    rows.append(np.maximum(_alone_mw(loss_per_mw, ceiling + rebate - floor), forced_mw))
    most_mw = np.min(rows, axis=0)
    group_mw = {
        name: HEADROOM * float(min(most_mw[members].sum(), *(row[members].max() for row in rows)))
        for name, members in costs.groups(problem).items()
    }
    return Bounds(HEADROOM * most_mw, group_mw)


def _most_export_mw(problem: Problem) -> float:
    inverter = problem.study.inverter
    return min(
        problem.poi_mw, inverter.mw_ac if inverter and inverter.mw_ac is not None else np.inf
    )


def _alone_mw(per_mw: Floats, allowance: float) -> Floats:
    return np.divide(allowance, per_mw, out=np.full(len(per_mw), np.inf), where=per_mw > 0)


def _cost_floor(problem: Problem, goal: Goal) -> tuple[Floats, float]:
    """A line under the weighted cost: `per_mw · mw − rebate`, at the last tranche's price."""
    spent = spending(problem.study.finance)
    per_mw, rebate = np.zeros(len(problem.candidates)), 0.0
    for kind in costs.KINDS:
        weight = costs.factor_of(problem, kind) * float(goal.weights @ spent[kind])
        curve = costs.curve_of(problem, kind)
        last = curve.tranches[-1].per_mw
        per_mw += weight * (last + costs.surcharge_per_mw(problem, kind))
        sizes_mw = [0.0, *costs.breaks_mw(problem)]
        most_under = max(last * mw - costs.curve_cost(curve, mw) for mw in sizes_mw)
        rebate += weight * most_under * len(costs.groups(problem))
    return per_mw, rebate


def _refuse_endless(problem: Problem, endless: np.ndarray) -> None:
    if not endless.size:
        return
    name = problem.candidates[endless[0]].name
    if np.isfinite(_most_export_mw(problem)):
        why, fix = "costs nothing", "give the last tranche a price, or set"
    else:
        why, fix = "earns more than it costs", "set limits.poi_mw,"
    raise UnboundedError(
        f"the study is unbounded: each further MW of {name} {why}, and nothing limits its size; "
        f"{fix} limits.area_ha or its max_mw"
    )
