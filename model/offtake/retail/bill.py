"""The electricity bill of each month of the life, and how it changes at the margin."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from model.calendar import Bools, Floats
from model.offtake.retail.blocks import Blocks
from model.offtake.retail.excess import Penalty
from model.offtake.retail.netting import Metering, netted, share
from model.offtake.retail.periods import periods
from model.plant.clock import Clock
from model.study.tariff import CHARGES, ByPeriod, Power, Price, Tariff, by_period, period_names

# Prices that differ by less than this, per MWh, differ by rounding.
SAME_PRICE = 1e-9


@dataclass(frozen=True)
class Metered:
    """MWh by [year of the life, step], or by [year, month] once summed."""

    generated_mwh: Floats
    # The load that field and battery serve.
    self_used_mwh: Floats
    exported_mwh: Floats
    imported_mwh: Floats


@dataclass(frozen=True)
class Slopes:
    """A subgradient of each year's total."""

    # The fall for a MWh that replaces import, and for one that is exported, by [year, step].
    per_self_used_mwh: Floats
    per_exported_mwh: Floats
    # The rise in penalties for a MWh more drawn from the grid, by [year, step].
    per_drawn_mwh: Floats
    # The rise, by [year, power period].
    per_contracted_kw: Floats


class _Settled(NamedTuple):
    """By [year, month]."""

    billed_mwh: Floats
    supply: Floats
    credit: Floats
    is_at_cap: Bools


