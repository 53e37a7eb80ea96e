"""The most MW that an optimum can hold, from the data. These are the MIP's big-M values."""

from dataclasses import dataclass, replace

import numpy as np

from model.calendar import Floats
from model.errors import UnboundedError
from model.optimize.benders.cuts import Valuer, split
from model.plant import costs
from model.plant.limits import linear_limits
from model.problem import Problem
from model.study.money import CostCurve
from model.study.plant import Limits

# Keeps a derived bound slack, so that the limit behind it is the one that binds.
HEADROOM = 1.01
# Large enough for base costs and fixed payments not to matter.
FAR_KW = 1e7


@dataclass(frozen=True)
class Bounds:
    candidate_mw: Floats
    group_mw: dict[str, float]
    battery_mw: float


def smallest_plant_mw(problem: Problem) -> float:
    """What is due only if the plant is built needs a plant of some size."""
    return 1e-5 if problem.demand else 1e-3


def _allowances(problem: Problem) -> list[Floats]:
    """For each limit, the MW at which each candidate alone would use it up."""
    rows = [_alone_mw(row.per_mw, row.value) for row in linear_limits(problem) if not row.is_floor]
    if (budget := costs.budget_before_vat(problem)) is not None:
        capex_per_mw, rebate = _cost_floor(problem, {"capex": 1.0})
        rows.append(_alone_mw(capex_per_mw, budget + rebate))
    return [np.full(len(problem.candidates), np.inf), *rows]


def far_field(problem: Problem) -> Problem | None:
    """A very large plant of the candidates that nothing limits, at the last tranche's prices.

    The plane at its optimum says what further MW can add at most. None if exports are capped.
    """
    if np.isfinite(_most_export_mw(problem)):
        return None
    study = problem.study.changed("limits", to=Limits(min_kw=FAR_KW, max_kw=FAR_KW))
    for kind in costs.KINDS:
        last = costs.curve_of(problem, kind).tranches[-1:]
        study = study.changed("costs", kind, to=CostCurve(tranches=last))
    is_limited = np.isfinite(np.min(_allowances(problem), axis=0))
    limited = {
        c.configuration for c, flag in zip(problem.candidates, is_limited, strict=True) if flag
    }
    sizes = {
        name: entry.model_copy(update={"min_mw": 0.0, "max_mw": 0.0 if name in limited else None})
        for name, entry in study.configurations.items()
    }
    study = study.changed("configurations", to=sizes)
    return replace(problem, study=study.changed("solver", "method", to="decomposition"))


def size_bounds(
    problem: Problem, valuer: Valuer, floor: float, stretch: float, plane: Floats | None = None
) -> Bounds:
    """Sizes beyond which a design breaks a limit or is worth less than `floor`.

    Where exports have no cap, value is bounded by `plane`, or else by that of a very small field.
    """
    rows = _allowances(problem)
    allowed_mw = np.min(rows, axis=0)
    cost = dict(zip(costs.ACCOUNTS, valuer.ledger.cost.tolist(), strict=True))
    loss_per_mw, rebate = _cost_floor(problem, cost)
    if _is_open_ended(problem):
        ceiling = np.inf
        if np.isinf(allowed_mw).any():
            raise UnboundedError(
                "with sales or incentives, a site may earn at any size, and nothing limits it; "
                "set limits.max_kw, or each configuration's area_m2"
            )
    elif np.isfinite(export_mw := _most_export_mw(problem)):
        ceiling = valuer.revenue_ceiling(export_mw)
    else:
        gain_per_mw, per_account = split(valuer.first_plane() if plane is None else plane)
        loss_per_mw, rebate = _cost_floor(problem, {k: -v for k, v in per_account.items()})
        loss_per_mw -= gain_per_mw + _inverter_gain_per_mw(problem, per_account)
        gains = loss_per_mw < 0
        ceiling = max(per_account["built"], 0.0) - float(loss_per_mw[gains] @ allowed_mw[gains])
    _refuse_endless(problem, np.flatnonzero((loss_per_mw <= 0) & np.isinf(allowed_mw)))
    paying_mw = _alone_mw(loss_per_mw, ceiling + rebate - floor)
    rows.append(stretch * np.maximum(paying_mw, _forced_mw(problem)))
    most_mw = np.min(rows, axis=0)
    group_mw = {
        name: HEADROOM * float(min(most_mw[members].sum(), *(row[members].max() for row in rows)))
        for name, members in costs.groups(problem).items()
    }
    return Bounds(
        HEADROOM * most_mw, group_mw, _battery_mw(problem, cost, ceiling + rebate - floor, most_mw)
    )


