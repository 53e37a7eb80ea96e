"""The resolved study, without what is unset or has no effect."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from publish.report.grid import MOST_ROWS, Grid, cut_note
from publish.report.study_keys import Key
from publish.report.tariff_calendar import calendar_lines
from publish.report.view import ReportView

Lines = list[tuple[str, str]]

# These have a place of their own in the report, or do not bear on the result.
ELSEWHERE = ("name", "description", "currency", "output")
IN_TABLE = ("structure", "tilt_deg", "azimuth_deg", "gcr", "bifaciality", "area_ha_per_mw")
# Keys that at their default would only be noise.
QUIET = (
    *("timing", "inflated", "metered_at", "max_gap_hours", "factor", "capex_factor", "weight"),
    *("start_year", "first_month", "construction", "yield_level", "max_gearing", "dispatch"),
    *("usable_depth", "normalise", "frontier_points", "regret", "method", "gap", "step_minutes"),
    *("mounting", "rear_loss", "shade_response", "bypass_blocks", "module_efficiency"),
)
# Parts of a section that are long enough to be a group of their own.
OWN_GROUP = ("debt", "bid", "capex_items", "opex_items")
# Sections whose every line is shown, since a part of a tariff would mislead.
WHOLE = ("tariff", "incentives")
MOST_LINES = 40


def groups(run: ReportView) -> dict[str, Lines]:
    found: dict[str, Lines] = {}
    for key, section in _sections(run):
        lines = list(_lines(key, section, (), run))
        shown = lines if key.name in WHOLE else lines[:MOST_LINES]
        more = len(lines) - len(shown)
        title = key.label if key.name else "General"
        found[title] = shown + [("More in the lake", f"{more:,}")] * (more > 0)
    return {title: lines for title, lines in found.items() if lines}


def _sections(run: ReportView) -> Iterator[tuple[Key, dict[str, Any]]]:
    unused = ELSEWHERE if run.is_site else (*ELSEWHERE, "footprint")
    study = {name: value for name, value in run.study.items() if name not in unused}
    study["configurations"] = {
        name: {key: value for key, value in entry.items() if key not in IN_TABLE}
        for name, entry in study["configurations"].items()
    }
    yield run.keys, {name: value for name, value in study.items() if not isinstance(value, dict)}
    for name, section in study.items():
        if isinstance(section, dict):
            key = run.keys.child(name)
            apart = [part for part in section if part in OWN_GROUP and name in ("costs", "finance")]
            yield key, {part: value for part, value in section.items() if part not in apart}
            yield from ((key.child(part), section[part] or {}) for part in apart)


def candidates(run: ReportView) -> Grid:
    every = run.own("capacity").sort("capacity_mw", descending=True, maintain_order=True)
    every = every.with_columns(pl.col("structure").str.replace_all("_", "-"))
    land = [] if run.is_site else ["area_ha_per_mw"]
    keys = ("tilt_deg", "azimuth_deg", "gcr", "bifaciality", *land, "p50_kwh_per_kwp")
    labels = {key: run.labels.of("capacity", key) for key in keys if every[key].sum()}
    rows = [
        [row["candidate"], row["structure"]]
        + ["–" if row[key] is None else label.cell(row[key]) for key, label in labels.items()]
        for row in every.head(MOST_ROWS).to_dicts()
    ]
    head = run.labels.headings("capacity", "candidate", "structure", *labels)
    note = cut_note(len(rows), len(every), "those built come first", "capacity")
    return Grid(head, rows, (0, 1), note=note)


def _lines(
    parent: Key, section: dict[str, Any], path: tuple[str, ...], run: ReportView
) -> Iterator[tuple[str, str]]:
    for name, value in section.items():
        key = parent.child(name)
        if _is_unset(key, value) or (not key.is_users and _is_idle(key, section, run)):
            continue
        is_item = parent.name.endswith("_items") and not parent.is_users
        if name == "calendar" and not key.is_users:
            yield from calendar_lines(value, path)
        elif isinstance(value, dict) and not is_item and (key.is_users or not key.is_series(value)):
            yield from _lines(key, value, (*path, key.label), run)
        else:
            yield " · ".join([*path, key.label]), key.text(value)


def _is_unset(key: Key, value: Any) -> bool:
    """A zero that is not the default, such as `max_mw: 0`, says something."""
    is_default = value == (list(key.default) if isinstance(key.default, tuple) else key.default)
    return (not value and (value != 0 or is_default)) or (is_default and key.name in QUIET)


def _is_idle(key: Key, section: dict[str, Any], run: ReportView) -> bool:
    """Whether the rest of the study leaves this key without effect."""
    match key.name:
        case "netting":
            return section["scheme"] != "net"
        case "cap_includes_tolls":
            return section["scheme"] != "capped"
        case "yield_span_years":
            return section["yield_level"] == 50
        case "cvar_share":
            return run.case["cvar"] is None
        case "scale_by":
            curves = [section[kind] for kind in ("capex", "opex")]
            return not any(curve["base"] or len(curve["tranches"]) > 1 for curve in curves)
        case "tranches":
            return not any(tranche["per_mw"] for tranche in section["tranches"])
    needs = {
        "growth_from_year": "growth",
        "escalating_share": "escalation",
        "plant_limit_on": "plant_limit_kw",
    }
    return key.name in needs and not section[needs[key.name]]
