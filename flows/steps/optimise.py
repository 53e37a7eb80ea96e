"""Optimisation: solve a batch of cases from curated data, and stage their tables."""

from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from flows.session import ROW_TABLES, CaseResult, CaseSession, Rows, failed
from flows.steps.orders import Order
from model import progress
from publish.lake.lake import Lake
from publish.lake.staging import Staging
from publish.schema.registry import TABLES


def solve_batch(
    lake_root: str, run_id: str, batch: str, solve: Callable[[Order], CaseResult] | None = None
) -> None:
    """Each case is checkpointed as it ends, so a batch that is run again solves only the rest.

    `solve` stands in for a new session's, to store cases that are solved already.
    """
    staging = Staging(Lake(lake_root), run_id)
    if staging.has(f"batches/{batch}"):
        return
    solve = solve or CaseSession(staging.lake).solve
    tables: dict[str, Rows] = defaultdict(list)
    for order in map(Order.model_validate, staging.get(f"orders/{batch}")):
        if staging.has(checkpoint := f"cases/{order.case_id}"):
            rows = staging.get(checkpoint)
        else:
            staging.put(checkpoint, rows := _staged(solve(order), staging))
        keys = order.keys(run_id)
        for name, part in rows.items():
            tables[name] += [keys | row for row in part]
    for name, part in tables.items():
        if part:
            staging.add(name, batch, TABLES[name].from_rows(part))
    staging.put(f"batches/{batch}", True)


def _staged(result: CaseResult, staging: Staging) -> dict[str, Rows]:
    """Write the hourly table, and return the rows of the others."""

    def write_hourly(of: CaseResult) -> None:
        for index, frame in enumerate(of.hourly(staging.run_id)):
            staging.add("hourly", f"{of.order.case_id:06}-{index:04}", frame)

    # Parquet is written outside the interpreter's lock, so a case alone does it meanwhile. One of
    # several waits, as a side question may yet fail it.
    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(write_hourly, result) if result.order.is_alone else None
        try:
            rows = {name: result.rows(name) for name in ROW_TABLES}
        except (OSError, MemoryError):
            raise
        except Exception as error:
            result = failed(result.order, error)
            rows = {name: result.rows(name) for name in ROW_TABLES}
        progress.stage("Writing the tables")
        writing.result() if writing else write_hourly(result)
    return rows
