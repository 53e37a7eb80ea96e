"""The one case that a report or a workbook describes in detail."""

from collections.abc import Sequence

from model.errors import InputError
from publish.words import Row


def focus_of(cases: Sequence[Row], case_id: int | None) -> int:
    """The case asked for, or else the first that was solved. `cases` are in order."""
    if case_id is None:
        return next((case["case_id"] for case in cases if case["npv"] is not None), 0)
    if not 0 <= case_id < len(cases):
        raise InputError(f"--case {case_id}: this run's cases are 0 to {len(cases) - 1}")
    return case_id


def unsolved_note(cases: Sequence[Row]) -> str:
    count = sum(case["npv"] is None for case in cases)
    if count == len(cases):
        return "None has a design."
    return f"{count:,} of them {'has' if count == 1 else 'have'} no design." if count else ""
