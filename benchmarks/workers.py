"""The 1,000-case sweep on one worker and on two."""

import os
from pathlib import Path
from statistics import median

from benchmarks.harness import markdown
from benchmarks.sweep import run_sweep

# A shared machine's speed drifts, so the two take turns and each pair gives a ratio.
PAIRS = 5


def _stolen_seconds() -> float:
    """The CPU time that a hypervisor has given to other machines, where Linux tells it."""
    stat = Path("/proc/stat")
    return int(stat.read_text().split()[8]) / os.sysconf("SC_CLK_TCK") if stat.exists() else 0.0


def run(long: bool) -> str:
    rows, ratios = [], []
    for pair in range(1, PAIRS + 1):
        seconds, stolen = [], []
        for workers in (1, 2):
            before = _stolen_seconds()
            seconds.append(run_sweep(10, workers)[0].wall_seconds)
            stolen.append(f"{_stolen_seconds() - before:.0f}")
        ratios.append(seconds[0] / seconds[1])
        rows.append((pair, *(f"{s:.1f}" for s in seconds), f"{ratios[-1]:.2f}", " / ".join(stolen)))
    head = ["Pair", "One worker, s", "Two workers, s", "Ratio", "CPU taken by the host, s"]
    return f"{markdown(head, rows)}\n\nThe median ratio is {median(ratios):.2f}."
