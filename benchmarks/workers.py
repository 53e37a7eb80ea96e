"""The 1,000-case sweep on one worker and on two."""

from benchmarks.harness import markdown
from benchmarks.sweep import run_sweep


def run(long: bool) -> str:
    seconds = {workers: run_sweep(10, workers)[0].wall_seconds for workers in (1, 2)}
    rows = [(count, f"{took:.1f}", f"{seconds[1] / took:.2f}") for count, took in seconds.items()]
    return markdown(["Workers", "Command, s", "Speed"], rows)
