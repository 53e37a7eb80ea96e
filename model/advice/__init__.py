"""Things in a valid study that are probably not what was meant."""

from collections.abc import Iterator
from math import gcd
from typing import Any

from model.advice.keys import idle_keys, is_from_weather
from model.advice.spacing import unshaded_rows
from model.advice.tariff import idle_tariff_keys, tariff_warnings
from model.calendar import zone_offsets_minutes
from model.resource.candidates import candidates_of
from model.study import Case, Study
from model.study.inputs import DEFAULT_LOSS
from model.study.wind import DEFAULT_LOSSES


def case_warnings(
    case: Case, first: Case, shape_years: tuple[int, ...] | None = None
) -> tuple[str, ...]:
    warnings = (
        *case.warnings,
        *study_warnings(case.study),
        *tariff_warnings(case.study),
        *_idle(case, shape_years),
    )
    if (own := case.study.currency) == (usual := first.study.currency):
        return warnings
    return (
        *warnings,
        f"currency: some cases are in {own}, but the run's is its first case's, {usual}. "
        "Nothing is converted, so do not rank or add their money",
    )


def study_warnings(study: Study) -> list[str]:
    return [
        *_facing_the_pole(study),
        *_ignored_keys(study),
        *unshaded_rows(study, is_from_weather),
        *_inverter_loss(study),
        *_wind_losses(study),
        *_lenders_terms(study),
        *_any_slope(study),
        *_growth_twice(study),
        *_clocks_off_the_intervals(study),
        *_site_rules(study),
        *_beyond_the_closed_form(study),
    ]


def _idle(case: Case, shape_years: tuple[int, ...] | None) -> Iterator[str]:
    reasons: dict[tuple[str, ...], str] = {}
    for path, reason in (*idle_tariff_keys(case), *idle_keys(case.study, shape_years)):
        reasons.setdefault(path, reason)
    for path, reason in reasons.items():
        if _is_own(case, path):
            yield f"{'.'.join(path)} changes nothing, as {reason}"


def _is_own(case: Case, path: tuple[str, ...]) -> bool:
    """A preset's keys are passed over: it is usual to leave a part of one unused."""
    for section, written in case.own.items():
        keys = tuple(section.split("."))
        if path[: len(keys)] == keys:
            return _is_written(written, path[len(keys) :])
    return True


def _is_written(node: Any, path: tuple[str, ...]) -> bool:
    for key in path:
        if isinstance(node, list):
            return True
        node = node.get(key) if isinstance(node, dict) else None
    return node is not None


def _beyond_the_closed_form(study: Study) -> Iterator[str]:
    parts = {
        "incentives.streams": study.incentives and study.incentives.streams,
        "incentives.taxes": study.incentives and study.incentives.taxes,
        "finance.tax": study.finance.tax,
    }
    if study.uncertainty and (keys := [key for key, part in parts.items() if part]):
        yield (
            f"uncertainty: the closed form leaves out {' and '.join(keys)}, so its NPVs and sizes "
            "differ from the run's; decide on the run's"
        )


def _clocks_off_the_intervals(study: Study) -> Iterator[str]:
    """A tariff and a curve's shape go by local hours. Files are checked by their own rows."""
    zones = {study.site.timezone} if study.load and not study.load.monthly_kwh else set()
    shaped = [entry for entry in study.prices.values() if entry.curve and entry.curve.shape]
    zones |= {entry.timezone or study.site.timezone for entry in shaped}
    for zone in sorted(filter(None, zones)):
        offsets = zone_offsets_minutes(zone, study.finance.first_year)
        if any((offset + study.phase_minutes) % study.step_minutes for offset in offsets):
            yield (
                f"the hours of {zone} do not always start with the study's intervals, so each is "
                "mixed with its neighbour; set "
                f"`step_minutes: {gcd(study.step_minutes, study.phase_minutes, *offsets)}`"
            )


