"""Value a design that the user gives."""

import time
from dataclasses import replace

from model.analysis.appraisal import appraise
from model.analysis.solution import Solution
from model.errors import InputError
from model.optimize.value import value_of
from model.plant.generator import most_inverter_mw
from model.plant.limits import broken_limits
from model.plant.sizes import Design
from model.problem import Problem


def evaluate(problem: Problem, design: Design) -> Solution:
    started = time.perf_counter()
    if battery := problem.study.battery:
        if (battery.mw is None) != (battery.mwh is None):
            raise InputError("a battery to evaluate needs both its MW and its MWh; give the other")
        design = replace(design, battery_mw=battery.mw or 0.0, battery_mwh=battery.mwh or 0.0)
    if problem.study.inverter and design.inverter_mw_ac is None:
        design = replace(design, inverter_mw_ac=_inverter_for(problem, design))
    design = problem.with_best_contract(design)
    appraisal = appraise(problem, design)
    seconds = time.perf_counter() - started
    warnings = broken_limits(problem.plant, design, appraisal.valuation)
    if battery and battery.mw is None:
        warnings.append("the design has no battery; --battery-mw and --battery-mwh give it one")
    return Solution(design, appraisal, "evaluated", None, seconds, warnings=tuple(warnings))


def _inverter_for(problem: Problem, design: Design) -> float:
    """The study's inverter, or else the size with the best NPV for this design."""
    from scipy.optimize import minimize_scalar

    def loss(size_mw: float) -> float:
        return -value_of(problem, replace(design, inverter_mw_ac=size_mw)).npv

    battery, has_field = problem.study.battery, design.mw[problem.plant.is_behind_inverter].any()
    if not has_field and not (design.battery_mw and battery and battery.coupling == "dc"):
        return 0.0
    if problem.study.inverter and problem.study.inverter.mw_ac is not None:
        return problem.study.inverter.mw_ac
    bus = problem.plant.bus
    most_mw = min(float(bus.peak_mw_per_mw @ design.mw), problem.plant.poi_mw + bus.peak_load_mw)
    most_mw = min(most_mw + design.battery_mw, most_inverter_mw(problem.study))
    found = minimize_scalar(loss, bounds=(0, most_mw), options={"xatol": 1e-6 * most_mw})
    return min(most_mw, float(found.x), key=loss)
