"""Whole commands on an empty lake, beside an earlier commit's in the same run.

`python -m benchmarks.commands base home` measures only the studies named.
"""

import argparse
import compileall
import io
import subprocess
import tarfile
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.candidates import write_study
from benchmarks.harness import BASE, ROOT, SHARED, Measured, markdown, run_pvmix
from benchmarks.scenarios import overrides_for

EARLIER = "83fc3f9"
# A study is measured again, up to this many times, while its commands have taken under a minute.
MOST_RUNS, PATIENCE_SECONDS = 5, 60

CASES, FAULTS = SHARED / "cases", SHARED / "samples" / "faults"
# Each study's file, or None where it is made here, and how many times faster it must be.
STUDIES: dict[str, tuple[Path | None, float]] = {
    "base": (BASE, 1.5),
    "real-inputs": (CASES / "real-inputs.yaml", 1.5),
    "battery": (CASES / "battery.yaml", 1.5),
    "home": (ROOT / "configs" / "home.yaml", 2.5),
    "factory": (ROOT / "configs" / "factory.yaml", 2.5),
    "1000-candidates": (None, 3),
    "100-scenarios": (BASE, 3),
    "home-feed-in": (FAULTS / "home-feed-in.yaml", 6),
    "home-dynamic": (FAULTS / "home-dynamic.yaml", 6),
    "home-capped-battery": (FAULTS / "home-capped-battery.yaml", 6),
}


def run(long: bool, names: Sequence[str] = tuple(STUDIES)) -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        earlier = export(EARLIER, Path(folder, "earlier"))
        for name in names:
            path, target = STUDIES[name]
            overrides = overrides_for(100) if name == "100-scenarios" else {}
            before, now = _alternate(path or write_study(Path(folder), 20), overrides, earlier)
            rows.append((f"`{name}`", *_compared(before, now, target)))
    head = ["Study", f"{EARLIER}, s", "Now, s", "Times faster", "Target"]
    head += ["Peak MB then", "Peak MB now", "Objective then", "Objective now"]
    return markdown(head, rows)


def export(commit: str, folder: Path) -> Path:
    """That commit's files. Both it and this tree get the bytecode that an install would have."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    for package in (*folder.glob("*/__init__.py"), *ROOT.glob("*/__init__.py")):
        compileall.compile_dir(package.parent, quiet=1)
    return folder


def _alternate(
    study: Path, overrides: dict[str, Any], earlier: Path
) -> tuple[list[Measured], list[Measured]]:
    """The two take turns, so that a busy spell of the machine slows both."""
    runs: dict[Path, list[Measured]] = {earlier: [], ROOT: []}
    seconds = 0.0
    while len(runs[ROOT]) < MOST_RUNS and seconds < PATIENCE_SECONDS:
        for tree, measured in runs.items():
            measured.append(_warm_run(study, overrides, tree))
            seconds += measured[-1].wall_seconds
    return runs[earlier], runs[ROOT]


def _warm_run(study: Path, overrides: dict[str, Any], tree: Path) -> Measured:
    """A run in which Numba compiled a kernel does not count, as users pay for that only once."""

    def kernels() -> dict[Path, float]:
        return {path: path.stat().st_mtime for path in (tree / "model").rglob("*.nbc")}

    cached, measured = kernels(), run_pvmix(study, overrides, tree=tree)
    return measured if kernels() == cached else run_pvmix(study, overrides, tree=tree)


def _compared(before: list[Measured], now: list[Measured], target: float) -> list[str]:
    seconds = [median(run.wall_seconds for run in runs) for runs in (before, now)]
    cases = [runs[0].case for runs in (before, now)]
    return [
        *(f"{each:.1f}" for each in seconds),
        f"{seconds[0] / seconds[1]:.1f}",
        f"{target:g}",
        *(f"{max(run.peak_mb for run in runs):,.0f}" for runs in (before, now)),
        *(f"{case['objective']:,.2f}, {case['status']}" for case in cases),
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.commands", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(STUDIES)}; default: all")
    chosen = parser.parse_args().names
    if unknown := set(chosen) - set(STUDIES):
        parser.error(f"no study is called {', '.join(unknown)}")
    print(run(long=False, names=chosen or list(STUDIES)))
