"""A warm re-solve of the base case, beside the whole command of an earlier commit."""

import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

import pvmix
from benchmarks.commands import EARLIER, export
from benchmarks.harness import BASE, markdown, run_pvmix

STEPS = 15
# Each key, the value that it starts from, and how far it moves at each step, as a slider would.
SLIDERS: dict[str, tuple[float, float]] = {
    "limits.poi_mw": (50, -1),
    "limits.area_ha": (90, 3),
    "costs.capex_factor": (1, -0.01),
    "finance.discount_rate": (0.07, -0.001),
    "prices.central.factor": (1, 0.01),
}


def run(long: bool) -> str:
    with tempfile.TemporaryDirectory() as folder:
        earlier = export(EARLIER, Path(folder))
        command_seconds = median(run_pvmix(BASE, {}, tree=earlier).wall_seconds for _ in range(5))
    session, rows = pvmix.Session(BASE), []
    session.solve().to_dict()

    def seconds(overrides: dict[str, Any]) -> float:
        started = time.perf_counter()
        session.solve(overrides).to_dict()
        return time.perf_counter() - started

    for key, (start, step) in SLIDERS.items():
        taken = median(seconds({key: start + step * at}) for at in range(1, STEPS + 1))
        rows.append((f"`{key}`", f"{taken:.3f}", f"{command_seconds / taken:.0f}"))
    table = markdown(["Key that changes", "Seconds", "Times faster than the command"], rows)
    return f"{table}\n\nThe command of {EARLIER} took {command_seconds:.1f} s."
