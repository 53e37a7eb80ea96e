"""The mix and the value of each case of a run."""

from itertools import accumulate, pairwise

import numpy as np

from publish import words
from publish.report import palette
from publish.report.grid import MOST_ROWS, Bar, Cells, Grid, cut_note
from publish.report.run_view import RunView


def is_long(run: RunView) -> bool:
    """Whether there are too many cases to give each a row."""
    return len(run.cases) > MOST_ROWS


def legend(run: RunView) -> list[tuple[str, str, str]]:
    keys = [("area", colour, name) for name, colour in run.colours.items()]
    return keys + [("area", palette.OTHER, f"{run.minor_count:,} more")] * bool(run.minor_count)


def cases(run: RunView) -> Grid:
    shown = run.solved
    if len(shown) > MOST_ROWS:
        ranked = sorted(shown, key=lambda case: -case["npv"])
        shown = [ranked[at] for at in np.linspace(0, len(ranked) - 1, MOST_ROWS, dtype=int)]
    largest_mw = max((case["total_mw"] for case in shown), default=0)
    has_battery = any(case["battery_mw"] for case in shown)
    rows: list[Cells] = []
    for case in shown:
        sizes = {colour: mw for colour, mw in run.mw_by_colour(case).items() if mw}
        ends = pairwise(accumulate(sizes.values(), initial=0.0))
        spans = [(start, end, colour) for (start, end), colour in zip(ends, sizes, strict=True)]
        battery = " / ".join(
            f"{run.scale * (case[key] or 0):,.1f}" for key in ("battery_mw", "battery_mwh")
        )
        rows.append(
            [
                str(case["case_id"]),
                run.name(case) + " (not proven)" * (case["status"] == "best_found"),
                Bar(spans, 0, largest_mw) if spans else "no field",
                words.number(run.scale * case["total_mw"], digits=1),
                *[battery] * has_battery,
                words.money(case["npv"]),
                words.percent(case["irr"], 1),
            ]
        )
    watts = f"{run.prefix}W"
    head = ["No.", "Case", "Mix", f"{watts}p", *[f"Battery, {watts} / {watts}h"] * has_battery]
    note = cut_note(len(rows), len(run.solved), "even steps from best NPV to worst", "cases")
    return Grid([*head, f"NPV, {run.currency}", "IRR"], rows, (1, 2), note=note)


def unsolved(run: RunView) -> Grid:
    found = [case for case in run.cases if case["npv"] is None]
    rows = [
        (str(case["case_id"]), run.name(case), case["status"], case["message"] or "")
        for case in found[:MOST_ROWS]
    ]
    note = cut_note(len(rows), len(found), "the first", "cases")
    return Grid(["No.", "Case without a design", "Status", "Why"], rows, (1, 2, 3), note=note)
