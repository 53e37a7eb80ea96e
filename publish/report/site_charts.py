"""The charts that only a site has."""

import numpy as np
import polars as pl
from matplotlib.colors import CenteredNorm, LinearSegmentedColormap
from matplotlib.figure import Figure

from publish import formatting
from publish.report import palette
from publish.report.canvas import chart, money_scale, sheet
from publish.report.charts import MONTHS
from publish.report.view import ReportView


@chart
def bills(run: ReportView) -> Figure:
    first = run.own("bills").filter(pl.col("year") == pl.min("year")).sort("month")
    divisor, unit = money_scale(np.abs(first["total"].to_numpy()).max(), run.currency)
    figure = sheet(2.3)
    axes = figure.subplots()
    for stage, shift, colour in (("before", -0.19, palette.PALE), ("after", 0.19, palette.GAIN)):
        months = first.filter(stage=stage)
        axes.bar(months["month"] + shift, months["total"] / divisor, width=0.36, color=colour)
    axes.axhline(0, color=palette.MUTED, linewidth=0.8)
    axes.set_xticks(range(1, 13), MONTHS)
    axes.set(ylabel=f"Bill, {unit}", xmargin=0.02)
    return figure


@chart
def size_map(run: ReportView) -> Figure:
    cells = run.own("size_map").sort("yearly_load_kwh", "size_kw")
    loads, sizes = (cells[key].unique().sort() for key in ("yearly_load_kwh", "size_kw"))
    npv = cells["npv"].to_numpy().reshape(len(loads), len(sizes))
    figure = sheet(2.9)
    figure.subplots_adjust(left=0.125)
    axes = figure.subplots()
    shades = LinearSegmentedColormap.from_list("", ["#e3a491", "white", palette.CHARGE])
    axes.pcolormesh(npv, cmap=shades, norm=CenteredNorm(), edgecolors="white", linewidth=1)
    for at, (value, years) in enumerate(cells.select("npv", "payback_years").rows()):
        row, column = divmod(at, len(sizes))
        weight = "bold" if value == npv[row].max() > 0 else "normal"
        payback = "never" if years is None else formatting.number(years, "years", 1)
        axes.text(column + 0.5, row + 0.52, formatting.money(value), ha="center", weight=weight)
        axes.text(column + 0.5, row + 0.18, payback, ha="center", size=7.5, color=palette.MUTED)
    axes.set_xticks(np.arange(len(sizes)) + 0.5, [f"{kw:,.1f}" for kw in sizes])
    axes.set_yticks(np.arange(len(loads)) + 0.5, [f"{kwh:,.0f}" for kwh in loads])
    axes.set(xlabel="Size of the field, kWp", ylabel="Consumption, kWh a year")
    axes.grid(False)
    return figure
