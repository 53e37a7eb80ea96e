"""The keys outside `tariff` that are accepted, yet change nothing."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from model.study import RATIOS, Study
from model.study.land import Table
from model.study.money import Surcharge
from model.study.plant import Configuration
from model.study.series import Reading

Path = tuple[str, ...]
# Keys, why they are idle, and the test of that on their section and the study.
Rule = tuple[str, str, Callable[[Any, Study], object]]


def is_from_weather(study: Study, entry: Configuration) -> bool:
    resource = study.resource
    is_pvgis_power = resource.pvgis and resource.pvgis.per_configuration
    return not (
        entry.profile_files or resource.profiles or resource.monthly_kwh_per_kwp or is_pvgis_power
    )


def _all_power_is_given(_: object, study: Study) -> bool:
    return not any(is_from_weather(study, entry) for entry in study.configurations.values())


def _all_have_files(_: object, study: Study) -> bool:
    return all(entry.profile_files for entry in study.configurations.values())


def _asks_pvgis(study: Study) -> bool:
    return bool(study.resource.pvgis) and not _all_have_files(None, study)


def _has_one_year(_: object, study: Study) -> bool:
    return study.finance.lifetime_years == 1


def _has_one_scenario(_: object, study: Study) -> bool:
    years = set(study.resource.shape_years or ())
    return len(study.prices) <= 1 and (len(years) == 1 or _all_are_paired(study))


def _all_are_paired(study: Study) -> bool:
    return bool(study.prices) and all(entry.weather_year for entry in study.prices.values())


def _has_land_from_gcr(entry: Configuration) -> bool:
    return bool(entry.gcr and not entry.area_ha_per_mw)


def _is_all_outlines(study: Study) -> bool:
    return 0 < len(study.limits.outlines) == len(study.limits.parcels)


def _structures(study: Study) -> set[str]:
    return {entry.structure for entry in study.configurations.values()}


def _is_any_indexed(study: Study) -> bool:
    costs, inverter, battery = study.costs, study.inverter, study.battery
    present = _structures(study)
    return any(
        (
            *(costs.opex.base, costs.opex_capex_share, costs.rent_per_ha),
            costs.decommissioning_per_mw,
            *(tranche.per_mw for tranche in costs.opex.tranches),
            *(it.opex_per_mw for kind, it in costs.surcharges.items() if kind in present),
            *costs.opex_items,
            *(item.inflated for item in costs.replacements),
            *(entry.money_year for entry in study.prices.values()),
            *(farm.opex_per_mw or farm.opex_per_mwh for farm in study.wind.values()),
            inverter and inverter.opex_per_mw_ac,
            battery and (battery.opex_per_mw or battery.opex_per_mwh),
        )
    )


_READING = " ".join(key for key in Reading.model_fields if key != "timezone")
_NET = "all power is given, and taken as it is"
_ONE_YEAR = "the life is one year"
_NO_OUTLINE = "no parcel has an outline"
_PLACED = "tables are placed on each parcel's outline"
_NO_TAXES = "there are no incentives.taxes"

# By section, where `*` stands for each of its entries. A key gets the first reason that holds.
# fmt: off
RULES: dict[str, list[Rule]] = {
    "site": [
        ("albedo", _NET, _all_power_is_given),
        ("land_overhead", "no configuration takes its land from gcr",
            lambda _, study: not any(map(_has_land_from_gcr, study.configurations.values()))
            and not study.limits.outlines),
        ("land_overhead", _PLACED, lambda _, study: _is_all_outlines(study)
            and all(entry.gcr for entry in study.configurations.values())),
    ],
    "resource": [
        ("pvgis weather_files profiles monthly_kwh_per_kwp system_loss timezone shift_minutes",
            "every configuration has profile_files", _all_have_files),
        ("weather_plane", "every configuration has profile_files", _all_have_files),
        ("system_loss losses", _NET,
            lambda it, study: not it.pvgis and _all_power_is_given(it, study)),
        ("losses", _NET, _all_power_is_given),
        ("shape_years", "every price entry has its weather_year",
            lambda _, study: _all_are_paired(study)),
        ("shape_years normalise max_gap_hours", "the yields are monthly figures",
            lambda it, study: it.monthly_kwh_per_kwp
            and not any(entry.profile_files for entry in study.configurations.values())),
        ("normalise", "the record has one year",
            lambda it, study: not it.shape_years and len(study.resource.shape_years or ()) == 1
            and not any(farm.speed for farm in study.wind.values())),
    ],
    "module": [
        ("model", _NET,
            lambda it, study: _all_power_is_given(it, study) and not _asks_pvgis(study)),
        ("temperature_coefficient_per_k", _NET, _all_power_is_given),
        ("watts length_m width_m", _NO_OUTLINE, lambda _, study: not study.limits.outlines),
    ],
    "tables.*": [
        (" ".join(Table.model_fields), _NO_OUTLINE, lambda _, study: not study.limits.outlines),
        ("max_slope", "no parcel has terrain",
            lambda _, study: not any(it.terrain for it in study.limits.parcels.values())),
    ],
    "limits.parcels.*": [
        ("setback_m", "the parcel has no outline", lambda it, _: not it.file),
        ("terrain", "no structure under `tables` has a max_slope",
            lambda _, study: all(it.max_slope is None for it in study.tables.values())),
    ],
    "horizon": [("file height_deg", _NET, _all_power_is_given)],
    "inverter": [
        ("part_load", "a monthly load has no hours",
            lambda _, study: study.load and study.load.monthly_kwh),
    ],
    "configurations.*": [
        ("mounting", "its power is given",
            lambda it, study: it.profile_files
            or not (study.resource.pvgis or is_from_weather(study, it))),
        ("max_angle_deg backtracking bifaciality rear_loss shade_response bypass_blocks",
            "its power is given", lambda it, study: not is_from_weather(study, it)),
        ("rear_loss", "there is no bifaciality", lambda it, _: not any(it.values("bifaciality"))),
        ("bypass_blocks", "shade_response is not crystalline",
            lambda it, _: it.shade_response != "crystalline"),
        ("module_efficiency", "there is no area_m2, and its land does not come from gcr",
            lambda it, _: it.area_m2 is None and not _has_land_from_gcr(it)),
        ("module_efficiency", _PLACED,
            lambda it, study: it.area_m2 is None and _is_all_outlines(study)),
        ("area_ha_per_mw", _PLACED, lambda it, study: it.gcr and _is_all_outlines(study)),
    ],
    "prices.*": [
        (f"{_READING} repeat", "a curve reads no file", lambda it, _: it.curve),
        (f"{_READING} repeat", "the prices come from the market's curves", lambda it, _: it.market),
        ("timezone", "the curve has no shape by local hour",
            lambda it, _: it.curve and not it.curve.shape),
        ("curve.midday_dip", "the curve has a shape", lambda it, _: it.curve and it.curve.shape),
        ("curve.baseload_per_mwh", "targets set the level", lambda it, _: it.curve and it.targets),
        ("repeat", "targets always cycle the file's years", lambda it, _: it.targets),
        ("weight", "there is no other entry", lambda _, study: len(study.prices) == 1),
        ("escalation", _ONE_YEAR, _has_one_year),
    ],
    "load": [
        (f"{_READING} timezone", "the load is not read from a file", lambda it, _: not it.patterns),
    ],
    "battery": [
        ("import_mw", "a battery run by rules charges from the field alone",
            lambda it, _: it.dispatch != "optimal"),
        ("import_fee_per_mwh", "there is no import_mw", lambda it, _: not it.import_mw),
        ("replacement_per_mwh", "there are no replacement_years",
            lambda it, _: not it.replacement_years),
        ("fade", _ONE_YEAR, _has_one_year),
    ],
    "wind.*": [
        ("capex_per_mw turbine_mw", "the farm exists", lambda it, _: it.existing_mw),
        ("degradation_yearly", _ONE_YEAR, _has_one_year),
    ],
    "wind.*.speed": [("elevation_m", "air_density is off", lambda it, _: not it.air_density)],
    "limits.export": [
        (_READING, "the limit is not read from a file", lambda it, _: not it.patterns),
    ],
    "degradation": [("yearly", _ONE_YEAR, _has_one_year)],
    "costs": [
        ("scale_by", "all configurations have one structure",
            lambda _, study: len(_structures(study)) == 1),
    ],
    "costs.replacements.*": [
        ("inflated", "finance.inflation is 0",
            lambda _, study: not np.any(study.finance.inflation)),
    ],
    "finance": [
        ("inflation", "there is no running cost for it to raise, and no price has a money_year",
            lambda _, study: not _is_any_indexed(study)),
        ("debt.yield_span_years", "debt.yield_level is 50",
            lambda it, _: it.debt and it.debt.yield_level == 50),
        ("debt.prices", "there is no other entry",
            lambda it, study: it.debt and len(study.prices) == 1),
        ("debt.deducts_fees", "there are no fees",
            lambda it, _: it.debt and not (it.debt.fee_share or it.debt.closing_cost)),
        ("debt.cover debt.deducts_fees", "there is no finance.tax",
            lambda it, _: it.debt and not it.tax),
    ],
    "contracts.*": [
        ("escalation", "the contract runs for one year",
            lambda it, study: it.years == 1 or it.start_year == study.finance.lifetime_years),
    ],
    "risk": [
        ("cvar_share weight frontier_points",
            "there is a single scenario; add prices or shape years", _has_one_scenario),
        ("frontier_points regret", "the objective is no sum of money",
            lambda _, study: study.finance.objective in RATIOS),
    ],
    "incentives": [("depreciation_years", _NO_TAXES, lambda it, _: not it.taxes)],
    "incentives.streams.*": [
        ("escalation escalating_share", "the stream is paid for one year",
            lambda it, study: it.years == 1 or _has_one_year(it, study)),
        ("escalating_share", "there is no escalation", lambda it, _: not it.escalation),
        ("escalation", "escalating_share is 0", lambda it, _: not it.escalating_share),
        ("taxable", f"{_NO_TAXES}; it only labels the income as untaxed_revenue",
            lambda _, study: study.incentives and not study.incentives.taxes),
    ],
    "incentives.grants.*": [
        ("max_capex", "there is no capex_share", lambda it, _: not it.capex_share),
    ],
    "footprint": [
        ("embodied_co2_kg_per_kw grid_co2_kg_per_mwh embodied_mwh_per_kw",
            "only a study with a load has these paybacks", lambda _, study: not study.load),
    ],
    "output": [
        ("hourly", "a monthly load has no hours",
            lambda it, study: it.hourly and study.load and study.load.monthly_kwh),
    ],
}
# fmt: on


def idle_keys(study: Study, shape_years: tuple[int, ...] | None) -> Iterator[tuple[Path, str]]:
    """Each idle key with its reason. `shape_years` are the weather's, once it has been read."""
    known = study.changed("resource", "shape_years", to=shape_years) if shape_years else study
    for place, rules in RULES.items():
        for path, section in _found(study, place.split(".")):
            for keys, reason, holds in rules:
                if holds(section, known):
                    inner = (tuple(key.split(".")) for key in keys.split())
                    yield from ((path + key, reason) for key in inner if _is_set(section, key))
    for structure in sorted(study.costs.surcharges.keys() - _structures(study)):
        if study.costs.surcharges[structure] != Surcharge():
            yield ("costs", "surcharges", structure), "no configuration has this structure"
    for structure in sorted(study.tables.keys() - _structures(study)):
        yield ("tables", structure), "no configuration has this structure"


def _found(node: Any, keys: list[str], path: Path = ()) -> Iterator[tuple[Path, Any]]:
    if node is None:
        return
    if not keys:
        yield path, node
    elif keys[0] != "*":
        yield from _found(getattr(node, keys[0]), keys[1:], (*path, keys[0]))
    else:
        for name, entry in sorted(node.items()) if isinstance(node, dict) else enumerate(node):
            yield from _found(entry, keys[1:], (*path, str(name)))


def _is_set(section: Any, key: Path) -> bool:
    """A default is passed over, since a stored study and a workbook spell every one out."""
    for name in key[:-1]:
        section = getattr(section, name)
    return bool(getattr(section, key[-1]) != type(section).model_fields[key[-1]].default)
