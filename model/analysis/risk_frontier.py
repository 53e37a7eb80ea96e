"""What caution costs, and what one design for all scenarios gives up in each."""

from dataclasses import replace

import numpy as np

from model.analysis.alternatives import Alternative, best_alternative
from model.deadline import Deadline
from model.memo import Memo
from model.problem import Problem
from model.study import RATIOS


def risk_frontier(problem: Problem, deadline: Deadline) -> dict[float, Alternative]:
    """The optimum at risk weights from 0 to 1."""
    study, found = problem.study, dict[float, Alternative]()
    is_certain = np.count_nonzero(problem.probability) == 1
    if not study.risk or is_certain or study.finance.objective in RATIOS:
        return found
    for weight in np.linspace(0, 1, study.risk.frontier_points).tolist():
        weighted = problem.changed("risk", "weight", to=weight)
        if not deadline.is_past and (best := best_alternative(weighted, deadline)):
            found[weight] = best
    return found


def wait_and_see(problem: Problem, deadline: Deadline) -> list[Alternative | None]:
    """Each scenario's best design, had it been certain. None where it has none."""
    study, found = problem.study, list[Alternative | None]()
    if not (study.risk and study.risk.regret) or study.finance.objective in RATIOS:
        return found
    for scenario in problem.scenarios:
        if deadline.is_past:
            break
        # With a memo of its own, each scenario's arrays are freed when its solve ends.
        certain = replace(
            problem, scenarios=(replace(scenario, probability=1.0),), memo=Memo(problem.memo)
        )
        found.append(best_alternative(certain.changed("risk", to=None), deadline))
    return found
