"""The command line."""

import atexit
import gc
import io
import json
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import datetime
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from model.errors import EXPLAINED, InputError
from publish.lake.failures import disk_message
from pvmix import _api, _market, _show
from pvmix._regulation import regulation
from pvmix._run import Run

if TYPE_CHECKING:
    from publish.lake.lake import Lake

app = typer.Typer(
    help="Find the most valuable mix of solar layouts for a site, and prove it.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study's YAML file.")]
LakeDir = Annotated[str, typer.Option("--lake", metavar="DIR", help="Where data and results go.")]
# Accepted so that a script can pass the same flags to every command.
UnusedLake = Annotated[str, typer.Option("--lake", hidden=True)]
Sets = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a dotted study key. Repeatable."),
]
Workers = Annotated[
    int | None, typer.Option(help="Processes for the cases. Default: one per core.")
]
Dask = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask scheduler.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]


@app.command()
def demo(lake: LakeDir = _api.DEFAULT_LAKE, sets: Sets = None, as_json: AsJson = False) -> None:
    """Run a built-in, illustrative study. Needs no network."""
    from pvmix import _deliver

    study = str(files("configs") / "demo.yaml")
    with _progress():
        result = _api.run(study, lake=lake, overrides=_overrides(sets), prefect=False)
    path = _deliver.write_report(_lake(lake), result.run_id, None, None)
    _print_run(result, as_json, report=str(path))
    if not as_json:
        _show.say(f"Open the report: {path}", "bold")


@app.command()
def init(
    path: Annotated[Path, typer.Argument(help="The file to write.")] = Path("study.yaml"),
    latitude: Annotated[
        float | None, typer.Option("--latitude", "--lat", help="South is negative.")
    ] = None,
    longitude: Annotated[
        float | None, typer.Option("--longitude", "--lon", help="West is negative.")
    ] = None,
    land: Annotated[
        Path | None,
        typer.Option(
            "--land", "--parcel", metavar="FILE", help="An outline, in place of those two."
        ),
    ] = None,
    feature: Annotated[
        list[str] | None, typer.Option(help="A parcel in it. Repeatable. Default: all.")
    ] = None,
    poi_mw: Annotated[float | None, typer.Option(help="A solar farm's connection.")] = None,
    area_ha: Annotated[float | None, typer.Option(help="Land available.")] = None,
    yearly_kwh: Annotated[float | None, typer.Option(help="A site's own consumption.")] = None,
    area_m2: Annotated[float | None, typer.Option(help="That site's roof.")] = None,
    timezone: Annotated[str | None, typer.Option(help="Such as Europe/Madrid.")] = None,
    as_json: AsJson = False,
) -> None:
    """Write a commented starter study, for a solar farm or for a site behind its meter."""
    from pvmix._starter import write_starter

    place = {"latitude": latitude, "longitude": longitude, "timezone": timezone}
    sizes = {"poi_mw": poi_mw, "area_ha": area_ha, "yearly_kwh": yearly_kwh, "area_m2": area_m2}
    warnings = write_starter(path, place | sizes, land, feature or [])
    if as_json:
        _print_json({"path": str(path)} | ({"warnings": warnings} if land else {}))
    else:
        _show.show_warnings(warnings)
        _show.say(f"Wrote {path}. Put in your own prices and costs, then: pvmix run {path}")


@app.command()
def check(
    study: StudyFile,
    sets: Sets = None,
    as_json: AsJson = False,
    lake: UnusedLake = "",
) -> None:
    """Validate a study and its files, without solving, downloading or storing."""
    overrides = _overrides(sets)
    with _progress():
        warnings = _api.check(study, overrides=overrides)
    cases = _api.cases_of(study, overrides)
    if as_json:
        _print_json({"study": cases[0].study.name, "case_count": len(cases), "warnings": warnings})
    else:
        _show.show_warnings(warnings)
        _show.say(f"{study} is valid: {_show.count(len(cases), 'case')}.")


