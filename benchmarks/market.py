"""A year of OMIE's curves against Polars' bare `read_csv`, and clearing against a HiGHS LP."""

import gzip
import json
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from timeit import repeat
from typing import Any

import highspy
import numpy as np
import polars as pl

from benchmarks.harness import SHARED, markdown, measure
from flows.steps.curves import CuratedCurves, archive_each
from ingest.market import read_curves
from ingest.sources import find_paths, read_sources
from model.market.book import combined_book
from model.market.clearing import Book, Curves, Outcome
from publish.lake.lake import Lake

_SAMPLES = SHARED / "samples" / "market"
_DAY = _SAMPLES / "curva_pbc_uof_20240201.1.gz"
_ADDED_MW = 2000.0
_RUNS = 3
_DAYS_AT_ONCE = 30


def run(long: bool) -> str:
    return f"{_reading()}\n\n{_clearing()}"


def _reading() -> str:
    with tempfile.TemporaryDirectory() as folder:
        curves = str(Path(folder, "curves"))
        rows = _job("write", curves).output["rows"]
        # In turns, as the machine's speed drifts.
        pairs = [(_job("polars", curves), _job("read", curves)) for _ in range(_RUNS)]
        bare, read = sorted(
            pairs, key=lambda it: it[1].output["seconds"] / it[0].output["seconds"]
        )[_RUNS // 2]
        stored = _job("store", curves)
        command = ("pvmix", "market", curves, "--json", f"--lake={folder}/lake")
        added = measure(*command, f"--add-mw={_ADDED_MW}")
        removed = measure(*command, "--remove=pv", f"--units={_SAMPLES / 'units.csv.gz'}")
    timed = [
        ("Polars' bare `read_csv`", bare.output["seconds"], bare),
        ("Read and checked", read.output["seconds"], read),
        (
            "The same, then netted and stored in the lake, raw files too",
            stored.output["seconds"],
            stored,
        ),
        ("The whole command with `--add-mw`, on an empty lake", added.wall_seconds, added),
        ("A second command on that lake, with `--remove pv`", removed.wall_seconds, removed),
    ]
    return markdown(
        [f"A year of {rows:,} rows", "Seconds", "× Polars", "Peak MB"],
        [
            (name, f"{seconds:.1f}", f"{seconds / timed[0][1]:.1f}", f"{ran.peak_mb:,.0f}")
            for name, seconds, ran in timed
        ],
    )


def _clearing() -> str:
    found = _job("clear", "").output
    lps = [seconds for _, seconds in found["seconds"][:2]]
    table = markdown(
        ["For one period", "Microseconds", "Times faster than the LP", "Than it without presolve"],
        [
            (name, f"{1e6 * seconds:,.2f}", *(f"{lp / seconds:,.1f}" for lp in lps))
            for name, seconds in found["seconds"]
        ],
    )
    return f"{table}\n\nThe two welfares differ by at most {found['gap']:.0e} EUR."


def _job(name: str, folder: str) -> Any:
    return measure("benchmarks.market", name, folder)


def _write(folder: str) -> dict[str, int]:
    """The real day on every date of 2023, with an hour less or more where the clocks change."""
    Path(folder).mkdir()
    text, rows = gzip.decompress(_DAY.read_bytes()), 0
    lines = text.splitlines(keepends=True)
    last_hour = [line for line in lines if line.startswith(b"24;")]
    odd = {
        date(2023, 3, 26): b"".join(line for line in lines if not line.startswith(b"24;")),
        date(2023, 10, 29): b"".join(
            [*lines[:-1], *(b"25" + it[2:] for it in last_hour), lines[-1]]
        ),
    }
    for day in (date(2023, 1, 1) + timedelta(passed) for passed in range(365)):
        own = odd.get(day, text).replace(b"01/02/2024", f"{day:%d/%m/%Y}".encode())
        Path(folder, f"curva_pbc_uof_{day:%Y%m%d}.1").write_bytes(own)
        rows += own.count(b"\n") - 4
    return {"rows": rows}


def _timed(work: Callable[[], object]) -> dict[str, float]:
    started = time.perf_counter()
    work()
    return {"seconds": time.perf_counter() - started}


def _polars(folder: str) -> dict[str, float]:
    """It leaves the Spanish numbers as text, and checks nothing."""
    options: dict[str, Any] = {"separator": ";", "skip_rows": 2, "encoding": "utf8-lossy"}
    return _timed(lambda: [len(pl.read_csv(path, **options)) for path in find_paths([folder])])


def _read(folder: str) -> dict[str, float]:
    def rows(path: Path) -> int:
        return len(read_curves(*read_sources([str(path)])).rows)  # type: ignore[arg-type]

    return _timed(lambda: list(map(rows, find_paths([folder]))))


def _store(folder: str) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as root:
        lake = Lake(root)
        return _timed(lambda: CuratedCurves(lake, archive_each(lake, [folder]), [], None, None))


def _lp(book: Book, presolve: str) -> tuple[float, float]:
    """HiGHS's seconds for one period, with the model already built; and the welfare."""
    sign = np.r_[np.where(book.is_offer, 1.0, -1.0), 1]
    count, highs = len(sign), highspy.Highs()
    highs.silent()
    highs.setOptionValue("presolve", presolve)
    highs.addVars(count, np.zeros(count), np.r_[book.mw, _ADDED_MW])
    highs.changeColsCost(count, np.arange(count), sign * np.r_[book.price, 0])
    highs.addRow(0, 0, count, np.arange(count), sign)
    return _timed(highs.run)["seconds"], -highs.getObjectiveValue()


def _clear(_: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as root:
        lake = Lake(root)
        [day] = CuratedCurves(lake, archive_each(lake, [str(_DAY)]), [], None, None)
    base, count = day.base_price, len(day.base_price)
    book = combined_book(day.steps, base)
    curves = Curves(book, count)
    books = [curves.book[curves.book.period == at] for at in range(count)]
    solved, direct = (
        np.array([[_lp(each, presolve) for each in books] for _ in range(_RUNS)])
        for presolve in ("choose", "off")
    )

    days = np.arange(_DAYS_AT_ONCE).repeat(len(curves.book.mw))
    repeated = curves.book[np.arange(len(days)) % len(curves.book.mw)]
    month = Curves(replace(repeated, period=repeated.period + count * days), count * _DAYS_AT_ONCE)
    bases = np.tile(base, _DAYS_AT_ONCE)

    def each_period(work: Callable[[], Outcome], runs: int) -> float:
        return min(repeat(work, number=1, repeat=runs)) / len(work().price)

    seconds = {
        "HiGHS, on the LP of welfare": float(solved[:, :, 0].min(axis=0).mean()),
        "The same without presolve": float(direct[:, :, 0].min(axis=0).mean()),
        "Cleared again, a day at once": each_period(lambda: curves.clear(base, _ADDED_MW), 200),
        "Cleared again, a month at once": each_period(lambda: month.clear(bases, _ADDED_MW), 50),
        "Sorted and cleared for the first time": each_period(
            lambda: Curves(book, count).clear(base, _ADDED_MW), 5
        ),
    }
    outcome = curves.clear(base, _ADDED_MW)
    welfare = outcome.buyer_surplus + outcome.seller_surplus + outcome.flow_surplus
    return {"seconds": list(seconds.items()), "gap": float(abs(welfare - solved[0, :, 1]).max())}


if __name__ == "__main__":
    jobs = {"write": _write, "polars": _polars, "read": _read, "store": _store, "clear": _clear}
    print(json.dumps(jobs[sys.argv[1]](sys.argv[2])))
