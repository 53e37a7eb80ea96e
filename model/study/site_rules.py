"""What a study with a `load` must have, and may not."""

from collections.abc import Iterator

from model.study.commercial import Sales
from model.study.sections import Sections
from model.study.series import Load

Fault = tuple[tuple[str, ...], str]


def site_faults(study: Sections) -> Iterator[Fault]:
    if study.load is None:
        yield from _site_keys_without_a_load(study)
        return
    yield from _load_faults(study.load, study.site.timezone)
    tariff, battery, debt = study.tariff, study.battery, study.finance.debt
    if tariff is None:
        yield ("tariff",), "is missing; a `load` needs one, to value what it saves"
        return
    if tariff.uses_market and not study.prices:
        yield ("prices",), "is missing, and the tariff follows the market; add it"
    most_kw, given_mw = tariff.max_inverter_kw, study.inverter and study.inverter.mw_ac
    if most_kw is not None and given_mw and given_mw > most_kw / 1000:
        fix = f"lower it to {most_kw / 1000:g}, or set tariff.plant_limit_kw to null"
        yield ("inverter", "mw_ac"), f"is above the tariff's limit of {most_kw:g} kW; {fix}"
    if study.incentives and (conflict := study.incentives.conflict(study.finance)):
        yield ("incentives",), conflict
    unfit = {
        ("contracts",): study.contracts,
        ("wind",): study.wind,
        ("limits", "export"): study.limits.export,
        ("sales",): study.sales != Sales(),
        ("limits", "min_yearly_mwh"): study.limits.min_yearly_mwh,
        ("finance", "first_month"): study.finance.first_month > 1,
        ("finance", "bid"): study.finance.bid,
        ("finance", "debt", "yield_level"): debt and debt.yield_level != 50,
        ("finance", "debt", "merchant_dscr"): debt and debt.merchant_dscr,
        ("finance", "objective"): study.finance.objective == "lcoe",
        ("battery", "coupling"): battery and battery.coupling == "dc",
        ("battery", "capacity_payment_per_mw"): battery and battery.capacity_payment_per_mw,
        ("battery", "import_fee_per_mwh"): battery and battery.import_fee_per_mwh,
    }
    yield from (
        (key, "this does not apply behind a meter; remove it") for key in unfit if unfit[key]
    )
    if (
        battery
        and battery.dispatch == "optimal"
        and (battery.charge_periods or battery.discharge_periods)
    ):
        yield ("battery",), "periods apply to a battery run by rules; set dispatch, or remove them"
    if study.load.monthly_kwh is None and study.resource.monthly_kwh_per_kwp:
        yield ("resource",), "monthly yields cannot be set against a load's hours; give weather"
    if study.load.monthly_kwh is not None:
        hourly = {
            ("tariff",): tariff.needs_times,
            ("battery",): battery,
            ("inverter",): study.inverter,
            ("uncertainty",): study.uncertainty,
            ("limits", "poi_mw"): study.limits.poi_mw is not None,
        }
        fix = "depends on the time of day, which monthly figures lack; give the load as a file"
        yield from ((key, fix) for key in hourly if hourly[key])


def _site_keys_without_a_load(study: Sections) -> Iterator[Fault]:
    given = {
        ("tariff",): study.tariff,
        ("incentives",): study.incentives,
        ("uncertainty",): study.uncertainty,
        ("resource", "monthly_kwh_per_kwp"): study.resource.monthly_kwh_per_kwp,
        ("battery", "dispatch"): study.battery
        and (
            study.battery.dispatch != "optimal"
            or study.battery.charge_periods
            or study.battery.discharge_periods
        ),
    }
    yield from ((key, "applies behind a meter; add a `load`") for key in given if given[key])


def _load_faults(load: Load, zone: str | None) -> Iterator[Fault]:
    sources = (load.file, load.files, load.monthly_kwh, load.weekday_shape)
    rules = {
        "needs exactly one of file, files, monthly_kwh and weekday_shape": sum(
            source is not None for source in sources
        )
        == 1,
        "monthly_kwh and daytime_share go together; give both or neither": (
            load.monthly_kwh is None
        )
        == (load.daytime_share is None),
        "yearly_kwh does not scale monthly_kwh; remove it": not (
            load.monthly_kwh and load.yearly_kwh
        ),
        "weekend_shape needs weekday_shape": load.weekday_shape or not load.weekend_shape,
        "weekday_shape needs a value above 0, yearly_kwh and site.timezone": not load.weekday_shape
        or (any(load.weekday_shape) and load.yearly_kwh and zone),
    }
    yield from ((("load",), message) for message, holds in rules.items() if not holds)