@app.command()
def run(
    study: StudyFile,
    lake: LakeDir = _api.DEFAULT_LAKE,
    sets: Sets = None,
    as_json: AsJson = False,
    prefect: Annotated[
        bool | None,
        typer.Option(help="Run through Prefect. Default: when a Prefect API is configured."),
    ] = None,
    workers: Workers = None,
    dask: Dask = None,
) -> None:
    """Find the best design for each case of a study, and store the results."""
    try:
        with _progress():
            result = _api.run(
                study,
                lake=lake,
                overrides=_overrides(sets),
                prefect=prefect,
                workers=workers,
                dask=dask,
            )
    except KeyboardInterrupt:
        _show.complain("interrupted. Finished cases are kept, and the same command resumes")
        raise
    _print_run(result, as_json)


@app.command()
def evaluate(
    study: StudyFile,
    design: Annotated[
        list[str], typer.Option(metavar="NAME=MW", help="What to build; one or more.")
    ],
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    battery_mw: Annotated[float | None, typer.Option(help="The battery's power.")] = None,
    battery_mwh: Annotated[float | None, typer.Option(help="The battery's energy.")] = None,
    lake: LakeDir = _api.DEFAULT_LAKE,
    sets: Sets = None,
    as_json: AsJson = False,
) -> None:
    """Value a design of your own."""
    design_mw = _design([*design, *(more or [])])
    with _progress():
        result = _api.evaluate(
            study,
            design_mw,
            battery_mw=battery_mw,
            battery_mwh=battery_mwh,
            lake=lake,
            overrides=_overrides(sets),
        )
    _print_run(result, as_json)


@app.command()
def profiles(
    study: StudyFile, lake: LakeDir = _api.DEFAULT_LAKE, sets: Sets = None, as_json: AsJson = False
) -> None:
    """Show the P50 yield of each configuration and wind farm."""
    with _progress():
        frame, warnings = _api.profiles_with_warnings(study, lake, _overrides(sets))
    if as_json:
        by_name = frame.rows_by_key("candidate", named=True, unique=True)
        _print_json({"configurations": by_name, "warnings": warnings})
    else:
        _show.show_profiles(frame)
        _show.show_warnings(warnings)


@app.command()
def compare(
    study: StudyFile,
    meter: Annotated[list[str], typer.Argument(metavar="METER...", help="The plant's output.")],
    design: Annotated[
        list[str], typer.Option(metavar="NAME=MW", help="The MWp that stand. Repeatable.")
    ],
    column: Annotated[list[str] | None, typer.Option(help="The output. Repeat it to add.")] = None,
    unit: Annotated[str | None, typer.Option(help="Such as kWh, kW or kW/kWp.")] = None,
    timezone: Annotated[str | None, typer.Option(help="Zone of stamps without offset.")] = None,
    stamps: Annotated[str | None, typer.Option(help="start or end of the interval.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark.")] = None,
    date_order: Annotated[str | None, typer.Option(help="day_first or month_first.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: LAKE/reports/meter.html.")
    ] = None,
    lake: LakeDir = _api.DEFAULT_LAKE,
    sets: Sets = None,
    as_json: AsJson = False,
) -> None:
    """Compare a study's output with a real plant's meter, hour by hour."""
    from pvmix import _compare

    options: dict[str, Any] = {
        "column": column,
        "unit": unit,
        "timezone": timezone,
        "stamps": stamps,
    }
    options |= {"decimal": decimal, "date_order": date_order}
    case = _api.cases_of(study, _overrides(sets))[0]
    with _progress():
        found, page = _compare.compared(case, _design(design), meter, options, _lake(lake), report)
    if as_json:
        _print_json(_compare.document(found) | {"report": str(page)})
    else:
        _compare.show(found, page)


