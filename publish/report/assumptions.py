"""The resolved study, in labels and units that need no knowledge of its keys."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from model.study.base import Section
from model.study.plant import Configuration
from publish.formatting.labels import in_kilo
from publish.report.grid import MOST_ROWS, Grid, cut_note
from publish.report.provenance import short_source
from publish.report.tariff_calendar import calendar_lines
from publish.report.view import ReportView

# These have a place of their own in the report, or do not bear on the result.
ELSEWHERE = ("name", "description", "currency", "output")
IN_TABLE = ("structure", "tilt_deg", "azimuth_deg", "gcr", "bifaciality", "area_ha_per_mw")
# Mappings whose keys are the user's own names.
NAMED = ("configurations", "prices", "contracts", "parcels", "wind")
# Defaults that would only be noise.
UNSAID = {"timing": "year_end", "inflated": True, "metered_at": "connection"}
# Sections whose every line is shown, since a part of a tariff would mislead.
WHOLE = ("tariff", "incentives")
# Keys whose values are words of the schema.
CHOICES = (
    "objective",
    "type",
    "coupling",
    "depreciation",
    "cover",
    "repayment",
    "timing",
    "shade_response",
    "energy",
    "model",
    "part_load",
)
MOST_ITEMS = 8
# A site's lists are of hours and months, and mean little unless whole.
MOST_SITE_ITEMS = 24
SITE_LABELS = {
    "per_mwh": "Rate",
    "per_mw": "Cost",
    "per_mw_ac": "Inverter cost",
    "per_kw": "By size",
    "monthly_kwh_per_kwp": "Monthly yield",
    "embodied_co2_kg_per_kw": "Embodied CO₂",
    "grid_co2_kg_per_mwh": "Grid CO₂",
    "embodied_mwh_per_kw": "Embodied energy",
}
UNITS = {
    "_kwh_per_kwp": "kWh/kWp",
    "_kg_per_kw": "kg/kW",
    "_kg_per_mwh": "kg/MWh",
    "_mwh_per_kw": "MWh/kW",
    "_ha_per_mw": "ha/MW",
    "_m_s": "m/s",
    "_per_k": "%/K",
    "_per_mw_year": "¤/MW a year",
    "_per_kw_year": "¤/kW a year",
    "_per_kw": "¤/kW",
    "_per_month": "¤ a month",
    "_kwh": "kWh",
    "_kw": "kW",
    "_fixed": "¤",
    "_per_mw_ac": "¤/MW AC",
    "_per_mwh": "¤/MWh",
    "_per_mw": "¤/MW",
    "_per_ha": "¤/ha",
    "_mwh": "MWh",
    "_mw": "MW",
    "_ha": "ha",
    "_m": "m",
    "_m2": "m²",
    "_deg": "°",
    "_years": "years",
    "_hours": "hours",
    "_minutes": "minutes",
    "_seconds": "s",
    "_base": "¤",
}
FRACTIONS = re.compile(
    r"(rate|inflation|escalation|interest|share|loss|efficiency|irr|gearing|variability|overhead"
    r"|depth|revenue_tax|initial|yearly|construction|growth|vat|tolerance|uncertainty|losses)$"
)
SPELLINGS = {
    "poi": "connection",
    "ac": "AC",
    "mw": "MW",
    "mwh": "MWh",
    "cvar": "CVaR",
    "pvgis5": "PVGIS's 2011 fit",
    "pvgis6": "PVGIS's 2025 fit",
    "pvwatts": "PVWatts's curve",
    **{
        word: word.upper()
        for word in ("capex", "opex", "irr", "dscr", "pvgis", "npv", "lcoe", "ppa", "dc", "vat")
    },
}


def groups(run: ReportView) -> dict[str, list[tuple[str, str]]]:
    found: dict[str, list[tuple[str, str]]] = {}
    for key, value in (run.study | {"configurations": _beyond_the_table(run)}).items():
        if key in ELSEWHERE or (key == "footprint" and not run.is_site):
            continue
        if isinstance(value, dict):
            lines = list(_lines(value, key, (), run))
            shown = lines if key in WHOLE else lines[:MOST_ROWS]
            more = len(lines) - len(shown)
            found[_label(key)] = shown + [("More in the lake", f"{more:,}")] * (more > 0)
        elif value is not None:
            found.setdefault("General", []).extend(_lines({key: value}, "", (), run))
    return {title: lines for title, lines in found.items() if lines}


def _beyond_the_table(run: ReportView) -> dict[str, Any]:
    """What each configuration sets that the table of candidates does not show."""
    defaults = {key: field.default for key, field in Configuration.model_fields.items()}
    found = {
        name: {k: v for k, v in entry.items() if k not in IN_TABLE and v != defaults.get(k)}
        for name, entry in run.study["configurations"].items()
    }
    return {name: keys for name, keys in found.items() if keys}


def candidates(run: ReportView) -> Grid:
    every = run.own("capacity").sort("capacity_mw", descending=True, maintain_order=True)
    land = [] if run.is_site else ["area_ha_per_mw"]
    keys = ("tilt_deg", "azimuth_deg", "gcr", "bifaciality", *land, "p50_kwh_per_kwp")
    labels = {key: run.labels.of("capacity", key) for key in keys if every[key].sum()}
    rows = [
        [row["candidate"], row["structure"].replace("_", " ")]
        + ["–" if row[key] is None else label.cell(row[key]) for key, label in labels.items()]
        for row in every.head(MOST_ROWS).to_dicts()
    ]
    head = run.labels.headings("capacity", "candidate", "structure", *labels)
    note = cut_note(len(rows), len(every), "those built come first", "capacity")
    return Grid(head, rows, (0, 1), note=note)


def _spelled(key: str) -> str:
    return " ".join(SPELLINGS.get(word, word) for word in key.split("_"))


def _label(key: str) -> str:
    text = _spelled(key)
    return text[:1].upper() + text[1:]


def _lines(
    section: dict[str, Any], parent: str, path: tuple[str, ...], run: ReportView
) -> Iterator[tuple[str, str]]:
    """What is unset is left out, and so is a zero that is the default."""
    for key, value in section.items():
        if not value and not (value == 0 and key in _zero_is_a_choice()):
            continue
        if (key, value) in UNSAID.items() or _is_idle(section, key):
            continue
        if key == "calendar":
            yield from calendar_lines(value, path)
        elif isinstance(value, dict) and not _is_series(key, value):
            name = key if parent in NAMED else _label(key)
            yield from _lines(value, key, (*path, name), run)
        elif parent in ("yield_uncertainty", "losses"):
            yield " · ".join([*path, _label(key)]), _text("share", value, run)
        else:
            stem = next((key.removesuffix(end) for end in UNITS if key.endswith(end)), key)
            name = SITE_LABELS[key] if run.is_site and key in SITE_LABELS else _label(stem)
            yield " · ".join([*path, name]), _text(key, value, run)


@cache
def _zero_is_a_choice() -> set[str]:
    """The keys whose default is not zero, so that a zero, such as `max_mw: 0`, says something."""
    sections, keys = [Section], set()
    for section in sections:
        sections += section.__subclasses__()
        keys |= {f.alias or key for key, f in section.model_fields.items() if f.default != 0}
    return keys


def _is_idle(section: dict[str, Any], key: str) -> bool:
    """Whether another key of the section leaves this one without effect."""
    if key == "netting":
        return section["scheme"] != "net"
    if key == "cap_includes_tolls":
        return section["scheme"] != "capped"
    if key == "plant_limit_on":
        return not section["plant_limit_kw"]
    if key == "factor":
        return "whole_certificates" in section and section[key] == 1
    needs = {"growth_from_year": "growth", "escalating_share": "escalation"}
    return key in needs and not section[needs[key]]


def _is_series(key: str, value: dict[str, Any]) -> bool:
    """Whether a mapping holds one quantity, by year or by a tariff's period."""
    is_flat = all(isinstance(item, int | float) for item in value.values())
    return all(map(str.isdigit, value)) or (is_flat and key.endswith(tuple(UNITS)))


