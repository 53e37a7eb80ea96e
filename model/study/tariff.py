"""The section about the electricity bill of a site behind its meter."""

from collections import Counter
from datetime import date
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from model.study.base import (
    BY_NAME,
    Loss,
    NonNegative,
    Number,
    Positive,
    Rate,
    Section,
    Whole,
    Years,
)

CHARGES = ("energy", "power", "excess", "fixed", "credit")
MAX_POWER_PERIODS = 6


def _check_day(text: str) -> str:
    try:
        date.fromisoformat(f"2000-{text}")
    except ValueError:
        raise ValueError(f"{text!r} is no day of the year; write 06-16 for 16 June") from None
    return text


def _check_window(hours: tuple[float, float]) -> tuple[float, float]:
    if not 0 <= hours[0] < hours[1] <= 24:
        raise ValueError("hours should rise within 0 to 24; split a window that passes midnight")
    return hours


Day = Annotated[str, Field(pattern=r"^\d\d-\d\d$"), AfterValidator(_check_day)]
Window = Annotated[tuple[Number, Number], AfterValidator(_check_window)]
ByPeriod = NonNegative | Annotated[dict[str, NonNegative], BY_NAME]
SignedByPeriod = Number | Annotated[dict[str, Number], BY_NAME]


class PeriodRule(Section):
    period: str
    """The period of the steps that meet all of the rule's conditions."""
    months: tuple[Annotated[Whole, Field(ge=1, le=12)], ...] = ()
    """Only in these months, January being 1."""
    dates: tuple[Day, Day] | None = None
    """Only from the first day to the last, as `[06-16, 07-31]`. They may span the new year."""
    summer_time: bool | None = None
    """Only while the clocks are forward (true), or while they are not (false)."""
    days: tuple[Literal["weekday", "saturday", "sunday", "holiday"], ...] = ()
    """Only on these types of day. A holiday is of no other type."""
    hours: tuple[Window, ...] = ()
    """Only in these windows of local time, as `[[10, 14], [18, 22]]`, ends excluded."""


def _check_calendar(rules: tuple[PeriodRule, ...]) -> tuple[PeriodRule, ...]:
    if rules and rules[-1] != PeriodRule(period=rules[-1].period):
        raise ValueError("end with a rule that has only a `period`, for all other hours")
    return rules


Calendar = Annotated[tuple[PeriodRule, ...], AfterValidator(_check_calendar)]


def period_names(calendar: Calendar) -> tuple[str, ...]:
    """In alphabetical order. Without a calendar, the whole year is one period."""
    return tuple(sorted({rule.period for rule in calendar})) or ("all",)


def by_period(value: ByPeriod | None, calendar: Calendar) -> tuple[float, ...]:
    names = period_names(calendar)
    return tuple(value[name] if isinstance(value, dict) else value or 0.0 for name in names)


def _check_periods(calendar: Calendar, values: dict[str, ByPeriod | None]) -> None:
    for key, value in values.items():
        if isinstance(value, dict) and not calendar:
            raise ValueError(f"{key} is given by period, so it needs a calendar")
        if isinstance(value, dict) and tuple(sorted(value)) != period_names(calendar):
            raise ValueError(f"{key} needs a value for each of {', '.join(period_names(calendar))}")


class Holidays(Section):
    country: str | None = None
    """The ISO code of a country or region whose public holidays count, as `ES` or `ES-MD`."""
    fixed_only: bool = False
    """Leave out the country's holidays that change their date, such as Good Friday."""
    dates: tuple[Day, ...] = ()
    """Further holidays, as `[05-15, 11-09]`."""

    @model_validator(mode="after")
    def _has_known_country(self) -> Self:
        self.in_years([])
        return self

    def in_years(self, years: list[int]) -> list[date]:
        """The country's public holidays."""
        days = self._public(years)
        if not (self.fixed_only and years):
            return days
        # A fixed holiday may be missing from the years in which it falls on a Sunday.
        around = list(range(min(years) - 5, max(years) + 6))
        seen = Counter((day.month, day.day) for day in self._public(around))
        return [day for day in days if seen[day.month, day.day] > max(seen.values()) / 2]

    def _public(self, years: list[int]) -> list[date]:
        if self.country is None:
            return []
        import holidays  # Slow to import, and few studies need it.

        country, _, region = self.country.partition("-")
        try:
            return list(holidays.country_holidays(country, subdiv=region or None, years=years))
        except NotImplementedError:
            raise ValueError(f"no holidays are known for {self.country!r}; list `dates`") from None


class Block(Section):
    up_to_kwh: Positive | None = None
    """Where the block ends, in kWh billed in a month. The last block has no end."""
    price_per_mwh: NonNegative
    """Its price."""


