"""The charts with axes. Legends are in the page, where long names can wrap."""

import numpy as np
import polars as pl
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from publish.report import palette
from publish.report.canvas import chart, money_scale, sheet
from publish.report.run_view import RunView

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
SEASONS = {3: "March", 6: "June", 9: "September", 12: "December"}
MOST_COLUMNS = 100
HOUR_LABEL = "Hour of the day, local standard time"


def _by_month(run: RunView, column: str) -> np.ndarray:
    return run.own("typical_days").sort("month", "hour")[column].to_numpy().reshape(12, -1)


@chart
def typical_days(run: RunView) -> Figure:
    figure = sheet(3.5, top_inches=0.28)
    figure.subplots_adjust(wspace=0.12, hspace=0.14)
    grid = figure.subplots(2, len(SEASONS), sharey="row", height_ratios=[2.2, 1])
    for (power, price), (month, name) in zip(grid.T, SEASONS.items(), strict=True):
        day = run.own("typical_days").filter(month=month).sort("hour")
        edges = np.append(day["hour"], 24)
        sold, discharged = day["sold_mw"].to_numpy(), day["discharged_mw"].to_numpy()
        power.stairs(sold + day["curtailed_mw"].to_numpy(), edges, fill=True, color=palette.LOSS)
        power.stairs(sold, edges, fill=True, color=palette.PALE)
        if run.case["battery_mw"]:
            power.stairs(discharged, edges, fill=True, color=palette.BATTERY)
            power.stairs(-day["charged_mw"], edges, fill=True, color=palette.CHARGE)
        power.stairs(day["generated_mw"], edges, color=palette.GAIN, linewidth=0.9)
        power.axhline(run.study["limits"]["poi_mw"], color=palette.INK, linestyle="--", linewidth=1)
        power.set(title=name, xlim=(0, 24), xticks=[])
        price.stairs(day["price_per_mwh"], edges, baseline=None, color=palette.INK, linewidth=1.3)
        price.axhline(0, color=palette.OTHER, linewidth=0.8)
        price.set(xlim=(0, 24), xticks=[0, 6, 12, 18])
    grid[0, 0].set_ylabel("Power, MW")
    grid[1, 0].set_ylabel(f"Price, {run.currency}/MWh")
    figure.align_ylabels()
    figure.supxlabel(HOUR_LABEL, fontsize=9, color=palette.MUTED)
    return figure


@chart
def curtailment(run: RunView) -> Figure:
    lost_mw = _by_month(run, "curtailed_mw")
    figure = sheet(2.8)
    axes, key = figure.subplots(1, 2, width_ratios=[45, 1])
    figure.subplots_adjust(right=0.91, wspace=0.05)
    shades = LinearSegmentedColormap.from_list("", ["#f6f7f8", "#e9b9a5", palette.LOSS, "#6b2519"])
    hours = np.linspace(0, 24, lost_mw.shape[1] + 1)
    cells = axes.pcolormesh(hours, np.arange(13), lost_mw, cmap=shades, vmin=0, antialiased=False)
    axes.set_yticks(np.arange(12) + 0.5, MONTHS)
    axes.set(xlabel=HOUR_LABEL, xticks=range(0, 25, 3), ylim=(12, 0))
    axes.grid(False)
    # Few enough steps for the scale to stay a vector drawing.
    steps = np.linspace(0, lost_mw.max(), 25)
    ticks = MaxNLocator(5).tick_values(0, steps[-1])
    scale = figure.colorbar(cells, key, boundaries=steps, ticks=ticks[ticks <= steps[-1]])
    scale.set_label("Mean power lost, MW")
    key.set_frame_on(False)
    return figure


