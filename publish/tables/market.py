"""Between a market's arrays and the lake's tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from model.calendar import Floats
from model.market.book import Steps
from model.market.clearing import Book, Ladder, in_kw
from model.market.counterfactual import Counterfactual
from publish.lake.lake import Lake
from publish.schema.market import RESULT
from publish.schema.registry import TABLES

_PRICES = [column.name for column in RESULT if column.name.endswith("price_per_mwh")]
_AMOUNTS = [column.name for column in RESULT if "/" not in column.unit]
_MINUTE_US = 60_000_000

# The periods with their base prices, their ladder, and the file's notes.
YearOfCurves = tuple[pl.DataFrame, Ladder, dict[str, Any]]


def _as_time(minutes: str) -> pl.Expr:
    return (pl.col(minutes) * _MINUTE_US).cast(pl.Datetime("us", "UTC"))


def write_steps(lake: Lake, dataset: str, steps: pl.DataFrame, notes: Any) -> None:
    lake.write_curated("market_steps", dataset, steps.with_columns(_as_time("start")), notes)


def _periods_of(frame: pl.DataFrame, *keys: str) -> tuple[pl.DataFrame, np.ndarray]:
    """The first row of each period, with `start` in minutes; and how many rows each has."""
    is_first = pl.any_horizontal(pl.col(keys).ne_missing(pl.col(keys).shift()))
    firsts = frame.select(is_first.arg_true()).to_series().to_numpy().astype(np.int64)
    start = pl.col("start").dt.epoch("us") // _MINUTE_US
    periods = frame[firsts].with_columns(start, pl.col("minutes").cast(pl.Int64))
    return periods, np.diff(firsts, append=len(frame))


def read_steps(lake: Lake, dataset: str) -> tuple[pl.DataFrame, Steps, pl.DataFrame]:
    """A file's periods, its steps, and the `unit` and `technology` of each step."""
    frame, _ = lake.read_curated("market_steps", dataset, TABLES["market_steps"].schema.names()[1:])
    periods, counts = _periods_of(frame, "start", "zone")
    units = pl.Enum(frame["unit"].unique().drop_nulls())
    steps = Steps(
        period=np.arange(len(periods)).repeat(counts),
        is_offer=frame["is_offer"].to_numpy(),
        price=frame["price_per_mwh"].to_numpy(),
        offered_mw=frame["offered_mw"].to_numpy(),
        matched_mw=frame["matched_mw"].to_numpy(),
        is_complex=(frame["kind"] == "complex").to_numpy(),
        is_flow=(frame["kind"] == "flow").to_numpy(),
        unit=frame["unit"].cast(units).to_physical().cast(pl.Int64).fill_null(-1).to_numpy(),
    )
    return periods.select("start", "minutes", "zone"), steps, frame.select("unit", "technology")


def curve_rows(periods: pl.DataFrame, base_price: Floats, ladder: Ladder) -> pl.DataFrame:
    """Rows of `market_curves`, with the zone."""
    own = periods.with_columns(
        _as_time("start"), base_price_per_mwh=base_price, demand_mw=ladder.demand_kw / 1000
    )
    rows = own[np.arange(len(periods)).repeat(ladder.counts)]
    return rows.with_columns(price_per_mwh=ladder.price, mw=ladder.kw / 1000)


def read_curves(lake: Lake, dataset: str) -> YearOfCurves:
    names = TABLES["market_curves"].schema.names()[1:]
    frame, notes = lake.read_curated("market_curves", dataset, names)
    periods, counts = _periods_of(frame, "start")
    kw, demand_kw = in_kw(frame["mw"].to_numpy()), in_kw(periods["demand_mw"].to_numpy())
    return periods, Ladder(counts, frame["price_per_mwh"].to_numpy(), kw, demand_kw), notes


def period_rows(periods: pl.DataFrame, case: Counterfactual) -> pl.DataFrame:
    """Rows of `market_periods` without the run, beside any other column of `periods`."""
    hours, (low, high) = periods["minutes"].to_numpy() / 60, case.price_range()
    columns = {"low_price_per_mwh": low, "high_price_per_mwh": high}
    for prefix, outcome in (("", case.base), ("new_", case.new)):
        surpluses = {k: hours * v for k, v in outcome._asdict().items() if k.endswith("surplus")}
        own = {"price_per_mwh": outcome.price, "volume_mwh": hours * outcome.volume_mw}
        own |= surpluses | {"welfare": sum(surpluses.values())}
        columns |= {prefix + name: values for name, values in own.items()}
    return periods.with_columns(
        _as_time("start"),
        **columns,
        added_mwh=hours * case.added_mw,
        removed_mwh=hours * case.removed_mw,
        avoided_co2_t=hours * case.gross_co2_t_per_hour,
        net_avoided_co2_t=hours * case.net_co2_t_per_hour,
    ).with_columns(_abatement_cost())


def _abatement_cost() -> pl.Expr:
    lost, tonnes = pl.col("welfare") - pl.col("new_welfare"), pl.col("avoided_co2_t")
    # The gain from added supply would pass for a saving of the removal.
    return (
        pl.when(tonnes > 0, pl.col("added_mwh") == 0)
        .then(lost / tonnes)
        .alias("abatement_cost_per_t")
    )


def total_rows(periods: pl.DataFrame, timezone: str) -> pl.DataFrame:
    """Rows of `market_totals` without the run. `is_home` marks the periods of the run's zone."""
    local, is_home = pl.col("start").dt.convert_time_zone(timezone), pl.col("is_home")
    hours, added = is_home * pl.col("minutes") / 60, pl.col("added_mwh")
    change = (pl.col("new_price_per_mwh") - pl.col("price_per_mwh")).filter(is_home)
    captured = (added * pl.col("new_price_per_mwh")).sum() / added.sum()
    figures = [
        # Rounded, so that the order of a sum cannot tip a half cent one way and then the other.
        *(((pl.col(name) * hours).sum() / hours.sum()).round(9) for name in _PRICES),
        pl.col(_AMOUNTS).sum(),
        hours.sum().alias("hours"),
        change.min().alias("least_change_per_mwh"),
        change.max().alias("most_change_per_mwh"),
        captured.alias("captured_price_per_mwh"),
    ]
    dated = periods.with_columns(year=local.dt.year(), month=local.dt.month())
    spans = [dated.group_by(by).agg(figures).sort(by) for by in (["year", "month"], ["year"])]
    totals = pl.concat([*spans, dated.select(figures)], how="diagonal")
    return totals.fill_nan(None).with_columns(_abatement_cost())


@dataclass(frozen=True)
class PeriodCurves:
    """One period's books for a chart, in merit order. `row` is its row of `market_periods`."""

    row: dict[str, Any]
    before: Book
    after: Book
    at_price: float


@dataclass(frozen=True)
class MarketRun:
    # Its row of `market_runs`, with the JSON columns as they are before they are stored.
    about: dict[str, Any]
    # With `is_home`.
    periods: pl.DataFrame
    totals: pl.DataFrame
    shown: PeriodCurves

    @property
    def total(self) -> dict[str, Any]:
        return self.totals.row(-1, named=True)

    @property
    def months(self) -> pl.DataFrame:
        return self.totals.drop_nulls("month")

    @property
    def years(self) -> pl.DataFrame:
        return self.totals.drop_nulls("year").filter(pl.col("month").is_null())