def _inverter_gain_per_mw(problem: Problem, per_account: dict[str, float]) -> Floats | float:
    """The most that a plane gains on the inverter, which is no larger than the field's peak."""
    if not problem.study.inverter:
        return 0.0
    gain = per_account["inverter_mw_ac"]
    for kind in costs.KINDS:
        price = costs.equipment_prices(problem, kind)["inverter_mw_ac"]
        gain += per_account[kind] * costs.factor_of(problem, kind) * price
    return max(gain, 0.0) * problem.peak_mw_per_mw


def _is_open_ended(problem: Problem) -> bool:
    """Whether a site's income may grow without end."""
    tariff, support = problem.study.tariff, problem.study.incentives
    most_mw = min(problem.poi_mw, problem.most_inverter_mw)
    sells_freely = tariff and tariff.export.scheme == "sell" and np.isinf(most_mw)
    return bool(sells_freely or (support and (support.streams or support.grants or support.taxes)))


def _battery_mw(
    problem: Problem, cost: dict[str, float], allowance: float, most_mw: Floats
) -> float:
    if not (battery := problem.study.battery):
        return 0.0
    least_hours = battery.hours[0]
    per_mw = 0.0
    for kind in costs.KINDS:
        price = costs.equipment_prices(problem, kind)
        weight = costs.factor_of(problem, kind) * cost[kind]
        per_mw += weight * (price["battery_mw"] + least_hours * price["battery_mwh"])
    if battery.mw is not None or battery.mwh is not None:
        return HEADROOM * max(battery.mw or 0.0, (battery.mwh or 0.0) / least_hours)
    if problem.demand and np.isinf(allowance):
        # More power than load and field together serves only to hold energy: a year's at most.
        demand = problem.demand
        peak_mw = float((demand.mwh / demand.clock.hours).max() + most_mw.sum()) + battery.import_mw
        return max(peak_mw, 8760 * peak_mw / battery.hours[1])
    if per_mw <= 0 and battery.max_mw is None:
        raise UnboundedError(
            "the study is unbounded: the battery costs nothing; give it a price, or battery.max_mw"
        )
    return HEADROOM * (allowance / per_mw if per_mw > 0 else battery.max_mw or 0.0)


def _most_export_mw(problem: Problem) -> float:
    if problem.demand:
        return 0.0
    # A battery can export past the inverter.
    inverter = None if problem.study.battery else problem.study.inverter
    return min(
        problem.poi_mw, inverter.mw_ac if inverter and inverter.mw_ac is not None else np.inf
    )


def _alone_mw(per_mw: Floats, allowance: float) -> Floats:
    return np.divide(allowance, per_mw, out=np.full(len(per_mw), np.inf), where=per_mw > 0)


def _forced_mw(problem: Problem) -> float:
    """Room for what the limits make a design build, whether or not it pays."""
    limits = problem.study.limits
    floors = [row.value for row in linear_limits(problem) if row.is_floor]
    if limits.min_yearly_mwh:
        per_mw = np.min([profile.sum(axis=1) for profile in problem.profiles.values()], axis=0)
        kept = problem.degradation[-1] * problem.inverter_efficiency * problem.step_hours
        floors.append(limits.min_yearly_mwh / kept / per_mw[per_mw > 0].min(initial=np.inf))
    return sum(floors) + max(limits.min_block_mw, smallest_plant_mw(problem)) * (1 + len(floors))


def _cost_floor(problem: Problem, cost: dict[str, float]) -> tuple[Floats, float]:
    """A line under the accounts' cost: `per_mw · mw − rebate`, at the last tranche's price."""
    per_mw, rebate = np.full(len(problem.candidates), cost.get("total_mw", 0.0)), 0.0
    for kind in costs.KINDS:
        weight = costs.factor_of(problem, kind) * cost.get(kind, 0.0)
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
    elif problem.study.finance.objective == "lcoe":
        why, fix = "gives energy at no higher cost", "set limits.poi_mw,"
    else:
        why, fix = "earns more than it costs", "set limits.poi_mw,"
    raise UnboundedError(
        f"the study is unbounded: each further MW of {name} {why}, and nothing limits its size; "
        f"{fix} limits.area_ha or its max_mw"
    )
