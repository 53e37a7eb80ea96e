"""A case's answer, with the side questions that put it in context."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from model.errors import NoOptimumError
from model.optimize import alternatives, exposure
from model.optimize.solve import Optimiser, Solution, decomposed, optimise
from model.problem import Problem
from model.results import appraise


@dataclass(frozen=True)
class Analysis:
    solution: Solution
    battery: dict[str, float]
    best_single: Solution | None = None
    frontier: dict[float, Solution] = field(default_factory=dict)
    own_optima: list[Solution | None] = field(default_factory=list)
    resized: list[alternatives.Resized] = field(default_factory=list)
    rivals: dict[str, Solution] = field(default_factory=dict)


def analyse(optimiser: Optimiser, problem: Problem, *, in_depth: bool) -> Analysis:
    solution = optimiser.optimise(problem)
    battery = battery_figures(problem, solution)
    if not in_depth:
        return Analysis(solution, battery)
    is_mix = np.count_nonzero(solution.design.mw) > 1
    return Analysis(
        solution,
        battery,
        optimiser.best_single(problem) if is_mix else solution,
        exposure.frontier(optimiser, problem),
        exposure.own_optima(problem),
        alternatives.resized(optimiser, problem, solution),
        alternatives.rivals(optimiser, problem, solution),
    )


def battery_figures(problem: Problem, solution: Solution) -> dict[str, float]:
    """What the battery does, and what it adds."""
    design, battery, figures = solution.design, problem.study.battery, solution.appraisal.figures
    if not (battery and design.battery_mw):
        return {}
    bare = appraise(problem, replace(design, battery_mw=0.0, battery_mwh=0.0)).figures
    spills = ("clipped_mwh", "curtailed_connection_mwh", "curtailed_price_mwh")
    taken_out_mwh = figures["discharged_mwh"] / battery.round_trip_efficiency**0.5
    full_cycles = taken_out_mwh / (design.battery_mwh * battery.usable_depth)
    found = {
        "battery_cycles_per_year": full_cycles / problem.study.finance.lifetime_years,
        "curtailment_recovered_mwh": sum(bare[name] - figures[name] for name in spills),
    }
    if not problem.demand:
        day_ahead = appraise(problem, design, day_ahead=True).figures
        found |= {"day_ahead_npv": day_ahead["npv"], "day_ahead_revenue": day_ahead["revenue"]}
    with suppress(NoOptimumError):
        without = optimise(decomposed(problem, problem.study.changed("battery", to=None)))
        found["battery_added_npv"] = figures["npv"] - without.appraisal.figures["npv"]
    return found
