"""The runs in a lake, and what changed from one to another."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import polars as pl

from model.errors import InputError
from publish import formatting
from publish.lake.lake import Lake
from publish.schema.registry import TABLES

MOST_SHOWN = 20


def all_runs(lake: Lake) -> pl.DataFrame:
    """Oldest first."""
    runs = [lake.results("runs", run_id) for run_id in lake.run_ids()]
    return pl.concat([pl.DataFrame(schema=TABLES["runs"].schema), *runs]).sort("finished_at")


def latest_run(lake: Lake, study: str) -> dict[str, Any] | None:
    runs = all_runs(lake).filter(study=study, command="run")
    return runs.row(-1, named=True) if len(runs) else None


def find_run(lake: Lake, text: str | None) -> str:
    """The run whose id holds this text; by default the latest."""
    run_ids = all_runs(lake)["run_id"].to_list()
    if not run_ids:
        raise InputError(f"{lake.root}: has no runs; check --lake, or run a study first")
    found = run_ids[-1:] if text is None else [run_id for run_id in run_ids if text in run_id]
    if len(found) != 1:
        raise InputError(f"{lake.root}: {len(found)} runs match {text!r}; `pvmix runs` lists them")
    return found[0]


def listing(lake: Lake, most: int | None = None) -> dict[str, Any]:
    """Every run with the headline of its first case, the latest first."""
    keys = ("run_id", "study", "command", "case_count", "currency")
    return {
        "runs": [
            {key: run[key] for key in keys}
            | {"finished_at": f"{run['finished_at']:%Y-%m-%dT%H:%M:%SZ}"}
            | headlines(lake, run["run_id"])[0]
            for run in all_runs(lake).reverse()[:most].to_dicts()
        ]
    }


def headlines(lake: Lake, run_id: str) -> list[dict[str, Any]]:
    """Each case's design and main figures."""
    built = lake.results("capacity", run_id).filter(pl.col("capacity_mw") > 0)
    by_case = built.sort("capacity_mw", descending=True).select(
        "case_id", "candidate", "capacity_mw"
    )
    sizes = by_case.rows_by_key("case_id")
    return [
        {key: case[key] for key in ("label", "status", "npv", "irr", "capex")}
        | {
            "design": case["message"]
            or formatting.design(dict(sizes.get(case["case_id"], [])), case)
        }
        for case in lake.results("cases", run_id).to_dicts()
    ]


def compare(lake: Lake, before: str | None, after: str) -> dict[str, Any]:
    """What differs in the studies, the input files, and the results of cases of the same label."""
    old_cases = {case["label"]: case for case in headlines(lake, before)} if before else {}
    cases = [
        {"label": case["label"], "before": old_cases.pop(case["label"], None), "after": case}
        for case in headlines(lake, after)
    ]
    cases += [{"label": name, "before": case, "after": None} for name, case in old_cases.items()]
    warnings = lake.results("warnings", after)["message"].unique(maintain_order=True).to_list()
    return {
        "before": before,
        "after": after,
        "keys": _changed_keys(lake, before, after) if before else [],
        "files": _differences(_files(lake, before), _files(lake, after)) if before else [],
        "cases": cases,
        "warnings": warnings,
    }


def _differences(old: dict[str, Any], new: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {"name": key, "before": old.get(key), "after": new.get(key)}
        for key in old | new
        if old.get(key) != new.get(key)
    ]


def changed_keys(old: dict[str, Any], new: dict[str, Any]) -> list[dict[str, Any]]:
    """Between two studies."""
    return _differences(dict(_leaves("", old)), dict(_leaves("", new)))


def _changed_keys(lake: Lake, before: str, after: str) -> list[dict[str, Any]]:
    """Each change once. `only_in` has its cases' labels, unless it is in every case compared."""
    old, new = (
        dict(lake.results("cases", run).select("label", "resolved_study").rows())
        for run in (before, after)
    )
    # The first cases are the runs' headlines, so they are compared under any labels.
    pairs = {next(iter(new)): next(iter(old.values()))} | {k: old[k] for k in new if k in old}
    labels: dict[str, list[str]] = defaultdict(list)
    for label, study in pairs.items():
        for change in changed_keys(json.loads(study), json.loads(new[label])):
            labels[json.dumps(change)].append(label)
    versions = (
        dict(_leaves("versions", json.loads(lake.results("runs", run)["package_versions"][0])))
        for run in (before, after)
    )
    return [
        json.loads(change) | {"only_in": where if len(where) < len(pairs) else []}
        for change, where in labels.items()
    ] + [change | {"only_in": []} for change in _differences(*versions)]


def _files(lake: Lake, run_id: str) -> dict[str, Any]:
    return dict(lake.results("inputs", run_id).select("source", "sha256").rows())


def _leaves(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _leaves(f"{key}.{name}".lstrip("."), inner)
    else:
        yield key, value


def change_lines(comparison: dict[str, Any]) -> list[str]:
    lines = []
    for key in comparison["keys"]:
        where = f", in {_named(key['only_in'])}" if key["only_in"] else ""
        lines.append(f"{key['name']}: {key['before']} → {key['after']}{where}")
    for file in comparison["files"]:
        fate = "has changed" if file["after"] else "is no longer used"
        lines.append(f"{file['name']} {fate if file['before'] else 'is new'}")
    for side, fate in (("before", "New"), ("after", "No longer run")):
        labels = [pair["label"] for pair in comparison["cases"] if not pair[side]]
        lines += [f"{fate}: {_named(labels)}"] if labels and comparison["before"] else []
    return _capped(lines)


def _named(labels: list[str]) -> str:
    return "the case " + formatting.listed([label or "base" for label in labels], 1)


def _capped(lines: list[str]) -> list[str]:
    return lines[:MOST_SHOWN] + [f"and {len(lines) - MOST_SHOWN} more"] * (len(lines) > MOST_SHOWN)


def case_rows(comparison: dict[str, Any]) -> tuple[list[str], list[list[str]]]:
    """A table of the cases whose NPV moved most."""

    def moved(pair: dict[str, Any]) -> float:
        return sum(
            sign * ((pair[k] or {}).get("npv") or 0) for sign, k in ((1, "after"), (-1, "before"))
        )

    rows = []
    for pair in sorted(comparison["cases"], key=lambda pair: -abs(moved(pair)))[:MOST_SHOWN]:
        sides = [pair["before"] or {}, pair["after"] or {}]
        designs = [side.get("design", "not run") for side in sides]
        values = [formatting.money(side.get("npv")) for side in sides]
        change = "+" * (moved(pair) > 0) + formatting.money(moved(pair)) if all(sides) else ""
        rows.append([pair["label"] or "base", *designs, *values, change])
    return ["Case", "Design before", "Design now", "NPV before", "NPV now", "Change"], rows


def as_markdown(comparison: dict[str, Any]) -> str:
    def text(value: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&#]", r"\\\g<0>", " ".join(value.split()))

    since = f"since run {comparison['before']}" if comparison["before"] else "in a first run"
    head, rows = case_rows(comparison)
    table = ["| " + " | ".join(map(text, row)) + " |" for row in (head, ["---"] * len(head), *rows)]
    changes = [f"- {text(line)}" for line in change_lines(comparison)]
    lines = [f"- {text(line)}" for line in _capped(comparison["warnings"])]
    warnings = ["", "## Warnings", "", *lines] if lines else []
    return "\n".join([f"# What changed {since}", "", *changes, "", *table, *warnings])
