"""Reading quarter-hour prices, against Polars' bare `read_csv` with date parsing."""

import json
import sys
import tempfile
import time
from datetime import UTC, datetime
from itertools import product
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import markdown, measure
from ingest.prices import describe_prices
from ingest.sources import read_sources
from model.study.series import Reading

_RUNS = 3
_ZONE = "Europe/Madrid"
_SPELLINGS = {"offset": "%Y-%m-%dT%H:%M:%S%:z", "UTC": "%FT%TZ", "local": "%F %T"}


def run(long: bool) -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for stamps, years in product(_SPELLINGS, (25, 250) if long else (25,)):
            path = Path(folder) / f"{years}.csv"
            # A child's peak memory starts from its parent's, so the parent stays small.
            measure("benchmarks.reading", "write", str(path), str(years), stamps)
            bare, own = (measure("benchmarks.reading", by, str(path)) for by in ("polars", "pvmix"))
            seconds, bare_seconds = own.output["seconds"], bare.output["seconds"]
            rows.append(
                (
                    stamps,
                    years,
                    f"{own.output['rows']:,}",
                    f"{seconds:.2f}",
                    f"{bare_seconds:.2f}",
                    f"{seconds / bare_seconds:.1f}",
                    f"{own.peak_mb:,.0f}",
                )
            )
    return markdown(
        ["Stamps", "Years", "Rows", "pvmix, s", "Polars, s", "× Polars", "Peak MB"], rows
    )


def _write(path: str, years: str, stamps: str) -> dict[str, float]:
    start, end = (datetime(2026 + passed, 1, 1, tzinfo=UTC) for passed in (0, int(years)))
    times = pl.datetime_range(start, end, "15m", closed="left", eager=True)
    prices = np.random.default_rng(0).normal(60, 30, len(times)).round(2)
    frame = pl.DataFrame(
        {"time": times.dt.convert_time_zone("UTC" if stamps == "UTC" else _ZONE), "price": prices}
    )
    frame.write_csv(path, datetime_format=_SPELLINGS[stamps])
    return {"rows": len(frame)}


def _timed(by: str, path: str) -> dict[str, float]:
    seconds = []
    for _ in range(_RUNS):
        started = time.perf_counter()
        if by == "polars":
            rows = len(pl.read_csv(path, try_parse_dates=True))
        else:
            rows = describe_prices(read_sources([path]), Reading(timezone=_ZONE)).rows
        seconds.append(time.perf_counter() - started)
    return {"rows": rows, "seconds": min(seconds)}


if __name__ == "__main__":
    job, file, *rest = sys.argv[1:]
    print(json.dumps(_write(file, *rest) if job == "write" else _timed(job, file)))
