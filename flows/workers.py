"""Batches of cases on this machine's cores."""

import os
import threading
import time
from concurrent.futures import BrokenExecutor, as_completed

from flows.steps.optimise import solve_batch
from model import progress

# A worker takes about two seconds to start, so shorter work is done without any.
WORTH_WORKERS_SECONDS = 6.0
# Each worker has a core; its libraries must not compete for the others.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"), "1")


def solve_batches(lake_root: str, run_id: str, batches: list[str], workers: int | None) -> None:
    """By default, use every core once the batches so far show that it pays."""
    waiting, started = list(batches), time.perf_counter()
    count = min(workers or _core_count(), len(batches)) if len(batches) > 1 else 1
    is_long = workers is not None
    progress.report("Optimising", 0, len(batches))
    while waiting and not (is_long and min(count, len(waiting)) > 1):
        solve_batch(lake_root, run_id, waiting.pop(0))
        done = len(batches) - len(waiting)
        is_long = (time.perf_counter() - started) / done * len(waiting) > WORTH_WORKERS_SECONDS
        progress.report("Optimising", done, len(batches))
    if not waiting:
        return
    # Unlike the standard pool, loky's does not run the user's script again in each worker.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        count, env=ONE_THREAD, initializer=_end_with, initargs=(os.getpid(),)
    )
    try:
        futures = [pool.submit(solve_batch, lake_root, run_id, batch) for batch in waiting]
        for done, future in enumerate(as_completed(futures), len(batches) - len(waiting) + 1):
            future.result()
            progress.report("Optimising", done, len(batches))
    except BrokenExecutor:
        raise RuntimeError(
            "a worker was killed, most often for lack of memory; use fewer --workers if this recurs"
        ) from None
    finally:
        pool.shutdown(kill_workers=True)


def _core_count() -> int:
    """The cores that this process may use. A single case does without importing loky."""
    from loky import cpu_count

    return cpu_count()


def _end_with(parent: int) -> None:
    """A worker whose run was killed must not go on writing to the lake."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
