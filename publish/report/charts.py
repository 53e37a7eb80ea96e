"""The charts with axes. Legends are in the page, where long names can wrap."""

from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from publish.report import palette
from publish.report.canvas import chart, money_scale, sheet
from publish.report.view import ReportView

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
SEASONS = {3: "March", 6: "June", 9: "September", 12: "December"}
MOST_COLUMNS = 100
# Each key's shape, colour and name. One without a name is left out.
Legend = list[tuple[str, str, str]]
HOUR_LABEL = "Hour of the day, local standard time"


def _by_month(run: ReportView, column: str) -> np.ndarray:
    return run.own("typical_days").sort("month", "hour")[column].to_numpy().reshape(12, -1)


def _draw_power(axes: Axes, run: ReportView, month: int) -> None:
    day = run.own("typical_days").filter(month=month).sort("hour")
    day = day.with_columns(pl.col("^.*_mw$") * run.scale)
    edges = np.append(day["hour"], 24)
    if run.is_site:
        kept = day["generated_mw"] - day["curtailed_mw"]
        axes.stairs(day["generated_mw"], edges, fill=True, color=palette.LOSS)
        axes.stairs(kept, edges, fill=True, color=palette.SURPLUS)
        axes.stairs((kept - day["sold_mw"]).clip(0), edges, fill=True, color=palette.PALE)
    else:
        axes.stairs(day["sold_mw"] + day["curtailed_mw"], edges, fill=True, color=palette.LOSS)
        axes.stairs(day["sold_mw"], edges, fill=True, color=palette.PALE)
    if run.case["battery_mw"]:
        axes.stairs(day["discharged_mw"], edges, fill=True, color=palette.BATTERY)
        axes.stairs(-day["charged_mw"], edges, fill=True, color=palette.CHARGE)
    axes.stairs(day["generated_mw"], edges, color=palette.GAIN, linewidth=0.9)
    if run.is_site:
        axes.stairs(day["load_mw"], edges, baseline=None, color=palette.INK, linewidth=1.5)
    else:
        _draw_wind_and_limit(axes, run, month, edges)
    axes.set(title=SEASONS[month], xlim=(0, 24), xticks=[0, 6, 12, 18] if run.is_site else [])


def _draw_wind_and_limit(axes: Axes, run: ReportView, month: int, edges: np.ndarray) -> None:
    day = run.own("hybrid_days").filter(month=month).sort("hour")
    if run.has_wind and day["wind_mw"].count():
        axes.stairs(day["wind_mw"], edges, baseline=None, color=palette.WIND, linewidth=1.3)
    dashed: dict[str, Any] = {"color": palette.INK, "linestyle": "--", "linewidth": 1}
    if day["export_limit_mw"].count():
        axes.stairs(day["export_limit_mw"], edges, baseline=None, **dashed)
    elif poi_mw := run.study["limits"]["poi_mw"]:
        axes.axhline(poi_mw, **dashed)


def _draw_price(axes: Axes, run: ReportView, month: int) -> None:
    day = run.own("typical_days").filter(month=month).sort("hour")
    edges = np.append(day["hour"], 24)
    axes.stairs(day["price_per_mwh"], edges, baseline=None, color=palette.INK, linewidth=1.3)
    axes.axhline(0, color=palette.OTHER, linewidth=0.8)
    axes.set(xlim=(0, 24), xticks=[0, 6, 12, 18])


def days_legend(run: ReportView) -> Legend:
    is_curtailed = run.own("typical_days")["curtailed_mw"].to_numpy().max() > 1e-6
    has_battery, is_site = bool(run.case["battery_mw"]), run.is_site
    return [
        ("line", palette.INK, "Load" * is_site),
        ("line", palette.GAIN, "Generated"),
        ("line", palette.WIND, "Of which wind" * run.has_wind),
        ("area", palette.PALE, "Kept on site" if is_site else "Sold"),
        ("area", palette.SURPLUS, "Exported" * is_site),
        ("area", palette.LOSS, "Clipped or curtailed" * bool(is_curtailed or not is_site)),
        ("area", palette.BATTERY, "Discharged" * has_battery),
        ("area", palette.CHARGE, "Charged" * has_battery),
        (
            "dash",
            palette.INK,
            "Connection limit" * bool(run.study["limits"]["poi_mw"] and not is_site),
        ),
    ]


