"""A year's dispatch beside HiGHS, and sizing field and battery beside PyPSA."""

import timeit
from functools import partial
from statistics import median

import numpy as np
import polars as pl

from benchmarks.dispatch_lp import cut_at, solve_lp
from benchmarks.harness import (
    SHARED,
    beside_peer,
    life_of,
    linear_costs,
    markdown,
    median_run,
    run_pypsa,
)
from model.dispatch import kernel
from model.dispatch.year import Year

STUDY = SHARED / "cases" / "battery.yaml"


def dispatch() -> str:
    derived = SHARED / "data" / "derived"
    field = 136 * pl.read_csv(derived / "guadix_2023_profiles.csv")["Fx35Az0"].to_numpy()
    price = np.array(pl.read_csv(derived / "prices_central_2026_2050.csv")["2040"])
    rows = []
    for name, import_mw in (("From the field", 0.0), ("With grid charging", 50.0)):
        limits = kernel.Limits(58.0, 317.0, np.full(len(field), 50.0), import_mw, 0.88**0.5, 0.0)
        year = Year(field, price, price, limits, None)
        revenue = cut_at(kernel.duals(*year), year)
        ours = median(timeit.repeat(partial(kernel.duals, *year), number=20, repeat=15)) / 20
        solves = [solve_lp(*year) for _ in range(5)]
        theirs, apart = median(seconds for _, seconds in solves), abs(revenue / solves[0][0] - 1)
        rows.append(
            (
                name,
                f"{1e3 * ours:.2f}",
                f"{1e3 * theirs:.0f}",
                f"{theirs / ours:,.0f}",
                f"{apart:.0e}",
            )
        )
    return markdown(["A year", "Kernel, ms", "HiGHS, ms", "Ratio", "Revenue differs by"], rows)


def run(long: bool) -> str:
    peer = run_pypsa(1, STUDY)
    one_year = median_run(STUDY, life_of(1) | linear_costs(STUDY))
    rows = [("pvmix, 25 years", median_run(STUDY, {})), ("pvmix, 1 year", one_year)]
    apart = abs(one_year.case["objective"] / peer.case["objective"] - 1)
    sizing = beside_peer("Field and battery", rows, "PyPSA, 1 year", peer)
    return f"{dispatch()}\n\n{sizing}\n\nOver one year, the two optima differ by {apart:.0e}."