@chart
def cash_flows(run: RunView) -> Figure:
    flows = run.own("cash_flows").sort("period")
    net, total = flows["net"].to_numpy(), flows["discounted_net"].to_numpy().cumsum()
    divisor, unit = money_scale(np.abs([net, total]).max(), run.currency)
    figure = sheet(2.7)
    axes = figure.subplots()
    colours = [palette.PALE if value >= 0 else palette.LOSS for value in net]
    axes.bar(flows["year"], net / divisor, color=colours, width=0.75)
    axes.plot(flows["year"], total / divisor, color=palette.INK)
    if run.case["debt"]:
        owed = flows["debt_balance"] / divisor
        axes.plot(flows["year"], owed, color=palette.GAIN, linestyle="--")
    axes.axhline(0, color=palette.MUTED, linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel="End of year", ylabel=unit[0].upper() + unit[1:])
    return figure


@chart
def size_curve(run: RunView) -> Figure:
    curve = run.own("size_curve").sort("total_mw")
    divisor, unit = money_scale(np.abs(curve["npv"].to_numpy()).max(), run.currency)
    figure = sheet(2.5)
    axes = figure.subplots()
    axes.plot(curve["total_mw"], curve["npv"] / divisor, color=palette.PALE)
    for is_within, fill in ((True, palette.GAIN), (False, "white")):
        points = curve.filter(is_within_limits=is_within)
        axes.plot(points["total_mw"], points["npv"] / divisor, "o", color=palette.GAIN, mfc=fill)
    axes.plot(run.case["total_mw"], run.case["npv"] / divisor, "D", color=palette.LOSS, ms=7)
    axes.set(xlabel="Size of the field, MWp", ylabel=f"NPV, {unit}", ymargin=0.1)
    return figure


@chart
def many_cases(run: RunView) -> Figure:
    """Cases by falling NPV. Where they outnumber the columns, a column is its cases' mean."""
    ranked = sorted(run.solved, key=lambda case: -case["npv"])
    sizes = pl.DataFrame([run.mw_by_colour(case) for case in ranked])
    edges = np.linspace(0, len(ranked), min(len(ranked), MOST_COLUMNS) + 1, dtype=int)
    means = np.add.reduceat(sizes.to_numpy(), edges[:-1]) / np.diff(edges)[:, None]
    figure = sheet(3.8)
    mix, value = figure.subplots(2, 1, sharex=True, height_ratios=[3, 2])
    for colour, top in reversed(list(zip(sizes.columns, means.cumsum(axis=1).T, strict=True))):
        if sizes[colour].sum():
            mix.stairs(top, edges, fill=True, color=colour)
    npv = np.array([case["npv"] for case in ranked])
    divisor, unit = money_scale(np.abs(npv).max(), run.currency)
    value.stairs(npv / divisor, baseline=None, color=palette.INK, linewidth=1.3)
    mix.set(ylabel="Built, MWp", xlim=(0, len(ranked)))
    value.set(xlabel="Cases with a design, from the highest NPV", ylabel=f"NPV, {unit}")
    value.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    figure.align_ylabels()
    return figure


@chart
def scenarios(run: RunView) -> Figure:
    ranked = run.own("scenarios").sort("npv")
    divisor, unit = money_scale(np.abs(ranked["npv"].to_numpy()).max(), run.currency)
    figure = sheet(2.2)
    axes = figure.subplots()
    edges = np.append(0, 100 * ranked["probability"].cum_sum())
    axes.stairs(ranked["npv"] / divisor, edges, fill=True, color=palette.PALE)
    axes.axhline(run.case["npv"] / divisor, color=palette.INK, linestyle="--", linewidth=1)
    axes.set(xlabel="Cumulative probability, worst first, %", ylabel=f"NPV, {unit}", xlim=(0, 100))
    return figure


@chart
def frontier(run: RunView) -> Figure:
    points = run.own("frontier").sort("weight").select("cvar", "mean").to_numpy()
    divisor, unit = money_scale(np.abs(points).max(), run.currency)
    figure = sheet(2.3)
    axes = figure.subplots()
    axes.plot(*points.T / divisor, "o-", color=palette.GAIN)
    axes.set(xlabel=f"CVaR, {unit}", ylabel=f"Mean, {unit}", ymargin=0.12)
    return figure