def _text(key: str, value: Any, run: ReportView) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return _spelled(value) if key in CHOICES else short_source(value)
    if isinstance(value, int | float):
        return _quantity(key, value, run)
    if isinstance(value, list):
        items = [_text(key, item, run) for item in value]
        if key.startswith("monthly_"):
            # Twelve values share one unit, said once.
            items[:-1] = [item.split()[0] for item in items[:-1]]
    elif "up_to_kw" in value:
        end = f"up to {value['up_to_kw']:,g} kW" if value["up_to_kw"] else "above"
        return f"{_quantity(key, value['value'], run)} {end}"
    elif _is_series(key, value):
        items = [f"{when}: {_text(key, item, run)}" for when, item in value.items()]
    elif key == "tranches":
        most = value["up_to_mw"]
        end = f" up to {run.scale * most:,g} {run.prefix}W" if most else ""
        return _quantity("per_mw", value["per_mw"], run) + end
    else:
        return ", ".join(f"{name} {text}" for name, text in _lines(value, key, (), run))
    shown = items[: MOST_SITE_ITEMS if run.is_site else MOST_ITEMS]
    more = len(items) - len(shown)
    return "; ".join(shown) + f"; and {more:,} more" * (more > 0)


def _quantity(key: str, value: float, run: ReportView) -> str:
    if FRACTIONS.search(key):
        return f"{100 * value:.4g} %"
    if key.endswith("_per_k"):
        value *= 100
    if isinstance(value, int) and "year" in key and value > 1000:
        return str(value)
    unit = next((unit for end, unit in UNITS.items() if f"_{key}".endswith(end)), "")
    factor, unit = in_kilo(unit) if run.is_site else (1, unit)
    unit = unit[:-1] if value == 1 and unit in ("years", "hours") else unit
    digits = 6 if run.is_site and abs(factor * value) < 1e5 else 10
    return f"{factor * value:,.{digits}g} {unit.replace('¤', run.currency)}".strip()
