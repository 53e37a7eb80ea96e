"""The `market` command."""

import json
import math
import re
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from model.errors import InputError
from pvmix import _api, _show

if TYPE_CHECKING:
    from publish.tables.market import MarketRun

# Far beyond any market, and well within what its sums can hold.
MOST_MW = 1e7


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def market(
    curves: Annotated[
        list[str],
        typer.Argument(
            metavar="CURVES...", help="OMIE's files, zips, folders, or tables of steps."
        ),
    ],
    prices: Annotated[list[str] | None, _option("FILE", "The published prices.")] = None,
    units: Annotated[list[str] | None, _option("FILE", "Each unit's technology.")] = None,
    add_mw: Annotated[float, _option("MW", "Add an offer of this size.")] = 0.0,
    at_price: Annotated[float, _option("P", "Its price per MWh.")] = 0.0,
    profile: Annotated[str | None, _option("FILE", "Its kW per kW. Default: flat.")] = None,
    profile_column: Annotated[str | None, _option("NAME", "The profile's column.")] = None,
    remove: Annotated[list[str] | None, _option("TECHNOLOGY", "Such as coal. Repeatable.")] = None,
    remove_unit: Annotated[list[str] | None, _option("CODE", "Repeatable.")] = None,
    co2: Annotated[list[str] | None, _option("TECHNOLOGY=T", "Tonnes a MWh. Repeatable.")] = None,
    zone: Annotated[str | None, _option("NAME", "Takes the added offer. OMIE's: ES.")] = None,
    timezone: Annotated[str | None, _option("ZONE", "Of stamps without an offset.")] = None,
    report: Annotated[Path | None, _option("FILE", "Write the charts as an HTML page.")] = None,
    period: Annotated[str | None, _option("TIME", "Whose curves to draw, in local time.")] = None,
    lake: Annotated[str, _option("DIR", "Where data and results go.")] = _api.DEFAULT_LAKE,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Clear a day-ahead market's curves again, with offers removed or added."""
    from flows.market import Request, clear_market
    from publish.lake.lake import Lake
    from pvmix._progress import shown

    removes = bool(remove or remove_unit)
    _check(add_mw, at_price, bool(profile), bool(profile_column), removes)
    request = Request(
        curves=curves,
        prices=prices or [],
        units=units or [],
        remove=remove or [],
        remove_units=remove_unit or [],
        co2_t_per_mwh=dict(map(_factor, co2 or [])),
        add_mw=add_mw,
        at_price=at_price,
        profile=profile,
        profile_column=profile_column,
        zone=zone,
        timezone=timezone and _timezone(timezone),
    )
    store = Lake(_api.lake_root(lake))
    try:
        with shown():
            run = clear_market(store, request, _time(period) if period else None)
    except InputError as error:
        # The readers speak of a study's keys, and here there is no study.
        message = re.sub(r" or the study's `site.timezone`", "", str(error))
        raise InputError(re.sub(r"`(timezone|zone)`", r"--\1", message)) from None
    page = None
    if report or period:
        from publish.report.market import render_market
        from pvmix._deliver import report_folder, write

        path = report or report_folder(store) / f"{run.about['run_id']}.html"
        page = str(write(path, render_market(run).encode()))
    if as_json:
        print(json.dumps(_document(run) | {"report": page}, indent=2, allow_nan=False))
    else:
        _show_run(run)
        _show.say(f"Run {run.about['run_id']} is in {store.root}", "dim")
        if page:
            _show.say(f"Wrote {page}")


def _check(mw: float, at_price: float, has_profile: bool, has_column: bool, removes: bool) -> None:
    if not 0 <= mw <= MOST_MW:
        raise InputError(f"--add-mw {mw:g}: give from 0 to {MOST_MW:,.0f} MW")
    if not math.isfinite(at_price):
        raise InputError(f"--at-price {at_price}: give a price per MWh")
    if (at_price or has_profile) and not (mw or removes):
        raise InputError("--at-price and --profile describe new supply; give --add-mw too")
    if has_column and not has_profile:
        raise InputError("--profile-column names a column of --profile; give that too")


def _factor(item: str) -> tuple[str, float]:
    name, _, text = item.rpartition("=")
    try:
        if name and 0 <= float(text) <= 5:
            return name, float(text)
    except ValueError:
        pass
    raise InputError(f"--co2 {item}: write a technology and its tonnes a MWh, such as coal=0.95")


def _timezone(name: str) -> str:
    from model.study.base import check_zone

    try:
        return check_zone(name)
    except ValueError as error:
        raise InputError(f"--timezone: {error}") from None


def _time(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"--period {text}: write a time such as '2024-02-01 13:00'") from None


def _document(run: "MarketRun") -> dict[str, Any]:
    import polars as pl

    from model.market.counterfactual import HELD_FIXED

    left_out = ("finished_at", "options", "inputs")
    periods = run.periods.drop("is_home").with_columns(pl.col("start").dt.strftime("%FT%TZ"))
    return {key: value for key, value in run.about.items() if key not in left_out} | {
        "held_fixed": HELD_FIXED,
        "total": run.total,
        "years": run.years.to_dicts(),
        "months": run.months.to_dicts(),
        "periods": periods.to_dicts(),
    }


def _show_run(run: "MarketRun") -> None:
    from model.market.counterfactual import HELD_FIXED
    from publish.formatting import market as formatting

    _show.say(formatting.finding(run), "bold green")
    _show.say(formatting.scope(run))
    tables = formatting.comparison(run), (["Result", ""], formatting.figures(run))
    for head, rows in (*tables, formatting.by_month(run)):
        if rows:
            _show.table(head, rows)
    _show.say()
    _show.say(formatting.FLOWS_NOTE, "dim")
    if run.about["change"]:
        _show.say(HELD_FIXED, "dim")
    _show.show_warnings(run.about["warnings"])
