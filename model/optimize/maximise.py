"""One goal's optimum, by the study's method, within bounds shown not to have cut it off."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from model.calendar import Floats
from model.errors import InfeasibleError, UnboundedError
from model.finance.cashflow import CashFlows, cash_flows, mean_cash
from model.optimize import monolithic as full
from model.optimize.benders.cuts import Valuer
from model.optimize.benders.master import Master
from model.optimize.benders.subproblem import FieldAlone, Operation
from model.optimize.bounds import Bounds, far_field, size_bounds
from model.optimize.investment import DesignModel
from model.optimize.objective import Deadline, Goal, Optimum, requirements
from model.optimize.savings import SiteSavings
from model.plant.costs import ACCOUNTS, accounts_of
from model.problem import Design, Problem

# A minimum energy or IRR counts as out of reach when a plant this many times the size that could
# pay for itself, or that would give the energy without any curtailment, does not meet it.
FURTHEST_STRETCH = 100.0


def _operation(problem: Problem, by_energy: bool) -> Operation:
    if problem.demand:
        return SiteSavings(problem)
    if problem.study.battery is None:
        return FieldAlone(problem, by_energy)
    # Numba takes half a second to import, which studies without a battery are spared.
    from model.optimize.storage import FieldWithBattery

    return FieldWithBattery(problem, problem.study.battery)


class Search:
    """Solves variants of one problem that differ in limits and in the prices of building.

    They share the operation's arrays and every plane found.
    """

    def __init__(self) -> None:
        self._operations: dict[bool, Operation] = {}
        self._valuers: dict[str, Valuer] = {}

    def _operation(self, problem: Problem, *, by_energy: bool) -> Operation:
        if by_energy not in self._operations:
            self._operations[by_energy] = _operation(problem, by_energy)
        return self._operations[by_energy]

    def outcome(self, problem: Problem, design: Design) -> tuple[CashFlows, Floats]:
        """A farm's mean cash flows, and its yearly energy where a limit needs it."""
        account = dict.fromkeys(ACCOUNTS, 0.0) | accounts_of(problem, design)
        account["poi_mw"] = problem.study.limits.poi_mw or 0.0

        def earned(*, by_energy: bool) -> list[Floats]:
            operation = self._operation(problem, by_energy=by_energy)
            return [each.revenue for each in operation.earnings(design.mw, account)]

        cash = [cash_flows(problem.study, revenue, account) for revenue in earned(by_energy=False)]
        energy_mwh = np.zeros(0)
        if problem.study.limits.min_yearly_mwh:
            energy_mwh = problem.probability @ np.array(earned(by_energy=True))
        return mean_cash(problem.probability, cash), energy_mwh

    def valuer(self, problem: Problem, goal: Goal) -> Valuer:
        operation = self._operation(problem, by_energy=bool(goal.energy_price))
        if (key := repr(goal)) not in self._valuers:
            self._valuers[key] = Valuer(problem, goal, operation)
        return self._valuers[key]

    def maximise(self, problem: Problem, goal: Goal, deadline: Deadline) -> Optimum:
        valuer = self.valuer(problem, goal)

        def within(bounds: Bounds) -> Optimum:
            design = DesignModel(problem, bounds, goal.must_build)
            if problem.study.solver.method == "full":
                return full.solve(design, goal, deadline)
            required = [self.valuer(problem, each) for each in requirements(problem.study)]
            return Master(design, valuer, required, deadline).solve()

        bounds = self._bounds(problem, goal, floor=0.0)
        try:
            optimum = within(bounds)
        except InfeasibleError:
            if not requirements(problem.study):
                raise
            optimum = within(bounds := self._bounds(problem, goal, 0.0, FURTHEST_STRETCH))
        if optimum.value < 0:
            # The bounds assumed that some design breaks even, but the limits force a loss.
            wider = self._bounds(problem, goal, floor=optimum.value)
            if (
                np.any(wider.candidate_mw > bounds.candidate_mw)
                or wider.battery_mw > bounds.battery_mw
            ):
                return within(wider)
        return optimum

    def full_model(self, problem: Problem, goal: Goal, floor: float) -> Any:
        """The interval-by-interval Pyomo model, for export. Some design must be worth `floor`."""
        design = DesignModel(problem, self._bounds(problem, goal, floor), goal.must_build)
        full.add_operation(design, goal)
        return design.model

    def _bounds(self, problem: Problem, goal: Goal, floor: float, stretch: float = 1.0) -> Bounds:
        # The mean is at least the value at risk, so its bounds hold for both.
        mean = self.valuer(problem, replace(goal, risk=None))
        try:
            return size_bounds(problem, mean, floor, stretch)
        except UnboundedError:
            if (far := far_field(problem)) is None:
                raise
            # The first MW may pay where a large plant, with its inverter and its tax, does not.
            required = [each for each in requirements(problem.study) if each.counts_costs]
            for each, least in ((goal, floor), *((each, each.floor) for each in required)):
                plane = self.maximise(far, each, Deadline(None)).gradient
                with suppress(UnboundedError):
                    return size_bounds(problem, mean, least, stretch, plane)
            raise
