"""What long work shows on standard error: its stage, and a solve's best value and bound."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from model import progress

# Where there is no terminal to redraw, as in a log, a line is written at most this often.
LOG_EVERY_SECONDS = 10.0


def described(stage: str, best: float | None, bound: float | None) -> str:
    values = [
        f"{name} {value:z,.0f}" if abs(value) >= 100 else f"{name} {value:z.4g}"
        for name, value in (("best", best), ("bound", bound))
        if value is not None and abs(value) < float("inf")
    ]
    return f"{stage}: {', '.join(values)}" if values else stage


@contextmanager
def shown() -> Iterator[None]:
    with _in_a_terminal() if sys.stderr.isatty() else _in_a_log() as (listen, watch):
        tokens = progress.listener.set(listen), progress.watcher.set(watch)
        try:
            yield
        finally:
            progress.listener.reset(tokens[0])
            progress.watcher.reset(tokens[1])


@contextmanager
def _in_a_terminal() -> Iterator[tuple[progress.Listener, progress.Watcher]]:
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        Progress,
        TaskID,
        TaskProgressColumn,
        TextColumn,
        TimeElapsedColumn,
    )

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    bars = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    tasks: dict[str | None, TaskID] = {}

    def listen(stage: str, done: int, total: int) -> None:
        if stage not in tasks:
            # A single piece of work has no share to show, so its bar only pulses.
            tasks[stage] = bars.add_task(stage, total=total if total > 1 else None)
        bars.update(tasks[stage], completed=done, visible=done < total)

    def watch(stage: str, best: float | None, bound: float | None) -> None:
        if None not in tasks:
            tasks[None] = bars.add_task(stage, total=None)
        bars.update(tasks[None], description=described(stage, best, bound))

    with bars:
        yield listen, watch


@contextmanager
def _in_a_log() -> Iterator[tuple[progress.Listener, progress.Watcher]]:
    due = time.monotonic() + LOG_EVERY_SECONDS

    def write(line: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + LOG_EVERY_SECONDS
            print(line, file=sys.stderr, flush=True)

    yield (
        lambda stage, done, total: write(f"{stage}: {done:,} of {total:,}"),
        lambda stage, best, bound: write(described(stage, best, bound)),
    )
