"""One stream of revenue as a volume times a price, by what kind of stream it is."""

from dataclasses import dataclass

import numpy as np

from model.analysis.takings import is_contracted
from model.calendar import Floats
from model.offtake.contracts import CONTRACT, FEES, GUARANTEES, MARKET, by_year
from model.offtake.market import RUNNING, WEAR
from model.study import Study
from publish.workbook.ledger import Ledger, total

SALES, CHARGING = "Energy and prices", "grid charging"


@dataclass(frozen=True)
class Stream:
    """By calendar year, as in the tables `revenue_streams` and `stream_parts`."""

    revenue: Floats
    on_sizes: Floats
    covered_mwh: Floats
    contracted: Floats


@dataclass(frozen=True)
class Sales:
    streams: dict[str, Stream]
    sold_mwh: Floats
    imported_mwh: Floats
    # False for a site, and for a run that was stored without what lies behind its streams.
    has_prices: bool


def over(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros(len(top)), where=abs(bottom) > 1e-6)


def title(name: str) -> str:
    return name[:1].upper() + name[1:]


class Block:
    """The rows of one plant in one case. Their keys start with `prefix`."""

    def __init__(
        self, ledger: Ledger, study: Study, sales: Sales, prefix: str, source: str, energy: str
    ) -> None:
        """`source` starts the keys of the run's values, which two cases may share."""
        self._ledger, self._study, self._sales = ledger, study, sales
        self._prefix, self._source, self.energy = prefix, source, energy
        # Formulas: what contracts secure, and the purchases that do not lower the revenue tax.
        self.contracted: list[str] = []
        self.bought: list[str] = []

    def given(self, key: str, label: str, values: Floats, unit: str = "money") -> str:
        if (key := f"{self._source}{key}_run") not in self._ledger:
            self._ledger.series(key, f"{label}, in the run", values, unit)
        return key

    def row(self, key: str, label: str, formula: str, unit: str = "money") -> str:
        return self._ledger.series(self._prefix + key, label, formula, unit)

    def volume(self, key: str, label: str, mwh: Floats) -> str:
        return self.row(
            f"{key}_mwh",
            label,
            f"{self.given(f'{key}_mwh', label, mwh, 'MWh')}*{self.energy}",
            "MWh",
        )

    def at_market(self, key: str, label: str, price: Floats) -> str:
        given = self.given(f"{key}_market", label, price, "money/MWh")
        return self.row(f"{key}_market", label, f"{given}*market_factor", "money/MWh")

    def formula(self, name: str, key: str) -> str:
        """Adds the rows that lie behind a stream, and gives the formula of its revenue."""
        stream, formula = self._sales.streams[name], None
        if self._sales.has_prices:
            if name == MARKET:
                formula = self._market(key, stream)
            elif name == CHARGING:
                formula = self._charging(key, stream)
            elif name.startswith(CONTRACT):
                formula = self._contract(name, key, stream)
            else:
                formula = self._per_mwh(name, key, stream)
        return formula or self._scaled(name, key, stream)

    def _market(self, key: str, stream: Stream) -> str:
        mwh, live = self._sales.sold_mwh, [self._prefix + "sold_mwh"]
        for name, contract in self._study.contracts.items():
            own = self._sales.streams.get(CONTRACT + name)
            if own and contract.type == "ppa" and not contract.is_at_generator:
                mwh = mwh - own.covered_mwh
                live.append(f"-{self._prefix}{key_of(self._ledger, CONTRACT + name)}_mwh")
        volume = self.row(f"{key}_mwh", "Energy sold on the market", total(live), "MWh")
        price = self.at_market(key, "Price captured", over(stream.revenue - stream.on_sizes, mwh))
        if not stream.on_sizes.any():
            return f"{volume}*{price}"
        label = "Baseload PPAs' volume at market prices"
        owed = f"{self.given(f'{key}_owed', label, -stream.on_sizes)}*market_factor"
        self.bought.append(self.row(f"{key}_owed", label, owed))
        return f"{volume}*{price}-{self.bought[-1]}"

    def _charging(self, key: str, stream: Stream) -> str:
        mwh, battery = self._sales.imported_mwh, self._study.battery
        fee = battery.import_fee_per_mwh if battery else 0.0
        self._ledger.input("import_fee", SALES, "Fee on grid charging", fee, "money/MWh")
        volume = self.volume(key, "Energy bought", mwh)
        price = self.at_market(key, "Price paid", over(-stream.revenue - fee * mwh, mwh))
        return f"-{volume}*({price}+import_fee)"

    def _contract(self, name: str, key: str, stream: Stream) -> str | None:
        contract = self._study.contracts[name.removeprefix(CONTRACT)]
        first = contract.price_per_mwh or contract.price_per_mw_year or 0.0
        if contract.type == "floor":
            self._ledger.caveat(
                "A floor pays hour by hour, so its top-up follows neither its own price nor the "
                "market's. It follows the energy, and its own factor."
            )
            secured = self.given(f"{key}_secured", "Covered energy at the floor", stream.contracted)
            self.contracted.append(f"{secured}*{self.energy}")
            volume = self.volume(key, "Energy covered", stream.covered_mwh)
            top_up = over(stream.revenue, stream.covered_mwh)
            paid = self.given(f"{key}_price", "Mean top-up", top_up, "money/MWh")
            return f"{volume}*{paid}*{self._factor(name, key)}"
        life = self._study.finance.life
        at_one = contract.model_copy(update={"price_per_mwh": 1.0})
        runs, growth = by_year(at_one, np.arange(1, life.years + 1))
        index = over(life.accrued(runs * growth), life.accrued(runs))
        unit = "money/MW a year" if contract.type == "tolling" else "money/MWh"
        if contract.covered_share:
            volume = self.volume(key, "Energy covered", stream.covered_mwh)
            # In a year with an anniversary, the energy of each part weighs its price.
            index = over(stream.contracted / first, stream.covered_mwh) if first else index
        else:
            let = ("Battery let", "MW-years") if contract.tolled_share else ("Energy owed", "MWh")
            volume = self.given(
                f"{key}_volume", let[0], over(stream.revenue, first * index), let[1]
            )
        self._ledger.input(f"{key}_first", SALES, f"{title(name)}, first-year price", first, unit)
        escalated = f"{key}_first*{self.given(f'{key}_index', 'Price index', index, 'factor')}"
        price = self.row(f"{key}_price", "Contract price", escalated, unit)
        self.contracted.append(f"{volume}*{price}")
        if contract.type != "cfd" and not contract.is_at_generator:
            return f"{volume}*{price}"
        reference = over(stream.contracted - stream.revenue, stream.covered_mwh)
        return f"{volume}*({price}-{self.at_market(key, 'Market price of that energy', reference)})"

    def _per_mwh(self, name: str, key: str, stream: Stream) -> str | None:
        sales, battery = self._study.sales, self._study.battery
        rates = {GUARANTEES: sales.guarantees_per_mwh, FEES: sales.fees_per_mwh}
        rate = (rates | {WEAR: battery.wear_per_mwh if battery else 0.0}).get(name)
        if not rate:
            return None
        sign, amount = "" if name == GUARANTEES else "-", abs(stream.revenue)
        if isinstance(rate, tuple):
            price = over(amount, self._sales.sold_mwh)
            paid = self.given(f"{key}_price", "For each MWh sold", price, "money/MWh")
            return f"{sign}{self._prefix}sold_mwh*{paid}*{self._factor(name, key)}"
        self._ledger.input(f"{key}_rate", SALES, title(name), rate, "money/MWh")
        if np.allclose(amount / rate, self._sales.sold_mwh, rtol=1e-9):
            return f"{sign}{self._prefix}sold_mwh*{key}_rate"
        return f"{sign}{self.volume(key, 'Energy that it falls on', amount / rate)}*{key}_rate"

    def _scaled(self, name: str, key: str, stream: Stream) -> str:
        if name == RUNNING:
            self._ledger.caveat("Wind's running cost for each MWh does not follow inflation.")
        parts, on_energy = [], stream.revenue - stream.on_sizes
        if on_energy.any() or not stream.on_sizes.any():
            parts.append(f"{self.given(key, 'Amount', on_energy)}*{self.energy}")
        if stream.on_sizes.any():
            parts.append(self.given(f"{key}_fixed", "Paid whatever energy flows", stream.on_sizes))
        formula = f"({total(parts)})*{self._factor(name, key)}"
        if is_contracted(name) and stream.contracted.any():
            self.contracted.append(formula)
        return formula

    def _factor(self, name: str, key: str) -> str:
        return self._ledger.input(f"{key}_factor", SALES, f"{title(name)}, factor", 1.0, "factor")


def key_of(ledger: Ledger, stream: str) -> str:
    """The same in every case, so that they share the stream's inputs."""
    return ledger.streams.setdefault(stream, f"s{len(ledger.streams)}")
