"""The charts with a point or a bar for each calendar year."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from publish.report import palette, years
from publish.report.canvas import chart, money_scale, sheet
from publish.report.study_keys import capital
from publish.report.view import ReportView


def _by_year(*every: Axes) -> None:
    for axes in every:
        axes.xaxis.set_major_locator(
            MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
        )
        axes.margins(x=0.02)


def _line(axes: Axes, run: ReportView, rows: pl.DataFrame, key: str, colour: str) -> None:
    """A part year has only some seasons, so it is a ring beside the line."""
    is_part = pl.col("year").is_in(list(run.part_years))
    whole, part = rows.filter(~is_part), rows.filter(is_part)
    axes.plot(whole["year"], whole[key], "o-", color=colour, markersize=2)
    axes.plot(part["year"], part[key], "o", color=colour, mfc="white", markersize=4)


def _pair(height_inches: float) -> tuple[Figure, Axes, Axes]:
    figure = sheet(height_inches, top_inches=0.28)
    figure.subplots_adjust(wspace=0.2, bottom=0.28 / height_inches)
    left, right = figure.subplots(1, 2)
    _by_year(left, right)
    right.yaxis.set_major_formatter(PercentFormatter(1, decimals=0, symbol=" %"))
    return figure, left, right


def _single(height_inches: float) -> tuple[Figure, Axes]:
    figure = sheet(height_inches)
    figure.subplots_adjust(bottom=0.28 / height_inches)
    _by_year(axes := figure.subplots())
    return figure, axes


def stream_legend(run: ReportView) -> list[tuple[str, str, str]]:
    keys = [("area", colour, name) for name, colour, _ in years.streams(run)]
    return [*keys, ("dot", palette.INK, "Total")]


@chart
def revenue(run: ReportView) -> Figure:
    rows = years.running(run)
    divisor, unit = money_scale(max(map(abs, rows["revenue"])), run.currency)
    figure, axes = _single(2.1)
    above, below = np.zeros(len(rows)), np.zeros(len(rows))
    for _, colour, amounts in years.streams(run):
        height = np.array(amounts) / divisor
        axes.bar(rows["year"], height, 0.75, np.where(height < 0, below, above), color=colour)
        above, below = above + height.clip(0), below + height.clip(None, 0)
    axes.plot(rows["year"], rows["revenue"] / divisor, "o", color=palette.INK, mec="white", mew=0.7)
    axes.axhline(0, color=palette.MUTED, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(y=0.06)
    axes.set(ylabel=capital(unit))
    return figure


@chart
def energy(run: ReportView) -> Figure:
    rows = years.running(run)
    figure, bars, rates = _pair(2.1)
    divisor, unit = (1000, "GWh") if max(rows["deliverable_mwh"]) >= 2000 else (1, "MWh")
    bars.bar(rows["year"], rows["deliverable_mwh"] / divisor, 0.75, color=palette.LOSS)
    bars.bar(rows["year"], rows["sold_mwh"] / divisor, 0.75, color=palette.PALE)
    bars.set(title="Energy at the meter", ylabel=unit)
    _line(rates, run, rows, "capture_rate", palette.INK)
    _line(rates, run, rows, "performance_ratio", palette.BATTERY)
    has_ratio = rows["performance_ratio"].count() > 0
    rates.set(title="Capture rate" + " and performance ratio" * has_ratio)
    _not_too_close(rates)
    return figure


def _not_too_close(rates: Axes) -> None:
    """Keeps rounding from looking like a trend."""
    low, high = rates.get_ylim()
    rates.set_ylim(low - 0.03, high + 0.03)
    rates.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def forecasts(run: ReportView) -> list[tuple[str, str, str]]:
    """The legend of the price entries that the chart has room for."""
    names = run.own("price_years")["prices"].unique().sort()
    return [("line", colour, name) for name, colour in zip(names, palette.SERIES, strict=False)]


@chart
def prices(run: ReportView) -> Figure:
    figure, level, rates = _pair(1.9)
    for _, colour, name in forecasts(run):
        rows = run.own("price_years").filter(prices=name).sort("year")
        _line(level, run, rows, "baseload_per_mwh", colour)
        _line(rates, run, rows, "capture_rate", colour)
    low, high = level.get_ylim()
    level.set(
        title="Baseload", ylabel=f"{run.currency}/MWh", ylim=(min(low, 0), high + 0.05 * abs(high))
    )
    rates.set(title="Capture rate of the reference")
    _not_too_close(rates)
    return figure


@chart
def cover(run: ReportView) -> Figure:
    rows = years.running(run).drop_nulls("dscr")
    figure, axes = _single(1.9)
    # Runs from before `debt_sizing` asked for one cover in every year.
    asked = rows["target_dscr"].fill_null(run.study["finance"]["debt"]["dscr"] or np.nan)
    axes.plot(rows["year"], rows["dscr"], "o-", color=palette.INK, markersize=3)
    if run.case["sizing_min_dscr"] is not None:
        axes.plot(rows["year"], rows["lenders_dscr"], "o-", color=palette.SERIES[1], linewidth=3)
    axes.plot(rows["year"], asked, "--", color=palette.LOSS, linewidth=1.2)
    low, high = axes.get_ylim()
    # A last, small instalment can be covered many times, which would flatten every other year.
    high = min(high, 1.5 * float(np.quantile(rows["dscr"], 0.8, method="lower")))
    for year, dscr in rows.filter(rows["dscr"] > high + 0.1).select("year", "dscr").rows():
        axes.annotate(f"{dscr:.1f} ↑", (year, high + 0.1), ha="center", va="bottom")
    axes.set(ylabel="DSCR", ylim=(min(low, 1), high + 0.1))
    return figure
