"""Benders cuts: linear functions that touch an objective at one design and lie above it at all.

A point is the candidates' MW followed by the LINKING variables. Value is concave in a point. It is
not concave in MW alone, because tranche prices fall; hence CAPEX and OPEX are coordinates. Since
one coordinate is always 1, a cut needs no constant: `value = cut @ point`.
"""

import numpy as np

from model.calendar import Floats
from model.finance.risk import tail_weights
from model.finance.tax import tax_weights
from model.optimize.benders.subproblem import subproblem_of
from model.optimize.objective import CashFlowCoefficients, Objective
from model.plant.sizes import LINKING, NOTHING, Sizes, split
from model.problem import Problem

POSITION = {name: at for at, name in enumerate(LINKING)}


def joined(mw: Floats, size: Sizes) -> Floats:
    return np.concatenate([mw, [size[name] for name in LINKING]])


class CutGenerator:
    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.objective, self._count = objective, len(problem.plant.candidates)
        self.subproblem = subproblem_of(problem, objective.offtake(problem))
        self.coefficients = CashFlowCoefficients.of(problem.study, objective)
        risk, self.nothing = problem.study.risk, joined(np.zeros(self._count), NOTHING)
        self._tail_share = risk.cvar_share if risk and len(problem.scenarios) > 1 else None
        # The `parts` found so far. They hold for any limits, prices of building and weight on risk.
        self.pool = self.subproblem.pool((self.coefficients, self._tail_share))

    def cut(self, point: Floats) -> Floats:
        return self.weighted(self.parts(point))

    def weighted(self, parts: Floats) -> Floats:
        weight = self.objective.risk.weight if self.objective.risk else 0.0
        return (1 - weight) * parts[0] + weight * parts[-1]

    def revenue_ceiling(self, export_mw: float, import_mw: float) -> list[float]:
        """`Offtake.ceiling`, weighted over the years. The first of the three may be infinite."""
        if np.isinf(by_year := self.subproblem.ceiling(export_mw, import_mw)).any():
            return [np.inf, 0.0, 0.0]
        return (self.coefficients.revenue_scale * by_year @ self.coefficients.year_weights).tolist()

    def parts(self, point: Floats) -> Floats:
        """The cut of the scenarios' mean value and, in a study with `risk`, that of their CVaR."""
        subproblem, terms = self.subproblem, self.coefficients
        (mw, size), sizes = split(point), point[-len(LINKING) :]
        values, per_mwh, per_size = [], [], []
        for earned in subproblem.earnings(mw, size):
            taxable = earned.revenue - sizes @ terms.deductions
            taxed = tax_weights(terms.tax_rate, taxable, terms.year_weights)
            # What a unit of each year's revenue adds to the value, after tax and discounting.
            kept = terms.revenue_scale * terms.year_weights - taxed
            slope = terms.deductions @ taxed - terms.cost
            values.append(kept @ earned.revenue + slope @ sizes)
            for name, by_year in earned.per_size.items():
                slope[POSITION[name]] += kept @ by_year
            sources = zip(subproblem.bus.sources, earned.per_generated_mwh, strict=True)
            per_mwh.append([(kept * source.ageing) @ marginal for source, marginal in sources])
            per_size.append(slope)
        shares = [subproblem.probability]
        if self._tail_share:
            shares.append(tail_weights(np.array(values), subproblem.probability, self._tail_share))
        per_mw = self._per_mw(np.array(per_mwh), np.array(shares))
        on_sizes, of_candidates = np.array(shares) @ np.array(per_size), []
        for source, slopes in zip(subproblem.bus.sources, per_mw, strict=True):
            if source.existing_mw:
                on_sizes[:, POSITION["intercept"]] += source.existing_mw * slopes[:, 0]
            else:
                of_candidates.append(slopes)
        return np.hstack([*of_candidates, on_sizes])

    def _per_mw(self, per_mwh: Floats, shares: Floats) -> list[Floats]:
        """For each source, its candidates' slopes, from those by [scenario, source, step].

        `shares` is by [part, scenario]. Scenarios of one weather year have the same profiles, so
        their slopes are added up first.
        """
        output, found = self.subproblem.output, []
        weather = np.array([scenario.weather_year for scenario in self.subproblem.scenarios])
        for at, profiles in enumerate(output.profiles):
            slopes = []
            for year in sorted(set(weather.tolist())):
                by_step = (shares * (weather == year)) @ per_mwh[:, at] * output.hours
                slopes.append([profiles[year] @ part for part in by_step])
            found.append(np.sum(slopes, axis=0))
        return found
