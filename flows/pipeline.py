"""The one pipeline. It calls its steps through `Steps`, which Prefect swaps for its own flows."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from flows import progress
from flows.provenance import fingerprint, package_versions
from flows.steps import prices, profiles
from flows.steps.optimise import Order, solve_batch
from flows.steps.raw import RawResource, ingest_resource
from model.advice import study_warnings
from model.study import Case, Study
from publish.lake import Lake
from publish.registry import FORMAT_VERSION
from publish.staging import new_run

MOST_CASES_IN_A_BATCH = 20


def solve_batches(lake_root: str, run_id: str, batches: list[str]) -> None:
    for batch in progress.track(batches, "Optimising"):
        solve_batch(lake_root, run_id, batch)


@dataclass(frozen=True)
class Steps:
    ingest: Callable[[Study, str], RawResource] = ingest_resource
    p50: Callable[[Study, RawResource, str], profiles.Profiles] = profiles.build_profiles
    price: Callable[[Study, profiles.Profiles, str], dict[str, prices.PriceSeries]] = (
        prices.build_prices
    )
    optimise: Callable[[str, str, list[str]], None] = solve_batches


DIRECT = Steps()


def prepare(
    cases: Sequence[Case],
    lake_root: str,
    design_mw: dict[str, float] | None = None,
    steps: Steps = DIRECT,
) -> list[Order]:
    """Curate every case's data, once for all the cases that share it."""
    profile_sets, price_sets, orders = {}, {}, []
    for case_id, case in enumerate(cases):
        study = case.study
        if (profile_key := fingerprint(profiles.depends_on(study))) not in profile_sets:
            progress.report("Weather", 0, 1)
            raw = steps.ingest(study, lake_root)
            progress.report("Weather", 1, 1)
            profile_sets[profile_key] = steps.p50(study, raw, lake_root)
        shapes = profile_sets[profile_key]
        if (price_key := fingerprint(prices.depends_on(study, shapes))) not in price_sets:
            price_sets[price_key] = steps.price(study, shapes, lake_root)
        orders.append(
            Order(
                case_id=case_id,
                parameters=case.parameters,
                study=study,
                warnings=[*case.warnings, *study_warnings(study)],
                profiles=shapes,
                prices=price_sets[price_key],
                is_alone=len(cases) == 1,
                design_mw=design_mw,
            )
        )
    return orders


def run_study(
    cases: Sequence[Case],
    lake_root: str,
    design_mw: dict[str, float] | None = None,
    steps: Steps = DIRECT,
) -> str:
    """Run every case into the lake, and return the run's id."""
    started_at = datetime.now(UTC)
    orders = prepare(cases, lake_root, design_mw, steps)
    size = min(MOST_CASES_IN_A_BATCH, 1 + len(orders) // 16)
    batches = {f"{at:06}": orders[at : at + size] for at in range(0, len(orders), size)}
    study = cases[0].study
    with new_run(Lake(lake_root)) as staging:
        for name, batch in batches.items():
            staging.put(f"orders/{name}", [o.model_dump(mode="json", by_alias=True) for o in batch])
        steps.optimise(lake_root, staging.run_id, list(batches))
        staging.commit(
            {
                "study": study.name,
                "run_id": staging.run_id,
                "command": "run" if design_mw is None else "evaluate",
                "started_at": started_at,
                "finished_at": datetime.now(UTC),
                "case_count": len(cases),
                "currency": study.currency,
                "description": study.description,
                "fingerprint": fingerprint(orders),
                "package_versions": json.dumps(package_versions()),
                "format_version": FORMAT_VERSION,
            }
        )
        return staging.run_id


def check_cases(cases: Sequence[Case], lake_root: str) -> list[str]:
    """Read every file that the cases name, download nothing, and return the warnings."""
    said, seen = [], set()
    for case in cases:
        study = case.study
        said += [*case.warnings, *study_warnings(study)]
        if (key := fingerprint(prices.depends_on(study, None))) not in seen:
            seen.add(key)
            built = prices.build_prices(study, None, lake_root)
            said += [warning for series in built.values() for warning in series.warnings]
        if study.resource.pvgis:
            own = {name: c for name, c in study.configurations.items() if c.profile_files}
            study = study.changed("configurations", to=own)
        if study.configurations and (key := fingerprint(profiles.depends_on(study))) not in seen:
            seen.add(key)
            raw = ingest_resource(study, lake_root)
            said += profiles.build_profiles(study, raw, lake_root).warnings
    return list(dict.fromkeys(said))
