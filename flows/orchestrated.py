"""The pipeline's steps as Prefect tasks and flows. Only this module imports Prefect."""

import logging
from pathlib import Path
from typing import Any

from prefect import flow, task, unmapped
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import ThreadPoolTaskRunner

from flows import pipeline
from flows.steps.optimise import solve_batch
from flows.steps.prices import PriceSeries, build_prices
from flows.steps.profiles import Profiles, build_profiles
from flows.steps.raw import RawResource, ingest_resource
from ingest.study import load_cases
from model.errors import InputError
from model.study import Study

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
def prices_flow(study: Study, profiles: Profiles, lake: str) -> dict[str, PriceSeries]:
    return step(build_prices)(study, profiles, lake)


@flow(name="pvmix-optimise", task_runner=ThreadPoolTaskRunner(max_workers=1))
def optimise_flow(lake: str, run_id: str, batches: list[str]) -> None:
    step(solve_batch).map(unmapped(lake), unmapped(run_id), batches).result()


@flow(name="pvmix-study")
def study_flow(
    study: str | dict[str, Any],
    lake: str,
    overrides: dict[str, Any] | None = None,
    design_mw: dict[str, float] | None = None,
) -> str:
    cases = load_cases(study if isinstance(study, dict) else Path(study), overrides or {})
    steps = pipeline.Steps(ingest_flow, p50_flow, prices_flow, optimise_flow)
    return pipeline.run_study(cases, lake, design_mw, steps)
