"""What each of several generators gives, and what a new plant adds to an existing one."""

from collections.abc import Mapping

import numpy as np

from model.calendar import Floats
from model.dispatch.flows import CURTAILED, deliverable
from model.finance.cashflow import price_index
from model.finance.valuation import Valuation
from model.offtake.market import RUNNING
from model.offtake.streams import Flows, Settlement, used_from
from model.plant.sizes import NOTHING, Design
from model.problem import Problem, Scenario


class Generation:
    """Means over the scenarios, which are added one at a time."""

    def __init__(self, problem: Problem, design: Design) -> None:
        self.problem, self._design, bus = problem, design, problem.plant.bus
        # Each by [generator, year, month].
        self.monthly = {
            name: np.zeros((len(bus.sources), bus.years, 12))
            for name in ("generated_mwh", "used_mwh", "curtailed_mwh", "market_value")
        }
        # By [generator, step]: what is generated, summed over the life.
        self.by_step = np.zeros((len(bus.sources), len(bus.hours)))
        # The existing plant with nothing new beside it, by year.
        self.alone_mwh, self.alone_running_cost = np.zeros((2, bus.years))
        self._alone_curtailed_mwh = 0.0

    def add(self, scenario: Scenario, settled: Settlement) -> None:
        problem, bus, chance = self.problem, self.problem.plant.bus, scenario.probability
        price = bus.by_step(np.nan_to_num(problem.prices[scenario.prices]))
        exists = problem.offtake.exists(scenario.prices)
        when_new = bus.output.mwh(self._design.mw, scenario.weather_year)
        for at, (source, new_mwh) in enumerate(zip(bus.sources, when_new, strict=True)):
            generated = np.outer(source.ageing, new_mwh) * (1 if exists is None else exists)
            used = settled.flows[used_from(source.name)]
            lost = settled.flows.get("inverter_loss_mwh", 0.0) if source.inverter else 0.0
            own = generated, used, generated - lost - used, used * price
            for total, by_step in zip(self.monthly.values(), own, strict=True):
                total[at] += chance * bus.by_month(by_step)
            self.by_step[at] += chance * generated.sum(axis=0)
        if bus.has_existing:
            alone = problem.alone(scenario)
            flows = _by_year(alone.flows)
            self.alone_mwh += chance * (flows["sold_mwh"] + flows["curtailed_price_mwh"])
            self.alone_running_cost -= chance * alone.by_stream.get(RUNNING, 0.0)
            self._alone_curtailed_mwh += chance * _curtailed_mwh(flows)

    def figures(self, yearly: Mapping[str, Floats]) -> dict[str, float]:
        problem, plant = self.problem, self.problem.plant
        found = {"wind_mw": float(self._design.mw[~plant.is_solar].sum())}
        if not plant.bus.has_existing:
            return found
        return found | {
            "existing_mw": sum(source.existing_mw for source in plant.bus.sources),
            "existing_npv": existing_npv(problem),
            "added_mwh": float((deliverable(yearly) - self.alone_mwh).sum()),
            "added_curtailment_mwh": _curtailed_mwh(yearly) - self._alone_curtailed_mwh,
        }


def existing_npv(problem: Problem) -> float:
    """Of the existing plant on its own: its revenue less its OPEX and any tax."""
    finance = problem.study.finance
    opex = (
        finance.life.shares
        * price_index(finance)
        * sum(
            source.existing_mw * problem.study.wind[source.name].opex_per_mw * (source.ageing > 0)
            for source in problem.plant.bus.sources
            if source.existing_mw
        )
    )
    earned = [problem.alone(scenario).revenue - opex for scenario in problem.scenarios]
    return Valuation(problem.study, problem.probability, NOTHING, earned).npv


def _by_year(flows: Flows) -> Flows:
    return {name: flow.sum(axis=1) for name, flow in flows.items()}


def _curtailed_mwh(flows: Mapping[str, Floats]) -> float:
    return sum(float(flows[name].sum()) for name in CURTAILED if name in flows)
