"""What a solve maximises or requires, and that as linear maps of the linking variables."""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import cash_flows, discount_weights
from model.finance.risk import risk_weights
from model.finance.valuation import Valuation
from model.offtake.offtake import Offtake
from model.plant.sizes import LINKING
from model.problem import Problem
from model.study import Study
from model.study.commercial import Risk
from model.study.money import Finance


@dataclass(frozen=True)
class Objective:
    """A concave value of a design: by default its cash flows after tax, discounted at `rate`."""

    rate: float
    # Pay this for each deliverable MWh instead, with no contracts and no tax.
    energy_price: float | None = None
    # Count this year of operation alone, and no costs.
    only_year: int | None = None
    # Take this much off for each unit of CAPEX.
    capex_charge: float = 0.0
    risk: Risk | None = None
    must_build: bool = False
    # For an objective whose optimum is near 0: the money against which its gap is measured.
    scale: float = 0.0
    # For one that is required, not maximised: the least that it may be.
    floor: float = -np.inf

    @property
    def counts_costs(self) -> bool:
        return self.only_year is None

    def weights(self, finance: Finance) -> Floats:
        if self.only_year:
            return 1.0 * (np.array(finance.periods) == self.only_year)
        return discount_weights(finance, self.rate)

    def offtake(self, problem: Problem) -> Offtake:
        return problem.energy_counter if self.energy_price else problem.offtake

    def value(self, valuation: Valuation) -> float:
        """From a design's cash flows, with no cut and no solver."""
        weights, energy_mwh = self.weights(valuation.study.finance), valuation.deliverable_mwh
        if self.energy_price and energy_mwh is not None:
            earned = self.energy_price * weights[-len(energy_mwh) :] @ energy_mwh
            return float(earned - weights @ valuation.cash.costs)
        values = np.array([weights @ each.net for each in valuation.scenario_cash])
        weighted = risk_weights(values, valuation.probability, self.risk) @ values
        return float(weighted - self.capex_charge * valuation.capex)


def in_money(study: Study) -> Objective:
    """The study's objective, or for a ratio its NPV."""
    risk = study.risk if study.risk and study.risk.weight else None
    return Objective(study.finance.objective_rate, risk=risk)


def requirements(study: Study) -> list[Objective]:
    limits, found = study.limits, []
    if limits.min_irr is not None:
        found.append(Objective(limits.min_irr, floor=0.0))
    if floor_mwh := limits.min_yearly_mwh:
        found += [Objective(0.0, 1.0, only_year=y, floor=floor_mwh) for y in _lean_years(study)]
    return found


def _lean_years(study: Study) -> list[int]:
    """The years of operation in which the least energy may be delivered.

    Output fades, so they are those before something is gained, and the last. Each comes with the
    one before it, in case it is a leap year.
    """
    life = study.finance.lifetime_years
    if study.finance.life.has_part_years:
        return list(range(2, life + 1))
    if study.limits.export or any(farm.existing_mw for farm in study.wind.values()):
        return list(range(1, life + 1))
    ends = {life, *(study.battery.replacement_years if study.battery else ())}
    ends |= {y for y in range(1, life) if study.tolled_share(y + 1) < study.tolled_share(y)}
    return sorted(ends | {year - 1 for year in ends if year > 1})


@dataclass(frozen=True)
class CashFlowCoefficients:
    """They come from calling `cash_flows` on a unit of each linking variable, so cannot differ."""

    year_weights: Floats
    revenue_scale: float
    tax_rate: float
    # The weighted cost of a unit of each variable, and its tax deductions by [variable, year].
    cost: Floats
    deductions: Floats

    @classmethod
    def of(cls, study: Study, objective: Objective) -> "CashFlowCoefficients":
        years, tax = study.finance.life.calendar_years, study.finance.tax
        weights, nothing = objective.weights(study.finance), dict.fromkeys(LINKING, 0.0)
        per_unit = [cash_flows(study, np.zeros(years), nothing | {name: 1.0}) for name in LINKING]
        cost = np.array([weights @ cash.costs for cash in per_unit]) * objective.counts_costs
        cost += objective.capex_charge * np.array([cash.capex.sum() for cash in per_unit])
        return cls(
            weights[-years:],
            objective.energy_price or 1.0,
            tax.rate if tax and not objective.energy_price else 0.0,
            cost,
            -np.array([cash.taxable[-years:] for cash in per_unit]),
        )
