"""The duals of dispatch: what one more MWh at the bus, and one more unit of a size, would earn.

Times the supply and the sizes they sum to the revenue, and at any other design to at least the
revenue there. That makes them a Benders cut.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.dispatch.supply import Supply
from model.offtake.streams import Prices
from model.plant.bus import Bus


@dataclass(frozen=True)
class Duals:
    # By [year, step].
    per_supplied_mwh: Floats
    # By year, for the linking variables that have any.
    per_size: dict[str, Floats]


def _no_slopes(bus: Bus) -> dict[str, Floats]:
    return defaultdict(lambda: np.zeros(bus.years))


class WithoutStore:
    """In closed form, over the steps of daylight alone.

    Revenue is `sell · min(supply, load + export limit)`, plus `extra · min(supply, first)` for the
    first outlet: the load, or the firm part of the exports.
    """

    def __init__(self, bus: Bus, prices: Prices) -> None:
        def lit(name: str) -> Floats:
            price = prices.per_mwh[name].compress(bus.is_lit, axis=1)
            return price if exists is None else price * exists

        exists = None if prices.exists is None else prices.exists.compress(bus.is_lit, axis=1)
        self._bus, self._hours, self._firm_mw = bus, bus.daylight.hours, prices.firm_mw
        self._load_mwh = bus.load_mwh[bus.is_lit]
        self._sell = np.maximum(lit("sold_mwh"), 0.0) * prices.may_export
        self._full_load, self._extra = self._sell @ self._hours, None
        if bus.load:
            self._extra = lit("self_used_mwh") - self._sell
        elif self._firm_mw is not None:
            self._extra = np.maximum(lit("sold_mwh") + lit("firm_mwh"), 0.0) - self._sell

    def at(self, supply: Supply) -> Duals:
        bus, size, hours, per_size = self._bus, supply.size, self._hours, _no_slopes(self._bus)
        export_mw, marginal = bus.export_mw(size), self._sell
        if bus.has_export_limit:
            marginal = self._sell * supply.has_room
            per_size["poi_mw"] = self._full_load - marginal @ hours
        if self._extra is None:
            return Duals(marginal, per_size)
        if self._firm_mw is None:
            at_cap = self._extra * (supply.mwh >= self._load_mwh)
            per_size["intercept"] = (at_cap + self._sell - marginal) @ self._load_mwh
        else:
            firm_mw = np.minimum(self._firm_mw * size["built"], export_mw)
            at_cap = self._extra * (supply.mwh > np.outer(firm_mw, hours))
            per_firm_mw, is_limit = at_cap @ hours, firm_mw == export_mw
            per_size["poi_mw"] = per_size["poi_mw"] + per_firm_mw * is_limit
            per_size["built"] = per_firm_mw * self._firm_mw * ~is_limit
        return Duals(marginal + self._extra - at_cap, per_size)


class WithStore:
    """From the kernel, a year at a time."""

    def __init__(self, bus: Bus, prices: Prices) -> None:
        self._bus, self._prices = bus, prices

    def at(self, supply: Supply) -> Duals:
        from model.dispatch import kernel
        from model.dispatch.monthly_cap import under_cap
        from model.dispatch.store import StoreYears, in_parallel

        bus, firm_mw = self._bus, self._prices.firm_mw
        years, marginal = (
            StoreYears(bus, self._prices, supply.mwh, supply.size),
            np.zeros(supply.mwh.shape),
        )
        hours, to_grid = years.hours, years.store.to_grid

        def slopes(y: int) -> tuple[float, ...]:
            year, on_load, on_built = years.year(y), 0.0, 0.0
            if cap := self._prices.cap:
                year, on_load = under_cap(
                    year, cap, y, np.empty((len(kernel.FLOWS), len(year.field)))
                )
            marginal[y, years.steps(y)], power, energy, export, import_, per_load = kernel.duals(
                *year
            )
            if bus.load:
                on_load += float(per_load @ bus.load_mwh)
            elif firm_mw is not None and year.limits.export_limit > 0:
                on_built = firm_mw[y] * (float(per_load.sum()) - export)
            elif firm_mw is not None:
                # The firm part takes all of the limit, so more of the limit would go to it.
                export = float(per_load.sum())
            return power, energy, export, import_, on_load, on_built

        power, energy, export, import_, on_load, on_built = np.array(
            in_parallel(slopes, bus.years)
        ).T
        per_size = _no_slopes(bus)
        per_size["battery_mw"], per_size["battery_mwh"] = hours * power, energy * years.store.usable
        per_size["intercept"], per_size["built"] = on_load, hours * on_built / to_grid
        if years.export_size:
            per_size[years.export_size] = hours * export / to_grid
        per_size[years.import_size] = per_size[years.import_size] + hours * import_ * to_grid
        return Duals(marginal, per_size)


def through_inverters(
    duals: Duals, supply: Supply, hours: Floats
) -> tuple[list[Floats], dict[str, Floats]]:
    """What one more MWh generated by each source earns, and the slopes with their inverters'."""
    per_generated, per_size = [], dict(duals.per_size)
    for at, feed in enumerate(supply.feeds):
        marginal = duals.per_supplied_mwh
        if inverter := feed.inverter:
            clipped = marginal * supply.is_clipped[at]
            slope = inverter.mw_per_unit * (clipped @ hours)
            per_size[inverter.size] = per_size.get(inverter.size, 0.0) + slope
            marginal = (marginal - clipped) * inverter.efficiency
        per_generated.append(marginal)
    return per_generated, per_size