@app.command()
def inspect(
    paths: Annotated[list[str], typer.Argument(metavar="FILE...", help="Read as one series.")],
    kind: Annotated[str | None, typer.Option(help="weather, wind, prices, load or land.")] = None,
    timezone: Annotated[str | None, typer.Option(help="Zone of stamps without offset.")] = None,
    column: Annotated[str | None, typer.Option(help="The column or series to read.")] = None,
    unit: Annotated[str | None, typer.Option(help="Such as per_kwh, Wh or kW.")] = None,
    stamps: Annotated[str | None, typer.Option(help="start or end of the interval.")] = None,
    clock: Annotated[str | None, typer.Option(help="elapsed or wall, for numbered hours.")] = None,
    year: Annotated[int | None, typer.Option(help="The year of undated rows.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark.")] = None,
    date_order: Annotated[str | None, typer.Option(help="day_first or month_first.")] = None,
    max_gap_hours: Annotated[float | None, typer.Option(help="The longest gap to fill.")] = None,
    profile_peak_kw: Annotated[float | None, typer.Option(help="A power file's kWp.")] = None,
    capacity_mw: Annotated[float | None, typer.Option(help="A metered wind farm's.")] = None,
    yearly_kwh: Annotated[float | None, typer.Option(help="Scale a load to this.")] = None,
    as_json: AsJson = False,
    lake: UnusedLake = "",
) -> None:
    """Show how a file of weather, prices, load or land is read. Options are a study's keys."""
    from ingest import inspection

    texts = {"timezone": timezone, "column": column, "unit": unit, "stamps": stamps}
    texts |= {"clock": clock, "decimal": decimal, "date_order": date_order}
    numbers = {"year": year, "max_gap_hours": max_gap_hours, "yearly_kwh": yearly_kwh}
    numbers |= {"profile_peak_kw": profile_peak_kw, "capacity_mw": capacity_mw}
    given = {key: value for key, value in (texts | numbers).items() if value is not None}
    summary = inspection.inspect(paths, kind, given)
    found = {
        key: f"{value:%Y-%m-%dT%H:%M:%SZ}" if isinstance(value, datetime) else value
        for key, value in asdict(summary).items()
    }
    if as_json:
        _print_json(found)
    else:
        _show.show_inspection(found)


app.command()(_market.market)


@app.command()
def report(
    run_id: Annotated[
        str | None, typer.Argument(help="Any part of it. Default: the latest.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Default: LAKE/reports/RUN_ID.html.")
    ] = None,
    workbook: Annotated[Path | None, typer.Option(help="Also write this Excel file.")] = None,
    plan: Annotated[
        list[Path] | None, typer.Option(help="Also write the plan: .kml, .kmz or .geojson.")
    ] = None,
    case: Annotated[
        int | None, typer.Option(help="The case to describe. Default: the first with a design.")
    ] = None,
    lake: LakeDir = _api.DEFAULT_LAKE,
    as_json: AsJson = False,
) -> None:
    """Write a stored run as one HTML file that opens offline, as a workbook and as a map."""
    from publish.lake.history import find_run
    from pvmix import _deliver

    if output and output.suffix.lower() == ".xlsx":
        output, workbook = None, output
    if workbook and workbook.suffix.lower() != ".xlsx":
        raise InputError(f"--workbook {workbook}: give a name that ends in .xlsx")
    for path in plan or ():
        if path.suffix.lower() not in (".kml", ".kmz", ".geojson", ".json"):
            raise InputError(f"--plan {path}: give a name that ends in .kml, .kmz or .geojson")
    store = _lake(lake)
    found = find_run(store, run_id)
    tables = _deliver.complete(store, found, case)
    plans = [str(_deliver.write_plan(tables, found, path, case)) for path in plan or ()]
    paths = {"report": str(_deliver.write_report(store, found, output, case, tables))}
    if workbook:
        paths["workbook"] = str(_deliver.write_workbook(store, found, workbook, case))
    if output and output.suffix.lower() == ".pdf":
        _show.show_warnings(
            [f"{output} is HTML; for a PDF, name it .html and print it from a browser"]
        )
    if as_json:
        _print_json({"run_id": found} | paths | ({"plans": plans} if plans else {}))
    else:
        _show.say("\n".join(f"Wrote {path}" for path in (*paths.values(), *plans)))


@app.command()
def runs(
    before: Annotated[str | None, typer.Argument(help="A run to compare from.")] = None,
    after: Annotated[str | None, typer.Argument(help="Default: the latest.")] = None,
    lake: LakeDir = _api.DEFAULT_LAKE,
    as_json: AsJson = False,
) -> None:
    """List the runs in the lake, or compare two. Any part of a run's id names it."""
    from publish.lake import history

    store = _lake(lake)
    if before:
        found = history.compare(store, *(history.find_run(store, run) for run in (before, after)))
    else:
        found = history.listing(store)
    if as_json:
        _print_json(found)
    elif before:
        _show.show_comparison(found)
    else:
        _show.show_runs(found)


