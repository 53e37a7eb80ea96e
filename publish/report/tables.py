"""The tables about the detailed case."""

from typing import Any

import polars as pl

from publish import formatting
from publish.formatting import generators, revenue
from publish.report import palette
from publish.report.grid import MOST_ROWS, Bar, Cells, Grid, cut_note
from publish.report.view import ReportView

NEAREST_SHOWN = 8


def mix(run: ReportView) -> Grid:
    built = run.own("capacity").filter(pl.col("capacity_mw") > 0)
    total_mw, largest_mw = run.totals["capacity_mw"], max(run.built_mw.values(), default=0)
    labels, size = run.labels, run.labels.of("capacity", "capacity_mw")
    land = [] if run.is_site else ["land_ha"]
    rows: list[Cells] = [
        (
            run.layouts.words[row["candidate"]],
            Bar([(0, row["capacity_mw"], run.colour(row["candidate"]))], 0, largest_mw),
            size.cell(row["capacity_mw"]),
            formatting.percent(row["capacity_mw"] / total_mw, 0),
            *labels.cells("capacity", row, *land, "p50_kwh_per_kwp"),
        )
        for row in built.sort("capacity_mw", descending=True).head(MOST_ROWS).to_dicts()
    ]
    head = ["Layout", "", run.size_unit, "Share"]
    total_land = labels.cells("capacity", run.totals, *land)
    return Grid(
        head + labels.headings("capacity", *land, "p50_kwh_per_kwp"),
        rows,
        total=("Total", "", size.cell(total_mw), "", *total_land, ""),
        note=cut_note(len(rows), len(built), "the largest", "capacity"),
    )


def by_generator(run: ReportView) -> Grid:
    head, rows = generators.life_table(run)
    named = [["solar field" if name == "pv" else name, *rest] for name, *rest in rows]
    return Grid(head, named if run.has_wind else [])


def parcels(run: ReportView) -> Grid:
    used = run.own("land").filter(pl.col("land_ha") > 1e-6, pl.col("parcel").n_unique() > 1)
    shown = used.head(MOST_ROWS).with_columns(pl.col("structure").str.replace_all("_", " "))
    keys = ("parcel", "structure", "land_ha", "value_per_extra_ha")
    rows = [run.labels.cells("land", row, *keys) for row in shown.to_dicts()]
    note = cut_note(len(rows), len(used), "the first", "land")
    return Grid(run.labels.headings("land", *keys), rows, (0, 1), note=note)


def revenue_streams(run: ReportView) -> Grid:
    head, (*rows, total) = revenue.life_table(run)
    settles = any(
        contract["type"] in ("cfd", "floor") or contract.get("metered_at") == "generator"
        for contract in run.study["contracts"].values()
    )
    note = "A contract that is settled against the market's price shows only the difference."
    return Grid(head, rows, total=total, note=note * settles)


def losses(run: ReportView) -> Grid:
    scaled = run.own("losses").with_columns(pl.col("change_mwh", "remaining_mwh") * run.scale)
    stages = scaled.sort("position").to_dicts()
    # The lake takes self-use off on the way to the exports. It is the plant's purpose, no loss.
    used = -sum(stage["change_mwh"] for stage in stages if stage["stage"] == "used on site")
    stages = [stage for stage in stages if stage["stage"] != "used on site"]
    spans: list[tuple[float, float, str]] = []
    for stage in stages:
        change, after = stage["change_mwh"], stage["remaining_mwh"]
        colour = palette.LOSS if change < 0 else palette.PALE if spans else palette.GAIN
        spans.append((after - change, after, colour))
    spans.append((0, kept := spans[-1][1], palette.GAIN))
    top = max(end for _, end, _ in spans)
    *rows, total = (
        (name, Bar([span], 0, top), mwh, share)
        for (name, mwh, share), span in zip(formatting.loss_rows(stages), spans, strict=True)
    )
    head = ["Stage", "", f"{run.prefix}Wh over the life", "Change"]
    if not run.is_site:
        return Grid(head, rows, total=total)
    note = f"Of that, {used:,.0f} kWh are used on site and {kept - used:z,.0f} kWh are exported."
    return Grid(head, rows, total=("Used or exported", *total[1:]), note=note)


def near_misses(run: ReportView) -> Grid:
    left_out = run.own("capacity").drop_nulls("entry_gap_per_mw").sort("entry_gap_per_mw")
    nearest = left_out.head(NEAREST_SHOWN).select("candidate", "entry_gap_per_mw").rows()
    return Grid(
        ["Layout left out", *run.labels.headings("capacity", "entry_gap_per_mw")],
        [(run.layouts.words[name], formatting.entry_gap(gap / run.scale)) for name, gap in nearest],
        note=cut_note(len(nearest), len(left_out), "the nearest", "capacity"),
    )


def scenarios(run: ReportView) -> Grid:
    ranked = run.own("scenarios").sort("npv")
    regret = ["regret", "own_design"] if ranked["regret"].count() else []
    cover = ["min_dscr"] if ranked["min_dscr"].count() else []
    keys = ("probability", "npv", "irr", *cover, *regret)
    rows = [
        [f"{row['prices']}, {row['weather_year']}", *run.labels.cells("scenarios", row, *keys)]
        for row in _reworded(run, ranked.head(MOST_ROWS // 2), "own_design")
    ]
    head = ["Prices, weather year", *run.labels.headings("scenarios", *keys)]
    head[4 : 4 + len(cover)] = ["Lowest DSCR"] * len(cover)
    note = "Regret is what a scenario's own best design would gain in it. " * bool(regret)
    note += cut_note(len(rows), len(ranked), "the worst", "scenarios")
    return Grid(head, rows, (0, 5 + len(cover)), note=note.strip())


def _reworded(run: ReportView, table: pl.DataFrame, key: str) -> list[dict[str, Any]]:
    return [
        row | {key: run.layouts.reworded(row[key]) if row[key] else ""} for row in table.to_dicts()
    ]


def frontier(run: ReportView) -> Grid:
    keys = ("weight", "design", "mean", "cvar")
    points = _reworded(run, run.own("frontier").sort("weight"), "design")
    rows = [run.labels.cells("frontier", point, *keys) for point in points]
    return Grid(run.labels.headings("frontier", *keys), rows, (0, 1))


def yield_levels(run: ReportView) -> Grid:
    rows = formatting.yield_rows(run.case, run.own("yield_levels").to_dicts())
    head = [formatting.yield_title(run.case), "P50", "P75", "P90", "P99"]
    return Grid(head, rows, note=formatting.yield_note(run.case) or "")
