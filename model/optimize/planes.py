"""The operation step: a design's value, and the plane that touches it there and lies above it.

A point is the candidates' MW followed by the ACCOUNTS. Value is concave in a point. It is not
concave in MW alone, because tranche prices fall; hence CAPEX and OPEX are coordinates.
"""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import spending
from model.optimize.goal import Goal
from model.problem import Problem

ACCOUNTS = ("poi_mw", "inverter_mw_ac", "built", "capex", "opex")


@dataclass(frozen=True)
class Plane:
    slope: Floats
    constant: float

    def at(self, point: Floats) -> float:
        return float(self.slope @ point) + self.constant


def split(point: Floats) -> tuple[Floats, dict[str, float]]:
    count = len(ACCOUNTS)
    return point[:-count], dict(zip(ACCOUNTS, point[-count:].tolist(), strict=True))


class Valuer:
    """Values points under one goal. Only the slots in which some candidate produces are kept."""

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self._problem, self.goal = problem, goal
        lit = np.any([profile.any(axis=0) for profile in problem.profiles.values()], axis=0)
        self._profiles = {year: p.compress(lit, axis=1) for year, p in problem.profiles.items()}
        # fmax also turns a missing 29 February into 0.
        self._worth = {
            name: np.fmax(price.compress(lit, axis=1), 0.0) * problem.step_hours
            for name, price in problem.prices.items()
        }
        self._full_load = {name: worth.sum(axis=1) for name, worth in self._worth.items()}
        self._spending = spending(problem.study.finance)
        # The planes found so far. They hold for any limits and costs.
        self.known: list[Plane] = []

    def first_plane(self) -> Plane:
        """The plane of a field so small that nothing limits its output."""
        return self.plane(np.zeros(len(self._problem.candidates) + len(ACCOUNTS)))

    def revenue_ceiling(self) -> float:
        """What one MW of connection would earn if it were full whenever that pays."""
        weights = self.goal.weights[1:]
        scenarios = self._problem.scenarios
        return sum(s.probability * float(weights @ self._full_load[s.prices]) for s in scenarios)

    def plane(self, point: Floats) -> Plane:
        problem, weights = self._problem, self.goal.weights
        mw, account = split(point)
        built = np.flatnonzero(mw)
        kept = problem.degradation * problem.inverter_efficiency
        limit, limit_mw = "poi_mw", problem.poi_mw
        if problem.study.inverter and account["inverter_mw_ac"] <= limit_mw:
            limit, limit_mw = "inverter_mw_ac", account["inverter_mw_ac"]
        below = {
            year: np.outer(kept, mw[built] @ profile[built]) <= limit_mw
            for year, profile in self._profiles.items()
        }
        per_slot = {year: np.zeros(p.shape[1]) for year, p in self._profiles.items()}
        per_account = dict.fromkeys(ACCOUNTS, 0.0)
        per_account |= {name: -float(weights @ spent) for name, spent in self._spending.items()}
        for scenario in problem.scenarios:
            weight = scenario.probability * weights[1:]
            marginal = self._worth[scenario.prices] * below[scenario.weather_year]
            per_slot[scenario.weather_year] += (weight * kept) @ marginal
            at_limit = self._full_load[scenario.prices] - marginal.sum(axis=1)
            per_account[limit] += float(weight @ at_limit)
        per_mw = np.sum([self._profiles[year] @ value for year, value in per_slot.items()], axis=0)
        return Plane(np.concatenate([per_mw, [per_account[name] for name in ACCOUNTS]]), 0.0)