class Bill:
    """A tariff laid over a site's clock. `market` is per MWh, by [year, step]."""

    def __init__(self, tariff: Tariff, clock: Clock, years: int, market: Floats | None) -> None:
        if tariff.uses_market and market is None:
            raise ValueError("a tariff with a market_factor needs `prices`")
        if tariff.needs_times and clock.local_time is None:
            raise ValueError("a tariff with a calendar or excess power needs a load with times")
        self.tariff, self.clock, self.years = tariff, clock, years
        self.with_tax = _tax_factors(tariff)
        self._scheme = tariff.export.scheme
        self.metering = Metering(tariff, clock)
        self._period = periods(tariff.calendar, tariff.holidays, clock)
        names = np.array(period_names(tariff.calendar))
        self.energy_period = names[self._period] if tariff.calendar else None

        # These are before tax.
        self._blocks = Blocks(tariff.import_)
        self._growth = self._grown(tariff.import_)
        tolls = self._growth * self._by_step(tariff.import_.toll_per_mwh)
        self._retail = self._priced(tariff.import_, market) + tolls
        # What a MWh imported adds to the cap on the credit, blocks aside.
        self.cap_price = self._retail if tariff.export.cap_includes_tolls else self._retail - tolls
        self._surplus: Floats = np.zeros(self._retail.shape)
        if tariff.export.is_paid:
            self._surplus = self._priced(tariff.export, market)
        self._export_charge = tariff.generation_charge_per_mwh
        self._self_use_charge = self._by_step(tariff.self_use_charge_per_mwh) + self._export_charge

        # The block that a month ends in depends on the load, so the middle one stands for all.
        retail = self._retail + self._growth * np.median(self._blocks.prices)
        taxed = self.with_tax["energy"]
        earned = (
            taxed * retail if self._scheme == "net" else self.with_tax["credit"] * self._surplus
        )
        self.import_price: Floats = taxed * (retail - self._self_use_charge)
        self.export_price: Floats = earned - taxed * self._export_charge * (self._scheme != "none")
        # What incentives add to a MWh used on site and to one exported, by [year, 1].
        self.premiums: tuple[Floats, Floats] = (np.zeros((years, 1)),) * 2

        self._year_share = clock.by_month(clock.hours) / clock.hours.sum()
        power = tariff.power
        self.price_per_kw_year = np.array(
            by_period(power.price_per_kw_year, power.calendar) if power else ()
        )
        # By year, for the prices of contracted and of excess power.
        self.power_growth = self._grown(power)[:, 0] if power else np.ones(years)
        # By power period, for those that occur.
        self.penalties: dict[int, Penalty] = {}
        if power and power.excess:
            period = periods(power.calendar, tariff.holidays, clock)
            for at, price in enumerate(by_period(power.excess.price_per_kw, power.calendar)):
                if len(steps := np.flatnonzero(period == at)):
                    self.penalties[at] = Penalty(power.excess, price, steps, clock)

    def with_premiums(self, on_used: Floats, on_sold: Floats) -> Self:
        other = copy(self)
        other.premiums = on_used, on_sold
        vars(other).pop("takes_export", None)
        return other

    @cached_property
    def takes_export(self) -> Bools:
        """Surplus is exported unless all that it earns comes to less than nothing."""
        return (self.export_price + self.premiums[1] >= 0) & (self._scheme != "none")

    @property
    def is_energy_only(self) -> bool:
        """Whether the total is a constant less self-use and exports, each at its price."""
        is_flat = np.ptp(self._blocks.prices) == 0 and not self.tariff.import_.low_use
        return bool(is_flat and self._scheme in ("none", "sell") and not self.penalties)

    @property
    def is_capped_only(self) -> bool:
        """Whether it would be, but for the monthly cap on the credit."""
        return self._scheme == "capped" and not (self.tariff.import_.blocks or self.penalties)

    def charges(
        self, flows: Metered, contracted_kw: Sequence[float], drawn_mwh: Floats | None = None
    ) -> dict[str, Floats]:
        """By [year, month]. `credit` is subtracted, and only `taxes` and `total` hold tax.

        Excess power falls on `drawn_mwh`: the imports before any netting within the hour.
        """
        by_month = self.clock.by_month
        billed_mwh, supply, credit, _ = self._settled(flows)
        energy = supply
        if self._self_use_charge.any():
            energy = energy + by_month(flows.self_used_mwh * self._self_use_charge)
            energy += by_month(flows.exported_mwh) * self._export_charge
        excess = np.zeros_like(energy)
        for at, penalty in self.penalties.items():
            demand_kw = penalty.demand_kw(flows.imported_mwh if drawn_mwh is None else drawn_mwh)
            excess[:, penalty.months] += penalty.cost(demand_kw, contracted_kw[at])
        power = self.price_per_kw_year @ np.asarray(contracted_kw) * self._year_share
        costs = {
            "energy": energy,
            "power": np.outer(self.power_growth, power),
            "excess": self.power_growth[:, None] * excess,
            "fixed": np.full(energy.shape, self.tariff.fee_per_month),
        }
        total, taxes = -credit, (1 - self.with_tax["credit"]) * credit
        for name, cost in costs.items():
            total += cost
            taxes += (self.with_tax[name] - 1) * cost
        total += taxes
        return costs | {"credit": credit, "taxes": taxes, "total": total, "billed_mwh": billed_mwh}

    def why_not_convex(self, least_mwh: Floats, most_mwh: Floats) -> str | None:
        """None if each year's total is convex in output and contract, and never rises with output.

        Energy less credit is the largest of several bills that are linear in the flows: one for
        each block, with the cap or the netting used up or not. Each is convex in output if
        self-use is worth at least as much as export, and export at least nothing. Penalties are
        norms of excesses, which are convex and fall with output.

        Whatever is built, each step's imports lie between `least_mwh` and `most_mwh`.
        """
        if reason := self._blocks.why_not_convex():
            return reason
        retail = self._retail + self._growth * self._blocks.prices[0]
        taxed = self.with_tax["energy"]
        saved = taxed * (retail - self._self_use_charge)
        if saved.min() < -SAME_PRICE:
            return "self-consumption costs more than importing at some times"
        if self._scheme == "net":
            return self._why_netting_is_not_convex()
        if (self.export_price - self._premium_on_use() > saved + SAME_PRICE).any():
            return "exporting pays more than self-consumption saves at some times"
        if self._scheme == "capped":
            kept = taxed - self.with_tax["credit"]
            counted = self.cap_price + self._growth * self._blocks.prices[0]
            at_cap = saved - self.with_tax["credit"] * counted
            if self._export_charge or kept < -SAME_PRICE or at_cap.min() < -SAME_PRICE:
                return "more output raises the bill once the monthly credit is at its cap"
            # The cap stops falling at 0, which is a kink of the wrong kind if a month can reach it.
            lowest = self.clock.by_month(counted * np.where(counted < 0, most_mwh, least_mwh))
            if lowest.min() < -SAME_PRICE:
                return "without tolls, a month's imports can cost less than nothing"
        return None

    def slopes(self, flows: Metered, contracted_kw: Sequence[float], drawn_mwh: Floats) -> Slopes:
        """Valid where `why_not_convex` finds no reason."""
        month, taxed = self.clock.month, self.with_tax["energy"]
        self_used, exported = self.import_price, self.export_price * self.takes_export
        if self.tariff.import_.blocks or self._scheme in ("capped", "net"):
            billed_mwh, _, _, is_at_cap = self._settled(flows)
            block_price = (self._growth * self._blocks.marginal_price(billed_mwh))[:, month]
            self_used = taxed * (self._retail + block_price - self._self_use_charge)
            if self._scheme == "capped":
                is_at_cap = is_at_cap[:, month]
                self_used -= self.with_tax["credit"] * (self.cap_price + block_price) * is_at_cap
                exported *= ~is_at_cap
            if self._scheme == "net":
                is_due = billed_mwh > 0
                if self.tariff.export.netting == "year":
                    is_due[:] = is_due.any(axis=1, keepdims=True)
                self_used *= is_due[:, month]
                exported = self_used
        per_kw = np.outer(self.power_growth, self.with_tax["power"] * self.price_per_kw_year)
        drawn, scale = np.zeros(self_used.shape), self.with_tax["excess"] * self.power_growth
        for at, penalty in self.penalties.items():
            demand_kw = penalty.demand_kw(drawn_mwh)
            per_imported_mwh, per_contracted_kw = penalty.slopes(demand_kw, contracted_kw[at])
            drawn[:, penalty.steps] = scale[:, None] * per_imported_mwh
            per_kw[:, at] += scale * per_contracted_kw
        return Slopes(self_used, exported, drawn, per_kw)

    def _settled(self, flows: Metered) -> _Settled:
        by_month = self.clock.by_month
        billed_mwh = imported_mwh = by_month(flows.imported_mwh)
        supply = by_month(flows.imported_mwh * self._retail)
        if self._scheme == "net":
            billed_mwh = netted(self.tariff.export, imported_mwh, by_month(flows.exported_mwh))
            supply *= share(billed_mwh, imported_mwh)
        if self.tariff.import_.blocks:
            supply += self._growth * self._blocks.cost(billed_mwh)
        credit: Floats = np.zeros(supply.shape)
        cap: Floats = np.full(supply.shape, np.inf)
        if self.tariff.export.is_paid:
            credit = by_month(flows.exported_mwh * self._surplus)
        if self._scheme == "capped":
            cap = supply.copy()
            if not self.tariff.export.cap_includes_tolls:
                cap -= by_month(flows.imported_mwh * (self._retail - self.cap_price))
        return _Settled(billed_mwh, supply, np.minimum(credit, cap.clip(0)), credit >= cap)

    def _premium_on_use(self) -> Floats | float:
        """Under prices per MWh alone, incentives can make up for a bill that favours exports."""
        return self.premiums[0] - self.premiums[1] if self.is_energy_only else 0.0

    def _why_netting_is_not_convex(self) -> str | None:
        terms, clock = self.tariff.export, self.clock
        if terms.bank_months:
            return "banked energy ties each year's bill to the years before"
        if self._self_use_charge.any():
            return "charges on own energy go on rising once netting has cancelled all imports"
        is_yearly = terms.netting == "year"
        if is_yearly and np.ptp(self._blocks.prices) > 0:
            return "monthly blocks are netted over the year"
        first = self._retail[:, [0] if is_yearly else clock.month_starts[clock.month]]
        if np.abs(self._retail - first).max() > SAME_PRICE:
            return "energy is netted between times with different prices"
        return None

    def _by_step(self, value: ByPeriod | None) -> Floats:
        return self.metering.mean(np.array(by_period(value, self.tariff.calendar))[self._period])

    def _grown(self, terms: Price | Power) -> Floats:
        times = np.maximum(np.arange(self.years) + 2 - terms.growth_from_year, 0)
        return (1 + terms.growth) ** times[:, None]

    def _priced(self, terms: Price, market: Floats | None) -> Floats:
        price = self._grown(terms) * self._by_step(terms.price_per_mwh)
        return price if market is None else price + terms.market_factor * self.metering.mean(market)


def _tax_factors(tariff: Tariff) -> dict[str, float]:
    """What one unit of each charge comes to, with the taxes that are not recovered."""
    factors = {}
    order = tariff.taxes_in_order()
    for charge in CHARGES:
        due = {charge: 1.0}
        for name in order:
            tax = tariff.taxes[name]
            due[name] = tax.rate * sum(amount for part, amount in due.items() if part in tax.base)
        factors[charge] = 1 + sum(due[name] for name in order if not tariff.taxes[name].recoverable)
    return factors
