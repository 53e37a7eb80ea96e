"""What caution costs, and what one design for all scenarios gives up in each."""

from dataclasses import replace

import numpy as np

from model.errors import NoOptimumError
from model.optimize.objective import Deadline
from model.optimize.solve import Optimiser, Solution, decomposed, optimise
from model.problem import Problem
from model.study import RATIOS


def frontier(optimiser: Optimiser, problem: Problem, deadline: Deadline) -> dict[float, Solution]:
    """The optimum at risk weights from 0 to 1."""
    study = problem.study
    if not study.risk or len(problem.scenarios) == 1 or study.finance.objective in RATIOS:
        return {}
    return {
        weight: optimiser.optimise(
            decomposed(problem, study.changed("risk", "weight", to=weight)), deadline
        )
        for weight in np.linspace(0, 1, study.risk.frontier_points).tolist()
        if not deadline.is_past
    }


def own_optima(problem: Problem, deadline: Deadline) -> list[Solution | None]:
    """Each scenario's best design, had it been certain. None where it has none."""
    study = problem.study
    if not (study.risk and study.risk.regret) or study.finance.objective in RATIOS:
        return []
    found: list[Solution | None] = []
    for scenario in problem.scenarios:
        if deadline.is_past:
            break
        year, certain = scenario.weather_year, (replace(scenario, probability=1.0),)
        alone = replace(problem, profiles={year: problem.profiles[year]}, scenarios=certain)
        try:
            found.append(optimise(decomposed(alone, study.changed("risk", to=None)), deadline))
        except NoOptimumError:
            found.append(None)
    return found
