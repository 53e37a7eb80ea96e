"""What every offtake can do. As it stands, it is one whose revenue is the sum of its streams."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from model.calendar import Bools, Floats
from model.offtake.streams import CAPACITY, Covered, Flows, Prices, Settlement, Stream, is_flow
from model.plant.bus import Bus
from model.plant.sizes import Sizes

# The prices of this many entries are kept, as a search asks for them again and again.
MOST_ENTRIES_KEPT = 4


class Offtake(ABC):
    """Its methods take `entry`, the name of a price scenario."""

    # Whether revenue is exactly the sum of `streams`. If not, see `marginal_prices`.
    is_linear = True
    # Whether a battery's LP could gain by charging and discharging at once.
    may_waste = False
    # Where the contracted power is a decision: the best without a plant, by power period.
    contract_kw: tuple[float, ...] = ()
    is_contract_ordered = False

    def __init__(self, bus: Bus) -> None:
        self.bus, self.shape = bus, (bus.years, len(bus.hours))
        self._prices: dict[str, Prices] = {}

    @abstractmethod
    def streams(self, entry: str) -> list[Stream]: ...

    @abstractmethod
    def _prices_of(self, entry: str) -> Prices: ...

    def exists(self, entry: str) -> Bools | None:
        """The steps that each year has, where one can lack some."""
        return None

    def prices(self, entry: str) -> Prices:
        if (prices := self._prices.get(entry)) is None:
            if len(self._prices) >= MOST_ENTRIES_KEPT:
                self._prices.clear()
            prices = self._prices[entry] = self._prices_of(entry)
        return prices

    def why_not_concave(self) -> str | None:
        """Why a cut could pass under the revenue of some design, if it could."""
        return None

    def marginal_prices(self, entry: str, settlement: Settlement, size: Sizes) -> Prices:
        """The prices of one more MWh of each flow, and one more unit of each size."""
        return self.prices(entry)

    def best_contract_kw(
        self, settled: Sequence[Settlement], probability: Floats
    ) -> tuple[float, ...]:
        return self.contract_kw

    def settle(self, entry: str, flows: Flows, size: Sizes) -> Settlement:
        exists = self.exists(entry)
        by_stream, on_sizes, total = dict[str, Any](), dict[str, Any](), np.zeros(self.shape)
        for stream in self.streams(entry):
            amount = self._amount(stream, flows, size, exists)
            by_year = amount.sum(axis=1)
            for sums in (by_stream,) if is_flow(stream.basis) else (by_stream, on_sizes):
                sums[stream.name] = sums.get(stream.name, 0.0) + by_year
            total += amount
        untaxed = np.zeros(self.bus.years)
        return Settlement(flows | {"revenue": total}, by_stream, untaxed, on_sizes=on_sizes)

    def covered(self, entry: str, flows: Flows) -> dict[str, Covered]:
        """For each stream of a contract on energy."""
        return {}

    def _amount(self, stream: Stream, flows: Flows, size: Sizes, exists: Bools | None) -> Floats:
        """By [year, step]. A yearly payment is spread evenly over its year."""
        if is_flow(stream.basis):
            flow = flows.get(stream.basis)
            return np.zeros((self.bus.years, 1)) if flow is None else flow * stream.rate
        units = sum(size[name] * times for name, times in self.units(stream.basis, size).items())
        if np.ndim(stream.rate) == 2:
            return units * np.asarray(stream.rate)
        hours = self.bus.hours * (np.ones(self.shape) if exists is None else exists)
        yearly = units * stream.by_year(self.bus.years)
        return hours * (yearly / hours.sum(axis=1))[:, None]

    def units(self, basis: str, size: Sizes) -> dict[str, float]:
        """What a stream on a size is paid for, as multiples of the linking variables."""
        if basis != CAPACITY:
            return {basis: 1.0}
        return self.bus.store.binding_capacity_limit(size) if self.bus.store else {}

    def ceiling(self, entry: str, export_mw: float, import_mw: float) -> Floats:
        """What no design can earn more than, with the grid full whenever that pays.

        It has three rows by year: a sum, and what each MW and each MWh of battery adds to it.
        """
        prices, exists, store = self.prices(entry), self.exists(entry), self.bus.store
        on_sizes = {name: rate.clip(0) for name, rate in prices.per_size.items()}
        most, none = {"built": 1.0, CAPACITY: export_mw}, np.zeros(self.bus.years)
        per_mw, per_mwh = on_sizes.pop("battery_mw", none), on_sizes.pop("battery_mwh", none)
        if np.isinf(export_mw) or any(on_sizes[name].any() for name in on_sizes.keys() - most):
            return np.array([none + np.inf, none, none])
        selling = prices.per_mwh["sold_mwh"] + prices.per_mwh["firm_mwh"].clip(0)
        if costs := list(prices.generator_costs.values()):
            premium = -np.min(costs, axis=0).clip(max=0)
            if store:
                # A MWh sold, or left in the store, may have earned the year's best premium on its
                # way in, and so may what was lost of it.
                premium = premium.max(axis=1, keepdims=True) / store.efficiency**2
                per_mwh = per_mwh + premium[:, 0]
            selling = selling + premium
        traded = export_mw * selling.clip(0) / (store.to_grid if store else 1.0)
        if import_mw:
            traded += import_mw * prices.per_mwh["imported_mwh"].clip(0)
        fixed = sum(most.get(name, 0.0) * rate for name, rate in on_sizes.items())
        earned = (traded if exists is None else traded * exists) @ self.bus.hours + fixed
        return np.array([earned, per_mw, per_mwh])

    def add_revenue(
        self, block: Any, entry: str, flows: Mapping[str, Any], size: Mapping[str, Any]
    ) -> list[Any]:
        """Each year's revenue in the hourly MILP, from its variables for flows and sizes."""
        return self._sum_streams(self.streams(entry), flows, size)

    def _sum_streams(
        self, streams: Sequence[Stream], flows: Mapping[str, Any], size: Mapping[str, Any]
    ) -> list[Any]:
        from model.modelling import yearly_sums

        prices = Prices.of(streams, self.shape, None)
        terms = [yearly_sums(flows[name], rate) for name, rate in prices.per_mwh.items()]
        terms += [[float(r) * size[name] for r in rate] for name, rate in prices.per_size.items()]
        return [sum(year) for year in zip(*terms, strict=True)]
