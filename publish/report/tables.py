"""The tables about the detailed case."""

import polars as pl

from publish import formatting
from publish.formatting import generators, revenue
from publish.report import palette
from publish.report.canvas import money_scale
from publish.report.grid import MOST_ROWS, Bar, Cells, Grid, cut_note
from publish.report.view import ReportView

NEAREST_SHOWN = 8
BLOCK_YEARS = 5
PROJECT_FLOWS = "revenue capex opex replacements end_of_life grants loan tax net discounted_net"
OWNERS_FLOWS = "net debt_drawn interest principal tax_saved reserved equity"


def mix(run: ReportView) -> Grid:
    built = run.own("capacity").filter(pl.col("capacity_mw") > 0)
    total_mw, largest_mw = run.totals["capacity_mw"], max(run.built_mw.values(), default=0)
    labels, size = run.labels, run.labels.of("capacity", "capacity_mw")
    land = [] if run.is_site else ["land_ha"]
    rows: list[Cells] = [
        (
            row["candidate"],
            row["structure"].replace("_", " "),
            Bar([(0, row["capacity_mw"], run.colour(row["candidate"]))], 0, largest_mw),
            size.cell(row["capacity_mw"]),
            formatting.percent(row["capacity_mw"] / total_mw, 0),
            *labels.cells("capacity", row, *land, "p50_kwh_per_kwp"),
        )
        for row in built.sort("capacity_mw", descending=True).head(MOST_ROWS).to_dicts()
    ]
    head = [*labels.headings("capacity", "candidate", "structure"), "", run.size_unit, "Share"]
    total_land = labels.cells("capacity", run.totals, *land)
    return Grid(
        head + labels.headings("capacity", *land, "p50_kwh_per_kwp"),
        rows,
        left=(0, 1),
        total=("Total", "", "", size.cell(total_mw), "", *total_land, ""),
        note=cut_note(len(rows), len(built), "the largest", "capacity"),
    )


def by_generator(run: ReportView) -> Grid:
    head, rows = generators.life_table(run)
    return Grid(head, rows if run.has_wind else [])


def parcels(run: ReportView) -> Grid:
    used = run.own("land").filter(pl.col("land_ha") > 1e-6, pl.col("parcel").n_unique() > 1)
    shown = used.head(MOST_ROWS).with_columns(pl.col("structure").str.replace_all("_", " "))
    keys = ("parcel", "structure", "land_ha", "value_per_extra_ha")
    rows = [run.labels.cells("land", row, *keys) for row in shown.to_dicts()]
    note = cut_note(len(rows), len(used), "the first", "land")
    return Grid(run.labels.headings("land", *keys), rows, (0, 1), note=note)


def cash_flows(run: ReportView, keys: str) -> Grid:
    """Sums over the building and over each few years of operation."""
    flows = run.cash_flows()
    shown = [key for key in keys.split() if flows[key].abs().sum()] or ["net"]
    divisor, unit = money_scale(max(float(flows[key].abs().sum()) for key in shown), run.currency)

    def sums(name: str, part: pl.DataFrame) -> Cells:
        values = [float(part[key].sum()) / divisor for key in shown]
        return [name, *(f"{value:z,.2f}" if abs(value) > 1e-9 else "–" for value in values)]

    rows = [sums("Construction", flows.filter(pl.col("period") <= 0))]
    for block in flows.filter(pl.col("period") > 0).iter_slices(BLOCK_YEARS):
        years = dict.fromkeys([block["year"][0], block["year"][-1]])
        rows.append(sums("–".join(map(str, years)), block))
    head = [f"Nominal, {unit}", *(run.cash_label(key).name for key in shown)]
    return Grid(head, rows, total=sums("Total", flows))


def revenue_streams(run: ReportView) -> Grid:
    head, (*rows, total) = revenue.life_table(run)
    return Grid(head, rows, total=total)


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


def alternatives(run: ReportView) -> Grid:
    best = run.case["objective"]
    others = run.own("alternatives").sort((pl.col("objective") - best).abs())
    if len(run.built_mw) == 1:
        # The optimum is no alternative to itself.
        built = run.own("capacity").filter(pl.col("capacity_mw") > 0)
        others = others.filter(pl.col("configuration") != built["configuration"][0])
    rows = [
        (
            row["design"]
            if row["design"][0].isdigit()
            else f"{row['configuration']}: build {row['design']}",
            *run.labels.cells("alternatives", row, "npv", "irr"),
            formatting.objective_change(run.case, abs(best - row["objective"]), run.currency),
        )
        for row in others.head(NEAREST_SHOWN).to_dicts()
    ]
    aim = formatting.OBJECTIVES[formatting.objective_of(run.case)]
    if run.study["risk"] and run.study["risk"]["weight"]:
        aim = f"risk-weighted {aim}"
    head = run.labels.headings("alternatives", "design", "npv", "irr")
    return Grid([*head, f"Behind the optimum in {aim}"], rows)


def near_misses(run: ReportView) -> Grid:
    left_out = run.own("capacity").drop_nulls("entry_gap_per_mw").sort("entry_gap_per_mw")
    nearest = left_out.head(NEAREST_SHOWN).select("candidate", "entry_gap_per_mw").rows()
    return Grid(
        ["Candidate left out", *run.labels.headings("capacity", "entry_gap_per_mw")],
        [(name, formatting.entry_gap(gap / run.scale)) for name, gap in nearest],
        note=cut_note(len(nearest), len(left_out), "the nearest", "capacity"),
    )


def scenarios(run: ReportView) -> Grid:
    ranked = run.own("scenarios").sort("npv")
    regret = ["regret", "own_design"] if ranked["regret"].count() else []
    keys = ("probability", "npv", "irr", *regret)
    shown = ranked.head(MOST_ROWS // 2).with_columns(pl.col("own_design").fill_null(""))
    rows = [
        [f"{row['prices']}, {row['weather_year']}", *run.labels.cells("scenarios", row, *keys)]
        for row in shown.to_dicts()
    ]
    head = ["Prices, weather year", *run.labels.headings("scenarios", *keys)]
    return Grid(head, rows, (0, 5), note=cut_note(len(rows), len(ranked), "the worst", "scenarios"))


def frontier(run: ReportView) -> Grid:
    keys = ("weight", "design", "mean", "cvar")
    points = run.own("frontier").sort("weight").to_dicts()
    rows = [run.labels.cells("frontier", point, *keys) for point in points]
    return Grid(run.labels.headings("frontier", *keys), rows, (0, 1))


def yield_levels(run: ReportView) -> Grid:
    rows = formatting.yield_rows(run.case, run.own("yield_levels").to_dicts())
    head = [formatting.yield_title(run.case), "P50", "P75", "P90", "P99"]
    return Grid(head, rows, note=formatting.yield_note(run.case) or "")
