"""What moves the returns: a run's sensitivities or its sweep, and the design's own drivers."""

import json
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from publish import formatting
from publish.report import palette
from publish.report.grid import MOST_ROWS, Bar, Cells, Grid, cut_note
from publish.report.study_keys import capital
from publish.report.view import ReportView

Case = dict[str, Any]
MOST_NAMED = 6


@dataclass(frozen=True)
class Swing:
    name: str
    tried: str
    # The returns at each value that has a design, by that value in words.
    returns: dict[str, Case]


@dataclass(frozen=True)
class Tornado:
    run: ReportView
    reference: Case
    swings: list[Swing]
    lead: str
    note: str = ""

    def grid(self, most: int = MOST_ROWS) -> Grid:
        """The widest swings first."""
        sides = [(swing, *self._ends(swing)) for swing in self.swings]
        sides.sort(key=lambda side: side[1][0] - side[2][0])
        reach = max(max(-down[0], up[0]) for _, down, up in sides) or 1
        rates = self.run.rates([self.reference])
        rows: list[Cells] = [
            (
                # Where both sides name a value, it is not said twice.
                swing.name if down[1] and up[1] else f"{swing.name}, {swing.tried}",
                _side(*down),
                Bar([(down[0], 0, palette.LOSS), (0, up[0], palette.GAIN)], -reach, reach, mark=0),
                _side(*up),
                *(_span([self.reference, *swing.returns.values()], key) for key in rates),
            )
            for swing, down, up in sides[:most]
        ]
        currency = formatting.currency_of(self.reference)
        head = ["What changes", f"NPV falls, {currency}", "", f"NPV rises, {currency}"]
        cut = cut_note(MOST_ROWS, len(sides), "the widest", "cases") if most == MOST_ROWS else ""
        return Grid([*head, *rates.values()], rows, (0, 3), note=f"{cut} {self.note}".strip())

    def _ends(self, swing: Swing) -> tuple[tuple[float, str], tuple[float, str]]:
        npv = self.reference["npv"]
        changes = [(case["npv"] - npv, value) for value, case in swing.returns.items()]
        # What is left of a change that the NPV does not answer to is the search's tolerance.
        changes = [(0, ""), *(it for it in changes if abs(it[0]) > max(0.5, 1e-5 * abs(npv)))]
        return min(changes), max(changes)


def _side(change: float, value: str) -> str:
    return f"{'+' * (change > 0)}{formatting.money(change)} at {value}" if value else "–"


def _span(cases: list[Case], key: str) -> str:
    """From the lowest rate to the highest. A case without one has lost too much to have it."""
    rates = sorted((case[key] for case in cases), key=lambda rate: -2 if rate is None else rate)
    low, high = (formatting.percent(rate, 1) for rate in (rates[0], rates[-1]))
    return low if low == high else f"{low.removesuffix(' %')} to {high}"


def of_cases(run: ReportView) -> Tornado | None:
    """From the run's sensitivities, or else from its sweep."""
    if run.case["npv"] is None:
        return None
    reference, moves = _from_sensitivity(run) if has_sensitivity(run) else _from_sweep(run)
    swings, unsolved = [], []
    for dotted, cases in moves.items():
        key = run.keys.at(dotted)
        found = {key.text(_values(case).get(dotted)): case for case in cases}
        unsolved += [f"{key.full_label}: {it}" for it, case in found.items() if case["npv"] is None]
        solved = {value: case for value, case in found.items() if case["npv"] is not None}
        tried = formatting.listed(list(found)) if len(found) < 3 else f"{len(found)} values"
        swings.append(Swing(key.full_label, tried, solved))
    if not swings:
        return None
    npv = formatting.money(reference["npv"], formatting.currency_of(reference))
    design = "stays the same" if run.case["status"] == "evaluated" else "is chosen again each time"
    lead = (
        f"One change at a time, from the NPV of {npv} in case {reference['case_id']} "
        f"({run.name(reference)}). The design {design}."
    )
    note = f"There is no design at {formatting.listed(unsolved, MOST_NAMED)}." if unsolved else ""
    return Tornado(run, reference, swings, lead, note)


def of_drivers(run: ReportView) -> Tornado | None:
    swings = []
    for (name,), rows in run.own("drivers").sort("change").group_by("driver", maintain_order=True):
        unit = "pt" if rows["unit"][0] == "points" else "%"
        returns = {f"{100 * row['change']:+g} {unit}": row for row in rows.to_dicts()}
        low, high = (list(returns)[at] for at in (0, -1))
        tried = f"±{high[1:]}" if low[1:] == high[1:] else f"{low} and {high}"
        swings.append(Swing(capital(name), tried, returns))
    lead = "One change at a time, with the same design."
    lead += " The loan is sized again." * bool(run.case["debt"])
    return Tornado(run, run.case, swings, lead) if swings else None


def has_sensitivity(run: ReportView) -> bool:
    return any(case["varied"] for case in run.cases)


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
