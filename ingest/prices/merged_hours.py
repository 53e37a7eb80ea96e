"""Exports that add the two prices of the hour that the clocks repeat into one row."""

from dataclasses import replace

import numpy as np

from ingest.tables.series import Part
from ingest.tables.steps import step_of_rows
from ingest.tables.zones import offsets_at, spelled


def with_hours_split(part: Part, zone: str | None) -> Part:
    """Both hours take half of a lone one that is nearer twice its neighbours than once."""
    stamps = part.stamps
    order = np.argsort(stamps.minute, kind="stable")
    minute, values = stamps.minute[order], part.values[order]
    offset = offsets_at(minute, zone) if zone else stamps.offset_minutes[order]
    merged = []
    for last in np.flatnonzero(np.diff(offset) == -60):
        step = minute[last + 1] - minute[last] - 60
        if step not in (15, 30, 60) or (first := last + 1 - 60 // step) < 1:
            continue
        own, beside = values[first : last + 1].mean(), values[[first - 1, last + 1]].mean()
        if minute[last] - minute[first - 1] == 60 and abs(own - 2 * beside) < abs(own - beside):
            merged += order[first : last + 1].tolist()
    if not merged:
        return part
    rows = np.r_[np.arange(len(order)), merged]
    halved, minute = part.values.copy(), np.r_[stamps.minute, stamps.minute[merged] + 60]
    halved[merged] /= 2
    warning = (
        f"{part.table.name}, line {part.table.lines[merged[0]]}: the two hours from "
        f"{spelled(int(stamps.minute[merged[0]]))} UTC are merged into one row that holds "
        f"their sum; each takes half (such rows: {len(merged)})"
    )
    split = replace(
        stamps,
        minute=minute,
        offset_minutes=stamps.offset_minutes[rows],
        step_minutes=step_of_rows(minute),
        warnings=(*stamps.warnings, warning),
    )
    table = replace(part.table, cells=part.table.cells[rows], lines=part.table.lines[rows])
    return Part(table, split, halved[rows])
