"""The resolved study, in labels and units that need no knowledge of its keys."""

import re
from collections.abc import Iterator
from typing import Any

from publish import words
from publish.report.grid import MOST_ROWS, Grid, cut_note
from publish.report.provenance import short_source
from publish.report.run_view import RunView

# These have a place of their own in the report, or do not bear on the result.
ELSEWHERE = ("name", "description", "currency", "configurations", "output")
# Mappings whose keys are the user's own names.
NAMED = ("prices", "contracts", "parcels")
# Keys whose values are words of the schema.
CHOICES = ("objective", "type", "coupling", "depreciation", "cover", "repayment")
MOST_ITEMS = 8
UNITS = {
    "_per_mw_ac": "¤/MW AC",
    "_per_mwh": "¤/MWh",
    "_per_mw": "¤/MW",
    "_per_ha": "¤/ha",
    "_mwh": "MWh",
    "_mw": "MW",
    "_ha": "ha",
    "_years": "years",
    "_hours": "hours",
    "_minutes": "minutes",
    "_seconds": "s",
    "_base": "¤",
}
FRACTIONS = re.compile(
    r"(rate|inflation|escalation|interest|share|loss|efficiency|irr|gearing|variability|overhead"
    r"|depth|revenue_tax|initial|yearly|construction)$"
)
SPELLINGS = {
    "poi": "connection",
    "ac": "AC",
    "mw": "MW",
    "mwh": "MWh",
    "cvar": "CVaR",
    **{
        word: word.upper()
        for word in ("capex", "opex", "irr", "dscr", "pvgis", "npv", "lcoe", "ppa", "dc")
    },
}


def groups(run: RunView) -> dict[str, list[tuple[str, str]]]:
    found: dict[str, list[tuple[str, str]]] = {}
    for key, value in run.study.items():
        if key in ELSEWHERE:
            continue
        if isinstance(value, dict):
            lines = list(_lines(value, key, (), run.currency))
            more = len(lines) - MOST_ROWS
            found[_label(key)] = lines[:MOST_ROWS] + [("More in the lake", f"{more:,}")] * (
                more > 0
            )
        elif value is not None:
            found.setdefault("General", []).extend(_lines({key: value}, "", (), run.currency))
    return {title: lines for title, lines in found.items() if lines}


def candidates(run: RunView) -> Grid:
    every = run.own("capacity").sort("capacity_mw", descending=True, maintain_order=True)
    columns = {
        "tilt_deg": ("Tilt, °", 0),
        "azimuth_deg": ("Azimuth, °", 0),
        "gcr": ("Ground cover", 2),
        "bifaciality": ("Bifaciality", 2),
        "area_ha_per_mw": ("ha/MWp", 2),
        "p50_kwh_per_kwp": ("P50, kWh/kWp", 0),
    }
    digits = {key: places for key, (_, places) in columns.items() if every[key].sum()}
    rows = [
        [row["candidate"], row["structure"].replace("_", " ")]
        + ["–" if row[key] is None else words.number(row[key], "", n) for key, n in digits.items()]
        for row in every.head(MOST_ROWS).to_dicts()
    ]
    head = ["Candidate", "Structure", *(columns[key][0] for key in digits)]
    note = cut_note(len(rows), len(every), "those built come first", "capacity")
    return Grid(head, rows, (0, 1), note=note)


def _spelled(key: str) -> str:
    return " ".join(SPELLINGS.get(word, word) for word in key.split("_"))


def _label(key: str) -> str:
    text = _spelled(key)
    return text[:1].upper() + text[1:]


def _lines(
    section: dict[str, Any], parent: str, path: tuple[str, ...], currency: str
) -> Iterator[tuple[str, str]]:
    """What is unset or zero is left out."""
    for key, value in section.items():
        if not value and key not in ("discount_rate", "latitude", "longitude", "normalise"):
            continue
        if isinstance(value, dict) and not all(map(str.isdigit, value)):
            name = key if parent in NAMED else _label(key)
            yield from _lines(value, key, (*path, name), currency)
        elif parent in ("yield_uncertainty", "losses"):
            yield " · ".join([*path, _label(key)]), _text("share", value, currency)
        else:
            stem = next((key.removesuffix(end) for end in UNITS if key.endswith(end)), key)
            label = " · ".join([*path, _label(stem)])
            yield label, _text(key, value, currency)


def _text(key: str, value: Any, currency: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return _spelled(value) if key in CHOICES else short_source(value)
    if isinstance(value, int | float):
        return _quantity(key, value, currency)
    if isinstance(value, list):
        items = [_text(key, item, currency) for item in value]
    elif all(map(str.isdigit, value)):
        items = [f"{year}: {_text(key, item, currency)}" for year, item in value.items()]
    elif key == "tranches":
        end = f" up to {value['up_to_mw']:,g} MW" if value["up_to_mw"] else ""
        return _quantity("per_mw", value["per_mw"], currency) + end
    else:
        return ", ".join(f"{name} {text}" for name, text in _lines(value, key, (), currency))
    more = len(items) - MOST_ITEMS
    return "; ".join(items[:MOST_ITEMS]) + f"; and {more:,} more" * (more > 0)


def _quantity(key: str, value: float, currency: str) -> str:
    if FRACTIONS.search(key):
        return f"{100 * value:.4g} %"
    if isinstance(value, int) and "year" in key and value > 1000:
        return str(value)
    unit = next((unit for end, unit in UNITS.items() if f"_{key}".endswith(end)), "")
    return f"{value:,.10g} {unit.replace('¤', currency)}".strip()
