"""A site's tables of bills, contracts and sizes, as the terminal and the report show them."""

import calendar
from collections.abc import Sequence

import polars as pl

from publish.formatting import Row, money
from publish.view import RunView

Rows = list[list[str]]
CHOICE_NOTE = "Hours are taken as independent, so the spread is far below the project's real risk."


def bill_rows(bills: Sequence[Row]) -> list[tuple[str, ...]]:
    """The first year's months and their total: before, after, and the difference."""
    first = min((row["year"] for row in bills), default=0)
    total = {(row["stage"], row["month"]): row["total"] for row in bills if row["year"] == first}
    rows = [
        (calendar.month_name[m], total["before", m], total["after", m])
        for m in range(1, 13)
        if total
    ]
    rows += [("Year", sum(row[1] for row in rows), sum(row[2] for row in rows))] * bool(rows)
    return [
        (name, money(before), money(after), money(before - after)) for name, before, after in rows
    ]


def named_periods(run: RunView) -> pl.DataFrame:
    """The contract's rows, with the calendar's names in place of the periods' numbers."""
    contracts = run.own("contracted_power")
    rules = (run.study["tariff"]["power"] or {}).get("calendar", ())
    names = sorted({rule["period"] for rule in rules}) or ["All hours"] * len(contracts)
    return contracts.sort("period").with_columns(period=pl.Series(names, dtype=pl.String))


def contract(run: RunView) -> tuple[list[str], Rows]:
    """The headings and the rows of the contracted power."""
    table, keys = "contracted_power", ("period", "today_kw", "without_plant_kw", "contracted_kw")
    period, today, *others = (run.labels.of(table, key) for key in keys)
    rows = [run.labels.cells(table, row, *keys) for row in named_periods(run).to_dicts()]
    return [period.name, today.heading, *(label.name for label in others)], rows


def choices(run: RunView) -> tuple[list[str], Rows]:
    """The headings and the rows of the sizes to choose from under uncertainty."""
    table = "uncertainty_choices"
    keys = ("size_kw", "mean_npv", "npv_deviation", "loss_chance", "npv_change")
    choice, size, *others = (run.labels.of(table, key) for key in ("choice", *keys))
    rows = [
        [row["choice"].capitalize(), *run.labels.cells(table, row, *keys)]
        for row in run.own(table).to_dicts()
    ]
    return [choice.name, size.unit, *(label.name for label in others)], rows
