"""Revenue by stream. No stream is known by name, so a new one needs no change here."""

from collections.abc import Sequence
from math import floor

import polars as pl

from publish.formatting import number, percent
from publish.view import RunView


def life_totals(run: RunView) -> dict[str, float]:
    """Each stream that is not zero in every year, largest first. Older runs have none."""
    streams = run.own("revenue_streams").filter(pl.col("revenue") != 0)
    totals = streams.group_by("stream").agg(pl.sum("revenue"))
    return dict(totals.sort("revenue", "stream", descending=[True, False]).rows())


def life_table(run: RunView) -> tuple[list[str], list[list[str]]]:
    """The headings, and a row for each stream and then for their total. What is shown adds up."""
    totals = life_totals(run)
    amounts = rounded_to_add_up(list(totals.values()))
    whole = sum(amounts)
    revenue = run.labels.of("revenue_streams", "revenue")
    head = [f"{revenue.name} over the life", f"Nominal, {revenue.unit}"]
    columns = [[*totals, "Total"], [number(amount, digits=0) for amount in (*amounts, whole)]]
    # A share of a loss, of nothing, or of the gain over an existing plant would mislead.
    if whole > 0 and not run.case["existing_mw"]:
        per_mille = rounded_to_add_up([1000 * amount / whole for amount in amounts])
        head.append("Share")
        columns.append([percent(share / 1000, 1) for share in (*per_mille, 1000)])
    return head, [list(row) for row in zip(*columns, strict=True)]


def rounded_to_add_up(values: Sequence[float]) -> list[int]:
    """Whole numbers whose sum is the rounded sum, by the largest remainder method."""
    rounded = [floor(value) for value in values]
    by_remainder = sorted(range(len(values)), key=lambda at: rounded[at] - values[at])
    for at in by_remainder[: round(sum(values)) - sum(rounded)]:
        rounded[at] += 1
    return rounded
