"""The Benders subproblem: what a design earns in each scenario, and its slopes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.dispatch.dispatch import dispatch
from model.dispatch.duals import Dual, duals_at, through_inverters
from model.dispatch.supply import Supply, feeds
from model.memo import same
from model.offtake.offtake import Offtake
from model.offtake.streams import Prices
from model.plant.sizes import Sizes
from model.problem import Problem, Scenario

# A ratio objective makes a new pool at each step, and never returns to it.
MOST_POOLS = 24


@dataclass(frozen=True)
class Earnings:
    """A scenario's yearly revenue, as a linear function that lies above it at other designs."""

    revenue: Floats
    # For each source: what one more MWh generated adds in each [year, step].
    per_generated_mwh: list[Floats]
    # What one more unit of a linking variable adds in each year.
    per_size: dict[str, Floats]


class Subproblem:
    """It owns the cuts that it has made, so new data means a new subproblem and an empty pool."""

    def __init__(
        self, offtake: Offtake, scenarios: tuple[Scenario, ...], alone: Sizes | None
    ) -> None:
        self.offtake, self.bus, self.scenarios = offtake, offtake.bus, scenarios
        self.probability = np.array([scenario.probability for scenario in scenarios])
        self.output = self.bus.output if self.bus.store else self.bus.daylight
        self._at_fixed_prices: dict[str, tuple[Dual, dict[str, Floats]]] = {}
        self._ceilings: dict[tuple[float, float], Floats] = {}
        self._pools: list[tuple[object, list[Floats]]] = []
        # By [scenario, year]: what an existing plant earns at the sizes `alone`.
        self._alone: list[Floats] | None = None
        if alone:
            no_mw = np.zeros(sum(source.candidate_count for source in self.bus.sources))
            self._alone = [each.revenue for each in self.earnings(no_mw, alone)]

    def pool(self, weighting: object) -> list[Floats]:
        """The cuts found so far under one way of weighing revenue and costs."""
        for known, cuts in self._pools:
            if same(known, weighting):
                return cuts
        self._pools = [*self._pools[-MOST_POOLS:], (weighting, [])]
        return self._pools[-1][1]

    def ceiling(self, export_mw: float, import_mw: float) -> Floats:
        """The mean of `Offtake.ceiling` over the scenarios. It may be infinite."""
        if (limits := (export_mw, import_mw)) not in self._ceilings:
            entries = dict.fromkeys(scenario.prices for scenario in self.scenarios)
            by_entry = {entry: self.offtake.ceiling(entry, *limits) for entry in entries}
            weighted = [s.probability * by_entry[s.prices] for s in self.scenarios if s.probability]
            self._ceilings = {limits: np.sum(weighted, axis=0)}
        return self._ceilings[limits]

    def earnings(self, mw: Floats, size: Sizes) -> Iterator[Earnings]:
        bus, store = self.bus, self.bus.store
        years = dict.fromkeys(scenario.weather_year for scenario in self.scenarios)
        on_dc = bool(store and store.is_dc)
        supplies = {
            year: Supply(bus, feeds(bus, self.output, mw, size, year, on_dc=on_dc), size)
            for year in years
        }
        for at, scenario in enumerate(self.scenarios):
            supply = supplies[scenario.weather_year]
            # A battery is dispatched on the streams' own prices, whatever the bill makes of them.
            if self.offtake.is_linear or store:
                revenue, (duals, on_sizes) = None, self._fixed_prices(scenario.prices)
            else:
                revenue, prices = self._linearised(scenario, mw, size)
                duals, on_sizes = duals_at(bus, prices), prices.per_size
            per_generated, per_size = through_inverters(duals.at(supply), supply, self.output.hours)
            for basis, rate in on_sizes.items():
                for name, times in self.offtake.units(basis, size).items():
                    per_size[name] = per_size.get(name, 0.0) + times * rate
            linear = sum(size[name] * slope for name, slope in per_size.items()) + sum(
                source.ageing * (marginal @ feed.new_mwh)
                for source, marginal, feed in zip(
                    bus.sources, per_generated, supply.feeds, strict=True
                )
            )
            if self._alone:
                revenue = (linear if revenue is None else revenue) - self._alone[at]
            if revenue is not None:
                per_size["intercept"] = per_size.get("intercept", 0.0) + revenue - linear
            yield Earnings(
                np.asarray(linear) if revenue is None else revenue, per_generated, per_size
            )

    def _fixed_prices(self, entry: str) -> tuple[Dual, dict[str, Floats]]:
        if entry not in self._at_fixed_prices:
            prices = self.offtake.prices(entry)
            self._at_fixed_prices[entry] = duals_at(self.bus, prices), prices.per_size
        return self._at_fixed_prices[entry]

    def _linearised(self, scenario: Scenario, mw: Floats, size: Sizes) -> tuple[Floats, Prices]:
        """The true revenue, and the prices of the tangent to it, which lies above it everywhere."""
        entry, offtake = scenario.prices, self.offtake
        flows = dispatch(self.bus, offtake.prices(entry), mw, size, scenario.weather_year)
        settlement = offtake.settle(entry, flows, size)
        return settlement.revenue, offtake.marginal_prices(entry, settlement, size)


def subproblem_of(problem: Problem, offtake: Offtake) -> Subproblem:
    return problem.memo.get(Subproblem, offtake, problem.scenarios, problem.sizes_alone)
