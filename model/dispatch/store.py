"""A bus with a battery, year by year, as the kernel sees it. Each year starts empty."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from multiprocessing import cpu_count
from typing import TypeVar

import numpy as np

from model import calendar
from model.calendar import Bools, Floats
from model.dispatch import kernel
from model.dispatch.merit_order import Offer
from model.dispatch.monthly_cap import under_cap
from model.dispatch.supply import total
from model.dispatch.year import Year, behind_a_meter, on_the_market
from model.errors import InputError
from model.offtake.streams import Flows, Prices
from model.plant.bus import Bus
from model.plant.sizes import Sizes

T = TypeVar("T")


class StoreYears:
    def __init__(self, bus: Bus, prices: Prices, offers: list[Offer], size: Sizes) -> None:
        assert bus.store
        self.bus, self.store, self.prices, self.size = bus, bus.store, prices, size
        self.hours, to_grid = bus.step_minutes / 60, bus.store.to_grid
        # On the store's side of the inverter.
        self.offers = [o if o.cost is None else Offer(o.mwh, o.cost * to_grid) for o in offers]
        free = [offer.mwh for offer in offers if offer.cost is None]
        self._field = total(free) if free else np.zeros(offers[0].mwh.shape)
        self.import_size = self.store.grid_limit(size, "import_mw")
        self.is_capped = bus.has_export_limit and prices.may_export

    def steps(self, y: int) -> Bools | slice:
        exists = self.prices.exists
        return slice(None) if exists is None or exists[y].all() else exists[y]

    def export_share(self, y: int) -> Floats:
        share = self.bus.export_share
        return (np.ones(len(self.bus.hours)) if share is None else share[y])[self.steps(y)]

    def export_mw(self, share: Floats | float) -> Floats:
        """The connection's limit, or that of an inverter which all exports must pass."""
        inverter_mw = self.size["inverter_mw_ac"] if self.store.is_dc else np.inf
        return np.minimum(self.size["poi_mw"] * share, inverter_mw).clip(0)

    def year(self, y: int) -> Year:
        prices, size, to_grid, steps = self.prices, self.size, self.store.to_grid, self.steps(y)
        field, sell = self._field[y, steps], prices.per_mwh["sold_mwh"][y, steps] * to_grid
        own, load, buy = self.store.own_share[y], None, sell
        power = max(size["battery_mw"], 0.0) * own * self.hours
        if self.store.can_import or self.bus.load:
            buy = prices.per_mwh["imported_mwh"][y, steps] / -to_grid
        if self.is_capped:
            most_export = self.export_mw(self.export_share(y)) * (self.hours / to_grid)
        else:
            # The kernel needs a finite limit, so it gets one that is out of reach.
            out_of_reach = 2 * (float(field.max()) + power) + 1e-3
            most_export = np.full(len(field), out_of_reach if prices.may_export else 0.0)
        if self.bus.load:
            load = self.bus.load_mwh, prices.per_mwh["self_used_mwh"][y].copy()
        elif prices.firm_mw is not None:
            firm = most_export.clip(
                max=prices.firm_mw[y] * max(size["built"], 0) * self.hours / to_grid
            )
            load = firm, sell + prices.per_mwh["firm_mwh"][y, steps] * to_grid
            most_export -= firm
        limits = kernel.Limits(
            power=float(power),
            energy=max(0.0, float(size["battery_mwh"] * own * self.store.usable[y])),
            export_limit=most_export,
            import_limit=max(0.0, size[self.import_size] * self.hours * to_grid),
            efficiency=self.store.efficiency,
            wear=prices.wear_per_mwh,
        )
        priced = [(o.mwh[y, steps], o.cost[y, steps]) for o in self.offers if o.cost is not None]
        if not priced:
            return Year(field, sell, buy, limits, load)
        mwh, cost = map(np.array, zip(*priced, strict=True))
        return Year(field, sell, buy, limits, load, (mwh, cost))

    def flows(self, day_ahead_from: int | None) -> Flows:
        table = np.zeros((self.bus.years, len(kernel.FLOWS), len(self.bus.hours)))
        masks = self._during(self.store.charge_periods), self._during(self.store.discharge_periods)
        days = day_ahead_from and (calendar.slots_per_day(self.bus.step_minutes), day_ahead_from)

        def run(y: int) -> None:
            year, steps = self.year(y), self.steps(y)
            out = (
                table[y] if isinstance(steps, slice) else np.empty((len(table[y]), len(year.field)))
            )
            if self.prices.cap:
                under_cap(year, self.prices.cap, y, out)
            elif self.bus.load:
                behind_a_meter(year, self.store.rule, masks, out)
            else:
                on_the_market(year, days or None, out)
            if not isinstance(steps, slice):
                table[y][:, steps] = out

        in_parallel(run, self.bus.years)
        return self._named(dict(zip(kernel.FLOWS, table.transpose(1, 0, 2), strict=True)))

    def _named(self, flow: dict[str, Floats]) -> Flows:
        """The kernel's flows as they are reported: by those names, and as AC."""
        flows = {f"{name}_mwh": flow[name] for name in ("stored", "charged", "discharged")}
        to_grid, spilled = self.store.to_grid, flow["spilled"]
        if self.store.can_import:
            flows["imported_mwh"] = flow["imported"] / to_grid
        if self.bus.load:
            served = {"self_used_mwh": flow["served"], "sold_mwh": flow["exported"]}
            return flows | served | {"curtailed_connection_mwh": spilled}
        sold = flow["served"] + flow["exported"]
        surplus = total([offer.mwh for offer in self.offers]) + flow["discharged"] - flow["charged"]

        def spilled_over(limit_mw: Floats | float) -> Floats:
            return np.minimum((surplus - limit_mw * self.hours / to_grid).clip(0), spilled)

        share = self.bus.export_share
        over_limit = spilled_over(self.export_mw(1.0 if share is None else share))
        flows |= {
            "sold_mwh": sold * to_grid,
            "curtailed_price_mwh": (spilled - over_limit) * to_grid,
        }
        if self.prices.firm_mw is not None:
            flows["firm_mwh"] = flow["served"] * to_grid
        if self.store.is_dc:
            clipped = spilled_over(self.size["inverter_mw_ac"])
            flows["clipped_mwh"], over_limit = clipped * to_grid, over_limit - clipped
            # What is spilled counts as AC too, so it has its share of the inverter's loss.
            lost = (sold + spilled) * (1 - to_grid) + flow["imported"] * (1 / to_grid - 1)
            flows["inverter_loss_mwh"] = lost
        return flows | {"curtailed_connection_mwh": over_limit * to_grid}

    def _during(self, periods: tuple[str, ...] | None) -> Bools:
        if not periods:
            return np.ones(len(self.bus.hours), dtype=bool)
        by_step = np.array([], dtype=str) if self.prices.periods is None else self.prices.periods
        known = np.unique(by_step).tolist()
        if unknown := set(periods) - set(known):
            raise InputError(f"battery: the tariff has no period {min(unknown)}; it has {known}")
        return np.isin(by_step, periods)


def in_parallel(work: Callable[[int], T], count: int) -> list[T]:
    """The kernel releases the interpreter's lock, so threads use every core."""
    workers = min(cpu_count(), count)
    parts = np.array_split(np.arange(count), workers)
    done = _threads().map(lambda part: [work(y) for y in part.tolist()], parts)
    return [result for part in done for result in part]


@cache
def _threads() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(cpu_count())


def load_kernel(*, has_load: bool) -> None:
    """Compile the kernel, or read it from Numba's cache."""
    one, limits = np.ones(1), kernel.Limits(1.0, 1.0, np.ones(1), 1.0, 1.0, 0.0)
    kernel.duals(one, one, one, limits, (one, one) if has_load else None, kernel.UNPRICED)