class LowUse(Section):
    below_kwh: Positive
    """A month with fewer kWh billed than this is one of low use."""
    price_per_mwh: NonNegative
    """The price of all its energy, in place of the blocks'."""


class Price(Section):
    price_per_mwh: ByPeriod | None = None
    """The price before tax: one value, or one for each period, as `{P1: 190, P2: 120}`."""
    market_factor: NonNegative = 0.0
    """This multiple of the study's `prices` is added."""
    growth: Rate = 0.0
    """Yearly growth of all but the market's part, which has its own `escalation`."""
    growth_from_year: Years = 2
    """The first year of operation whose prices have grown."""

    @property
    def is_priced(self) -> bool:
        return self.price_per_mwh is not None or self.market_factor > 0


class Import(Price):
    toll_per_mwh: ByPeriod = 0.0
    """Network tolls, added to the price: one value, or one for each period."""
    blocks: tuple[Block, ...] = ()
    """Prices by the energy billed in a month, added to any other price."""
    whole_volume: bool = False
    """The block reached prices the whole month. Default: each block prices its own part."""
    low_use: LowUse | None = None
    """A price that replaces the blocks in months of low use."""

    @model_validator(mode="after")
    def _has_a_price(self) -> Self:
        if not self.is_priced and not self.blocks:
            raise ValueError("give your supplier's price: price_per_mwh, market_factor or blocks")
        ends = [block.up_to_kwh for block in self.blocks]
        if ends and (ends[-1] or ends[:-1] != sorted({end for end in ends if end})):
            raise ValueError("blocks need a rising up_to_kwh, and none on the last")
        if not self.blocks and (self.low_use or self.whole_volume):
            raise ValueError("low_use and whole_volume need blocks")
        return self


class Export(Price):
    price_per_mwh: SignedByPeriod | None = None
    """The price before tax: one value, or one for each period. Below 0, it is a fee that is taken
    off the market's part."""
    scheme: Literal["none", "sell", "capped", "net"] = "none"
    """Surplus is curtailed, sold, credited up to the month's cost of imports, or netted in kWh."""
    cap_includes_tolls: bool = True
    """Under `capped`, whether `import.toll_per_mwh` counts in the month's cost of imports."""
    netting: Literal["month", "year"] = "month"
    """Under `net`, the span in which exports cancel imports."""
    bank_months: Annotated[Whole, Field(ge=0, le=1200)] = 0
    """Under monthly netting, how long unused kWh are kept. The oldest are used first."""

    @model_validator(mode="after")
    def _fits_its_scheme(self) -> Self:
        if self.is_paid and not self.is_priced:
            raise ValueError("give the price of surplus: price_per_mwh or market_factor")
        if self.is_priced and "scheme" not in self.model_fields_set:
            raise ValueError("a price of surplus needs a scheme: sell or capped")
        if self.scheme == "net" and self.is_priced:
            raise ValueError("`net` cancels kWh and pays nothing, so it takes no price")
        if self.netting == "year" and self.bank_months:
            raise ValueError("netting over the year has no bank: set bank_months to 0")
        return self

    @property
    def is_paid(self) -> bool:
        return self.scheme in ("sell", "capped")


class Excess(Section):
    method: Literal["maximum", "root_sum_square"]
    """What is charged in each month and period: the largest excess, or the root of the sum of
    each quarter hour's squared excess."""
    price_per_kw: ByPeriod
    """The price of that excess: one value, or one for each power period."""
    per_day: bool = False
    """The price is due for each day of the month, not once."""
    tolerance: Loss = 0.0
    """The share above the contracted power that is free."""


class Power(Section):
    calendar: Calendar = ()
    """Rules that give each step its power period; the first that fits wins. Default: one period."""
    price_per_kw_year: ByPeriod | None = None
    """The price of contracted power: one value, or one for each power period. Required."""
    contracted_kw: ByPeriod | None = None
    """Today's contract: one value, or one for each power period. Required."""
    growth: Rate = 0.0
    """Yearly growth of the prices of contracted and of excess power."""
    growth_from_year: Years = 2
    """The first year of operation whose prices have grown."""
    ordered: bool = False
    """The contract may not fall from one period to the next, in the order of their names."""
    optimise: bool = False
    """Also choose the contract. Needs `excess`."""
    excess: Excess | None = None
    """The penalty for importing more than the contracted power."""

    @model_validator(mode="after")
    def _is_a_whole_contract(self) -> Self:
        rates = {"contracted_kw": self.contracted_kw, "price_per_kw_year": self.price_per_kw_year}
        if missing := [key for key, value in rates.items() if value is None]:
            raise ValueError(f"give {' and '.join(missing)}, as on your bill")
        if len(period_names(self.calendar)) > MAX_POWER_PERIODS:
            raise ValueError(f"there can be at most {MAX_POWER_PERIODS} power periods")
        penalty = self.excess.price_per_kw if self.excess else None
        _check_periods(self.calendar, rates | {"excess.price_per_kw": penalty})
        contract = by_period(self.contracted_kw, self.calendar)
        if self.ordered and list(contract) != sorted(contract):
            raise ValueError("contracted_kw may not fall from one period to the next")
        if self.optimise and not self.excess:
            raise ValueError("optimise needs an `excess` penalty, or the best contract is 0 kW")
        return self


