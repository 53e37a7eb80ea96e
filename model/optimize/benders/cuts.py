"""A design's value under a goal, as the plane that touches it there and lies above it.

A point is the candidates' MW followed by the ACCOUNTS. Value is concave in a point. It is not
concave in MW alone, because tranche prices fall; hence CAPEX and OPEX are coordinates. Value also
doubles when a point does, so every plane passes through the origin: `value = plane @ point`.
"""

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import cash_flows
from model.finance.risk import risk_weights
from model.finance.tax import tax_weights
from model.optimize.benders.subproblem import Operation
from model.optimize.objective import Goal
from model.plant.costs import ACCOUNTS
from model.problem import Problem
from model.study import Study


def split(point: Floats) -> tuple[Floats, dict[str, float]]:
    count = len(ACCOUNTS)
    return point[:-count], dict(zip(ACCOUNTS, point[-count:].tolist(), strict=True))


class Ledger:
    """A goal's cash flows as linear maps of the accounts, for both methods."""

    def __init__(self, study: Study, goal: Goal) -> None:
        years = study.finance.lifetime_years
        weights = goal.weights(study.finance)
        per_unit = [
            cash_flows(study, np.zeros(years), dict.fromkeys(ACCOUNTS, 0.0) | {name: 1.0})
            for name in ACCOUNTS
        ]
        self.year_weights = weights[-years:]
        self.revenue_scale = goal.energy_price or 1.0
        self.tax = None if goal.energy_price else study.finance.tax
        # The weighted cost of a unit of each account, and its deductions by [account, year].
        self.cost = np.array([weights @ cash.costs for cash in per_unit]) * goal.counts_costs
        self.cost += goal.capex_charge * np.array([cash.capex.sum() for cash in per_unit])
        self.deductions = -np.array([cash.taxable[-years:] for cash in per_unit])


class Valuer:
    def __init__(self, problem: Problem, goal: Goal, operation: Operation) -> None:
        self._problem, self.goal, self._operation = problem, goal, operation
        self.ledger = Ledger(problem.study, goal)
        # The planes found so far. They hold for any limits and prices of building.
        self.known: list[Floats] = []

    def first_plane(self) -> Floats:
        """The plane of a field so small that nothing limits its output."""
        return self.plane(np.zeros(len(self._problem.candidates) + len(ACCOUNTS)))

    def revenue_ceiling(self, export_mw: float) -> float:
        """No design's weighted revenue is above this."""
        by_year = self._problem.probability @ self._operation.ceilings(export_mw)
        return self.ledger.revenue_scale * float(self.ledger.year_weights @ by_year)

    def plane(self, point: Floats) -> Floats:
        problem, ledger = self._problem, self.ledger
        mw, account = split(point)
        sizes = point[len(mw) :]
        values, per_slot, per_account = [], [], []
        for earned in self._operation.earnings(mw, account):
            taxable = earned.revenue - sizes @ ledger.deductions
            taxed = tax_weights(ledger.tax, taxable, ledger.year_weights)
            kept = ledger.revenue_scale * ledger.year_weights - taxed
            slope = ledger.deductions @ taxed - ledger.cost
            values.append(kept @ earned.revenue + slope @ sizes)
            for name, by_year in earned.per_account.items():
                slope[ACCOUNTS.index(name)] += kept @ by_year
            per_slot.append(kept @ earned.per_field_mw)
            per_account.append(slope)
        shares = risk_weights(np.array(values), problem.probability, self.goal.risk)
        weather = np.array([scenario.weather_year for scenario in problem.scenarios])
        by_slot = np.array(per_slot)
        per_mw = [
            profile @ (shares * (weather == year) @ by_slot)
            for year, profile in self._operation.profiles.items()
        ]
        return np.concatenate([np.sum(per_mw, axis=0), shares @ np.array(per_account)])