def cash_legend(run: ReportView) -> Legend:
    return [
        ("area", palette.PALE, "Net inflow"),
        ("area", palette.LOSS, "Net outflow"),
        ("line", palette.INK, "Discounted total"),
        ("dash", palette.GAIN, "Debt outstanding" * bool(run.case["debt"])),
    ]


@chart
def typical_days(run: ReportView) -> Figure:
    figure = sheet(2.7 if run.is_site else 3.2, top_inches=0.28)
    figure.subplots_adjust(wspace=0.12, hspace=0.14)
    heights = [1.0] if run.is_site else [2.2, 1]
    grid = figure.subplots(
        len(heights), len(SEASONS), sharey="row", squeeze=False, height_ratios=heights
    )
    for axes, month in zip(grid[0], SEASONS, strict=True):
        _draw_power(axes, run, month)
    grid[0, 0].set_ylabel(f"Power, {run.prefix}W")
    if not run.is_site:
        for axes, month in zip(grid[1], SEASONS, strict=True):
            _draw_price(axes, run, month)
        grid[1, 0].set_ylabel(f"Price, {run.currency}/MWh")
    figure.align_ylabels()
    figure.supxlabel(HOUR_LABEL, fontsize=9, color=palette.MUTED)
    return figure


@chart
def curtailment(run: ReportView) -> Figure:
    lost = run.scale * _by_month(run, "curtailed_mw")
    figure = sheet(2.4)
    axes, key = figure.subplots(1, 2, width_ratios=[45, 1])
    figure.subplots_adjust(right=0.91, wspace=0.05)
    shades = LinearSegmentedColormap.from_list("", ["#f6f7f8", "#e9b9a5", palette.LOSS, "#6b2519"])
    hours = np.linspace(0, 24, lost.shape[1] + 1)
    cells = axes.pcolormesh(hours, np.arange(13), lost, cmap=shades, vmin=0, antialiased=False)
    axes.set_yticks(np.arange(12) + 0.5, MONTHS)
    axes.set(xlabel=HOUR_LABEL, xticks=range(0, 25, 3), ylim=(12, 0))
    axes.grid(False)
    # Few enough steps for the scale to stay a vector drawing.
    steps = np.linspace(0, lost.max(), 25)
    ticks = MaxNLocator(5).tick_values(0, steps[-1])
    scale = figure.colorbar(cells, key, boundaries=steps, ticks=ticks[ticks <= steps[-1]])
    scale.set_label(f"Mean power lost, {run.prefix}W")
    key.set_frame_on(False)
    return figure


@chart
def cash_flows(run: ReportView) -> Figure:
    flows = run.own("cash_flows").sort("period")
    net, total = flows["net"].to_numpy(), flows["discounted_net"].to_numpy().cumsum()
    divisor, unit = money_scale(np.abs([net, total]).max(), run.currency)
    figure = sheet(2.3)
    axes = figure.subplots()
    colours = [palette.PALE if value >= 0 else palette.LOSS for value in net]
    # With a start in mid-year, the last CAPEX is paid that much before the first year's end.
    early = (13 - run.first_month) / 12 % 1
    when = flows["year"].to_numpy() - early * (flows["period"] <= 0).to_numpy()
    axes.bar(when, net / divisor, color=colours, width=0.75)
    axes.plot(when, total / divisor, color=palette.INK)
    if run.case["debt"]:
        owed = flows["debt_balance"] / divisor
        axes.plot(when, owed, color=palette.GAIN, linestyle="--")
    axes.axhline(0, color=palette.MUTED, linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel="End of year", ylabel=unit[0].upper() + unit[1:])
    return figure


