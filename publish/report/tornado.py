"""How far each key moves the NPV, from a run's sensitivities or else from its sweep."""

import json
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from model.study import as_text
from publish import formatting
from publish.report import palette
from publish.report.grid import MOST_ROWS, Bar, Cells, Grid, cut_note
from publish.report.view import ReportView

Case = dict[str, Any]
MOST_NAMED = 6


@dataclass(frozen=True)
class Tornado:
    reference: Case
    grid: Grid


def of(run: ReportView) -> Tornado | None:
    if run.case["npv"] is None:
        return None
    has_sensitivity = any(case["varied"] for case in run.cases)
    reference, moves = _from_sensitivity(run) if has_sensitivity else _from_sweep(run)
    return Tornado(reference, _grid(reference, moves, run.currency)) if moves else None


def _values(case: Case) -> dict[str, Any]:
    return json.loads(case["parameters"])


def _from_sensitivity(run: ReportView) -> tuple[Case, dict[str, list[Case]]]:
    """The detailed case's reference, or the next with a design, and its followers by key."""
    start = max(c["case_id"] for c in run.cases[: run.case["case_id"] + 1] if not c["varied"])
    reference = next((c for c in run.solved if c["case_id"] >= start and not c["varied"]), None)
    if reference is None:
        return run.case, {}
    moves: dict[str, list[Case]] = {}
    for case in takewhile(lambda c: c["varied"], run.cases[reference["case_id"] + 1 :]):
        moves.setdefault(case["varied"], []).append(case)
    return reference, moves


def _from_sweep(run: ReportView) -> tuple[Case, dict[str, list[Case]]]:
    """The case asked for, or else the most central, and those that differ from it in one number."""
    peers = [
        (case, _values(case))
        for case in run.cases
        if all(case[name] == run.case[name] for name in ("site", "scenario"))
    ]
    levels = {}
    for key in _values(run.case):
        numbers = {v[key] for _, v in peers if type(v.get(key)) in (int, float)}
        if len(numbers) > 1:
            levels[key] = sorted(numbers)

    def steps_off_centre(values: dict[str, Any]) -> int:
        return sum(
            abs(axis.index(values[key]) - (len(axis) - 1) // 2)
            if values.get(key) in axis
            else len(axis)
            for key, axis in levels.items()
        )

    solved = [peer for peer in peers if peer[0]["npv"] is not None]
    solved = [peer for peer in solved if peer[0] is run.case] if run.is_chosen else solved
    reference, centre = min(solved, key=lambda peer: steps_off_centre(peer[1]))
    moves: dict[str, list[Case]] = {}
    for case, values in peers:
        moved = [key for key in centre if values.get(key) != centre[key]]
        if len(moved) == 1 and moved[0] in levels:
            moves.setdefault(moved[0], []).append(case)
    return reference, moves


def _grid(reference: Case, moves: dict[str, list[Case]], currency: str) -> Grid:
    swings, unsolved = [], []
    for key, cases in moves.items():
        changes = [
            (case["npv"] - reference["npv"], as_text(_values(case).get(key)))
            for case in cases
            if case["npv"] is not None
        ]
        unsolved += [f"{key} = {as_text(_values(c).get(key))}" for c in cases if c["npv"] is None]
        swings.append((key, min([(0, ""), *changes]), max([(0, ""), *changes])))
    swings.sort(key=lambda swing: swing[1][0] - swing[2][0])
    reach = max(max(-down[0], up[0]) for _, down, up in swings) or 1

    def side(change: float, value: str) -> str:
        return f"{'+' * (change > 0)}{formatting.money(change)} at {value}" if value else "–"

    rows: list[Cells] = [
        (
            key,
            side(*down),
            Bar([(down[0], 0, palette.LOSS), (0, up[0], palette.GAIN)], -reach, reach, mark=0),
            side(*up),
        )
        for key, down, up in swings[:MOST_ROWS]
    ]
    note = cut_note(len(rows), len(swings), "the widest", "cases")
    note += f" There is no design at {formatting.listed(unsolved, MOST_NAMED)}." if unsolved else ""
    head = ["Key", f"Largest fall, {currency}", "", f"Largest rise, {currency}"]
    return Grid(head, rows, (0, 3), note=note.strip())
