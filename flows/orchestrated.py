"""The pipeline's steps as Prefect tasks and flows."""

import logging
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

import httpx
from prefect import flow, get_run_logger, task, unmapped
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from flows import pipeline
from flows.services import reach_dask, reaching_prefect
from flows.steps.export_limit import build_export_limit
from flows.steps.land import build_land
from flows.steps.load import build_load
from flows.steps.optimise import solve_batch
from flows.steps.prices import build_prices
from flows.steps.profiles import build_profiles
from flows.steps.raw import ingest_resource
from flows.steps.wind import build_wind
from flows.workers import solve_batches
from ingest.study import load_cases
from model.errors import EXPLAINED, InputError
from model.study import Case, Study
from publish.lake import history
from publish.lake.lake import Lake

T = TypeVar("T")

# The lake is the cache, keyed by the content of files, which Prefect cannot see.
step = task(cache_policy=NO_CACHE)


def _without_traceback(record: logging.LogRecord) -> bool:
    """Bad input or an outside failure is no crash: its message says all that there is to say."""
    if record.exc_info and isinstance(record.exc_info[1], (*EXPLAINED, httpx.HTTPError)):
        record.exc_info = None
    return True


for _logger in ("prefect.flow_runs", "prefect.task_runs"):
    logging.getLogger(_logger).addFilter(_without_traceback)


def _in_flow(name: str, study: Study, lake: str, work: Callable[[], T]) -> T:
    """The API caps a flow's parameters at 512 KiB, so it gets the study's name, not the study."""

    @flow(name=f"pvmix-{name}")
    def named(study: str, lake: str) -> Any:
        return work()

    return named(study.name, lake)


def _step_flow(name: str, function: Callable[..., T]) -> Callable[..., T]:
    """Each of these steps takes the study first and the lake last."""
    return lambda *given: _in_flow(name, given[0], given[-1], lambda: step(function)(*given))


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

    return pipeline.Steps(
        _step_flow("ingest", ingest_resource),
        _step_flow("p50", build_profiles),
        _step_flow("prices", build_prices),
        _step_flow("load", build_load),
        _step_flow("wind", build_wind),
        _step_flow("export-limit", build_export_limit),
        _step_flow("land", build_land),
        optimise,
    )


def run(
    cases: Sequence[Case],
    lake: str,
    design_mw: dict[str, float] | None,
    workers: int | None,
    dask: str | None,
) -> str:
    work = partial(_run_cases, cases, lake, design_mw, workers, dask, only_if_changed=False)
    with reaching_prefect():
        if dask:
            reach_dask(dask)
        return _in_flow("study", cases[0].study, lake, work)


@flow(name="pvmix-study")
def study_flow(
    study: str,
    lake: str,
    overrides: dict[str, Any] | None = None,
    workers: int | None = None,
    dask: str | None = None,
    only_if_changed: bool = False,
) -> str:
    """What a schedule runs. It reads the study's file anew each time."""
    cases = load_cases(Path(study), overrides or {})
    return _run_cases(cases, lake, None, workers, dask, only_if_changed)


def _run_cases(
    cases: Sequence[Case],
    lake: str,
    design_mw: dict[str, float] | None,
    workers: int | None,
    dask: str | None,
    only_if_changed: bool,
) -> str:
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
    with reaching_prefect():
        study_flow.serve(
            name=re.sub(r"[^\w -]", "-", name),
            schedule=schedule,
            parameters=parameters | {"only_if_changed": True},
            limit=1,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
