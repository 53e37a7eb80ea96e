"""`pvmix market`: from curve files to the lake's market tables."""

import json
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from flows.steps.curves import Auctions, CuratedCurves, archive_each
from flows.steps.raw import archive_files, sources_of
from ingest.market.fleet import Fleet
from ingest.market.series import Profile
from model.calendar import Floats
from model.errors import InputError
from model.market.clearing import Book, Curves, Ladder
from model.market.counterfactual import Counterfactual, restoring_mw
from publish.formatting.market import change_in_words
from publish.lake.lake import Lake
from publish.lake.staging import new_run_id
from publish.schema.registry import TABLES
from publish.tables.market import MarketRun, PeriodCurves, period_rows, total_rows

FEW_DAYS = (
    "over less than a month, the MW that restore the mean price hinge on a few steps, maybe in "
    "other hours than those of the removal; give more days before you rely on them"
)


@dataclass(frozen=True)
class Request:
    """The command's options."""

    curves: list[str]
    prices: list[str]
    units: list[str]
    remove: list[str]
    remove_units: list[str]
    co2_t_per_mwh: dict[str, float]
    add_mw: float
    at_price: float
    profile: str | None
    profile_column: str | None
    zone: str | None
    timezone: str | None


def clear_market(lake: Lake, request: Request, shown: datetime | None = None) -> MarketRun:
    """`shown` is a time in the period to draw. Default: the one whose price changes most."""
    clearing = _Clearing(lake, request)
    curves, fleet = clearing.curves, clearing.fleet
    parts, ladders, shapes = [], [], []
    for auctions in curves:
        case = clearing.case(auctions)
        parts.append(period_rows(auctions.periods, case))
        if fleet.removes:
            ladders.append(case.after.ladder)
            shapes.append(clearing.shape(auctions))
    periods, restoring, warnings = pl.concat(parts), None, list[str]()
    if fleet.removes:
        weight = (periods["is_home"] * periods["minutes"]).to_numpy() / 60
        base, shape = periods["price_per_mwh"].to_numpy(), np.concatenate(shapes)
        restoring = restoring_mw(Ladder.joined(ladders), base, weight, shape, request.at_price)
        warnings += [FEW_DAYS] if restoring and weight.sum() < 24 * 28 else []
    periods = periods.sort("start", "zone")
    removed = [*fleet.technologies, *fleet.units]
    about = {
        "run_id": new_run_id(),
        "finished_at": datetime.now(UTC),
        "change": change_in_words(removed, request.add_mw, request.at_price, bool(request.profile)),
        "zone": curves.zone,
        "timezone": curves.timezone,
        "currency": curves.currency or None,
        "restoring_mw": restoring,
        "unclassified_share": fleet.unclassified_share,
        "options": asdict(request) | {"co2_t_per_mwh": fleet.co2_t_per_mwh},
        "inputs": {file.name: file.key for file in clearing.files},
        "warnings": curves.warnings + fleet.checked() + clearing.warnings + warnings,
    }
    totals = total_rows(periods, curves.timezone)
    run = MarketRun(about, periods, totals, clearing.period_curves(periods, shown))
    _store(lake, run)
    return run


class _Clearing:
    def __init__(self, lake: Lake, request: Request) -> None:
        self._request, self._profile = request, None
        units = [file for each in request.units for file in archive_files(lake, [each])]
        prices = archive_files(lake, request.prices)
        profile = archive_files(lake, [request.profile] if request.profile else [])
        self.fleet = Fleet(
            sources_of(lake, units), request.remove, request.remove_units, request.co2_t_per_mwh
        )
        curves = archive_each(lake, request.curves)
        self.files = curves + prices + units + profile
        self.curves = CuratedCurves(lake, curves, prices, request.zone, request.timezone)
        if profile:
            sources = sources_of(lake, profile)
            self._profile = Profile(sources, request.profile_column, request.timezone)
        self.warnings = self._profile.warnings if self._profile else []

    def shape(self, auctions: Auctions) -> Floats:
        """The MW that each added MW offers in each period."""
        is_home = auctions.periods["is_home"].to_numpy()
        return is_home * (self._profile.of(auctions.periods) if self._profile else 1.0)

    def case(self, auctions: Auctions) -> Counterfactual:
        return Counterfactual(
            auctions.steps,
            auctions.base_price,
            *self.fleet.marks(auctions.name, auctions.owners, auctions.steps),
            self._request.add_mw * self.shape(auctions),
            self._request.at_price,
        )

    def period_curves(self, periods: pl.DataFrame, when: datetime | None) -> PeriodCurves:
        """`periods` are in the order of the curves' own."""
        home = periods.with_columns(self.curves.periods["dataset"]).filter("is_home")
        if when is None:
            change = (home["new_price_per_mwh"] - home["price_per_mwh"]).abs()
            row = home.row(change.arg_max() or 0, named=True)
        else:
            row = _period_at(home, when, self.curves.timezone)
        auctions = self.curves.read(row["dataset"])
        own = auctions.periods.with_row_index()
        at = own.filter(start=int(row["start"].timestamp()) // 60, zone=row["zone"])["index"][0]
        case = self.case(auctions)

        def book(curves: Curves) -> Book:
            return replace(curves.book, price=curves.merit_price)[curves.book.period == at]

        return PeriodCurves(row, book(case.before), book(case.after), self._request.at_price)


def _period_at(periods: pl.DataFrame, when: datetime, timezone: str) -> dict:
    zone = ZoneInfo(timezone)
    instant = (when if when.tzinfo else when.replace(tzinfo=zone)).astimezone(UTC)
    end = pl.col("start") + pl.duration(minutes="minutes")
    found = periods.filter(pl.col("start") <= instant, end > instant)
    if found.is_empty():
        first, last = (f"{periods['start'][at].astimezone(zone):%F %H:%M}" for at in (0, -1))
        raise InputError(
            f"--period {when:%F %H:%M}: the curves lack it; choose one from {first} to {last}, "
            f"in {timezone}"
        )
    return found.row(0, named=True)


def _store(lake: Lake, run: MarketRun) -> None:
    about, run_id = run.about, run.about["run_id"]
    as_json = {key: json.dumps(about[key]) for key in ("options", "inputs", "warnings")}
    # The run's row goes last, so that its presence says that the others are whole.
    for name, frame in (
        ("market_periods", run.periods.drop("is_home")),
        ("market_totals", run.totals),
        ("market_runs", TABLES["market_runs"].from_rows([about | as_json])),
    ):
        lake.write(
            f"market/{name}/{run_id}.parquet", name, frame.with_columns(run_id=pl.lit(run_id))
        )
