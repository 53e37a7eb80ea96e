"""Sales on the market, with contracts, guarantees of origin, fees and the revenue tax."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from model.calendar import Bools, Floats
from model.errors import InputError
from model.finance.cashflow import price_index
from model.life import Life
from model.offtake.contracts import (
    CONTRACT,
    FEES,
    MARKET,
    TAX,
    at_generator,
    by_year,
    earning_streams,
    gross,
    merchant_share,
    sales_streams,
    tolls,
)
from model.offtake.offtake import Offtake
from model.offtake.streams import CAPACITY, Covered, Flows, Prices, Settlement, Stream, used_from
from model.plant.bus import Bus
from model.plant.sizes import Sizes
from model.study import Study
from model.study.commercial import Contract, Sales

WEAR, RUNNING = "battery wear", "wind's running cost"
CAPACITY_PAYMENT = "capacity payment"
# What comes off gross revenue.
DEDUCTIONS = (TAX, FEES, WEAR, RUNNING)


@dataclass(frozen=True)
class Terms:
    """All of a study that sets what its energy earns on the market."""

    contracts: Mapping[str, Contract]
    sales: Sales
    life: Life
    # By year, for the generators that have one.
    running_per_mwh: Mapping[str, Floats] = field(default_factory=dict)
    wear_per_mwh: float = 0.0
    import_fee_per_mwh: float = 0.0
    capacity_payment_per_mw: float = 0.0

    @classmethod
    def of(cls, study: Study) -> Self:
        contracts, battery = dict(sorted(study.contracts.items())), study.battery
        running = {
            name: farm.opex_per_mwh * price_index(study.finance)
            for name, farm in study.wind.items()
            if farm.opex_per_mwh
        }
        if not battery:
            return cls(contracts, study.sales, study.finance.life, running)
        fees = battery.wear_per_mwh, battery.import_fee_per_mwh, battery.capacity_payment_per_mw
        return cls(contracts, study.sales, study.finance.life, running, *fees)


class Market(Offtake):
    def __init__(
        self, bus: Bus, market: Mapping[str, Floats], terms: Terms, extra: tuple[Stream, ...]
    ) -> None:
        super().__init__(bus)
        self._market, self._terms, self._extra = market, terms, extra
        self._year = terms.life.year_of(bus.step_minutes)
        self._can_import = bool(bus.store and bus.store.can_import)
        # Energy from the grid must not earn guarantees, so they then move to the generators.
        self._guarantees = terms.sales.guarantees_per_mwh if self._can_import else 0.0
        self._sales = terms.sales
        if self._can_import:
            self._sales = terms.sales.changed("guarantees_per_mwh", to=0.0)

    @cached_property
    def may_waste(self) -> bool:  # type: ignore[override]
        if not (store := self.bus.store):
            return False
        if self._can_import and any(np.any(price < 0) for price in self._market.values()):
            return True
        at_meter = [each for each in self._terms.contracts.values() if each.is_at_generator]
        if not (at_meter or np.any(self._guarantees) or self._extra):
            return False
        # Of a MWh that goes in and out at once, the lost part earns a premium and the rest wears.
        kept = store.efficiency**2
        return any(
            -cost.min() * store.to_grid * (1 - kept) > self._terms.wear_per_mwh * kept
            for entry in self._market
            for cost in self.prices(entry).generator_costs.values()
        )

    def exists(self, entry: str) -> Bools:
        return ~np.isnan(self._market[entry])

    def _price(self, entry: str) -> Floats:
        return np.where(self.exists(entry), self._market[entry], 0.0)

    def streams(self, entry: str) -> list[Stream]:
        price, terms, year = self._price(entry), self._terms, self._year
        streams = sales_streams(terms.contracts, self._sales, price, year)
        for name in (source.name for source in self.bus.sources):
            streams += at_generator(
                name, terms.contracts, self._sales, self._guarantees, price, year
            )
            if name in terms.running_per_mwh:
                streams.append(
                    Stream(RUNNING, used_from(name), -terms.running_per_mwh[name][:, None])
                )
        streams += tolls(terms.contracts, self._sales, terms.life)
        streams += self._baseload_streams(price, self.exists(entry))
        if self._can_import:
            streams.append(
                Stream("grid charging", "imported_mwh", -price - terms.import_fee_per_mwh)
            )
        if terms.wear_per_mwh:
            streams.append(Stream(WEAR, "discharged_mwh", -terms.wear_per_mwh))
        if terms.capacity_payment_per_mw:
            paid = terms.capacity_payment_per_mw * terms.life.shares
            streams.append(Stream(CAPACITY_PAYMENT, CAPACITY, paid))
        return [*streams, *self._extra]

    def _prices_of(self, entry: str) -> Prices:
        return Prices.of(
            self.streams(entry), self.shape, self.exists(entry), firm_mw=self._firm_mw()
        )

    def settle(self, entry: str, flows: Flows, size: Sizes) -> Settlement:
        settled = super().settle(entry, flows, size)
        at_market = flows["sold_mwh"] * self._price(entry)
        return replace(settled, flows=settled.flows | {"market_revenue": at_market})

    def covered(self, entry: str, flows: Flows) -> dict[str, Covered]:
        found = {}
        for name, contract in self._terms.contracts.items():
            if not contract.covered_share:
                continue
            runs, strike = by_year(contract, self._year)
            own = [used_from(it.name) for it in self.bus.sources if contract.covers(it.name)]
            metered = (
                sum(flows[each] for each in own) if contract.is_at_generator else flows["sold_mwh"]
            )
            mwh = contract.covered_share * runs * metered
            if contract.type == "cfd":
                mwh *= self._price(entry) >= 0
            found[CONTRACT + name] = Covered(mwh.sum(axis=1), (mwh * strike).sum(axis=1))
        return found

    def _baseload_streams(self, price: Floats, exists: Bools) -> Iterator[Stream]:
        """A baseload PPA swaps the market's price of a fixed MW for its own, if a plant is built.

        That equals delivering the MW and buying any shortfall. All that the contract pays is taxed.
        """
        contracts, sales, year = self._terms.contracts, self._sales, self._year
        for name, contract in contracts.items():
            if contract.mw:
                runs, strike = by_year(contract, year)
                mwh = contract.mw * runs * self.bus.hours * exists
                yield Stream(CONTRACT + name, "built", mwh * strike)
                yield Stream(MARKET, "built", -mwh * price)
                if sales.revenue_tax:
                    yield Stream(TAX, "built", -sales.revenue_tax * mwh * strike.clip(0))
        if self._firm_mw() is not None:
            # Output that fills the contract is not sold on the market, nor taxed there.
            taxed = gross(earning_streams(contracts, sales, price, year)).clip(0)
            relieved = np.minimum(merchant_share(contracts, year) * price.clip(0), taxed)
            relieved *= self._baseload_mw() > 0
            yield Stream(TAX, "firm_mwh", sales.revenue_tax * relieved)

    def _baseload_mw(self) -> Floats:
        contracts = self._terms.contracts.values()
        return np.sum([(c.mw or 0.0) * by_year(c, self._year)[0] for c in contracts], axis=0)

    def _firm_mw(self) -> Floats | None:
        """By year: the export whose merchant share fills the baseload PPAs, if that matters."""
        contracts, baseload_mw = self._terms.contracts, self._baseload_mw()
        if not (self._terms.sales.revenue_tax and any(c.mw for c in contracts.values())):
            return None
        merchant = merchant_share(contracts, self._year)
        mw = np.divide(baseload_mw, merchant, out=0 * baseload_mw, where=merchant > 1e-9)
        mw *= (self._year >= 1) & (self._year <= self._terms.life.years)
        if ((mw > 0) & (mw < mw.max(axis=1, keepdims=True))).any():
            raise InputError(
                "contracts: with sales.revenue_tax, no other contract may start or end inside a "
                "calendar year while a baseload_ppa runs; give them one term, or start in January"
            )
        return mw.max(axis=1)


class Deliverable(Market):
    """Pays 1 for every MWh that can be exported, whatever its price: it counts energy."""

    def __init__(self, bus: Bus, market: Mapping[str, Floats]) -> None:
        super().__init__(bus, market, Terms({}, Sales(), Life(bus.years)), ())

    def streams(self, entry: str) -> list[Stream]:
        return [Stream("energy", "sold_mwh", 1.0), Stream("energy", "imported_mwh", -1.0)]
