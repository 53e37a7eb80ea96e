"""A site's meter: its bill under each price entry, and what it pays without a plant."""

from collections.abc import Mapping

import numpy as np

from model.calendar import Floats
from model.offtake.retail.bill import Bill, Metered
from model.offtake.retail.contract import best_contract
from model.plant.load import Demand
from model.study.tariff import Tariff

Charges = dict[str, Floats]


class Meter:
    """`market` holds each entry's prices by [year, slot]; `rate` weighs the years of a contract."""

    def __init__(
        self, tariff: Tariff, demand: Demand, market: Mapping[str, Floats], rate: float
    ) -> None:
        self.tariff, self.demand, years = tariff, demand, len(next(iter(market.values())))
        self._weights = (1 + rate) ** -np.arange(years, dtype=float)
        self.bills = {
            entry: Bill(
                tariff,
                demand.clock,
                years,
                demand.mean_by_step(price) if tariff.uses_market else None,
            )
            for entry, price in market.items()
        }
        none = np.zeros((years, len(demand.mwh)))
        self.without_plant = Metered(none, none, none, none + demand.mwh)
        # What a better contract would save anyway is not the plant's doing.
        self.contract_kw = self.best_contract_kw([self.without_plant.imported_mwh], np.ones(1))
        self.before = {
            entry: bill.charges(self.without_plant, self.contract_kw)
            for entry, bill in self.bills.items()
        }

    def best_contract_kw(self, drawn_mwh: list[Floats], probability: Floats) -> tuple[float, ...]:
        """The one with the lowest mean bill, or today's where it is no decision."""
        if not self.tariff.optimises_power:
            return self.tariff.contracted_kw
        # Power is charged alike under every price entry, so any bill will do.
        bill, weights = next(iter(self.bills.values())), np.outer(probability, self._weights)
        return best_contract(bill, np.concatenate(drawn_mwh), weights.ravel())
