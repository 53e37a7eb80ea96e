"""What any design is worth, by the quickest way that is exact."""

import numpy as np

from model.calendar import Floats
from model.finance.valuation import Valuation
from model.offtake.offtake import Offtake
from model.optimize.benders.subproblem import subproblem_of
from model.plant.sizes import Design
from model.problem import Problem


def value_of(problem: Problem, design: Design) -> Valuation:
    problem, size = problem.at(design), problem.sizes_of(design)
    study, offtake = problem.study, problem.offtake

    def from_cuts(source: Offtake) -> list[Floats]:
        return [each.revenue for each in subproblem_of(problem, source).earnings(design.mw, size)]

    energy_mwh = None
    if study.finance.objective == "lcoe" or study.limits.min_yearly_mwh:
        energy_mwh = problem.probability @ np.array(from_cuts(problem.energy_counter))
    # A cut's revenue needs no flows, but it is only a bound where the LP is not the real dispatch.
    is_exact = offtake.is_linear and not (offtake.may_waste or problem.why_not_concave())
    if is_exact and (design.battery_mw or not study.battery):
        return Valuation(
            study, problem.probability, size, from_cuts(offtake), None, energy_mwh, 0.0, energy_mwh
        )
    settled = (problem.operate(design, scenario) for scenario in problem.scenarios)
    revenue, untaxed = zip(*((each.revenue, each.untaxed) for each in settled), strict=True)
    return Valuation(
        study, problem.probability, size, revenue, untaxed, energy_mwh, 0.0, energy_mwh
    )
