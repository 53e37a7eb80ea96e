"""Each year's level and shape of a price entry: the table's rows, and their summary in words."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from model.calendar import Floats
from model.problem import Problem
from model.resource.capture import capture_rate
from publish import formatting
from publish.formatting.labels import Labels

MOST_LINES = 3
SHOWN = ("baseload_per_mwh", "capture_rate", "negative_hours")


def rows(problem: Problem, name: str, reference: str, solar: Floats) -> Iterator[dict[str, Any]]:
    for year, slots in zip(problem.study.finance.years, problem.prices[name], strict=True):
        exists = ~np.isnan(slots)
        price = slots[exists]
        yield {
            "prices": name,
            "year": year,
            "baseload_per_mwh": float(price.mean()),
            "capture_rate": capture_rate(price, solar[exists]) if problem.has_hours else None,
            "negative_hours": problem.step_hours * int(np.count_nonzero(price < 0)),
            "reference": reference,
        }


def by_entry(table: pl.DataFrame) -> list[list[dict[str, Any]]]:
    """One case's years, for each entry in the order of their names."""
    entries = table.sort("prices", "year").partition_by("prices", maintain_order=True)
    return [entry.to_dicts() for entry in entries]


def figures(year: formatting.Row) -> list[str]:
    # These cells have no unit, so any currency will do.
    return Labels("").cells("price_years", year, *SHOWN)


def lines(table: pl.DataFrame, cases: list[dict[str, Any]]) -> list[str]:
    """The first and the last year of each entry, in the first case that has any."""
    if table.is_empty():
        return []
    case = cases[table["case_id"].sort()[0]]
    entries, notes = by_entry(table.filter(case_id=case["case_id"])), []
    where = f" of case {case['case_id']}" if len(cases) > 1 else ""
    for years in entries[:MOST_LINES]:
        first, last = ([str(year["year"]), *figures(year)] for year in (years[0], years[-1]))
        span, baseload, rate, hours = (
            a if a == b else f"{a} and {b}" for a, b in zip(first, last, strict=True)
        )
        notes.append(
            f"Prices {years[0]['prices']}{where}, in {span}: baseload {baseload} "
            f"{formatting.currency_of(case)}/MWh, {hours} negative hours, "
            f"capture rate {rate} for {years[0]['reference']}."
        )
    if len(entries) > MOST_LINES:
        notes.append(f"The lake's price_years table has all {len(entries):,} price entries.")
    return notes
