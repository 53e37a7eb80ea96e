"""Sales on the market, with contracts, guarantees of origin, fees and the revenue tax."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from model.calendar import Bools, Floats
from model.offtake.offtake import Offtake
from model.offtake.streams import CAPACITY, Flows, Prices, Settlement, Stream
from model.plant.bus import Bus
from model.plant.sizes import Sizes
from model.study import Study
from model.study.base import spread
from model.study.commercial import Contract, Sales

MARKET, TAX, WEAR = "market", "revenue tax", "battery wear"


@dataclass(frozen=True)
class Terms:
    """All of a study that sets what its energy earns on the market."""

    contracts: Mapping[str, Contract]
    sales: Sales
    wear_per_mwh: float = 0.0
    import_fee_per_mwh: float = 0.0
    capacity_payment_per_mw: float = 0.0

    @classmethod
    def of(cls, study: Study) -> Self:
        contracts, battery = dict(sorted(study.contracts.items())), study.battery
        if not battery:
            return cls(contracts, study.sales)
        fees = battery.wear_per_mwh, battery.import_fee_per_mwh, battery.capacity_payment_per_mw
        return cls(contracts, study.sales, *fees)


class Market(Offtake):
    def __init__(
        self, bus: Bus, market: Mapping[str, Floats], terms: Terms, extra: tuple[Stream, ...]
    ) -> None:
        super().__init__(bus)
        self._market, self._terms, self._extra = market, terms, extra
        can_import = bool(bus.store and bus.store.can_import)
        self.may_waste = can_import and any(np.any(price < 0) for price in market.values())

    def exists(self, entry: str) -> Bools:
        return ~np.isnan(self._market[entry])

    def _price(self, entry: str) -> Floats:
        return np.where(self.exists(entry), self._market[entry], 0.0)

    def streams(self, entry: str) -> list[Stream]:
        price, terms = self._price(entry), self._terms
        streams = sales_streams(terms.contracts, terms.sales, price)
        streams += self._baseload_streams(price, self.exists(entry))
        if self.bus.store and self.bus.store.can_import:
            streams.append(
                Stream("grid charging", "imported_mwh", -price - terms.import_fee_per_mwh)
            )
        if terms.wear_per_mwh:
            streams.append(Stream(WEAR, "discharged_mwh", -terms.wear_per_mwh))
        if terms.capacity_payment_per_mw:
            streams.append(Stream("capacity payment", CAPACITY, terms.capacity_payment_per_mw))
        return [*streams, *self._extra]

    def _prices_of(self, entry: str) -> Prices:
        return Prices.of(
            self.streams(entry), self.shape, self.exists(entry), firm_mw=self._firm_mw()
        )

    def settle(self, entry: str, flows: Flows, size: Sizes) -> Settlement:
        settled = super().settle(entry, flows, size)
        at_market = flows["sold_mwh"] * self._price(entry)
        return replace(settled, flows=settled.flows | {"market_revenue": at_market})

    def _baseload_streams(self, price: Floats, exists: Bools) -> Iterator[Stream]:
        """A baseload PPA swaps the market's price of a fixed MW for its own, if a plant is built.

        That equals delivering the MW and buying any shortfall. All that the contract pays is taxed.
        """
        contracts, sales, years = self._terms.contracts, self._terms.sales, self.bus.years
        for name, contract in contracts.items():
            if contract.mw:
                runs, strike = _by_year(contract, years)
                mwh = contract.mw * runs * self.bus.hours * exists
                yield Stream(f"contract: {name}", "built", mwh * strike)
                yield Stream(MARKET, "built", -mwh * price)
                if sales.revenue_tax:
                    yield Stream(TAX, "built", -sales.revenue_tax * mwh * strike.clip(0))
        if self._firm_mw() is not None:
            # Output that fills the contract is not sold on the market, nor taxed there.
            gross = _gross(_earning_streams(contracts, sales, price)).clip(0)
            relieved = np.minimum(_merchant_share(contracts, years) * price.clip(0), gross)
            yield Stream(TAX, "firm_mwh", sales.revenue_tax * relieved)

    def _firm_mw(self) -> Floats | None:
        """The export whose merchant share just fills the baseload PPAs, where that matters."""
        contracts, years = self._terms.contracts, self.bus.years
        if not (self._terms.sales.revenue_tax and any(c.mw for c in contracts.values())):
            return None
        baseload_mw = sum((c.mw or 0.0) * _by_year(c, years)[0] for c in contracts.values())
        merchant = _merchant_share(contracts, years)
        return np.divide(baseload_mw, merchant, out=np.zeros((years, 1)), where=merchant > 1e-9)[
            :, 0
        ]


class Deliverable(Market):
    """Pays 1 for every MWh that can be exported, whatever its price: it counts energy."""

    def __init__(self, bus: Bus, market: Mapping[str, Floats]) -> None:
        super().__init__(bus, market, Terms({}, Sales()), ())

    def streams(self, entry: str) -> list[Stream]:
        return [Stream("energy", "sold_mwh", 1.0)]


def sales_streams(contracts: Mapping[str, Contract], sales: Sales, price: Floats) -> list[Stream]:
    """What a MWh sold brings in, given the market's price by [year, step]."""
    streams = _earning_streams(contracts, sales, price)
    if sales.revenue_tax:
        streams.append(Stream(TAX, "sold_mwh", -sales.revenue_tax * _gross(streams).clip(0)))
    if np.any(sales.fees_per_mwh):
        streams.append(Stream("fees", "sold_mwh", -spread(sales.fees_per_mwh, len(price))[:, None]))
    return streams


def _earning_streams(
    contracts: Mapping[str, Contract], sales: Sales, price: Floats
) -> list[Stream]:
    """A PPA takes its share off the market. A CfD or a floor leaves it there, and tops it up."""
    years, streams = len(price), []
    on_market = np.ones((years, 1))
    for name, contract in contracts.items():
        if not contract.covered_share:
            continue
        runs, strike = _by_year(contract, years)
        share = contract.covered_share * runs
        if contract.type == "ppa":
            on_market, paid = on_market - share, strike
        elif contract.type == "cfd":
            paid = np.where(price >= 0, strike - price, 0.0)
        else:
            paid = np.maximum(strike - price, 0)
        streams.append(Stream(f"contract: {name}", "sold_mwh", share * paid))
    if np.any(guarantees := sales.guarantees_per_mwh):
        streams.append(
            Stream("guarantees of origin", "sold_mwh", spread(guarantees, years)[:, None])
        )
    return [
        Stream(MARKET, "sold_mwh", price if on_market.min() == 1 else on_market * price),
        *streams,
    ]


def _gross(streams: list[Stream]) -> Floats:
    return np.asarray(sum(stream.rate for stream in streams))


def _by_year(contract: Contract, years: int) -> tuple[Floats, Floats]:
    """By [year, 1]: 1 while the contract runs, and its price."""
    year = np.arange(1, years + 1)
    runs = np.array([float(contract.is_active(y)) for y in year.tolist()])
    strike = contract.price_per_mwh * (1 + contract.escalation) ** (year - contract.start_year)
    return runs[:, None], strike[:, None]


def _merchant_share(contracts: Mapping[str, Contract], years: int) -> Floats:
    covered = [each.covered_share * _by_year(each, years)[0] for each in contracts.values()]
    return (1 - np.sum(covered, axis=0)).clip(0)
