"""Value a design that the user gives."""

import time
from dataclasses import replace

import numpy as np

from model.analysis.appraisal import appraise
from model.errors import InputError
from model.offtake.retail.meter import site_of
from model.optimize.solve import Solution
from model.plant.limits import broken_limits
from model.problem import Design, Problem


def evaluate(problem: Problem, design: Design) -> Solution:
    started = time.perf_counter()
    if battery := problem.study.battery:
        if (battery.mw is None) != (battery.mwh is None):
            raise InputError("a battery to evaluate needs both its MW and its MWh; give the other")
        design = replace(design, battery_mw=battery.mw or 0.0, battery_mwh=battery.mwh or 0.0)
    if problem.study.inverter and design.inverter_mw_ac is None:
        design = replace(design, inverter_mw_ac=_inverter_for(problem, design))
    if problem.demand:
        design = site_of(problem).with_best_contract(design)
    appraisal = appraise(problem, design)
    seconds = time.perf_counter() - started
    warnings = broken_limits(problem, design, appraisal.cash, appraisal.deliverable_mwh)
    if battery and battery.mw is None:
        warnings.append("the design has no battery; --battery-mw and --battery-mwh give it one")
    return Solution(design, appraisal, "evaluated", None, seconds, warnings=tuple(warnings))


def _inverter_for(problem: Problem, design: Design) -> float:
    """The study's inverter, or else the size with the best NPV for this design."""
    from scipy.optimize import minimize_scalar

    def loss(size_mw: float) -> float:
        npv = appraise(problem, replace(design, inverter_mw_ac=size_mw)).figures["npv"]
        return -(npv or 0.0)

    battery = problem.study.battery
    if design.is_empty and not (design.battery_mw and battery and battery.coupling == "dc"):
        return 0.0
    if problem.study.inverter and problem.study.inverter.mw_ac is not None:
        return problem.study.inverter.mw_ac
    peak_mw = max(float((design.mw @ profile).max()) for profile in problem.profiles.values())
    most_mw = min(peak_mw, np.inf if problem.demand else problem.poi_mw) + design.battery_mw
    most_mw = min(most_mw, problem.most_inverter_mw)
    found = minimize_scalar(loss, bounds=(0, most_mw), options={"xatol": 1e-6 * most_mw})
    return min(most_mw, float(found.x), key=loss)
