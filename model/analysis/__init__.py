"""A case's answer, with the side questions that put it in context."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from model.analysis import alternatives, entry, market_value
from model.analysis import risk_frontier as exposure
from model.analysis import size_curve as outlook
from model.analysis.appraisal import appraise
from model.analysis.uncertainty import Sizing
from model.calendar import Floats
from model.errors import NoOptimumError
from model.finance.debt import loan_warnings
from model.optimize.objective import Deadline
from model.optimize.solve import Optimiser, Solution, decomposed, optimise
from model.problem import Problem

LEFT_OUT = "solver.time_limit_seconds, {:g}, ran out, so these are left out: {}"


@dataclass(frozen=True)
class Analysis:
    solution: Solution
    # Those that only the chosen design needs, beside its appraisal's.
    figures: dict[str, Any]
    warnings: tuple[str, ...]
    # By candidate; NaN where there is none.
    entry_gap_per_mw: Floats
    battery: dict[str, float] = field(default_factory=dict)
    best_single: Solution | None = None
    frontier: dict[float, Solution] = field(default_factory=dict)
    own_optima: list[Solution | None] = field(default_factory=list)
    resized: list[alternatives.Resized] = field(default_factory=list)
    rivals: dict[str, Solution] = field(default_factory=dict)
    size_map: list[dict[str, Any]] = field(default_factory=list)
    sizing: Sizing | None = None


# The field of an Analysis that it fills, what users call it, and how to work it out.
Question = tuple[str, str, Callable[[], Any]]


def analyse(optimiser: Optimiser, problem: Problem, *, in_depth: bool) -> Analysis:
    """The optimum, and as many side questions as fit in the case's time limit."""
    deadline = Deadline(problem.study.solver.time_limit_seconds)
    solution = optimiser.optimise(problem, deadline)
    questions = _questions(problem, solution, deadline, in_depth=in_depth)
    if in_depth:
        questions += _about_the_optimum(optimiser, problem, solution, deadline)
    return _answered(problem, solution, questions, deadline)


def describe(problem: Problem, solution: Solution, *, in_depth: bool) -> Analysis:
    """The same for a design that the user gave."""
    deadline = Deadline(problem.study.solver.time_limit_seconds)
    questions = _questions(problem, solution, deadline, in_depth=in_depth)
    return _answered(problem, solution, questions, deadline)


def _answered(
    problem: Problem, solution: Solution, questions: list[Question], deadline: Deadline
) -> Analysis:
    finance, appraisal = problem.study.finance, solution.appraisal
    answers: dict[str, Any] = {"entry_gap_per_mw": entry.marginal_gaps(problem, solution)}
    late, said = [], []
    for name, title, ask in questions:
        answer = None if deadline.is_past else ask()
        # A solve that was cut short would give a figure that is not what its label says.
        if deadline.is_past:
            late.append(title)
        else:
            answers[name] = answer
    if late:
        said.append(LEFT_OUT.format(problem.study.solver.time_limit_seconds, ", ".join(late)))
    if finance.debt and appraisal.loan:
        said += loan_warnings(finance, finance.debt, appraisal.cash, appraisal.loan)
    figures = market_value.figures(problem, solution.design, appraisal)
    return Analysis(solution, figures, (*solution.warnings, *said), **answers)


def _questions(
    problem: Problem, solution: Solution, deadline: Deadline, *, in_depth: bool
) -> list[Question]:
    design, found = solution.design, list[Question]()
    if design.battery_mw:
        found.append(
            (
                "battery",
                "what the battery adds",
                lambda: battery_figures(problem, solution, deadline),
            )
        )
    if in_depth and problem.demand:
        found += [
            ("resized", "the size curve", lambda: _site_curve(problem, solution)),
            ("size_map", "the map of sizes", lambda: outlook.size_map(problem, design)),
        ]
    if in_depth and problem.study.uncertainty:
        found.append(("sizing", "the closed form", lambda: outlook.sizing(problem, design)))
    return found


def _about_the_optimum(
    optimiser: Optimiser, problem: Problem, solution: Solution, deadline: Deadline
) -> list[Question]:
    study, design, asked = problem.study, solution.design, (optimiser, problem, solution, deadline)
    is_mix = np.count_nonzero(design.mw) > 1
    found: list[Question] = [
        (
            "best_single",
            "the best single configuration",
            lambda: optimiser.best_single(problem, deadline) if is_mix else solution,
        ),
        ("rivals", "the alternatives", lambda: alternatives.rivals(*asked)),
        ("entry_gap_per_mw", "some entry gaps", lambda: entry.solved_gaps(*asked)),
    ]
    if not problem.demand:
        found.append(("resized", "the size curve", lambda: alternatives.resized(*asked[:3])))
    if study.battery and not design.battery_mw:
        found.append(
            (
                "battery",
                "the battery's break-even",
                lambda: entry.battery_break_even(problem, design),
            )
        )
    if study.risk:
        found += [
            ("frontier", "the frontier", lambda: exposure.frontier(optimiser, problem, deadline)),
            ("own_optima", "regret", lambda: exposure.own_optima(problem, deadline)),
        ]
    return found


def _site_curve(problem: Problem, solution: Solution) -> list[alternatives.Resized]:
    size_mw = float(solution.design.mw.sum())
    return [
        alternatives.Resized(
            row["total_mw"] / size_mw if size_mw else None,
            *(row[key] for key in ("total_mw", "npv", "is_within_limits")),
        )
        for row in outlook.size_curve(problem, solution.design)
    ]


def battery_figures(problem: Problem, solution: Solution, deadline: Deadline) -> dict[str, float]:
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
        without = optimise(decomposed(problem, problem.study.changed("battery", to=None)), deadline)
        found["battery_added_npv"] = figures["npv"] - without.appraisal.figures["npv"]
    return found
