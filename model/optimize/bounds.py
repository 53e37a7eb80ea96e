"""The most MW that an optimum can hold, from the data. These are the MIP's big-M values."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from model.calendar import Floats
from model.errors import UnboundedError
from model.optimize.benders.cuts import CutGenerator
from model.optimize.investment import Bounds
from model.plant import costs
from model.plant.generator import KINDS
from model.plant.limits import linear_limits
from model.plant.plant import Plant
from model.plant.sizes import CONTRACTS, LINKING, split
from model.problem import Problem
from model.study.money import CostCurve
from model.study.plant import Limits

# Keeps a derived bound slack, so that the limit behind it is the one that binds.
HEADROOM = 1.01
# Large enough for base costs and fixed payments not to matter.
FAR_MW = 1e4


def size_bounds(
    problem: Problem, cuts: CutGenerator, floor: float, stretch: float, cut: Floats | None = None
) -> Bounds:
    """Sizes beyond which a design breaks a limit or is worth less than `floor`.

    Where revenue has no ceiling, value is bounded by `cut`, or else by that of a very small plant.
    """
    plant, battery = problem.plant, problem.study.battery
    rows = _allowances(plant)
    allowed_mw = np.min(rows, axis=0)
    cost = dict(zip(LINKING, cuts.coefficients.cost.tolist(), strict=True))
    loss_per_mw, rebate = _cost_floor(plant, cost)
    import_mw = battery.import_mw if battery else 0.0
    ceiling, *paid = cuts.revenue_ceiling(plant.poi_mw, import_mw)
    battery_loss_per_mw = _battery_loss_per_mw(plant, cost, *paid)
    support = problem.study.incentives
    if support and (support.grants or support.taxes):
        # They can turn a cost into a gain, which no ceiling on revenue covers.
        ceiling = np.inf
    is_capped = np.isfinite(ceiling)
    if is_capped and battery_loss_per_mw < 0:
        ceiling -= battery_loss_per_mw * _allowed_battery_mw(plant)
    if not is_capped and np.isinf(allowed_mw).any():
        if not can_bound_by_a_cut(problem):
            raise UnboundedError(
                "with sales or incentives, the plant may earn at any size, and nothing limits it; "
                "set limits.max_kw, or each configuration's area_m2"
            )
        loss_per_mw, rebate, ceiling = _under_a_cut(
            plant, cuts.cut(cuts.nothing) if cut is None else cut
        )
        gains = loss_per_mw < 0
        ceiling -= float(loss_per_mw[gains] @ allowed_mw[gains])
    _refuse_endless(plant, np.flatnonzero((loss_per_mw <= 0) & np.isinf(allowed_mw)), is_capped)
    allowance = ceiling + rebate - floor
    rows.append(stretch * np.maximum(_alone_mw(loss_per_mw, allowance), _forced_mw(plant)))
    most_mw = np.min(rows, axis=0)
    battery_mw = _battery_mw(plant, battery_loss_per_mw, allowance, most_mw)
    if battery and problem.study.limits.min_yearly_mwh:
        # The limit may need a battery that does not pay.
        battery_mw = stretch * max(battery_mw, plant.poi_mw)
    group_mw = {}
    for name, group in plant.groups.items():
        alone_mw = [row[group.members].max() for row in rows]
        group_mw[name] = HEADROOM * float(min(most_mw[group.members].sum(), *alone_mw))
    return Bounds(HEADROOM * most_mw, group_mw, battery_mw)


def can_bound_by_a_cut(problem: Problem) -> bool:
    """A cut must be valid, and must not rise with a battery that has no bound yet."""
    return not (problem.study.battery or problem.why_not_concave())


def far_field(problem: Problem) -> Problem:
    """A very large plant of the candidates that nothing limits, at the last tranche's prices.

    The cut at its optimum says what further MW can add at most.
    """
    limits = Limits(poi_mw=problem.study.limits.poi_mw)
    study = problem.study.changed("limits", to=limits).changed(
        "solver", "method", to="decomposition"
    )
    for kind in KINDS:
        last = getattr(study.costs, kind).tranches[-1:]
        study = study.changed("costs", kind, to=CostCurve(tranches=last))
    for name in study.configurations:
        study = study.changed("configurations", name, "min_mw", to=0.0)
    for name in study.wind:
        study = study.changed("wind", name, "min_mw", to=0.0)
    is_limited = np.isfinite(np.min(_allowances(problem.plant), axis=0))
    return replace(problem, study=study, ruled_out=is_limited, whole_mw=FAR_MW)


def _allowances(plant: Plant) -> list[Floats]:
    """For each limit, the MW at which each candidate alone would use it up."""
    rows = [_alone_mw(row.per_mw, row.value) for row in linear_limits(plant) if not row.is_floor]
    if (budget := costs.budget_before_vat(plant.study)) is not None:
        capex_per_mw, rebate = _cost_floor(plant, {"capex": 1.0})
        rows.append(_alone_mw(capex_per_mw, budget + rebate))
    return [np.full(len(plant.candidates), np.inf), *rows]


def _under_a_cut(plant: Plant, cut: Floats) -> tuple[Floats, float, float]:
    """The three terms of `value ≤ −loss_per_mw · mw + rebate + ceiling`."""
    (gain_per_mw, per_size), study, bus = split(cut), plant.study, plant.bus
    loss_per_mw, rebate = _cost_floor(plant, {name: -slope for name, slope in per_size.items()})
    ceiling = per_size["intercept"] + max(per_size["built"], 0.0)
    ceiling += per_size["poi_mw"] * (study.limits.poi_mw or 0.0)
    ceiling += bus.peak_load_mw * sum(max(per_size[name], 0.0) for name in CONTRACTS)
    if study.inverter:
        gain = per_size["inverter_mw_ac"]
        for kind in KINDS:
            price = costs.equipment_prices(study, kind)["inverter_mw_ac"]
            gain += per_size[kind] * costs.factor_of(study, kind) * price
        # An inverter has its given size, or is no larger than the field's peak.
        if study.inverter.mw_ac is None:
            gain_per_mw = gain_per_mw + max(gain, 0.0) * bus.peak_mw_per_mw
        else:
            ceiling += max(gain, 0.0) * study.inverter.mw_ac
    return loss_per_mw - gain_per_mw, rebate, ceiling


def _battery_loss_per_mw(
    plant: Plant, cost: dict[str, float], paid_per_mw: float, paid_per_mwh: float
) -> float:
    """The least that a MW of battery costs, less what it is paid for its size alone."""
    if not (battery := plant.study.battery):
        return 0.0
    per_mw, per_mwh = -paid_per_mw, -paid_per_mwh
    for kind in KINDS:
        price = costs.equipment_prices(plant.study, kind)
        weight = costs.factor_of(plant.study, kind) * cost[kind]
        per_mw += weight * price["battery_mw"]
        per_mwh += weight * price["battery_mwh"]
    return min(per_mw + hours * per_mwh for hours in battery.hours)


def _allowed_battery_mw(plant: Plant) -> float:
    """For a battery that no cost bounds."""
    battery = plant.study.battery
    assert battery
    if battery.mw is not None or battery.mwh is not None:
        return max(battery.mw or 0.0, (battery.mwh or 0.0) / battery.hours[0])
    if battery.max_mw is None:
        raise UnboundedError(
            "the study is unbounded: the battery costs nothing, or less than contracts pay for "
            "its size; give it a price, or battery.max_mw"
        )
    return battery.max_mw


def _battery_mw(plant: Plant, loss_per_mw: float, allowance: float, most_mw: Floats) -> float:
    if not (battery := plant.study.battery):
        return 0.0
    is_given = battery.mw is not None or battery.mwh is not None
    if np.isinf(allowance) and not is_given:
        # More power than all else at the bus serves only to hold energy: a year's at most.
        peak_mw = plant.bus.peak_load_mw + float(most_mw.sum()) + battery.import_mw
        return max(peak_mw, 8760 * peak_mw / battery.hours[1])
    if is_given or loss_per_mw <= 0:
        return HEADROOM * _allowed_battery_mw(plant)
    return HEADROOM * allowance / loss_per_mw


def _alone_mw(per_mw: Floats, allowance: float) -> Floats:
    return np.divide(allowance, per_mw, out=np.full(len(per_mw), np.inf), where=per_mw > 0)


def _forced_mw(plant: Plant) -> float:
    """Room for what the limits make a design build, whether or not it pays."""
    limits, bus = plant.study.limits, plant.bus
    floors = [row.value for row in linear_limits(plant) if row.is_floor]
    if limits.min_yearly_mwh:
        last_year_mwh = np.concatenate(
            [
                np.min([profile @ bus.hours for profile in profiles.values()], axis=0)
                * source.ageing[-1]
                * (source.inverter.efficiency if source.inverter else 1.0)
                for source, profiles in zip(bus.sources, bus.output.profiles, strict=True)
                if not source.existing_mw
            ]
        )
        floors.append(limits.min_yearly_mwh / last_year_mwh[last_year_mwh > 0].min(initial=np.inf))
    least_mw = max(limits.min_block_mw, plant.smallest_mw, plant.unit_mw.max())
    return sum(floors) + least_mw * (1 + len(floors))


def _cost_floor(plant: Plant, cost: Mapping[str, float]) -> tuple[Floats, float]:
    """A line under a design's cost: `per_mw · mw − rebate`, at the last tranche's price."""
    per_mw, rebate = cost.get("total_mw", 0.0) * plant.is_solar, 0.0
    for kind in KINDS:
        weight = costs.factor_of(plant.study, kind) * cost.get(kind, 0.0)
        per_mw += weight * costs.surcharge_per_mw(plant, kind)
        for group in plant.groups.values():
            curve = group.curves[kind]
            last = curve.tranches[-1].per_mw
            per_mw += weight * last * group.members
            sizes_mw = [0.0, *costs.breaks_mw(group)]
            rebate += weight * max(last * mw - costs.curve_cost(curve, mw) for mw in sizes_mw)
    return per_mw, rebate


def _refuse_endless(plant: Plant, endless: np.ndarray, is_capped: bool) -> None:
    if not endless.size:
        return
    name = plant.candidates[endless[0]].name
    if is_capped:
        why, fix = "costs nothing", "give the last tranche a price, or set"
    elif plant.study.finance.objective == "lcoe":
        why, fix = "gives energy at no higher cost", "set limits.poi_mw,"
    else:
        why, fix = (
            "earns more than it costs",
            "set" if plant.bus.has_export_limit else "set limits.poi_mw,",
        )
    raise UnboundedError(
        f"the study is unbounded: each further MW of {name} {why}, and nothing limits its size; "
        f"{fix} limits.max_kw, limits.area_ha, or its max_mw or area_m2"
    )
