"""What the command line prints. Users' text is never read as markup."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table

from publish import formatting
from publish.formatting import figures
from pvmix._run import Run

if TYPE_CHECKING:
    import polars as pl

    from publish.view import RunView

MOST_CASES_SHOWN = 50
NEAR_MISSES_SHOWN = 5


def _console(*, stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 160
    return console


def say(text: str = "", style: str | None = None) -> None:
    _console().print(text, style=style, soft_wrap=True)


def complain(message: str) -> None:
    _console(stderr=True).print(f"Error: {message}", style="red", soft_wrap=True)


def show_warnings(warnings: list[str]) -> None:
    for message in warnings:
        _console(stderr=True).print(f"Warning: {message}", style="yellow", soft_wrap=True)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def table(head: Sequence[str], rows: Iterable[Sequence[str]], left: Sequence[int] = (0,)) -> None:
    shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, title in enumerate(head):
        shown.add_column(title, justify="left" if index in left else "right", overflow="fold")
    for row in rows:
        shown.add_row(*row)
    say()
    _console().print(shown)


def show_profiles(frame: pl.DataFrame) -> None:
    rows = frame.select("candidate", "p50_kwh_per_kwp").rows()
    table(["Candidate", "P50 kWh/kWp"], [(name, f"{p50:,.1f}") for name, p50 in rows])


def show_inspection(found: dict[str, Any]) -> None:
    from publish.formatting.inspection import tables_of

    for head, rows, left in tables_of(found):
        table(head, rows, left)
    show_warnings(found["warnings"])


def show_runs(listing: dict[str, Any]) -> None:
    rows = [
        (
            run["run_id"],
            run["study"],
            f"{run['case_count']:,}",
            run["design"],
            formatting.money(run["npv"], run["currency"]),
        )
        for run in listing["runs"]
    ]
    if rows:
        table(["Run", "Study", "Cases", "First case's design", "NPV"], rows, left=(0, 1, 3))
    else:
        say("The lake has no runs yet.")


def show_comparison(comparison: dict[str, Any]) -> None:
    from publish.lake import history

    say(f"From {comparison['before']} to {comparison['after']}", "bold")
    say("\n".join(history.change_lines(comparison)) or "The study and its files are the same.")
    table(*history.case_rows(comparison), left=(0, 1, 2))


def show_run(run: Run) -> None:
    from publish.lake.lake import Lake
    from publish.tables import price_years
    from publish.view import RunView

    view = RunView(Lake(run.lake), run.run_id)
    about, cases, built = view.about, view.cases, view.built
    say(about["study"], "bold")
    if about["description"]:
        say(about["description"].strip(), "dim")
    if len(cases) == 1:
        _show_case(view)
        (_show_site if formatting.is_site(view.case) else _show_details)(view)
        _show_risk(view)
    else:
        _show_sweep(cases, built.rows_by_key("case_id", named=True))
    say()
    for line in price_years.lines(run.table("price_years"), cases):
        say(line)
    show_warnings(run.warnings)
    say(f"Run {run.run_id} is in {run.lake}", "dim")


def _show_case(view: RunView) -> None:
    from publish.formatting import generators, layouts, plan, revenue

    case, built_mw, currency = view.case, view.built_mw, view.currency
    say()
    words = layouts.Layouts(view)
    say(words.decision(), "bold green")
    for line in (
        words.gain_over_single(),
        formatting.battery_verdict(case),
        formatting.proof(case),
        plan.as_drawn(view),
    ):
        if line:
            say(line)
    if not (formatting.new_mw(built_mw, case) or case["battery_mw"]):
        return
    _show_mix(view)
    table(["Result", ""], figures.key_figures(case, currency))
    if not formatting.is_site(case):
        say(formatting.BASIS_NOTE, "dim")
    if case["existing_mw"]:
        say(formatting.GAIN_NOTE, "dim")
    if view.has_wind:
        table(*generators.life_table(view))
    if len(revenue.life_totals(view)) > 1:
        table(*revenue.life_table(view))
    if battery := figures.battery_figures(case, currency):
        table(["Battery", ""], battery)
    if debt := figures.debt_figures(case, currency):
        table(["Financing", ""], debt)
        say(formatting.DEBT_NOTE, "dim")


def _show_mix(view: RunView) -> None:
    land = ["land_ha"] if view.case["land_ha"] else []
    keys = ("candidate", "structure", "capacity_mw", *land, "p50_kwh_per_kwp")
    total = dict.fromkeys(keys, "") | {"candidate": "Total"} | view.totals
    rows = [view.labels.cells("capacity", row, *keys) for row in (*view.built.to_dicts(), total)]
    head = view.labels.headings("capacity", *keys)
    head[keys.index("capacity_mw")] = view.size_unit
    table(head, rows, (0, 1))


def _show_site(view: RunView) -> None:
    from publish.formatting import site

    table(["The site", ""], figures.site_figures(view.case, view.currency))
    bills = site.bill_rows(view.own("bills").to_dicts())
    table([f"First year's bill, {view.currency}", "Before", "After", "Saved"], bills)
    if len(view.own("contracted_power")):
        table(*site.contract(view))
    if len(view.own("uncertainty_choices")):
        table(*site.choices(view))
        say(site.CHOICE_NOTE, "dim")


def _show_details(view: RunView) -> None:
    labels, land = view.labels, view.own("land")
    if losses := formatting.loss_rows(view.own("losses").to_dicts()):
        table(["Energy over the life", "MWh", "Change"], losses)
    if land["parcel"].n_unique() > 1:
        keys, used = ("parcel", "structure", "land_ha"), land.filter(land["land_ha"] > 1e-6)
        rows = [labels.cells("land", row, *keys) for row in used.to_dicts()]
        table(labels.headings("land", *keys), rows, (0, 1))
    near = view.own("capacity").drop_nulls("entry_gap_per_mw").sort("entry_gap_per_mw")
    if gaps := near.head(NEAR_MISSES_SHOWN).select("candidate", "entry_gap_per_mw").rows():
        head = ["Nearest candidates left out", *labels.headings("capacity", "entry_gap_per_mw")]
        table(head, [(name, formatting.entry_gap(gap)) for name, gap in gaps])


def _show_risk(view: RunView) -> None:
    case, labels = view.case, view.labels
    if levels := formatting.yield_rows(case, view.own("yield_levels").to_dicts()):
        table([formatting.yield_title(case), "P50", "P75", "P90", "P99"], levels)
        if note := formatting.yield_note(case):
            say(note, "dim")
    if view.has_spread and (frontier := view.own("frontier").to_dicts()):
        keys = ["weight", "mean", "cvar", "design"]
        rows = [labels.cells("frontier", point, *keys) for point in frontier]
        table(labels.headings("frontier", *keys), rows, (0, 3))
    worst = view.own("scenarios").drop_nulls("regret").sort("regret", descending=True)
    if len(worst) > 1:
        keys = ["npv", "regret", "own_design"]
        rows = [
            [f"{row['prices']}, {row['weather_year']}", *labels.cells("scenarios", row, *keys)]
            for row in worst.head(NEAR_MISSES_SHOWN).to_dicts()
        ]
        table(["Largest regrets", *labels.headings("scenarios", *keys)], rows, (0, 3))


def _show_sweep(cases: list[dict[str, Any]], built: dict[Any, Any]) -> None:
    objective = formatting.objective_of(cases[0])
    extra = ["Profit"] if objective == "undiscounted_profit" else []
    rows, shown = [], cases[:MOST_CASES_SHOWN]
    rates = {"irr": "IRR"}
    if any(case["debt"] for case in shown):
        rates["equity_irr"] = "Equity IRR"
    npv_head, npvs = formatting.npv_column(shown)
    for case, npv in zip(shown, npvs, strict=True):
        mix = [
            f"{formatting.size(case, r['capacity_mw'])} {r['candidate']}"
            for r in built.get(case["case_id"], [])
        ]
        if case["battery_mw"]:
            mix.append(f"battery {formatting.battery_size(case)}")
        amounts = [formatting.money(case["objective"]) for _ in extra]
        amounts += [
            npv,
            *(formatting.percent(case[key], 1) for key in rates),
            formatting.money(case["capex"]),
        ]
        name = case["label"].replace(", ", "\n") or "base"
        design = case["message"] or "\n".join(mix) or "build nothing"
        rows.append([str(case["case_id"]), name, design, case["status"], *amounts])
    head = ["No.", "Case", "Design", "Status", *extra, npv_head, *rates.values(), "CAPEX"]
    table(head, rows, left=(1, 2, 3))
    if len(cases) > MOST_CASES_SHOWN:
        say(f"All {len(cases):,} cases are in the lake, and --json prints them.")
