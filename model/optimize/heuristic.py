"""A direct search over the simulator, for the rules that no cut can bound."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from model import progress
from model.calendar import Floats
from model.deadline import Deadline
from model.errors import NoOptimumError, SolverError
from model.optimize.maximise import bounds_of
from model.optimize.objective import in_money
from model.optimize.optimum import Optimum
from model.optimize.pattern_search import pattern_search
from model.optimize.ratios import best_design
from model.optimize.value import value_of
from model.plant.generator import most_inverter_mw
from model.plant.limits import broken_limits, broken_sizes, linear_limits, size_range_kw
from model.plant.sizes import Design
from model.problem import Problem
from model.study.inputs import Solver

# The search may simulate about this many steps in all, within these numbers of designs.
STEP_BUDGET, FEWEST_DESIGNS, MOST_DESIGNS = 1e8, 150, 12_000
# A battery makes a step this many times dearer. Its value is smooth, so a good start needs only to
# be polished, which takes about this many designs for each size.
BATTERY_COST, POLISH_DESIGNS = 8, 12
# Worse than any ratio, yet allowed: a design that has no IRR, such as building nothing.
NO_RATIO = -1e9
# A search spends whatever tolerance it is given, so it gets this share of the final check's.
SLACK = 1e-4
START_GAP = 1e-3


class _Space:
    """Points of the search: each candidate's MW, then battery MWh and hours, then the inverter."""

    def __init__(self, problem: Problem, band: Problem) -> None:
        self.problem, study, plant = problem, problem.study, problem.plant
        bounds = bounds_of(band.changed("limits", to=study.limits), in_money(study), floor=0.0)
        upper = bounds.candidate_mw
        for limit in (row for row in linear_limits(plant) if not row.is_floor):
            counts = limit.per_mw > 0
            upper[counts] = np.minimum(upper[counts], limit.value / limit.per_mw[counts])
        spans = [(0.0, float(mw)) for mw in upper]
        if battery := study.battery:
            most_mw = min(bounds.battery_mw, max(plant.bus.peak_load_mw, float(upper.sum())))
            most_mw = most_mw if battery.max_mw is None else min(most_mw, battery.max_mw)
            is_given = battery.mw is not None or battery.mwh is not None
            spans += [(0.0, 0.0 if is_given else most_mw * battery.hours[1]), battery.hours]
            if battery.mw is not None and battery.mwh is not None:
                spans[-1] = (battery.hours[0],) * 2
        if inverter := study.inverter:
            most_mw = min(float(upper.sum()), most_inverter_mw(study))
            spans.append((0.0, most_mw) if inverter.mw_ac is None else (inverter.mw_ac,) * 2)
        self.lower, self.upper = np.array(spans).T

    def design(self, point: Floats) -> Design:
        study, count = self.problem.study, len(self.problem.plant.candidates)
        mw, power, energy = self._in_blocks(point[:count]), 0.0, 0.0
        if battery := study.battery:
            energy, hours = point[count : count + 2].tolist()
            if battery.mwh is not None or battery.mw is not None:
                energy = (battery.mw or 0.0) * hours if battery.mwh is None else battery.mwh
            power = energy / hours if battery.mw is None else battery.mw
        has_field = bool(mw[self.problem.plant.is_behind_inverter].any())
        inverter_mw = float(point[-1]) * has_field if study.inverter else None
        return Design(mw, inverter_mw, power, energy, self.problem.offtake.contract_kw)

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
            point += [design.battery_mwh, hours]
        if study.inverter:
            point.append(design.inverter_mw_ac)
        return np.clip(point, self.lower, self.upper)

    def value(self, point: Floats) -> float:
        plant, design = self.problem.plant, self.design(point)
        if 0 < design.mw.sum() < plant.smallest_mw or broken_sizes(plant, design, SLACK):
            return -np.inf
        valuation = value_of(self.problem, design)
        if broken_limits(plant, design, valuation, SLACK):
            return -np.inf
        return NO_RATIO if (objective := valuation.objective) is None else objective


def _starts(bands: list[Problem], deadline: Deadline) -> Iterator[Design]:
    """What the decomposition finds if value is taken to be concave: no proof, but a good start."""
    for band in bands:
        if band.study.battery:
            # Its dispatch is dear, and one scenario is near enough for a start.
            band = replace(band, scenarios=(replace(band.likeliest, probability=1.0),))
        with suppress(NoOptimumError, SolverError):
            yield best_design(band.changed("solver", to=Solver(gap=START_GAP)), deadline).design


def searched(problem: Problem, bands: list[Problem], deadline: Deadline) -> Optimum:
    """`bands` holds the problem within each size band."""
    space, study, plant = _Space(problem, bands[0]), problem.study, problem.plant
    starts = [space.point(design) for design in _starts(bands, deadline)]
    steps = len(plant.bus.hours) * plant.bus.years * len(problem.scenarios)
    edges_kw = [*size_range_kw(study), *problem.band_edges_kw]
    edges_mw = [kw / 1000 for kw in edges_kw if 0 < kw < np.inf]
    edges_mw += [limit.value for limit in linear_limits(plant) if limit.is_floor]
    affordable, fewest, best = STEP_BUDGET / steps, FEWEST_DESIGNS, -np.inf
    if study.battery and starts:
        affordable /= BATTERY_COST
        fewest = len(starts) + POLISH_DESIGNS * len(np.flatnonzero(space.upper - space.lower))

    def value(point: Floats) -> float:
        nonlocal best
        if (
            best > -np.inf
            and deadline.is_past
            and not any(np.array_equal(point, at) for at in starts)
        ):
            return -np.inf
        if (found := space.value(point)) > best:
            progress.solving(best := found, None)
        return found

    point = pattern_search(
        value,
        space.lower,
        space.upper,
        sizes=len(plant.candidates),
        edges=edges_mw,
        starts=starts,
        evaluations=int(np.clip(affordable, fewest, MOST_DESIGNS)),
    )
    designs = [design := space.design(point)]
    if problem.offtake.contract_kw:
        designs.append(problem.with_best_contract(design))
    values = [value_of(problem, each).money for each in designs]
    return Optimum(designs[int(np.argmax(values))], in_money(study), max(values), max(values))
