"""The public functions. They import what they need when called, which keeps start-up light."""

from __future__ import annotations

import os
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from model.errors import InputError, NoOptimumError
from pvmix._run import Run

if TYPE_CHECKING:
    import polars as pl

    from model.study import Case

Location = str | os.PathLike[str]
StudyLike = Location | Mapping[str, Any]
Overrides = Mapping[str, Any] | None
DEFAULT_LAKE = "data_lake"


def run(
    study: StudyLike,
    *,
    lake: Location = DEFAULT_LAKE,
    overrides: Overrides = None,
    prefect: bool | None = None,
    workers: int | None = None,
    dask: str | None = None,
) -> Run:
    """Find the best design of each case of a study, and store the results in the lake.

    Args:
        study: A YAML file, a workbook, or a mapping with the same keys.
        lake: The lake's folder, or `s3://bucket/prefix`.
        overrides: Values by dotted key, as `--set` gives them.
        prefect: Whether to go through Prefect. Default: if a Prefect API is configured.
        workers: The number of processes for the cases. Default: one for each core.
        dask: The address of a Dask scheduler, to run the cases on its cluster.

    Returns:
        The finished run. Of several cases, one that has no design says why in its `message`.
    """
    check_cluster(workers, dask)
    return _execute(
        study, lake, overrides, None, prefect=True if dask else prefect, workers=workers, dask=dask
    )


def evaluate(
    study: StudyLike,
    design: Mapping[str, float],
    *,
    battery_mw: float | None = None,
    battery_mwh: float | None = None,
    lake: Location = DEFAULT_LAKE,
    overrides: Overrides = None,
) -> Run:
    """Value a given design, and store the results. A limit that it breaks gives a warning.

    Args:
        study: As for `run`.
        design: The MW of each candidate, as in `{"tracker": 40}`.
        battery_mw: The power of the design's battery. It needs `battery_mwh`.
        battery_mwh: The energy that the battery holds.
        lake: As for `run`.
        overrides: As for `run`.

    Returns:
        The finished run, whose cases have the status `evaluated`.
    """
    with_sizes = with_battery(partial(cases_of, study), overrides, battery_mw, battery_mwh)
    return _execute(study, lake, with_sizes, dict(design))


def with_battery(
    cases: Callable[[Mapping[str, Any]], list[Case]],
    overrides: Overrides,
    mw: float | None,
    mwh: float | None,
) -> dict[str, Any]:
    """The overrides, with those that fix a battery's size."""
    sizes = {"battery.mw": mw, "battery.mwh": mwh}
    given = {key: size for key, size in sizes.items() if size is not None}
    if given and not all(case.study.battery for case in cases(overrides or {})):
        raise InputError("a battery's size needs a `battery` section in the study, for its costs")
    return {**(overrides or {}), **given}


def profiles(
    study: StudyLike, *, lake: Location = DEFAULT_LAKE, overrides: Overrides = None
) -> pl.DataFrame:
    """Work out the long-term yield of each candidate, in the study's first case.

    Args:
        study: As for `run`.
        lake: Where the weather and the profiles are kept.
        overrides: As for `run`.

    Returns:
        The columns `candidate` and `p50_kwh_per_kwp`. Wind farms come last, in kWh per kW.
    """
    frame, messages = profiles_with_warnings(study, lake, overrides)
    for message in messages:
        warnings.warn(message, stacklevel=2)
    return frame


def check(study: StudyLike, *, overrides: Overrides = None) -> list[str]:
    """Validate a study and its files, and return the warnings. Nothing is downloaded or kept.

    Args:
        study: As for `run`.
        overrides: As for `run`.
    """
    from flows.pipeline import check_cases

    with tempfile.TemporaryDirectory() as scratch:
        return check_cases(cases_of(study, overrides), scratch)


def profiles_with_warnings(
    study: StudyLike, lake: Location, overrides: Overrides
) -> tuple[pl.DataFrame, list[str]]:
    from flows.steps.profiles import build_profiles, p50_yields
    from flows.steps.raw import ingest_resource
    from flows.steps.wind import build_wind, with_wind_yields
    from model.advice import case_warnings
    from model.resource.candidates import as_written
    from publish.lake.lake import Lake

    case, root = cases_of(study, overrides)[0], lake_root(lake)
    first = case.study
    built = build_profiles(first, ingest_resource(first, root), root)
    yields = p50_yields(Lake(root), built.dataset)[as_written(first)]
    farms = build_wind(first, built, root)
    messages = built.warnings + [message for farm in farms.values() for message in farm.warnings]
    yields = with_wind_yields(yields, Lake(root), farms)
    return yields, [*case_warnings(case, case, built.shape_years), *messages]


def cases_of(study: StudyLike, overrides: Overrides) -> list[Case]:
    from ingest.study import load_cases

    return load_cases(study if isinstance(study, Mapping) else Path(study), overrides or {})


def lake_root(lake: Location) -> str:
    return str(lake) if "://" in str(lake) else str(Path(lake).expanduser().resolve())


def check_cluster(workers: int | None, dask: str | None) -> None:
    if workers is not None and workers < 1:
        raise InputError(f"workers: {workers} is too few; give 1 or more")
    if dask and not find_spec("prefect_dask"):
        raise InputError("running on Dask needs pvmix's `dask` extra; install it")


def _execute(
    study: StudyLike,
    lake: Location,
    overrides: Overrides,
    design_mw: dict[str, float] | None,
    *,
    prefect: bool | None = None,
    workers: int | None = None,
    dask: str | None = None,
) -> Run:
    from flows.settings import prefect_is_configured

    cases, root = cases_of(study, overrides), lake_root(lake)
    with naming(study):
        if prefect or (prefect is None and prefect_is_configured()):
            from flows import orchestrated

            return Run(root, orchestrated.run(cases, root, design_mw, workers, dask))
        from flows.pipeline import prepare, run_orders

        return Run(root, run_orders(prepare(cases, root, design_mw), root, workers))


@contextmanager
def naming(study: StudyLike) -> Iterator[None]:
    """Put the study's file into the message of one that has no best design."""
    try:
        yield
    except NoOptimumError as error:
        named = "" if isinstance(study, Mapping) else f"{os.fspath(study)}: "
        raise InputError(f"{named}{error}") from None
