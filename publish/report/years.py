"""The detailed case year by year: its streams of revenue, its cover, and the table of them all."""

import polars as pl

from publish import formatting
from publish.formatting import revenue
from publish.report import palette
from publish.report.canvas import money_scale
from publish.report.grid import Grid
from publish.report.view import ReportView


def streams(run: ReportView) -> list[tuple[str, str, list[float]]]:
    """Each stream's name, colour and revenue in each year. The smallest of many count as one."""
    totals, every = revenue.life_totals(run), run.own("revenue_streams")
    groups = [(name, [name]) for name in totals]
    if len(totals) > len(palette.SERIES):
        minor = sorted(totals, key=lambda name: -abs(totals[name]))[len(palette.SERIES) - 1 :]
        groups = [group for group in groups if group[0] not in minor]
        groups.append((f"{len(minor):,} other streams", minor))
    found = []
    for (name, parts), colour in zip(groups, palette.SERIES, strict=False):
        own = every.filter(pl.col("stream").is_in(parts)).group_by("year").agg(pl.sum("revenue"))
        by_year = dict(own.rows())
        found.append((name, colour, [by_year.get(year, 0.0) for year in running(run)["year"]]))
    return found


def running(run: ReportView) -> pl.DataFrame:
    """The years of operation, with the columns of `years` and the lender's cover."""
    flows = run.own("cash_flows").filter(pl.col("period") > 0).sort("period")
    sizing = run.own("debt_sizing").select("period", "target_dscr", lenders_dscr="dscr")
    joined = flows.select("period", "year", "revenue", "dscr").join(sizing, "period", "left")
    return joined.join(run.own("years"), "year", "left").sort("period")


def first_whole_year(run: ReportView, key: str) -> tuple[int, float] | None:
    whole = running(run).filter(~pl.col("year").is_in(list(run.part_years))).drop_nulls(key)
    return (whole["year"][0], whole[key][0]) if len(whole) else None


def withheld_later(run: ReportView) -> str:
    """A contract's end can raise it far above the first year's, which the P50 describes."""
    if run.is_site or run.case["battery_mw"] or not len(run.own("years")):
        return ""
    whole = run.own("years").filter(pl.col("deliverable_mwh") > 0, share_of_year=1).sort("year")
    share = 1 - whole["sold_mwh"] / whole["deliverable_mwh"]
    later = whole.with_columns(share=share).filter(pl.col("share") > pl.first("share") + 0.05)
    if not len(later):
        return ""
    return (
        f"From {later['year'][0]}, up to {formatting.percent(max(later['share']), 0)} of a year's "
        "energy is withheld rather than sold at a loss."
    )


def table(run: ReportView) -> Grid:
    years = running(run)
    columns = [["Year", *map(run.year_name, years["year"])]]
    for key in ("deliverable_mwh", "sold_mwh", "performance_ratio", "capture_rate"):
        if years[key].count():
            label = run.labels.of("years", key)
            columns.append([label.heading, *map(label.cell, years[key])])
    divisor, unit = money_scale(max(map(abs, years["revenue"])), run.currency)
    parts = [(name, amounts) for name, _, amounts in streams(run)]
    for name, amounts in (*parts * (len(parts) > 1), ("Revenue", list(years["revenue"]))):
        columns.append([name, *(formatting.number(it / divisor) if it else "–" for it in amounts)])
    covers = {"dscr": "DSCR"} | {"lenders_dscr": "Lender's DSCR"}
    for key, name in list(covers.items())[: 1 + (run.case["sizing_min_dscr"] is not None)]:
        if years[key].count():
            columns.append([name, *("–" if it is None else f"{it:.2f}" for it in years[key])])
    head, *rows = zip(*columns, strict=True)
    return Grid(head, rows, note=f"Revenue and its streams are nominal, in {unit}.")
