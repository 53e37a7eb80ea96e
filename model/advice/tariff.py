"""The keys of a tariff that are accepted, yet change nothing."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from model.offtake.retail.periods import DAY_TYPES, Moments, first_rule
from model.study import Case, Study
from model.study.tariff import ByPeriod, Calendar, Power, Price, Tariff

# A dotted key under `tariff`, and why it is idle.
Idle = Iterator[tuple[str, str]]


def tariff_warnings(study: Study) -> Iterator[str]:
    if (tariff := study.tariff) is None:
        return
    if tariff.warning:
        yield f"tariff: {tariff.warning}"
    if study.prices and not tariff.uses_market:
        yield (
            "prices: the tariff does not follow the market, so they change no bill; "
            "set tariff.import.market_factor, or tariff.export.market_factor for paid surplus"
        )


def idle_tariff_keys(case: Case) -> Iterator[tuple[tuple[str, ...], str]]:
    study, own = case.study, case.own.get("tariff") or {}
    if tariff := study.tariff:
        idle = (*_export(study, tariff), *_growth(study, tariff), *_calendars(study, tariff))
        for key, reason in dict((*idle, *_others(tariff, own))).items():
            yield ("tariff", *key.split(".")), reason


def _values(value: ByPeriod | None) -> set[float]:
    return set(value.values()) if isinstance(value, dict) else {value or 0.0}


def _any(*values: ByPeriod | None) -> bool:
    return any(any(_values(value)) for value in values)


def _export(study: Study, tariff: Tariff) -> Idle:
    export = tariff.export
    scheme = f"export.scheme is {export.scheme}"
    for key, is_idle in {
        "price_per_mwh": not export.is_paid,
        "market_factor": export.market_factor and not export.is_paid,
        "netting": export.netting != "month" and export.scheme != "net",
        "bank_months": export.bank_months and export.scheme != "net",
        "cap_includes_tolls": not export.cap_includes_tolls and export.scheme != "capped",
    }.items():
        if is_idle:
            yield f"export.{key}", scheme
    has_tolls = _any(tariff.import_.toll_per_mwh)
    if export.scheme == "capped" and not export.cap_includes_tolls and not has_tolls:
        yield "export.cap_includes_tolls", "import.toll_per_mwh is 0"
    has_other_income = export.market_factor or (study.incentives and study.incentives.streams)
    if export.is_paid and not has_other_income and max(_values(export.price_per_mwh)) < 0:
        yield "export.price_per_mwh", "surplus that only costs is curtailed; add a market_factor"
    if tariff.hourly_netting and export.scheme == "none":
        yield "hourly_netting", scheme
    elif tariff.hourly_netting and (study.step_minutes == 60 or _is_monthly(study)):
        yield "hourly_netting", "no step is shorter than an hour"


def _is_monthly(study: Study) -> bool:
    return bool(study.load and study.load.monthly_kwh)


def _growth(study: Study, tariff: Tariff) -> Idle:
    bought, export, power = tariff.import_, tariff.export, tariff.power
    # Each section, and whether it has a price that could grow.
    sections: dict[str, tuple[Price | Power, bool]] = {
        "import": (bought, bool(bought.blocks) or _any(bought.price_per_mwh, bought.toll_per_mwh)),
        "export": (export, export.is_paid and _any(export.price_per_mwh)),
    }
    if power:
        excess = power.excess.price_per_kw if power.excess else None
        sections["power"] = (power, _any(power.price_per_kw_year, excess))
    for name, (terms, is_priced) in sections.items():
        if terms.growth and not is_priced:
            yield f"{name}.growth", f"{name} has no price of its own to grow"
        elif terms.growth and terms.growth_from_year > study.finance.lifetime_years:
            yield f"{name}.growth", "the life ends before growth_from_year"
        elif not terms.growth and terms.growth_from_year != 2:
            yield f"{name}.growth_from_year", f"{name}.growth is 0"


def _calendars(study: Study, tariff: Tariff) -> Idle:
    rates = [tariff.import_.price_per_mwh, tariff.import_.toll_per_mwh]
    rates += [tariff.self_use_charge_per_mwh]
    rates += [tariff.export.price_per_mwh] * tariff.export.is_paid
    is_timed = study.battery and (study.battery.charge_periods or study.battery.discharge_periods)
    calendars = {"calendar": tariff.calendar}
    if tariff.calendar and not is_timed and all(len(_values(rate)) == 1 for rate in rates):
        yield "calendar", "no price of energy differs between its periods"
        calendars = {}
    if tariff.power:
        calendars["power.calendar"] = tariff.power.calendar
    holidays = tariff.holidays
    has_holidays, do_holidays_count = bool(holidays and (holidays.country or holidays.dates)), False
    for key, calendar in calendars.items():
        if not calendar:
            continue
        rule = first_rule(calendar, _every_moment(calendar, study))
        period = np.array([each.period for each in calendar])[rule]
        do_holidays_count |= bool((period != period[-1]).any())
        reached = np.unique(rule if has_holidays else rule[:-1])
        for at, each in enumerate(calendar[:-1]):
            if "holiday" in each.days and not has_holidays:
                yield f"{key}.{at}.days: holiday", "tariff.holidays names no day"
            elif at not in reached:
                yield f"{key}.{at}", "no time of the year is left for this rule"
    if has_holidays and not do_holidays_count:
        yield "holidays", "no calendar prices them apart from other days"
    elif holidays and holidays.fixed_only and not holidays.country:
        yield "holidays.fixed_only", "there is no holidays.country"


def _every_moment(calendar: Calendar, study: Study) -> Moments:
    """All that the rules can tell apart, with the types of day along the first axis."""
    zone = study.site.timezone
    noons = [datetime(study.finance.first_year, month, 1, 12) for month in (1, 7)]
    has_summer = zone is None or len({ZoneInfo(zone).utcoffset(noon) for noon in noons}) > 1
    days = np.arange("2001-01-01", "2002-01-01", dtype="datetime64[D]").tolist()
    edges = {0.0, *(edge % 24 for rule in calendar for window in rule.hours for edge in window)}
    day_type, month_day, hour, is_summer = np.meshgrid(
        np.arange(len(DAY_TYPES)),
        np.array([100 * day.month + day.day for day in days]),
        np.array(sorted(edges)),
        np.array([False, has_summer]),
        indexing="ij",
    )
    return Moments(month_day, day_type, hour, is_summer)


def _others(tariff: Tariff, own: dict[str, Any]) -> Idle:
    power, bought = tariff.power, tariff.import_
    if not own.get("preset"):
        yield "region", "there is no preset to choose it from"
    if tariff.plant_limit_on != "field" and tariff.plant_limit_kw is None:
        yield "plant_limit_on", "there is no plant_limit_kw"
    if bought.whole_volume and len({block.price_per_mwh for block in bought.blocks}) == 1:
        yield "import.whole_volume", "all blocks have one price"
    if power and power.ordered and not (power.optimise and len(tariff.contracted_kw) > 1):
        yield "power.ordered", "no contract of several periods is chosen; see power.optimise"
    # Each part of a base, and whether the bill can hold any of it.
    due = {
        "energy": True,
        "power": bool(power and _any(power.price_per_kw_year)),
        "excess": bool(power and power.excess and _any(power.excess.price_per_kw)),
        "fixed": bool(tariff.fee_per_month),
        "credit": tariff.export.is_paid,
    }
    if power and power.excess and not due["excess"]:
        for key in ("method", "per_day", "tolerance"):
            yield f"power.excess.{key}", "its price_per_kw is 0"
    for name in tariff.taxes_in_order():
        tax = tariff.taxes[name]
        due[name] = bool(tax.rate) and any(due[part] for part in tax.base)
        is_taxed = any(name in other.base for other in tariff.taxes.values())
        if tax.rate and not due[name]:
            yield f"taxes.{name}.rate", "the bill holds nothing of its base"
        elif tax.rate and tax.recoverable and not is_taxed:
            yield f"taxes.{name}.rate", "the tax is recoverable"
