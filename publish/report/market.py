"""A market run as one page in the report's style, with its two charts."""

from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from model.calendar import Floats
from model.market.counterfactual import HELD_FIXED
from publish.formatting import market as formatting
from publish.report import palette, template
from publish.report.canvas import chart, sheet
from publish.report.grid import Grid
from publish.tables.market import MarketRun


def render_market(run: MarketRun) -> str:
    return template("market.html").render(
        run=run,
        start=run.shown.row["start"].astimezone(ZoneInfo(run.about["timezone"])),
        curves=curves(run),
        by_hour=by_hour(run),
        formatting=formatting,
        Grid=Grid,
        palette=palette,
        held_fixed=HELD_FIXED,
    )


def _draw_curve(axes: Axes, price: Floats, mw: Floats, rises: bool, colour: str) -> None:
    order = np.argsort(price if rises else -price, kind="stable")
    axes.stairs(
        price[order], np.r_[0, mw[order].cumsum()], baseline=None, color=colour, linewidth=1.3
    )


@chart
def curves(run: MarketRun) -> Figure:
    """The whole curves, and beside them the part around the crossings."""
    row, before, after = run.shown.row, run.shown.before, run.shown.after
    per_hour = 60 / row["minutes"]
    prices = np.array([row["price_per_mwh"], row["new_price_per_mwh"]])
    volumes = per_hour * np.array([row["volume_mwh"], row["new_volume_mwh"]])
    new_price = np.r_[after.price[after.is_offer], run.shown.at_price]
    new_mw = np.r_[after.mw[after.is_offer], per_hour * row["added_mwh"]]
    figure = sheet(3.4, top_inches=0.28)
    figure.subplots_adjust(wspace=0.16)
    whole, near = figure.subplots(1, 2)
    for axes in (whole, near):
        if run.about["change"]:
            _draw_curve(axes, new_price, new_mw, True, palette.LOSS)
            axes.plot(volumes[1], prices[1], "o", color=palette.LOSS, zorder=3)
        for is_offer, colour in ((True, palette.INK), (False, palette.BATTERY)):
            side = before[before.is_offer == is_offer]
            _draw_curve(axes, side.price, side.mw, is_offer, colour)
        axes.plot(volumes[0], prices[0], "o", color=palette.INK, zorder=3)
        axes.set(xlabel="Cumulative MW")
    reach = max(0.2 * volumes.max(), np.ptp(volumes), 1.0)
    rise = max(0.5 * abs(prices).max(), np.ptp(prices) / 2, 10.0)
    whole.set(title="Whole curves", ylabel=formatting.label(run, "price_per_mwh").heading)
    near.set(
        title="Where they cross",
        xlim=(max(volumes.min() - reach, 0), volumes.max() + reach),
        ylim=(prices.min() - rise, prices.max() + rise),
    )
    for axes in (whole, near):
        axes.locator_params(axis="x", nbins=5)
    return figure


def hourly_means(run: MarketRun) -> pl.DataFrame:
    """The home zone's prices by local hour, for all 24."""
    hour = pl.col("start").dt.convert_time_zone(run.about["timezone"]).dt.hour().cast(pl.Int64)
    minutes = pl.col("minutes")
    mean = (pl.col("^.*price_per_mwh$") * minutes).sum() / minutes.sum()
    means = run.periods.filter("is_home").group_by(hour=hour).agg(mean)
    return pl.DataFrame({"hour": range(24)}).join(means, "hour", "left").sort("hour")


@chart
def by_hour(run: MarketRun) -> Figure:
    means, edges = hourly_means(run), np.arange(25)
    base, new, low, high = (
        means[f"{prefix}price_per_mwh"].to_numpy() for prefix in ("", "new_", "low_", "high_")
    )
    heights = [3, 2] if run.about["change"] else [3]
    figure = sheet(0.7 + 0.6 * sum(heights))
    level, *below = figure.subplots(
        len(heights), sharex=True, squeeze=False, height_ratios=heights
    ).ravel()
    for change in below:
        level.stairs(new, edges, baseline=None, color=palette.LOSS, linewidth=1.3)
        change.bar(edges[:-1] + 0.5, new - base, width=0.75, color=palette.PALE)
        change.vlines(edges[:-1] + 0.5, low - base, high - base, color=palette.GAIN)
        change.axhline(0, color=palette.MUTED, linewidth=0.8)
        change.set(ylabel="Change")
    level.stairs(base, edges, baseline=None, color=palette.INK, linewidth=1.3)
    level.set(
        ylabel=formatting.label(run, "price_per_mwh").heading, xlim=(0, 24), xticks=edges[::3]
    )
    figure.axes[-1].set(xlabel=f"Hour of the day, {run.about['timezone']}")
    figure.align_ylabels()
    return figure
