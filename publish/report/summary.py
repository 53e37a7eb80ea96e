"""The first page, which must stand alone."""

import calendar

import polars as pl

from publish import formatting
from publish.formatting import figures, new_mw, plan
from publish.formatting.figures import Pairs
from publish.report import cash, tornado, years
from publish.report.grid import Grid
from publish.report.view import ReportView

MOST_ALTERNATIVES, MOST_SWINGS = 4, 3
BIDS = ("bid_project_per_mwh", "bid_equity_per_mwh")
FARM = ("lcoe_per_mwh", "capture_rate", "curtailed_share", "land_ha", "dc_ac_ratio")


def decision(run: ReportView) -> str:
    sentence = run.layouts.decision()
    return run.keys.in_words(sentence) if run.case["message"] else sentence


def status(run: ReportView) -> str:
    """How sure the choice is. The appendix has it in the search's own terms."""
    case = run.case
    if case["status"] == "best_found" and case["gap"] is not None:
        most = formatting.percent(max(case["gap"], 1e-4))
        return f"The best design found; another may be up to {most} better."
    return {
        "optimal": "Proven to be the best choice within the study's limits.",
        "best_found": "The best design found, but not proven to be the best.",
        "evaluated": "A given design, valued and not optimised.",
    }.get(case["status"], "")


def headline_keys(run: ReportView) -> tuple[str, ...]:
    last = "gearing" if run.case["debt"] else "payback_years"
    return "npv", *run.rates([run.case]), "capex", last


def headline(run: ReportView) -> Pairs:
    finance, rates = run.study["finance"], run.rates([run.case])
    names = {"npv": f"NPV at {100 * finance['discount_rate']:.4g} %"} | rates
    keys = headline_keys(run)
    pairs = figures.pairs(run.case, run.currency, *keys)
    return [(names.get(key, name), text) for key, (name, text) in zip(keys, pairs, strict=True)]


def facts(run: ReportView) -> Pairs:
    case, finance = run.case, run.study["finance"]

    def known(*keys: str) -> Pairs:
        return figures.pairs(case, run.currency, *(key for key in keys if case[key]))

    start = f"{calendar.month_name[run.first_month]} {finance['first_year']}"
    life = run.keys.at("finance.lifetime_years").text(finance["lifetime_years"])
    general = [("Operation", f"{life} from {start}")]
    if len(scenarios := run.own("scenarios").sort("npv")) > 1:
        worst = scenarios.row(0, named=True)
        has_names = scenarios["prices"].n_unique() > 1
        which = worst["prices"] if has_names else f"weather of {worst['weather_year']}"
        name = f"Worst scenario's NPV ({which})"
        general.append((name, formatting.money(worst["npv"], run.currency)))
    if case["debt"]:
        general += known("payback_years", "debt", "min_dscr", "sizing_min_dscr")
    if run.is_site:
        return _energy(run) + figures.site_figures(case, run.currency) + general
    sizes = [("Solar field", formatting.size(case, case["total_mw"], "Wp"))] * bool(
        case["total_mw"]
    )
    if poi_mw := run.study["limits"]["poi_mw"]:
        sizes.append(("Connection", formatting.size(case, poi_mw)))
    bids = [(f"Bid {target}", price) for target, price in cash.bids(run)]
    return _energy(run) + sizes + known(*FARM) + general + bids


def _energy(run: ReportView) -> Pairs:
    if not run.built_mw:
        return []
    unit = f"{run.prefix}Wh"
    first = run.own("yield_levels").filter(
        pl.col("span_years") == 1, pl.col("level").is_in([50, 90])
    )
    # Runs without this figure stored the field's output when new.
    where = "when new" if run.case["withheld_mwh"] is None else "at the meter, first year"
    levels = [(f"P{level} {where}", mwh) for level, mwh in first["level", "mwh_per_year"].rows()]
    if not levels and not run.is_site and (whole := years.first_whole_year(run, "deliverable_mwh")):
        return [
            (f"P50 at the meter, {whole[0]}", formatting.number(whole[1], unit, 0)),
            ("P90", "not worked out: no uncertainty is given"),
        ]
    return [(name, formatting.number(run.scale * mwh, unit, 0)) for name, mwh in levels]


