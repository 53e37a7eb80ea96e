"""The pipeline's steps as Prefect tasks and flows. Only this module imports Prefect."""

import logging
import re
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from prefect import flow, get_run_logger, task, unmapped
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from flows import pipeline
from flows.steps.load import build_load
from flows.steps.optimise import solve_batch
from flows.steps.prices import build_prices
from flows.steps.profiles import Profiles, build_profiles
from flows.steps.raw import RawResource, Series, ingest_resource
from flows.workers import solve_batches
from ingest.study import load_cases
from model.errors import InputError
from model.study import Study
from publish import history
from publish.lake import Lake

# The lake is the cache, keyed by the content of files, which Prefect cannot see.
step = task(cache_policy=NO_CACHE)


def _without_traceback(record: logging.LogRecord) -> bool:
    """Bad input is no crash: its message says all that there is to say."""
    if record.exc_info and isinstance(record.exc_info[1], InputError):
        record.exc_info = None
    return True


for _logger in ("prefect.flow_runs", "prefect.task_runs"):
    logging.getLogger(_logger).addFilter(_without_traceback)


@flow(name="pvmix-ingest")
def ingest_flow(study: Study, lake: str) -> RawResource:
    return step(ingest_resource)(study, lake)


@flow(name="pvmix-p50")
def p50_flow(study: Study, raw: RawResource, lake: str) -> Profiles:
    return step(build_profiles)(study, raw, lake)


@flow(name="pvmix-prices")
def prices_flow(study: Study, profiles: Profiles, lake: str) -> dict[str, Series]:
    return step(build_prices)(study, profiles, lake)


@flow(name="pvmix-load")
def load_flow(study: Study, lake: str) -> Series | None:
    return step(build_load)(study, lake)


@flow(name="pvmix-optimise")
def optimise_flow(
    lake: str, run_id: str, batches: list[str], workers: int | None, on_cluster: bool = False
) -> None:
    if on_cluster:
        step(solve_batch).map(unmapped(lake), unmapped(run_id), batches).result()
    else:
        step(solve_batches)(lake, run_id, batches, workers)


def _steps(dask: str | None) -> pipeline.Steps:
    def optimise(lake: str, run_id: str, batches: list[str], workers: int | None) -> None:
        if dask is None:
            return optimise_flow(lake, run_id, batches, workers)
        from prefect_dask import DaskTaskRunner

        runner: Any = DaskTaskRunner(address=dask)
        return optimise_flow.with_options(task_runner=runner)(lake, run_id, batches, None, True)

    return pipeline.Steps(ingest_flow, p50_flow, prices_flow, load_flow, optimise)


@flow(name="pvmix-study")
def study_flow(
    study: str | dict[str, Any],
    lake: str,
    overrides: dict[str, Any] | None = None,
    design_mw: dict[str, float] | None = None,
    workers: int | None = None,
    dask: str | None = None,
    only_if_changed: bool = False,
) -> str:
    cases = load_cases(study if isinstance(study, dict) else Path(study), overrides or {})
    steps, store = _steps(dask), Lake(lake)
    orders = pipeline.prepare(cases, lake, design_mw, steps)
    last = history.latest_run(store, cases[0].study.name)
    if only_if_changed and last and last["fingerprint"] == pipeline.fingerprint_of(orders):
        get_run_logger().info("Nothing has changed since run %s.", last["run_id"])
        return last["run_id"]
    run_id = pipeline.run_orders(orders, lake, workers, steps)
    summary = history.as_markdown(history.compare(store, last["run_id"] if last else None, run_id))
    create_markdown_artifact(summary, key="pvmix-changes", description=f"Run {run_id}")
    get_run_logger().info("%s", summary)
    return run_id


def serve(name: str, cron: str, timezone: str | None, parameters: dict[str, Any]) -> None:
    """Register a deployment and run it, one run at a time, until stopped."""
    try:
        schedule = Cron(cron, timezone=timezone and ZoneInfo(timezone).key)
    except KeyError:
        raise InputError(f"--timezone {timezone}: use a name such as Europe/Madrid") from None
    except ValueError:
        raise InputError(
            f"--cron {cron!r}: write minute, hour, day, month and weekday, as in '0 6 * * *'"
        ) from None
    study_flow.serve(
        name=re.sub(r"[^\w -]", "-", name),
        schedule=schedule,
        parameters=parameters | {"only_if_changed": True},
        limit=1,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