@app.command()
def serve(
    study: StudyFile,
    cron: Annotated[str, typer.Option(help="When to run, such as '0 6 * * *'.")],
    timezone: Annotated[str | None, typer.Option(help="The schedule's. Default: UTC.")] = None,
    name: Annotated[
        str | None, typer.Option(help="The deployment's. Default: the study's.")
    ] = None,
    lake: LakeDir = _api.DEFAULT_LAKE,
    sets: Sets = None,
    workers: Workers = None,
    dask: Dask = None,
) -> None:
    """Run a study on a schedule through Prefect, whenever its inputs have changed."""
    from flows.settings import prefect_is_configured

    overrides = _overrides(sets)
    first = _api.cases_of(study, overrides)[0].study
    _api.check_cluster(workers, dask)
    if not prefect_is_configured():
        raise InputError(
            "a schedule needs a Prefect server: run `prefect server start`, and set "
            "PREFECT_API_URL=http://127.0.0.1:4200/api"
        )
    from flows import orchestrated

    parameters = {"study": str(study.resolve()), "lake": _api.lake_root(lake)}
    options = {"overrides": overrides, "workers": workers, "dask": dask}
    orchestrated.serve(name or first.name, cron, timezone, parameters | options)


@app.command("app")
def live_page(
    study: Annotated[Path | None, typer.Argument(help="Default: the demo.")] = None,
    port: Annotated[int, typer.Option(help="Default: any that is free.", show_default=False)] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
    lake: LakeDir = _api.DEFAULT_LAKE,
) -> None:
    """Open a page on this machine where the best design follows your sliders."""
    from pvmix._app.server import serve

    def say(address: str) -> None:
        print(f"Open {address}\nPress Ctrl-C to stop.", flush=True)

    serve(study, _lake(lake).root, port, browser, say)


app.command()(regulation)


def _lake(lake: str) -> "Lake":
    from publish.lake.lake import Lake

    root = _api.lake_root(lake)
    if "://" not in root and not Path(root).parent.is_dir():
        raise InputError(f"{root}: no such folder; check --lake, and that its drive is connected")
    return Lake(root)


def _overrides(sets: list[str] | None) -> dict[str, Any]:
    from ingest.study import parse_overrides

    return parse_overrides(sets or [])


def _design(items: list[str]) -> dict[str, float]:
    design_mw: dict[str, float] = {}
    for item in items:
        name, _, size = item.rpartition("=")
        if name in design_mw:
            raise InputError(f"--design names {name} twice; give it one size")
        try:
            design_mw[name] = float(size if name else "")
        except ValueError:
            raise InputError(f"--design {item}: write NAME=MW, such as south=42.5") from None
    return design_mw


@contextmanager
def _progress() -> Iterator[None]:
    from pvmix._progress import shown

    with shown():
        yield


def _print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def _print_run(result: Run, as_json: bool, **more: str) -> None:
    if as_json:
        _print_json(result.to_dict() | more)
    else:
        _show.show_run(result)
    if failed := int((result.cases["status"] == "failed").sum()):
        raise RuntimeError(f"{_show.count(failed, 'case')} failed; the others are in the lake")


def main() -> None:
    # Most objects come from imports and live to the end, so searching them for garbage is wasted:
    # search less often than after every 700 new ones, and not at all on the way out.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    # A name that the console's code page lacks must not cost the user a finished run's output.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    # Retries and resumed runs are told as they happen, and once, whatever Prefect does to logging.
    notices = logging.getLogger("pvmix")
    notices.handlers, notices.propagate = [logging.lastResort or logging.NullHandler()], False
    try:
        app()
    except EXPLAINED as error:
        _show.complain("\n".join([_message(error), *getattr(error, "__notes__", ())]))
        sys.exit(2 if isinstance(error, InputError) else 1)


def _message(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory; use fewer --workers, candidates or price scenarios"
    return disk_message(error) if isinstance(error, OSError) else str(error)
