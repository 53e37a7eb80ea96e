"""A comparison with a meter as one page in the report's style."""

import numpy as np
from matplotlib.figure import Figure

from publish.formatting import meter as formatting
from publish.report import palette, template
from publish.report.canvas import chart, sheet
from publish.report.grid import Grid
from publish.tables.meter import MeterRun

MOST_MONTH_LABELS = 12


def render_meter(run: MeterRun) -> str:
    return template("meter.html").render(
        run=run,
        scatter=scatter(run),
        by_hour=by_hour(run),
        by_month=by_month(run),
        formatting=formatting,
        Grid=Grid,
        palette=palette,
    )


@chart
def scatter(run: MeterRun) -> Figure:
    found = run.comparison
    _, first, day = np.unique(found.solar_day, return_index=True, return_inverse=True)
    daily = np.bincount(day, found.measured), np.bincount(day, found.modelled)
    panels = {
        "Hours, kW/kWp": (found.measured, found.modelled, found.is_normal, 1.5),
        "Days, kWh/kWp": (*daily, found.is_normal[first], 3),
    }
    figure = sheet(3.9, top_inches=0.28)
    for axes, (title, (x, y, is_normal, size)) in zip(
        figure.subplots(1, 2), panels.items(), strict=True
    ):
        for rows, colour in ((is_normal, palette.GAIN), (~is_normal, palette.LOSS)):
            # Years of hours would make a large page, so the dots are one picture.
            axes.plot(
                x[rows], y[rows], "o", ms=size, mew=0, color=colour, alpha=0.55, rasterized=True
            )
        most = 1.04 * max(x.max(), y.max())
        axes.plot([0, most], [0, most], color=palette.INK, linewidth=0.8)
        axes.set(title=title, xlabel="Meter", ylabel="Model", xlim=(0, most), ylim=(0, most))
    figure.set_dpi(200)
    return figure


@chart
def by_hour(run: MeterRun) -> Figure:
    measured, modelled, edges = np.zeros(24), np.zeros(24), np.arange(25)
    for row in run.by_hour:
        measured[row["hour"]] = row["measured_kwh_per_kwp"]
        modelled[row["hour"]] = row["modelled_kwh_per_kwp"]
    figure = sheet(3.6)
    level, change = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    level.stairs(measured, edges, color=palette.PALE, fill=True)
    level.stairs(modelled, edges, baseline=None, color=palette.INK, linewidth=1.3)
    level.set(ylabel="kWh/kWp", xlim=(0, 24), xticks=edges[::3])
    change.bar(edges[:-1] + 0.5, modelled - measured, width=0.75, color=palette.GAIN)
    change.axhline(0, color=palette.MUTED, linewidth=0.8)
    change.set(ylabel="Model less meter", xlabel=f"Hour of the day, {run.timezone}")
    figure.align_ylabels()
    return figure


@chart
def by_month(run: MeterRun) -> Figure:
    rows, figure = run.by_month, sheet(2.2)
    axes, every = figure.subplots(), -(-len(rows) // MOST_MONTH_LABELS)
    axes.bar(range(len(rows)), [100 * (row["bias"] or 0) for row in rows], 0.7, color=palette.GAIN)
    axes.axhline(0, color=palette.MUTED, linewidth=0.8)
    axes.set_xticks(range(0, len(rows), every), [row["month"] for row in rows[::every]])
    axes.set(ylabel="Bias, %")
    return figure
