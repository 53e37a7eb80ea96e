"""A battery as dispatch sees it: all but its size and its prices."""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.plant.sizes import Sizes
from model.study import Study
from model.study.base import spread
from model.study.battery import Battery


@dataclass(frozen=True)
class Store:
    # The share of its MWh that can be used, by year.
    usable: Floats
    # The share of its MW and MWh that the owner runs, by year. The rest is let to others.
    own_share: Floats
    # One way: the square root of the round trip's.
    efficiency: float
    # A DC-coupled store stands behind the inverter, and trades with the grid through it.
    is_dc: bool
    # What reaches the grid of a MWh at the store's side of the inverter.
    to_grid: float
    can_import: bool
    # "optimal", or the name of a rule.
    rule: str
    charge_periods: tuple[str, ...] | None
    discharge_periods: tuple[str, ...] | None

    def grid_limit(self, size: Sizes, own: str) -> str:
        """The size that caps a flow to or from the grid: its own, or the inverter it shares."""
        return "inverter_mw_ac" if self.is_dc and size["inverter_mw_ac"] <= size[own] else own

    @property
    def capacity_limits(self) -> list[dict[str, float]]:
        """Each caps the MW that earn a capacity payment, as a sum of multiples of sizes.

        A battery must be able to export them, and to get an hour of them from a day's charging.
        """
        limits = [{"battery_mw": 1.0}, {"poi_mw": 1.0}, {"total_mw": 24.0, "import_mw": 24.0}]
        return [*limits, {"inverter_mw_ac": 1.0}] if self.is_dc else limits

    def binding_capacity_limit(self, size: Sizes) -> dict[str, float]:
        def height(limit: dict[str, float]) -> float:
            return sum(times * size[name] for name, times in limit.items())

        return min(self.capacity_limits, key=height)


def store_of(study: Study) -> Store | None:
    if not (battery := study.battery):
        return None
    is_dc, life = battery.coupling == "dc", study.finance.life
    tolled = np.array([study.tolled_share(year) for year in range(1, life.years + 1)])
    return Store(
        battery.usable_depth * life.mean(capacity_by_year(battery, life.years)),
        1 - life.mean(tolled),
        battery.round_trip_efficiency**0.5,
        is_dc,
        study.inverter.efficiency if is_dc and study.inverter else 1.0,
        battery.import_mw > 0,
        battery.dispatch,
        battery.charge_periods,
        battery.discharge_periods,
    )


def capacity_by_year(battery: Battery, years: int) -> Floats:
    """The share of its nameplate that the battery holds. A replacement starts the fade again."""
    fade = spread(battery.fade, years - 1)
    share, age = np.ones(years), 0
    for year in range(1, years):
        age = 0 if year in battery.replacement_years else age + 1
        share[year] = np.prod(1 - fade[:age])
    return share
