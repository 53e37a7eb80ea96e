"""The duals of dispatch: what one more MWh at the bus, and one more unit of a size, would earn.

Times the supply and the sizes they sum to the revenue, and at any other design to at least the
revenue there. That makes them a Benders cut.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.dispatch.merit_order import bus_price, gains, offers_of
from model.dispatch.supply import Supply
from model.offtake.streams import Prices
from model.plant.bus import Bus


@dataclass(frozen=True)
class Duals:
    # For each source, by [year, step].
    per_supplied_mwh: list[Floats]
    # By year, for the linking variables that have any.
    per_size: dict[str, Floats]


def _no_slopes(bus: Bus) -> dict[str, Floats]:
    return defaultdict(lambda: np.zeros(bus.years))


class InClosedForm:
    """For free energy, a fixed limit and no store, over the steps of daylight alone.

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
            return Duals([marginal] * len(bus.sources), per_size)
        if self._firm_mw is None:
            at_cap = self._extra * (supply.mwh >= self._load_mwh)
            per_size["intercept"] = (at_cap + self._sell - marginal) @ self._load_mwh
        else:
            firm_mw = np.minimum(self._firm_mw * size["built"], export_mw)
            at_cap = self._extra * (supply.mwh > np.outer(firm_mw, hours))
            per_firm_mw, is_limit = at_cap @ hours, firm_mw == export_mw
            per_size["poi_mw"] = per_size["poi_mw"] + per_firm_mw * is_limit
            per_size["built"] = per_firm_mw * self._firm_mw * ~is_limit
        return Duals([marginal + self._extra - at_cap] * len(bus.sources), per_size)


class InMeritOrder:
    """For a farm without a store, whose limit varies or whose generators have costs or premiums."""

    def __init__(self, bus: Bus, prices: Prices) -> None:
        def lit(by_step: Floats, absent: float = 0.0) -> Floats:
            known = by_step if prices.exists is None else np.where(prices.exists, by_step, absent)
            return known.compress(bus.is_lit, axis=1)

        self._bus, self._firm_mw = bus, prices.firm_mw
        self._sell = lit(prices.per_mwh["sold_mwh"])
        self._firm = self._sell + lit(prices.per_mwh["firm_mwh"])
        self._costs = {name: lit(cost) for name, cost in prices.generator_costs.items()}
        self._mwh_per_poi_mw = bus.daylight.hours
        if bus.export_share is not None:
            self._mwh_per_poi_mw = self._mwh_per_poi_mw * lit(bus.export_share)

    def at(self, supply: Supply) -> Duals:
        bus, size, hours = self._bus, supply.size, self._bus.daylight.hours
        offers, per_size = offers_of(bus, supply.feeds, self._costs), _no_slopes(bus)
        room = bus.export_mw(size) * self._mwh_per_poi_mw
        outlets = [(self._sell, room)]
        if self._firm_mw is not None:
            firm_mwh = np.outer(self._firm_mw, hours)
            outlets.append((self._firm, np.minimum(firm_mwh * size["built"], room)))
        price = bus_price(offers, outlets)
        per_room = np.maximum(self._sell - price, 0.0)
        if self._firm_mw is not None:
            extra = np.maximum(self._firm - price, 0.0) - per_room
            is_limit = firm_mwh * size["built"] >= room
            per_room += extra * is_limit
            per_size["built"] = (extra * ~is_limit * firm_mwh).sum(axis=1)
        per_size["poi_mw"] = (per_room * self._mwh_per_poi_mw).sum(axis=1)
        return Duals(gains(offers, price), per_size)


class WithStore:
    """From the kernel, a year at a time."""

    def __init__(self, bus: Bus, prices: Prices) -> None:
        self._bus, self._prices = bus, prices

    def at(self, supply: Supply) -> Duals:
        from model.dispatch import kernel
        from model.dispatch.monthly_cap import under_cap
        from model.dispatch.store import StoreYears, in_parallel

        bus, prices, size = self._bus, self._prices, supply.size
        years = StoreYears(bus, prices, offers_of(bus, supply.feeds, prices.generator_costs), size)
        store, hours, per_size = years.store, years.hours, _no_slopes(bus)
        # A step that a year lacks has no price, so nothing gains in it.
        price = np.full(supply.feeds[0].supplied_mwh.shape, -np.inf)

        def slopes(y: int) -> dict[str, float]:
            year, found = years.year(y), defaultdict[str, float](float)
            if prices.cap:
                flows = np.empty((len(kernel.FLOWS), len(year.field)))
                year, found["intercept"] = under_cap(year, prices.cap, y, flows)
            cleared, power, energy, import_ = kernel.duals(*year)
            price[y, years.steps(y)] = cleared
            found["battery_mw"] = power * hours * store.own_share[y]
            found["battery_mwh"] = energy * store.usable[y] * store.own_share[y]
            found[years.import_size] = import_ * hours * store.to_grid
            per_room, mwh_per_mw = np.maximum(year.sell - cleared, 0.0), hours / store.to_grid
            per_load = np.maximum(year.load[1] - cleared, 0.0) if year.load else per_room
            if bus.load:
                found["intercept"] += float(per_load @ bus.load_mwh)
            elif prices.firm_mw is not None:
                # Where the firm part takes all of the limit, more of the limit would go to it.
                has_room = year.limits.export_limit > 0
                found["built"] = prices.firm_mw[y] * mwh_per_mw * ((per_load - per_room) @ has_room)
                per_room = np.where(has_room, per_room, per_load)
            if years.is_capped:
                share = years.export_share(y)
                if store.is_dc:
                    is_full = size["inverter_mw_ac"] <= size["poi_mw"] * share
                    found["inverter_mw_ac"] += mwh_per_mw * (per_room @ is_full)
                    share = share * ~is_full
                found["poi_mw"] = mwh_per_mw * float(per_room @ share)
            return found

        for y, found in enumerate(in_parallel(slopes, bus.years)):
            for name, slope in found.items():
                per_size[name][y] = slope
        return Duals(gains(years.offers, price), per_size)


Dual = InClosedForm | InMeritOrder | WithStore


def duals_at(bus: Bus, prices: Prices) -> Dual:
    """The quickest way that is exact."""
    if bus.store:
        return WithStore(bus, prices)
    is_plain = bus.export_share is None and not prices.generator_costs
    return InClosedForm(bus, prices) if is_plain else InMeritOrder(bus, prices)


def through_inverters(
    duals: Duals, supply: Supply, hours: Floats
) -> tuple[list[Floats], dict[str, Floats]]:
    """What one more MWh generated by each source earns, and the slopes with their inverters'."""
    per_generated, per_size = [], dict(duals.per_size)
    for at, (feed, marginal) in enumerate(zip(supply.feeds, duals.per_supplied_mwh, strict=True)):
        if inverter := feed.inverter:
            clipped = marginal * supply.is_clipped[at]
            slope = inverter.mw_per_unit * (clipped @ hours)
            per_size[inverter.size] = per_size.get(inverter.size, 0.0) + slope
            marginal = (marginal - clipped) * inverter.efficiency
        per_generated.append(marginal)
    return per_generated, per_size
