"""The tables about the detailed case."""

import polars as pl

from publish import formatting
from publish.formatting import site
from publish.report import palette
from publish.report.canvas import money_scale
from publish.report.grid import MOST_ROWS, Bar, Cells, Grid, cut_note
from publish.report.view import ReportView

NEAREST_SHOWN = 8
BLOCK_YEARS = 5
PROJECT_COLUMNS = {
    "revenue": "Revenue",
    "capex": "CAPEX",
    "opex": "OPEX",
    "replacements": "Replacements",
    "end_of_life": "End of life",
    "grants": "Grants",
    "loan": "Loan",
    "tax": "Tax",
    "net": "Net",
    "discounted_net": "Discounted",
}
DEBT_COLUMNS = {
    "net": "Project",
    "debt_drawn": "Borrowed",
    "interest": "Interest",
    "principal": "Repaid",
    "tax_saved": "Tax saved",
    "reserved": "To the reserve",
    "equity": "To the owners",
}


def mix(run: ReportView) -> Grid:
    built = run.own("capacity").filter(pl.col("capacity_mw") > 0)
    total_mw, largest_mw = run.case["total_mw"], max(run.built_mw.values(), default=0)
    has_land = not run.is_site
    rows: list[Cells] = [
        (
            row["candidate"],
            row["structure"].replace("_", " "),
            Bar([(0, row["capacity_mw"], run.colour(row["candidate"]))], 0, largest_mw),
            formatting.number(run.scale * row["capacity_mw"], digits=1),
            formatting.percent(row["capacity_mw"] / total_mw, 0),
            *[formatting.number(row["land_ha"], digits=1)] * has_land,
            formatting.number(row["p50_kwh_per_kwp"], digits=0),
        )
        for row in built.sort("capacity_mw", descending=True).head(MOST_ROWS).to_dicts()
    ]
    land = [f"{run.case['land_ha']:,.1f}"] * has_land
    return Grid(
        [
            "Candidate",
            "Structure",
            "",
            f"{run.prefix}Wp",
            "Share",
            *["Land, ha"] * has_land,
            "P50, kWh/kWp",
        ],
        rows,
        left=(0, 1),
        total=("Total", "", "", f"{run.scale * total_mw:,.1f}", "", *land, ""),
        note=cut_note(len(rows), len(built), "the largest", "capacity"),
    )


def parcels(run: ReportView) -> Grid:
    land = run.own("land")
    used = land.filter(pl.col("land_ha") > 1e-6, pl.col("parcel").n_unique() > 1)
    shown = used.head(MOST_ROWS).select("parcel", "structure", "land_ha", "value_per_extra_ha")
    rows = [
        (parcel, structure.replace("_", " "), f"{land_ha:,.1f}", formatting.money(per_ha))
        for parcel, structure, land_ha, per_ha in shown.rows()
    ]
    head = ["Parcel", "Structure", "Land, ha", f"An extra hectare adds, {run.currency}"]
    return Grid(head, rows, (0, 1), note=cut_note(len(rows), len(used), "the first", "land"))


def cash_flows(run: ReportView, columns: dict[str, str]) -> Grid:
    """Sums over the building and over each few years of operation."""
    flows = run.cash_flows()
    shown = [key for key in columns if flows[key].abs().sum()] or ["net"]
    divisor, unit = money_scale(max(float(flows[key].abs().sum()) for key in shown), run.currency)

    def sums(name: str, part: pl.DataFrame) -> Cells:
        values = [float(part[key].sum()) / divisor for key in shown]
        return [name, *(f"{value:z,.2f}" if abs(value) > 1e-9 else "–" for value in values)]

    rows = [sums("Construction", flows.filter(pl.col("period") <= 0))]
    for block in flows.filter(pl.col("period") > 0).iter_slices(BLOCK_YEARS):
        years = dict.fromkeys([block["year"][0], block["year"][-1]])
        rows.append(sums("–".join(map(str, years)), block))
    titles = columns | ({"revenue": site.REVENUE} if run.is_site else {})
    head = [f"Nominal, {unit}", *(titles[key] for key in shown)]
    return Grid(head, rows, total=sums("Total", flows))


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
            row["design"] if row["total_mw"] else f"{row['configuration']}: build {row['design']}",
            formatting.money(row["npv"]),
            formatting.percent(row["irr"]),
            formatting.objective_change(run.case, abs(best - row["objective"]), run.currency),
        )
        for row in others.head(NEAREST_SHOWN).to_dicts()
    ]
    aim = formatting.OBJECTIVES[formatting.objective_of(run.case)]
    if run.study["risk"] and run.study["risk"]["weight"]:
        aim = f"risk-weighted {aim}"
    head = ["Best design from one configuration", f"NPV, {run.currency}", "IRR"]
    return Grid([*head, f"Behind the optimum in {aim}"], rows)


def near_misses(run: ReportView) -> Grid:
    left_out = run.own("capacity").drop_nulls("entry_gap_per_mw").sort("entry_gap_per_mw")
    nearest = left_out.head(NEAREST_SHOWN).select("candidate", "entry_gap_per_mw").rows()
    return Grid(
        ["Candidate left out", f"Would enter if cheaper by, {run.currency}/{run.prefix}Wp"],
        [(name, formatting.entry_gap(gap / run.scale)) for name, gap in nearest],
        note=cut_note(len(nearest), len(left_out), "the nearest", "capacity"),
    )


def scenarios(run: ReportView) -> Grid:
    ranked = run.own("scenarios").sort("npv")
    head = ["Prices, weather year", "Probability", f"NPV, {run.currency}", "IRR"]
    has_regret = ranked["regret"].count() > 0
    rows = [
        [
            f"{row['prices']}, {row['weather_year']}",
            formatting.percent(row["probability"], 1),
            formatting.money(row["npv"]),
            formatting.percent(row["irr"]),
            *([formatting.money(row["regret"]), row["own_design"] or ""] if has_regret else []),
        ]
        for row in ranked.head(MOST_ROWS // 2).to_dicts()
    ]
    head += [f"Regret, {run.currency}", "Its own best design"] if has_regret else []
    return Grid(head, rows, (0, 5), note=cut_note(len(rows), len(ranked), "the worst", "scenarios"))


def frontier(run: ReportView) -> Grid:
    points = run.own("frontier").sort("weight").select("weight", "mean", "cvar", "design")
    rows = [
        (f"{weight:.3g}", design, formatting.money(mean), formatting.money(cvar))
        for weight, mean, cvar, design in points.rows()
    ]
    head = ["Risk weight", "Design", f"Mean, {run.currency}", f"CVaR, {run.currency}"]
    return Grid(head, rows, (0, 1))


def yield_levels(run: ReportView) -> Grid:
    rows = formatting.yield_rows(run.case, run.own("yield_levels").to_dicts())
    head = [formatting.yield_title(run.case), "P50", "P75", "P90", "P99"]
    return Grid(head, rows, note=formatting.yield_note(run.case) or "")
