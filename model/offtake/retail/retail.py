"""The offtake behind a meter: what the plant takes off the bill, and what incentives pay."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from model.calendar import Floats
from model.offtake.market import WEAR
from model.offtake.offtake import Offtake
from model.offtake.retail.bill import Bill, Metered
from model.offtake.retail.incentives import premiums, stream_income
from model.offtake.retail.meter import Charges, Meter
from model.offtake.retail.netting import share
from model.offtake.streams import Flows, MonthlyCap, Prices, Settlement, Stream
from model.plant.bus import Bus
from model.plant.sizes import CONTRACTS, Sizes
from model.study import incentives

SAVING, INCENTIVES = "saving on the bill", "incentives"


@dataclass(frozen=True)
class Billed(Settlement):
    metered: Metered
    # The flows and the imports before any netting within the hour.
    physical: Flows
    drawn_mwh: Floats
    charges: Charges


class Retail(Offtake):
    """`support` holds the incentive streams of one size band."""

    def __init__(
        self,
        bus: Bus,
        meter: Meter,
        support: Mapping[str, incentives.Stream],
        wear_per_mwh: float,
        extra: tuple[Stream, ...],
    ) -> None:
        super().__init__(bus)
        self.meter, self._support, tariff = meter, support, meter.tariff
        self._others = [Stream(WEAR, "discharged_mwh", -wear_per_mwh)] if wear_per_mwh else []
        self._others += extra
        other_prices = Prices.of(extra, self.shape, None).per_mwh
        self._on_used, self._on_sold = premiums(support, bus.years)
        on_used = self._on_used + (other_prices["self_used_mwh"] if extra else 0.0)
        on_sold = self._on_sold + (other_prices["sold_mwh"] if extra else 0.0)
        self.bills = {
            name: bill.with_premiums(on_used, on_sold) for name, bill in meter.bills.items()
        }
        bill = next(iter(self.bills.values()))
        self.is_linear = bill.is_energy_only and bill.metering.steps == 1
        self.contract_kw = meter.contract_kw if tariff.optimises_power else ()
        self.is_contract_ordered = tariff.is_power_ordered

    def streams(self, entry: str) -> list[Stream]:
        """At the bill's prices per MWh, which is all of it where the offtake is linear."""
        bill = self.bills[entry]
        return [
            Stream(SAVING, "self_used_mwh", bill.import_price),
            Stream(SAVING, "sold_mwh", bill.export_price),
            Stream(SAVING, "imported_mwh", -bill.import_price),
            *self.beside_the_bill,
        ]

    @property
    def beside_the_bill(self) -> list[Stream]:
        on_used, on_sold = self._on_used, self._on_sold
        paid = [
            Stream(INCENTIVES, "self_used_mwh", on_used),
            Stream(INCENTIVES, "sold_mwh", on_sold),
        ]
        return [*(paid if self._support else []), *self._others]

    def _prices_of(self, entry: str) -> Prices:
        bill, may_export = self.bills[entry], self.meter.tariff.export.scheme != "none"
        prices = Prices.of(
            self.streams(entry), self.shape, None, may_export=may_export, periods=bill.energy_period
        )
        if not (store := self.bus.store):
            return prices
        # One meter nets the two, so the battery buys at what the load is worth.
        worth, sell = prices.per_mwh["self_used_mwh"], prices.per_mwh["sold_mwh"]
        if store.can_import:
            # Energy from the grid earns no incentive, so none may tempt the battery to buy it.
            cheapest = worth.min(axis=1, keepdims=True).clip(0)
            sell = np.minimum(sell, np.maximum(bill.export_price, cheapest))
        # Where surplus is curtailed, a price under every other keeps the battery from exporting.
        sell = np.where(bill.takes_export, sell, np.minimum(worth, 0) - 1.0)
        per_mwh = prices.per_mwh | {"sold_mwh": sell, "imported_mwh": -worth}
        if not bill.is_capped_only or self.why_not_concave():
            return replace(prices, per_mwh=per_mwh)
        # At its cap, the credit is the month's cost of imports: exports add nothing to it, and
        # each MWh used on site takes its own price off it.
        credited = bill.with_tax["credit"] * bill.cap_price
        at_cap = worth - credited, np.where(bill.takes_export, sell - bill.export_price, sell)
        whole = bill.clock.by_month(credited * self.meter.demand.mwh)
        return replace(prices, per_mwh=per_mwh, cap=MonthlyCap(bill.clock.month, *at_cap, whole))

    def _contract_kw(self, size: Sizes) -> tuple[float, ...]:
        chosen = tuple(1000 * size[name] for name in CONTRACTS[: len(self.contract_kw)])
        return chosen or self.meter.contract_kw

    def settle(self, entry: str, flows: Flows, size: Sizes) -> Billed:
        bill, load_mwh, physical = self.bills[entry], self.meter.demand.mwh, flows
        bought = drawn = load_mwh - flows["self_used_mwh"]
        if "imported_mwh" in flows:
            drawn += flows["imported_mwh"]
        if bill.metering.steps > 1:
            flows = bill.metering.netted(flows, drawn, self.bus.export_mw(size) * self.bus.hours)
            bought = drawn - (flows["self_used_mwh"] - physical["self_used_mwh"])
        metered = Metered(flows["generated_mwh"], flows["self_used_mwh"], flows["sold_mwh"], bought)
        charges = bill.charges(metered, self._contract_kw(size), drawn)
        by_stream = {SAVING: (self.meter.before[entry]["total"] - charges["total"]).sum(axis=1)}
        for stream in self._others:
            amount = self._amount(stream, flows, size, None).sum(axis=1)
            by_stream[stream.name] = by_stream.get(stream.name, 0.0) + amount
        untaxed = np.sum(list(by_stream.values()), axis=0)
        own = self._own_energy(flows, metered) if self._support else metered
        for name, terms in self._support.items():
            by_stream[f"incentive: {name}"] = income = stream_income(
                terms, own, 1000 * size["total_mw"]
            )
            if not terms.taxable:
                untaxed = untaxed + income
        return Billed(flows, by_stream, untaxed, metered, physical, drawn, charges)

    def _own_energy(self, flows: Flows, metered: Metered) -> Metered:
        """By month, what incentives pay for: not what a battery bought and gave back."""
        by_month, used, sold = (
            self.meter.demand.clock.by_month,
            metered.self_used_mwh,
            metered.exported_mwh,
        )
        month = {name: by_month(flow) for name, flow in flows.items() if name in _AT_THE_BUS}
        generated = sum(sign * month.get(name, 0.0) for name, sign in _AT_THE_BUS.items())
        own_used, own_sold = month["self_used_mwh"], month["sold_mwh"]
        if "imported_mwh" in month:
            bought, charged = (
                month[k].sum(axis=1, keepdims=True) for k in ("imported_mwh", "charged_mwh")
            )
            grid_share, discharged = np.minimum(share(bought, charged), 1), flows["discharged_mwh"]
            to_grid = np.minimum(discharged, sold)
            own_sold = own_sold - grid_share * by_month(to_grid)
            own_used = own_used - grid_share * by_month(np.minimum(discharged - to_grid, used))
        return Metered(np.asarray(generated), own_used, own_sold, by_month(metered.imported_mwh))

    def marginal_prices(self, entry: str, settlement: Settlement, size: Sizes) -> Prices:
        assert isinstance(settlement, Billed)
        bill, drawn_mwh = self.bills[entry], settlement.drawn_mwh
        slopes, (on_used, on_sold) = (
            bill.slopes(settlement.metered, self._contract_kw(size), drawn_mwh),
            bill.premiums,
        )
        used = slopes.per_self_used_mwh + on_used
        sold = (slopes.per_exported_mwh + on_sold) * bill.takes_export
        if bill.metering.steps > 1:
            # Within an hour that is netted, a MWh is worth the same whichever way it goes.
            most_mwh = self.bus.export_mw(size) * self.bus.hours
            is_short = bill.metering.is_short(settlement.physical, drawn_mwh, most_mwh)
            used = sold = np.where(is_short, used, sold)
        prices = self.prices(entry)
        per_mwh = {"self_used_mwh": used + slopes.per_drawn_mwh, "sold_mwh": sold}
        periods = CONTRACTS[: len(self.contract_kw)]
        per_size = dict(zip(periods, -1000 * slopes.per_contracted_kw.T, strict=False))
        return replace(
            prices, per_mwh=prices.per_mwh | per_mwh, per_size=prices.per_size | per_size
        )

    def best_contract_kw(
        self, settled: Sequence[Settlement], probability: Floats
    ) -> tuple[float, ...]:
        drawn_mwh = [each.drawn_mwh for each in settled if isinstance(each, Billed)]
        return self.meter.best_contract_kw(drawn_mwh, probability)

    def ceiling(self, entry: str, export_mw: float, import_mw: float) -> Floats:
        """The whole bill, and a connection that is always full."""
        bill, sells = self.bills[entry], self.meter.tariff.export.scheme == "sell"
        found, hours, sources = np.zeros((3, self.bus.years)), self.bus.hours, self.bus.sources
        if self._support or any(stream.name != WEAR for stream in self._others):
            return found + np.inf
        found[0] = self.meter.before[entry]["total"].clip(0).sum(axis=1)
        price, most_kw = bill.export_price.clip(0), self.meter.tariff.max_inverter_kw
        if sells and np.isfinite(export_mw):
            found[0] += export_mw * price @ hours
        elif sells and most_kw is not None and all(source.inverter for source in sources):
            # A battery can move all that the inverters and the grid give it to the dearest hour.
            found[0] += (
                (len(sources) * most_kw / 1000 + import_mw) * hours.sum() * price.max(axis=1)
            )
        elif sells:
            found[0] = np.inf
        return found

    def why_not_concave(self) -> str | None:
        return self._why_not_concave

    @cached_property
    def _why_not_concave(self) -> str | None:
        reasons = (
            self._fault_of(bill) or self._battery_fault(bill) for bill in self.bills.values()
        )
        return next(filter(None, reasons), None)

    def _fault_of(self, bill: Bill) -> str | None:
        # Only a battery lowers the imports of an interval without sun.
        load_mwh, is_lit = self.meter.demand.mwh, bill.metering.mean(1.0 * self.bus.is_lit) > 0
        is_lit |= self.bus.store is not None
        if reason := bill.why_not_convex(load_mwh - self.bus.load_mwh * is_lit, load_mwh):
            return reason
        # Under blocks, caps and netting, the bill's own prices can fall to 0.
        buy, sell = (bill.import_price, bill.export_price) if bill.is_energy_only else (0.0, 0.0)
        on_used, on_sold = bill.premiums
        per_sold = (sell + on_sold) * bill.takes_export
        if self.bus.load_mwh.any() and np.any(buy + on_used < per_sold):
            return "with the incentives, exporting can pay more than using the energy on site"
        return (
            "with the incentives' fees, exporting can cost money" if np.any(per_sold < 0) else None
        )

    def _battery_fault(self, bill: Bill) -> str | None:
        if not (store := self.bus.store):
            return None
        if store.rule != "optimal":
            return "the battery runs by rules"
        if bill.metering.steps > 1:
            return "the battery is run step by step, and the meter nets by the hour"
        pays_for_losses = any(stream.energy == "generated" for stream in self._support.values())
        is_priced = bill.is_energy_only or bill.is_capped_only
        if not is_priced or pays_for_losses or store.can_import:
            return "the battery is run on energy prices alone, and more than those is at stake"
        return None

    def add_revenue(
        self, block: Any, entry: str, flows: Mapping[str, Any], size: Mapping[str, Any]
    ) -> list[Any]:
        from model.offtake.retail import rows

        bill, billed = (
            self.bills[entry],
            rows.add_netting(block, self.bills[entry], self.bus, flows),
        )
        rows.refuse_unstated(bill)
        streams, terms = self.streams(entry), []
        if self.meter.tariff.export.scheme == "capped":
            streams = [each for each in streams if (each.name, each.basis) != (SAVING, "sold_mwh")]
            terms.append(rows.add_credit(block, bill, self.meter, billed))
        if bill.penalties:
            chosen = [1000 * size[name] for name in CONTRACTS[: len(self.contract_kw)]]
            terms.append(rows.add_power(block, bill, self.meter, entry, flows, chosen))
        terms.append(self._sum_streams(streams, billed, size))
        return [sum(year) for year in zip(*terms, strict=True)]


# What the generators put into the bus is the sum of these flows, with these signs.
_AT_THE_BUS = {
    "self_used_mwh": 1,
    "sold_mwh": 1,
    "charged_mwh": 1,
    "discharged_mwh": -1,
    "imported_mwh": -1,
}
