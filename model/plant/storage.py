"""The plant as the battery sees it: on the inverter's AC side, or behind it."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache
from multiprocessing import cpu_count
from typing import TypeVar

import numpy as np

from model.calendar import Bools, Floats
from model.dispatch import kernel
from model.offtake.market import effective_price, firm_delivery
from model.problem import Problem
from model.study.base import spread
from model.study.battery import Battery

T = TypeVar("T")


@dataclass(frozen=True)
class Year:
    """One year's prices at the bus, in the slots that exist."""

    exists: Bools
    sell: Floats
    buy: Floats
    # The MW at the bus that fill a baseload PPA, and what they earn; see `sales.firm_delivery`.
    firm_mw: float = 0.0
    firm_price: Floats | None = None

    def with_firm_delivery(
        self, plant: kernel.Plant, built: float
    ) -> tuple[kernel.Plant, kernel.Load]:
        """The kernel sees those MW as a load, which takes its part of the export limit."""
        if self.firm_price is None:
            return plant, None
        mw = min(max(built, 0.0) * self.firm_mw, plant.export_limit)
        rest = plant._replace(export_limit=plant.export_limit - mw)
        return rest, (np.full(len(self.sell), mw), self.firm_price)


class Bus:
    def __init__(self, problem: Problem, battery: Battery) -> None:
        self.problem, self.battery = problem, battery
        self.is_dc = battery.coupling == "dc"
        # What reaches the grid of a MW at the bus, and the bus of a MW from the field.
        self.to_grid = problem.inverter_efficiency if self.is_dc else 1.0
        self.from_field = problem.degradation * problem.inverter_efficiency / self.to_grid
        self.usable = battery.usable_depth * capacity_by_year(battery, len(self.from_field))

    def years(self, prices: str) -> list[Year]:
        market = self.problem.prices[prices]
        sell = effective_price(self.problem.study, market) * self.to_grid
        buy = (market + self.battery.import_fee_per_mwh) / self.to_grid
        firm, found = firm_delivery(self.problem.study, market), []
        for y, exists in enumerate(~np.isnan(market)):
            selling = sell[y][exists]
            year = Year(exists, selling, buy[y][exists] if self.battery.import_mw else selling)
            if firm and firm.mw[y]:
                price = selling + firm.premium[y][exists] * self.to_grid
                year = replace(year, firm_mw=float(firm.mw[y]) / self.to_grid, firm_price=price)
            found.append(year)
        return found

    def field_limit_mw(self, size: Mapping[str, float]) -> float:
        """On the AC side, the inverter clips the field before the battery can have it."""
        return size["inverter_mw_ac"] if self.problem.study.inverter and not self.is_dc else np.inf

    def grid_limit(self, size: Mapping[str, float], account: str) -> str:
        """The account that caps a flow to or from the grid: its own, or the inverter it shares."""
        is_inverter = self.is_dc and size["inverter_mw_ac"] <= size[account]
        return "inverter_mw_ac" if is_inverter else account

    def paid_for(self, size: Mapping[str, float]) -> dict[str, float]:
        """The MW that earn the capacity payment, as a multiple of each account.

        A battery must be able to export them, and to get an hour of them from a day's charging.
        """
        limits = [
            {"battery_mw": 1.0},
            {self.grid_limit(size, "poi_mw"): 1.0},
            {"total_mw": 24.0, "import_mw": 24.0},
        ]
        return min(limits, key=lambda limit: sum(size[name] * k for name, k in limit.items()))

    def plant(self, size: Mapping[str, float], year: int) -> kernel.Plant:
        return kernel.Plant(
            power=max(0.0, float(size["battery_mw"])),
            energy=max(
                0.0, float(size["battery_mwh"] * self.usable[year] / self.problem.step_hours)
            ),
            export_limit=max(0.0, size[self.grid_limit(size, "poi_mw")] / self.to_grid),
            import_limit=max(0.0, size[self.grid_limit(size, "import_mw")] * self.to_grid),
            efficiency=self.battery.round_trip_efficiency**0.5,
            wear=float(self.battery.wear_per_mwh),
        )


def capacity_by_year(battery: Battery, years: int) -> Floats:
    """The share of its nameplate that the battery holds. A replacement starts the fade again."""
    fade = spread(battery.fade, years - 1)
    share, age = np.ones(years), 0
    for year in range(1, years):
        age = 0 if year in battery.replacement_years else age + 1
        share[year] = np.prod(1 - fade[:age])
    return share


def in_parallel(work: Callable[[int], T], count: int) -> list[T]:
    """The kernel releases the interpreter's lock, so threads use every core."""
    return list(_threads().map(work, range(count)))


@cache
def _threads() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(cpu_count())


def load_kernel() -> None:
    """Compile the kernel, or read it from Numba's cache."""
    one = np.ones(1)
    kernel.plane(one, one, one, kernel.Plant(1.0, 1.0, 1.0, 1.0, 1.0, 0.0), None)
