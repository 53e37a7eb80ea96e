"""The one pipeline. It calls its steps through `Steps`, which Prefect swaps for its own flows."""

import json
import logging
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from flows.provenance import fingerprint, package_versions
from flows.steps import export_limit, land, load, prices, profiles, wind
from flows.steps.orders import Inputs, Order
from flows.steps.profiles import Profiles
from flows.steps.raw import RawResource, Series, ingest_resource
from flows.workers import solve_batches
from model import progress
from model.advice import case_warnings
from model.errors import InputError
from model.study import Case, Study
from publish.lake.lake import Lake
from publish.lake.staging import open_run
from publish.schema.registry import FORMAT_VERSION

MOST_CASES_IN_A_BATCH = 20


@dataclass(frozen=True)
class Steps:
    ingest: Callable[[Study, str], RawResource] = ingest_resource
    p50: Callable[[Study, RawResource, str], Profiles] = profiles.build_profiles
    price: Callable[[Study, Profiles, str], dict[str, Series]] = prices.build_prices
    load_year: Callable[[Study, str], Series | None] = load.build_load
    wind_farms: Callable[[Study, Profiles | None, str], dict[str, Series]] = wind.build_wind
    export_share: Callable[[Study, str], Series | None] = export_limit.build_export_limit
    outlines: Callable[[Study, str], Series | None] = land.build_land
    optimise: Callable[[str, str, list[str], int | None], None] = solve_batches


DIRECT = Steps()


class Curator:
    """Does each step once for all the cases that share it. A failure is shared too."""

    def __init__(self, lake_root: str, steps: Steps) -> None:
        self._root, self._steps = lake_root, steps
        self._done: dict[str, Any] = {}

    def forget_failures(self) -> None:
        """The user may have mended a file since."""
        self._done = {k: done for k, done in self._done.items() if not isinstance(done, Exception)}

    def keep_only(self, datasets: Collection[str]) -> None:
        """For a lake from which all other curated data has been removed."""

        def is_whole(done: Any) -> bool:
            parts = done.values() if isinstance(done, dict) else [done]
            return all(getattr(part, "dataset", None) in datasets for part in parts)

        self._done = {key: done for key, done in self._done.items() if is_whole(done)}

    def profiles(self, study: Study) -> Profiles:
        return self._once(profiles.depends_on(study), lambda: self._profiles(study))

    def inputs(self, study: Study) -> Inputs:
        # First, so that a fault in an outline shows before any weather is downloaded.
        grounds = self.land(study)
        shapes = self.profiles(study)
        needs = prices.depends_on(study, shapes)
        series = self._once(needs, lambda: self._steps.price(study, shapes, self._root))
        year = None
        if study.load:
            year = self._once(
                load.depends_on(study), lambda: self._steps.load_year(study, self._root)
            )
        farms, limit = self.wind(study, shapes), self.export_limit(study)
        return Inputs(
            profiles=shapes, prices=series, load=year, wind=farms, export_limit=limit, land=grounds
        )

    def wind(self, study: Study, shapes: Profiles | None) -> dict[str, Series]:
        if not study.wind:
            return {}
        needs = wind.depends_on(study, shapes)
        return self._once(needs, lambda: self._steps.wind_farms(study, shapes, self._root))

    def export_limit(self, study: Study) -> Series | None:
        if not study.limits.export:
            return None
        needs = export_limit.depends_on(study)
        return self._once(needs, lambda: self._steps.export_share(study, self._root))

    def land(self, study: Study) -> Series | None:
        if not study.limits.outlines:
            return None
        return self._once(land.depends_on(study), lambda: self._steps.outlines(study, self._root))

    def _profiles(self, study: Study) -> Profiles:
        progress.report("Weather", 0, 1)
        raw = self._steps.ingest(study, self._root)
        progress.report("Weather", 1, 1)
        return self._steps.p50(study, raw, self._root)

    def _once(self, needs: object, step: Callable[[], Any]) -> Any:
        if (key := fingerprint(needs)) not in self._done:
            try:
                self._done[key] = step()
            except (InputError, RuntimeError) as error:
                self._done[key] = error
        if isinstance(self._done[key], Exception):
            raise self._done[key]
        return self._done[key]