def further_figures(run: ReportView) -> Pairs:
    """The case's figures that the first page leaves for later."""
    shown = [*figures.HEADLINE, *FARM, *BIDS]
    # Neither of these would say anything new.
    if abs(run.case["simplicity_cost"] or 0) <= 1e-6 * abs(run.case["objective"] or 0):
        shown.append("simplicity_cost")
    if round(run.case["mw_per_poi_mw"] or 0, 2) == round(run.case["dc_ac_ratio"] or 0, 2):
        shown.append("mw_per_poi_mw")
    found = figures.key_figures(run.case, run.currency, without=shown)
    if whole := years.first_whole_year(run, "performance_ratio"):
        found.insert(0, (f"Performance ratio, {whole[0]}", formatting.percent(whole[1], 1)))
    return found


def alternatives(run: ReportView) -> Grid:
    """The best that each other entry of the study can do alone, nearest first."""
    best = run.case["objective"]
    others = run.own("alternatives")
    if best is None:
        return Grid([], [])
    # The optimum is no alternative to itself.
    new = list(new_mw(run.built_mw, run.case))
    built = run.own("capacity").filter(pl.col("candidate").is_in(new))
    if built["configuration"].n_unique() == 1:
        others = others.filter(pl.col("configuration") != built["configuration"][0])
    others = others.sort((pl.col("objective") - best).abs(), maintain_order=True)
    rows = [
        (
            _alternative(run, row["configuration"], row["design"]),
            *run.labels.cells("alternatives", row, "npv"),
            "–" if row["irr"] is None else formatting.percent(row["irr"]),
            formatting.objective_change(run.case, abs(best - row["objective"]), run.currency),
        )
        for row in others.head(MOST_ALTERNATIVES).to_dicts()
    ]
    head = ["The best of each kind on its own", *run.labels.headings("alternatives", "npv", "irr")]
    more = len(others) - len(rows)
    note = f"{more:,} more {'is' if more == 1 else 'are'} further behind." * (more > 0)
    return Grid([*head, f"Behind in {formatting.aim(run.case)}"], rows, note=note)


def _alternative(run: ReportView, configuration: str, design: str) -> str:
    own = run.own("capacity").filter(configuration=configuration)["candidate"]
    words = run.layouts.reworded(design)
    if any(f"W of {name}" in design for name in own):
        return words
    kind = run.layouts.words[own[0]] if len(own) == 1 else configuration
    return f"{kind}: none pays" + f", which leaves {words}" * (words != "nothing")


def verdicts(run: ReportView) -> list[str]:
    """What else was weighed: one layout alone, the battery and the wind."""
    case = run.case
    if case["npv"] is None:
        return []
    found = [run.layouts.gain_over_single() if run.has_plant else None]
    found.append(formatting.battery_verdict(case))
    if case["battery_mw"] and (added := case["battery_added_npv"]) is not None:
        change = f"{'adds' if added >= 0 else 'loses'} {formatting.money(abs(added), run.currency)}"
        found.append(f"The battery {change} of NPV against the best design without one.")
    if case["status"] != "evaluated":
        allowed = (name for name, it in run.study.get("wind", {}).items() if it["max_mw"] != 0)
        if idle := [name for name in allowed if name not in run.built_mw]:
            found.append(f"Wind was considered and is not built: {formatting.listed(idle, 3)}.")
        if not run.study["battery"]:
            found.append("No battery was studied.")
    return [line for line in found if line]


def movers(run: ReportView) -> tornado.Tornado | None:
    """The run's own sensitivity, else the design's drivers, which an older run lacks."""
    cases = tornado.of_cases(run)
    return (cases if tornado.has_sensitivity(run) else None) or tornado.of_drivers(run) or cases


def basis(run: ReportView) -> str:
    """What the figures of the page rest on."""
    finance = run.study["finance"]
    is_taxed = finance["tax"] or (run.study["incentives"] or {}).get("taxes")
    said = [f"Returns are nominal and {'after' if is_taxed else 'before'} income tax."]
    if run.case["debt"]:
        said.append("The NPV and the project IRR are without the loan.")
        if sized_on := cash.lenders_case(run):
            said.append(f"The lender's case has {sized_on}.")
    if run.case["existing_mw"]:
        said.append(formatting.GAIN_NOTE)
    said += [years.withheld_later(run), plan.as_drawn(run) or ""]
    return " ".join(filter(None, [*said, formatting.yield_note(run.case)]))
