"""The mix and the value of each case of a run."""

from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from publish import formatting
from publish.formatting.layouts import layout
from publish.report import palette
from publish.report.grid import MOST_ROWS, Bar, Cells, Grid, cut_note
from publish.report.view import ReportView


def is_long(run: ReportView) -> bool:
    """Whether there are too many cases to give each a row."""
    return len(run.cases) > MOST_ROWS


def legend(run: ReportView) -> list[tuple[str, str, str]]:
    keys = [("area", colour, _words(run, name)) for name, colour in run.colours.items()]
    return keys + [("area", palette.OTHER, f"{run.minor_count:,} more")] * bool(run.minor_count)


def _words(run: ReportView, candidate: str) -> str:
    """A candidate whose shape differs between the cases has only its configuration's name."""
    rows = run.built.filter(candidate=candidate).to_dicts()
    shapes = {layout(row, run.study) for row in rows}
    if len(shapes) > 1:
        return rows[0]["configuration"]
    return run.layouts.words[candidate] if candidate in run.built_mw else shapes.pop()


def _shown(run: ReportView) -> tuple[list[dict[str, Any]], str]:
    """The cases that get a row, the detailed one always, and how they were picked."""
    if len(run.solved) <= MOST_ROWS:
        return run.solved, ""
    main = [case for case in run.solved if not case["varied"] or case is run.case]
    if len(main) <= MOST_ROWS:
        return main, "those that no sensitivity has moved"
    ranked = sorted(main, key=lambda case: -case["npv"])
    steps = np.linspace(0, len(ranked) - 1, MOST_ROWS, dtype=int)
    if run.case in ranked and (own := ranked.index(run.case)) not in steps:
        # The best and the worst keep their rows.
        steps[1 + np.abs(steps[1:-1] - own).argmin()] = own
    return [ranked[at] for at in steps], "the detailed one, and steps from best NPV to worst"


def cases(run: ReportView) -> Grid:
    shown, which = _shown(run)
    npv_head, npvs = formatting.npv_column(shown)
    largest_mw = max((sum(run.mix_mw(case).values()) for case in shown), default=0)
    has_battery = any(case["battery_mw"] for case in shown)
    rates = run.rates(shown)
    rows: list[Cells] = []
    for case, npv in zip(shown, npvs, strict=True):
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
                formatting.number(run.scale * sum(run.mix_mw(case).values()), digits=1),
                *[battery] * has_battery,
                npv,
                *(formatting.percent(case[key], 1) for key in rates),
            ]
        )
    watts = f"{run.prefix}W"
    head = [
        "No.",
        "Case",
        "Mix",
        "MWp or MW" if "wind" in run.built["structure"] else f"{watts}p",
        *[f"Battery, {watts} / {watts}h"] * has_battery,
    ]
    note = cut_note(len(rows), len(run.solved), which, "cases")
    return Grid([*head, npv_head, *rates.values()], rows, (1, 2), note=note)


def unsolved(run: ReportView) -> Grid:
    found = [case for case in run.cases if case["npv"] is None]
    rows = [
        (str(case["case_id"]), run.name(case), run.keys.in_words(case["message"] or case["status"]))
        for case in found[:MOST_ROWS]
    ]
    note = cut_note(len(rows), len(found), "the first", "cases")
    return Grid(["No.", "Case without a design", "Why"], rows, (1, 2), note=note)


def switches(run: ReportView) -> list[str]:
    """Where something enters the design or leaves it, along the cases of a sweep of one key."""

    def parts(case: dict[str, Any]) -> list[str]:
        return [
            *(_words(run, name) for name in run.mix_mw(case)),
            *["a battery"] * bool(case["battery_mw"]),
        ]

    def value(case: dict[str, Any]) -> str:
        return run.name(case).rpartition(": ")[2]

    said = []
    for before, after in pairwise(run.solved):
        old, new = parts(before), parts(after)
        moves = {
            "adds": [it for it in new if it not in old],
            "drops": [it for it in old if it not in new],
        }
        if told := [
            f"{verb} {formatting.listed(names, 3)}" for verb, names in moves.items() if names
        ]:
            said.append(
                f"Between {value(before)} and {value(after)}, the design {' and '.join(told)}."
            )
    return said or ["The same kinds of plant are built at every value."] * (len(run.solved) > 1)