def _site_rules(study: Study) -> Iterator[str]:
    streams = study.incentives.streams if study.incentives else {}
    if streams and study.tariff and study.tariff.export.scheme == "none":
        yield (
            "tariff.export.scheme is none, so surplus is curtailed and earns no incentive; "
            "to export it for the incentives alone, set {scheme: sell, price_per_mwh: 0}"
        )
    for key, section in (("tariff", study.tariff), ("incentives", study.incentives)):
        if section and section.description and "historical" in section.description.lower():
            yield f"{key}: {section.description}"


def _ignored_keys(study: Study) -> Iterator[str]:
    for name, entry in study.configurations.items():
        if entry.gcr and not is_from_weather(study, entry):
            yield f"configurations.{name}: its power is given, so gcr does not change it"
        if entry.area_ha_per_mw and len(entry.values("gcr")) > 1:
            yield (
                f"configurations.{name}: every gcr takes the same area_ha_per_mw; "
                "remove that key to derive land from gcr"
            )


def _inverter_loss(study: Study) -> Iterator[str]:
    resource = study.resource
    has_own = study.inverter is not None and study.inverter.efficiency < 1
    computed = [is_from_weather(study, entry) for entry in study.configurations.values()]
    is_default = not resource.losses and resource.flat_loss == DEFAULT_LOSS
    if has_own and (is_default or not all(computed)):
        yield (
            "inverter.efficiency may count the inverter's loss twice: the default 14 % system_loss "
            "and PVGIS's own power include it. Itemise resource.losses, or leave efficiency at 1"
        )
    if not has_own and resource.losses and any(computed):
        yield "resource.losses leave out the inverter's loss; set inverter.efficiency"


def _growth_twice(study: Study) -> Iterator[str]:
    for name, entry in study.prices.items():
        if entry.escalation and entry.patterns and not (entry.repeat or entry.targets):
            yield (
                f"prices.{name}.escalation comes on top of the file's own prices for each year; "
                "remove it if they grow already"
            )


def _any_slope(study: Study) -> Iterator[str]:
    limited = {name for name, table in study.tables.items() if table.max_slope is not None}
    hilly = [parcel for parcel in study.limits.parcels.values() if parcel.terrain and limited]
    for structure in sorted({entry.structure for entry in study.configurations.values()} - limited):
        if any(parcel.allows(structure) for parcel in hilly):
            yield (
                f"tables.{structure} has no max_slope, so it may stand on ground that is too steep "
                "for the others; give it one"
            )


def _lenders_terms(study: Study) -> Iterator[str]:
    if not (debt := study.finance.debt):
        return
    if debt.merchant_dscr and debt.dscr and debt.merchant_dscr < debt.dscr:
        yield "finance.debt: merchant_dscr is under dscr, where lenders ask more; are they swapped?"
    if debt.prices and [bool(it.weight) for it in study.prices.values()].count(True) > 1:
        name, total = debt.prices, sum(entry.weight for entry in study.prices.values())
        if share := study.prices[name].weight / total:
            yield (
                f"prices.{name} is the lender's case, and also weighs {100 * share:.0f} % in the "
                "design and its returns; to use it for the loan alone, give it `weight: 0`"
            )


def _wind_losses(study: Study) -> Iterator[str]:
    for name, farm in study.wind.items():
        if isinstance(farm.losses, dict) and farm.losses.keys() < DEFAULT_LOSSES.keys():
            for key in sorted(DEFAULT_LOSSES.keys() - farm.losses.keys()):
                yield (
                    f"wind.{name}.losses replaces both defaults, so `{key}: "
                    f"{DEFAULT_LOSSES[key]}` no longer counts; state it, or set it to 0"
                )


def _facing_the_pole(study: Study) -> list[str]:
    pole_deg, equator = (0, "180 is south") if study.site.latitude >= 0 else (180, "0 is north")
    facing_pole = {
        candidate.configuration: candidate.layout.azimuth_deg
        for candidate in candidates_of(study)
        if candidate.layout.structure == "fixed"
        and candidate.layout.tilt_deg > 0
        and abs((candidate.layout.azimuth_deg - pole_deg + 180) % 360 - 180) <= 60
    }
    return [
        f"configurations.{name}: azimuth_deg {azimuth:g} faces the pole. Azimuth is a compass "
        f"bearing ({equator}), not PVGIS's 0 for south"
        for name, azimuth in facing_pole.items()
    ]
