"""A direct search over the site's simulator, for the rules that no plane can bound."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from model.calendar import Floats
from model.errors import NoOptimumError, SolverError
from model.finance.cashflow import CashFlows, by_date, mean_cash
from model.finance.returns import irr
from model.finance.risk import risk_weights
from model.offtake.retail.incentives import band_edges_kw
from model.offtake.retail.meter import site_of
from model.optimize.bounds import size_bounds, smallest_plant_mw
from model.optimize.maximise import Search
from model.optimize.objective import Deadline, Goal, Optimum
from model.optimize.pattern_search import climb
from model.optimize.ratios import Found, best_design
from model.plant.limits import broken_limits, broken_sizes, linear_limits, size_range_kw
from model.problem import Design, Problem
from model.study.inputs import Solver

# The search may simulate about this many steps in all, within these numbers of designs.
STEP_BUDGET, FEWEST_DESIGNS, MOST_DESIGNS = 1e8, 300, 12_000
# Worse than any ratio, yet allowed: a design that has no IRR, such as building nothing.
NO_RATIO = -1e9
# A search spends whatever tolerance it is given, so it gets this share of the final check's.
SLACK = 1e-4
START_GAP = 1e-4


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
        mw, power, energy = self._in_blocks(point[:count]), 0.0, 0.0
        if battery := study.battery:
            power, hours = point[count : count + 2].tolist()
            energy = power * hours if battery.mwh is None else battery.mwh
            power = power if battery.mw is not None or battery.mwh is None else energy / hours
        inverter_mw = float(point[-1]) * bool(mw.any()) if study.inverter else None
        return Design(mw, inverter_mw, power, energy, self.contract_kw)

    def _in_blocks(self, mw: Floats) -> Floats:
        """The nearest sizes that keep to the least block and to the number of candidates."""
        limits = self.problem.study.limits
        mw = np.where(mw > limits.min_block_mw / 2, np.maximum(mw, limits.min_block_mw), 0.0)
        mw[np.argsort(-mw, kind="stable")[limits.max_configurations or len(mw) :]] = 0
        return mw

    def point(self, design: Design) -> Floats:
        study, point = self.problem.study, design.mw.tolist()
        if study.battery:
            hours = design.battery_mwh / design.battery_mw if design.battery_mw else 2.0
            point += [design.battery_mw, hours]
        if study.inverter:
            point.append(design.inverter_mw_ac)
        return np.clip(point, self.lower, self.upper)

    def money(self, cash: list[CashFlows]) -> float:
        values = np.array([each.net for each in cash]) @ self.goal.weights(
            self.problem.study.finance
        )
        return float(risk_weights(values, self.problem.probability, self.goal.risk) @ values)

    def value(self, point: Floats) -> float:
        problem, design, finance = self.problem, self.design(point), self.problem.study.finance
        is_token = 0 < design.mw.sum() < smallest_plant_mw(problem)
        if is_token or broken_sizes(problem, design, SLACK):
            return -np.inf
        mean = mean_cash(problem.probability, cash := self.site.cash(design))
        if broken_limits(problem, design, mean, np.zeros(0), SLACK):
            return -np.inf
        if finance.objective == "irr":
            return NO_RATIO if (rate := irr(by_date(finance, mean.net))) is None else rate
        if finance.objective == "npv_per_capex":
            return self.money(cash) / capex if (capex := mean.capex.sum()) else NO_RATIO
        return self.money(cash)


def _starts(bands: list[Problem], deadline: Deadline) -> Iterator[Design]:
    """What the decomposition finds if value is taken to be concave: no proof, but a good start."""
    for band in bands:
        rough = band.study.changed("solver", to=Solver(gap=START_GAP))
        with suppress(NoOptimumError, SolverError):
            yield best_design(Search(), replace(band, study=rough), deadline).optimum.design


def searched(problem: Problem, bands: list[Problem], deadline: Deadline) -> Found:
    """`bands` holds the problem within each size band."""
    space, study = _Space(problem, bands[0]), problem.study
    starts = [space.point(design) for design in _starts(bands, deadline)]
    steps = len(space.site.demand.mwh) * study.finance.lifetime_years * len(problem.scenarios)
    edges_kw = [
        *size_range_kw(study),
        *(band_edges_kw(study.incentives) if study.incentives else []),
    ]
    edges_mw = [kw / 1000 for kw in edges_kw if 0 < kw < np.inf]
    edges_mw += [limit.value for limit in space.limits if limit.is_floor]
    seen: list[Floats] = []

    def value(point: Floats) -> float:
        if seen and deadline.is_past and not any(np.array_equal(point, at) for at in starts):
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
        starts=starts,
        evaluations=int(np.clip(STEP_BUDGET / steps, FEWEST_DESIGNS, MOST_DESIGNS)),
    )
    design = space.design(point)
    retuned = space.site.with_best_contract(design)
    design = max(design, retuned, key=lambda each: space.money(space.site.cash(each)))
    worth = space.money(space.site.cash(design))
    return Found(space.goal, Optimum(design, worth, worth))
