"""A direct search over the site's simulator, for the rules that no plane can bound."""

from dataclasses import replace

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import by_date, discount_weights
from model.finance.returns import irr
from model.finance.risk import risk_weights
from model.limits import TOLERANCE, broken_blocks, linear_limits, size_range_kw
from model.meter.site import site_of
from model.meter.support import band_edges_kw
from model.optimize.bounds import size_bounds, smallest_plant_mw
from model.optimize.climb import climb
from model.optimize.goal import Deadline, Goal, Optimum
from model.optimize.objectives import Found
from model.optimize.search import Search
from model.problem import Design, Problem

# The search may simulate about this many steps in all, within these numbers of designs.
STEP_BUDGET, FEWEST_DESIGNS, MOST_DESIGNS = 1e8, 300, 12_000
# Worse than any ratio, yet allowed: a design that has no IRR, such as building nothing.
NO_RATIO = -1e9


class _Space:
    """Points of the search: each candidate's MW, then battery MW and hours, then the inverter."""

    def __init__(self, problem: Problem, plain: Problem) -> None:
        study, site = problem.study, site_of(problem)
        self.problem, self.site, self.limits = problem, site, linear_limits(problem)
        self.goal = Goal(study.finance.objective_rate, risk=study.risk)
        self.contract_kw = site.contract_kw if site.tariff.optimises_power else ()
        free = replace(plain, study=plain.study.changed("limits", to=study.limits))
        bounds = size_bounds(free, Search().valuer(free, Goal(self.goal.rate)), 0.0, 1.0)
        upper = bounds.candidate_mw
        for limit in (row for row in self.limits if not row.is_floor):
            counts = limit.per_mw > 0
            upper[counts] = np.minimum(upper[counts], limit.value / limit.per_mw[counts])
        spans = [(0.0, float(mw)) for mw in upper]
        if battery := study.battery:
            peak_mw = max(float((site.demand.mwh / site.clock.hours).max()), float(upper.sum()))
            most_mw = min(
                bounds.battery_mw, peak_mw, np.inf if battery.max_mw is None else battery.max_mw
            )
            spans += [(0.0, most_mw) if battery.mw is None else (battery.mw,) * 2, battery.hours]
        if inverter := study.inverter:
            most_mw = min(float(upper.sum()), problem.most_inverter_mw)
            spans.append((0.0, most_mw) if inverter.mw_ac is None else (inverter.mw_ac,) * 2)
        self.lower, self.upper = np.array(spans).T

    def design(self, point: Floats) -> Design:
        study, count = self.problem.study, len(self.problem.candidates)
        mw, power, energy = point[:count].copy(), 0.0, 0.0
        if battery := study.battery:
            power, hours = point[count : count + 2].tolist()
            energy = power * hours if battery.mwh is None else battery.mwh
            power = power if battery.mw is not None or battery.mwh is None else energy / hours
        inverter_mw = float(point[-1]) * bool(mw.any()) if study.inverter else None
        return Design(mw, inverter_mw, power, energy, self.contract_kw)

    def cash(self, design: Design) -> tuple[Floats, float]:
        """Net cash by [scenario, period], and the CAPEX."""
        flows = self.site.cash(design)
        return np.array([cash.net for cash in flows]), float(flows[0].capex.sum())

    def money(self, net: Floats) -> float:
        values = net @ self.goal.weights(self.problem.study.finance)
        return float(risk_weights(values, self.problem.probability, self.goal.risk) @ values)

    def value(self, point: Floats) -> float:
        design, study = self.design(point), self.problem.study
        finance, limits = study.finance, study.limits
        # A climb spends whatever slack it is given, so it gets less than the final check allows.
        if (
            0 < design.mw.sum() < smallest_plant_mw(self.problem)
            or any(row.excess(design.mw) > TOLERANCE / 1000 * row.value for row in self.limits)
            or broken_blocks(self.problem, design, 0.0)
        ):
            return -np.inf
        net, capex = self.cash(design)
        mean = self.problem.probability @ net
        if limits.max_capex is not None and capex > limits.max_capex:
            return -np.inf
        if limits.min_irr is not None and discount_weights(finance, limits.min_irr) @ mean < 0:
            return -np.inf
        if finance.objective == "irr":
            return NO_RATIO if (rate := irr(by_date(finance, mean))) is None else rate
        if finance.objective == "npv_per_capex":
            return self.money(net) / capex if capex else NO_RATIO
        return self.money(net)


def searched(problem: Problem, plain: Problem, deadline: Deadline) -> Found:
    """`plain` is the problem within any one size band."""
    space, study = _Space(problem, plain), problem.study
    steps = len(space.site.demand.mwh) * study.finance.lifetime_years * len(problem.scenarios)
    edges_kw = [
        *size_range_kw(study),
        *(band_edges_kw(study.incentives) if study.incentives else []),
    ]
    edges_mw = [kw / 1000 for kw in edges_kw if 0 < kw < np.inf]
    edges_mw += [limit.value for limit in space.limits if limit.is_floor]
    seen: list[Floats] = []

    def value(point: Floats) -> float:
        if seen and not deadline.seconds_left:
            return -np.inf
        if np.isfinite(found := space.value(point)):
            seen[:] = [point]
        return found

    point = climb(
        value,
        space.lower,
        space.upper,
        sizes=len(problem.candidates),
        edges=edges_mw,
        evaluations=int(np.clip(STEP_BUDGET / steps, FEWEST_DESIGNS, MOST_DESIGNS)),
    )
    design = space.design(point)
    retuned = space.site.with_best_contract(design)
    design = max(design, retuned, key=lambda each: space.money(space.cash(each)[0]))
    worth = space.money(space.cash(design)[0])
    return Found(space.goal, Optimum(design, worth, worth))
