"""The 1,000-case sweep on one worker and on two."""

from statistics import median

from benchmarks.harness import markdown
from benchmarks.sweep import run_sweep

# A shared machine's speed drifts, so the two take turns and each pair gives a ratio.
PAIRS = 3


def run(long: bool) -> str:
    pairs = [[run_sweep(10, workers)[0].wall_seconds for workers in (1, 2)] for _ in range(PAIRS)]
    rows = [
        (number, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")
        for number, (one, two) in enumerate(pairs, 1)
    ]
    table = markdown(["Pair", "One worker, s", "Two workers, s", "Ratio"], rows)
    return f"{table}\n\nThe median ratio is {median(one / two for one, two in pairs):.2f}."