@chart
def size_curve(run: ReportView) -> Figure:
    curve = run.own("size_curve").sort("total_mw")
    curve = curve.with_columns(size=pl.col("total_mw") * run.scale)
    divisor, unit = money_scale(np.abs(curve["npv"].to_numpy()).max(), run.currency)
    figure = sheet(2.1)
    axes = figure.subplots()
    if len(band := run.own("uncertainty_curve").sort("size_kw")):
        mean, reach = band["mean_npv"] / divisor, 2 * band["npv_deviation"] / divisor
        axes.fill_between(band["size_kw"], mean - reach, mean + reach, color=palette.CHARGE)
        axes.plot(band["size_kw"], mean, color=palette.BATTERY, linestyle="--", linewidth=1)
    axes.plot(curve["size"], curve["npv"] / divisor, color=palette.PALE)
    for is_within, fill in ((True, palette.GAIN), (False, "white")):
        points = curve.filter(is_within_limits=is_within)
        axes.plot(points["size"], points["npv"] / divisor, "o", color=palette.GAIN, mfc=fill)
    size = run.scale * run.case["total_mw"]
    axes.plot(size, run.case["npv"] / divisor, "D", color=palette.LOSS, ms=7)
    axes.set(xlabel=f"Size of the field, {run.prefix}Wp", ylabel=f"NPV, {unit}", ymargin=0.1)
    return figure


@chart
def many_cases(run: ReportView) -> Figure:
    """Cases by falling NPV. Where they outnumber the columns, a column is its cases' mean."""
    ranked = sorted(run.solved, key=lambda case: -case["npv"])
    sizes = pl.DataFrame([run.mw_by_colour(case) for case in ranked])
    edges = np.linspace(0, len(ranked), min(len(ranked), MOST_COLUMNS) + 1, dtype=int)
    means = np.add.reduceat(sizes.to_numpy(), edges[:-1]) / np.diff(edges)[:, None]
    figure = sheet(3.8)
    mix, value = figure.subplots(2, 1, sharex=True, height_ratios=[3, 2])
    for colour, top in reversed(list(zip(sizes.columns, means.cumsum(axis=1).T, strict=True))):
        if sizes[colour].sum():
            mix.stairs(run.scale * top, edges, fill=True, color=colour)
    npv = np.array([case["npv"] for case in ranked])
    divisor, unit = money_scale(np.abs(npv).max(), run.currency)
    value.stairs(npv / divisor, baseline=None, color=palette.INK, linewidth=1.3)
    mix.set(ylabel=f"Built, {run.prefix}Wp", xlim=(0, len(ranked)))
    value.set(xlabel="Cases with a design, from the highest NPV", ylabel=f"NPV, {unit}")
    value.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    figure.align_ylabels()
    return figure


@chart
def scenarios(run: ReportView) -> Figure:
    ranked = run.own("scenarios").filter(pl.col("probability") > 0).sort("npv")
    divisor, unit = money_scale(np.abs(ranked["npv"].to_numpy()).max(), run.currency)
    figure = sheet(2.0)
    axes = figure.subplots()
    # Levels without a fill, so that the axis can start near them and show their spread.
    edges = np.append(0, 100 * ranked["probability"].cum_sum())
    axes.hlines(ranked["npv"] / divisor, edges[:-1], edges[1:], color=palette.GAIN, linewidth=3)
    axes.margins(y=0.15)
    axes.axhline(run.case["npv"] / divisor, color=palette.INK, linestyle="--", linewidth=1)
    axes.set(xlabel="Cumulative probability, worst first, %", ylabel=f"NPV, {unit}", xlim=(0, 100))
    return figure


@chart
def frontier(run: ReportView) -> Figure:
    points = run.own("frontier").sort("weight").select("cvar", "mean").to_numpy()
    divisor, unit = money_scale(np.abs(points).max(), run.currency)
    figure = sheet(2.3)
    axes = figure.subplots()
    axes.plot(*points.T / divisor, "o-", color=palette.GAIN)
    axes.set(xlabel=f"CVaR, {unit}", ylabel=f"Mean, {unit}", ymargin=0.12)
    return figure