class BillTax(Section):
    rate: Loss
    """Its share of the base."""
    base: tuple[str, ...] = ("energy", "power", "excess", "fixed")
    """What it falls on: `energy`, `power`, `excess`, `fixed`, other taxes by name, and `credit`,
    which lowers the base."""
    recoverable: bool = False
    """The customer gets it back, as a firm does VAT, so it is left out of the bill."""


class Tariff(Section):
    preset: str | None = None
    """A built-in tariff's name, or a YAML file. The other keys are laid over it."""
    description: str | None = None
    """What the tariff is, its date and its source."""
    region: str | None = None
    """Which of the preset's regions applies. Default: the one that holds the site."""
    warning: str | None = None
    """A warning to print with the results. `null` removes a preset's."""
    calendar: Calendar = ()
    """Rules that give each step its energy period; the first that fits wins."""
    holidays: Holidays | None = None
    """The days that the calendars treat as holidays."""
    import_: Import = Field(alias="import")
    """The price of energy from the grid."""
    export: Export = Export()
    """What becomes of surplus."""
    hourly_netting: bool = False
    """Exports cancel imports within each hour, at the hour's mean prices. Default: each step is
    billed by itself."""
    self_use_charge_per_mwh: ByPeriod = 0.0
    """A charge on self-consumed energy: one value, or one for each period."""
    generation_charge_per_mwh: NonNegative = 0.0
    """A charge on all energy that is self-consumed or exported."""
    power: Power | None = None
    """Charges for contracted power."""
    fee_per_month: NonNegative = 0.0
    """Fixed charges, such as the meter's rent."""
    taxes: Annotated[dict[str, BillTax], BY_NAME] = Field(default_factory=dict)
    """Taxes by name. One that is in another's base is applied first."""
    plant_limit_kw: Positive | Literal["contracted"] | None = None
    """The largest plant that the scheme allows, or `contracted` for today's highest contract."""
    plant_limit_on: Literal["field", "inverter"] = "field"
    """Whether that limits the kWp or the inverter's kW. A study with no `inverter` then has its
    output clipped at the limit."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        rates = {
            "import.price_per_mwh": self.import_.price_per_mwh,
            "import.toll_per_mwh": self.import_.toll_per_mwh,
            "export.price_per_mwh": self.export.price_per_mwh,
            "self_use_charge_per_mwh": self.self_use_charge_per_mwh,
        }
        _check_periods(self.calendar, rates)
        if self.plant_limit_kw == "contracted" and not self.power:
            raise ValueError("plant_limit_kw: contracted needs power.contracted_kw")
        for name, tax in self.taxes.items():
            if name in CHARGES:
                raise ValueError(f"`{name}` names a charge; call the tax something else")
            if unknown := set(tax.base) - {*CHARGES, *self.taxes}:
                known = ", ".join([*CHARGES, *self.taxes])
                raise ValueError(f"the base of {name} has `{min(unknown)}`; choose from {known}")
        self.taxes_in_order()
        return self

    def taxes_in_order(self) -> list[str]:
        bases = {name: tax.base for name, tax in self.taxes.items()}
        try:
            return [name for name in TopologicalSorter(bases).static_order() if name in bases]
        except CycleError:
            raise ValueError("a tax cannot be part of its own base") from None

    @property
    def uses_market(self) -> bool:
        sells_at_market = self.export.is_paid and self.export.market_factor > 0
        return self.import_.market_factor > 0 or sells_at_market

    @property
    def needs_times(self) -> bool:
        return bool(self.calendar or (self.power and (self.power.calendar or self.power.excess)))

    @property
    def contracted_kw(self) -> tuple[float, ...]:
        return by_period(self.power.contracted_kw, self.power.calendar) if self.power else ()

    @property
    def optimises_power(self) -> bool:
        return self.power is not None and self.power.optimise

    @property
    def is_power_ordered(self) -> bool:
        return self.power is not None and self.power.ordered

    @property
    def max_kw(self) -> float | None:
        """The largest field."""
        return self._limit_kw if self.plant_limit_on == "field" else None

    @property
    def max_inverter_kw(self) -> float | None:
        return self._limit_kw if self.plant_limit_on == "inverter" else None

    @property
    def _limit_kw(self) -> float | None:
        limit = self.plant_limit_kw
        return max(self.contracted_kw) if isinstance(limit, str) else limit
