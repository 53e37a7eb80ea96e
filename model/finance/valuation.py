"""What a design is worth, given what it earns in each scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import CashFlows, by_date, cash_flows, discount_weights, mean_cash
from model.finance.returns import irr, ratio
from model.finance.risk import risk_weights, tail_weights
from model.study import Study


@dataclass(frozen=True)
class Valuation:
    study: Study
    probability: Floats
    # The design's linking variables.
    size: Mapping[str, float]
    # These two are by [scenario][year]. The owner's taxes leave `untaxed` alone.
    revenue: Sequence[Floats]
    untaxed: Sequence[Floats] | None = None
    # Means by year. Only the LCOE needs them: energy, and the costs that come off revenue.
    deliverable_mwh: Floats | None = None
    wear: Floats | float = 0.0
    # For a minimum energy: what it could deliver with any battery run for energy alone.
    possible_mwh: Floats | None = None

    @cached_property
    def scenario_cash(self) -> list[CashFlows]:
        return [
            cash_flows(self.study, revenue, self.size, self.untaxed[at] if self.untaxed else None)
            for at, revenue in enumerate(self.revenue)
        ]

    @cached_property
    def cash(self) -> CashFlows:
        return mean_cash(self.probability, self.scenario_cash)

    @cached_property
    def scenario_values(self) -> Floats:
        """Each scenario's NPV, or its undiscounted profit where that is the objective."""
        weights = discount_weights(self.study.finance, self.study.finance.objective_rate)
        return np.array([weights @ each.net for each in self.scenario_cash])

    @property
    def npv(self) -> float:
        return float(discount_weights(self.study.finance) @ self.cash.net)

    @property
    def capex(self) -> float:
        return float(self.cash.capex.sum())

    @property
    def irr(self) -> float | None:
        return irr(*by_date(self.study.finance, self.cash.net))

    @property
    def npv_per_capex(self) -> float | None:
        return ratio(self.npv, self.capex)

    @property
    def lcoe(self) -> float | None:
        costs = discount_weights(self.study.finance) @ self.cash.costs
        return self._levelised(costs + self._present(self.wear))

    @property
    def levelised_revenue(self) -> float | None:
        """Wear is taken off revenue in the cash flows. Here it is put back, as the LCOE has it."""
        return self._levelised(self._present(self.probability @ np.array(self.revenue) + self.wear))

    @property
    def cvar(self) -> float | None:
        if not (risk := self.study.risk):
            return None
        values = self.scenario_values
        return float(tail_weights(values, self.probability, risk.cvar_share) @ values)

    @property
    def money(self) -> float:
        """The mean of `scenario_values`, with the study's weight on the worst of them."""
        values = self.scenario_values
        return float(risk_weights(values, self.probability, self.study.risk) @ values)

    @property
    def objective(self) -> float | None:
        name = self.study.finance.objective
        return self.money if name in ("npv", "undiscounted_profit") else getattr(self, name)

    def _present(self, by_year: Floats | float) -> float:
        finance = self.study.finance
        return float(np.sum(discount_weights(finance)[-finance.life.calendar_years :] * by_year))

    def _levelised(self, money: Floats | float) -> float | None:
        energy = self.deliverable_mwh
        return None if energy is None else ratio(money, self._present(energy))