def prepare(
    cases: Sequence[Case],
    lake_root: str,
    design_mw: dict[str, float] | None = None,
    steps: Steps = DIRECT,
) -> list[Order]:
    """Curate every case's data. It is an error only if no case's can be had."""
    return orders_of(cases, Curator(lake_root, steps), design_mw)


def orders_of(
    cases: Sequence[Case], curator: Curator, design_mw: dict[str, float] | None
) -> list[Order]:
    orders, errors = [], []
    for case_id, case in enumerate(cases):
        try:
            inputs: Inputs | str = curator.inputs(case.study)
        except (InputError, RuntimeError) as error:
            inputs = str(error)
            errors.append(error)
        shape_years = None if isinstance(inputs, str) else inputs.profiles.shape_years
        advised = replace(case, warnings=case_warnings(case, cases[0], shape_years))
        is_alone = len(cases) == 1
        orders.append(
            Order(
                case_id=case_id, case=advised, inputs=inputs, is_alone=is_alone, design_mw=design_mw
            )
        )
    if len(errors) == len(cases):
        raise errors[0]
    return orders


def fingerprint_of(orders: Sequence[Order]) -> str:
    return fingerprint([fingerprint(order) for order in orders])


def run_orders(
    orders: Sequence[Order], lake_root: str, workers: int | None = None, steps: Steps = DIRECT
) -> str:
    """Solve every order into the lake, or resume an interrupted run of them. Returns its id."""
    # Batches share cuts. They depend on nothing but the study, so neither do the results.
    size = min(MOST_CASES_IN_A_BATCH, 1 + len(orders) // 16)
    batches = {f"{at:06}": orders[at : at + size] for at in range(0, len(orders), size)}
    inputs_id = fingerprint_of(orders)
    with open_run(Lake(lake_root), inputs_id) as staging:
        if done := staging.finished_cases:
            logging.getLogger("pvmix").warning(
                "Resuming run %s: %d of %d cases are finished.", staging.run_id, done, len(orders)
            )
        for name, batch in batches.items():
            staging.put(f"orders/{name}", [o.model_dump(mode="json", by_alias=True) for o in batch])
        steps.optimise(lake_root, staging.run_id, list(batches), workers)
        staging.commit(run_row(orders, staging.run_id, staging.started_at, inputs_id))
        return staging.run_id


def run_row(
    orders: Sequence[Order], run_id: str, started_at: datetime, inputs_id: str
) -> dict[str, Any]:
    study = orders[0].case.study
    return {
        "study": study.name,
        "run_id": run_id,
        "command": "run" if orders[0].design_mw is None else "evaluate",
        "started_at": started_at,
        "finished_at": datetime.now(UTC),
        "case_count": len(orders),
        "currency": study.currency,
        "description": study.description,
        "fingerprint": inputs_id,
        "package_versions": json.dumps(package_versions()),
        "format_version": FORMAT_VERSION,
    }


def check_cases(cases: Sequence[Case], lake_root: str) -> list[str]:
    """Read every file that the cases name, download nothing, and return the warnings."""
    warnings: list[str] = []
    seen, curator = set(), Curator(lake_root, DIRECT)
    for case in cases:
        study = case.study
        warnings += case_warnings(case, cases[0])
        # A capture rate can be tried only on power that needs no download.
        shapes = None if study.resource.pvgis else curator.profiles(study)
        if (key := fingerprint(prices.depends_on(study, shapes))) not in seen:
            seen.add(key)
            built = prices.build_prices(study, shapes, lake_root)
            warnings += [warning for series in built.values() for warning in series.warnings]
        if (key := fingerprint(load.depends_on(study))) not in seen:
            seen.add(key)
            warnings += year.warnings if (year := load.build_load(study, lake_root)) else []
        others = curator.export_limit(study), curator.land(study)
        for series in (*curator.wind(study, shapes).values(), *others):
            warnings += series.warnings if series else []
        if study.resource.pvgis:
            from ingest.pvgis import check_requests

            check_requests(study)
            own = {name: c for name, c in study.configurations.items() if c.profile_files}
            study = study.changed("configurations", to=own)
        if study.configurations:
            warnings += curator.profiles(study).warnings
    return list(dict.fromkeys(warnings))
