"""What the command line prints. Users' text is never read as markup."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import Progress, TaskID
from rich.table import Table

from publish import formatting
from pvmix._run import Run

if TYPE_CHECKING:
    import polars as pl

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


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    console = _console(stderr=True)
    bars = Progress(
        console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    )
    tasks: dict[str, TaskID] = {}

    def listen(stage: str, done: int, total: int) -> None:
        if stage not in tasks:
            tasks[stage] = bars.add_task(stage)
        bars.update(tasks[stage], completed=done, total=total)

    with bars:
        yield listen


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
    table(["Configuration", "P50 kWh/kWp"], [(name, f"{p50:,.1f}") for name, p50 in rows])


def show_inspection(found: dict[str, Any]) -> None:
    rows = [
        ("Format", found["format"]),
        ("Column", found["column"]),
        ("Time zone", found["zone"] or "not stated"),
        ("Step", f"{found['step_minutes']} minutes"),
        ("Intervals", f"{found['rows']:,}"),
        ("First starts", found["start"] or "undated"),
        ("Last starts", found["end"] or "undated"),
        ("Mean", f"{found['mean']:,.6g} {found['unit']}"),
    ]
    table(["Kind", found["kind"]], rows, left=(0, 1))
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
        _show_case(cases[0], built.to_dicts(), about["currency"])
        (_show_site if formatting.is_site(cases[0]) else _show_details)(run, about["currency"])
        _show_risk(run, cases[0], about["currency"])
    else:
        _show_sweep(cases, built.rows_by_key("case_id", named=True))
    say()
    for line in price_years.lines(run.table("price_years"), cases):
        say(line)
    show_warnings(run.warnings)
    say(f"Run {run.run_id} is in {run.lake}", "dim")


def _show_case(case: formatting.Row, built: list[dict[str, Any]], currency: str) -> None:
    built_mw = {row["candidate"]: row["capacity_mw"] for row in built}
    say()
    say(formatting.decision(case, built_mw, currency), "bold green")
    gain = formatting.gain_over_single(case, built_mw, currency)
    for line in (gain, formatting.battery_verdict(case), formatting.proof(case)):
        if line:
            say(line)
    if not (built or case["battery_mw"]):
        return
    scale, unit = (1000, "kWp") if formatting.is_site(case) else (1, "MWp")
    total = {"candidate": "Total", "capacity_mw": case["total_mw"], "land_ha": case["land_ha"]}
    columns = {
        "Configuration": lambda r: r["candidate"],
        "Structure": lambda r: r.get("structure", ""),
        unit: lambda r: f"{scale * r['capacity_mw']:,.2f}",
        **({"ha": lambda r: f"{r['land_ha']:,.1f}"} if case["land_ha"] else {}),
        "P50 kWh/kWp": lambda r: "" if r is total else f"{r['p50_kwh_per_kwp']:,.0f}",
    }
    table(list(columns), [[show(r) for show in columns.values()] for r in (*built, total)], (0, 1))
    table(["Result", ""], formatting.key_figures(case, currency))
    if not formatting.is_site(case):
        say(formatting.BASIS_NOTE, "dim")
    if battery := formatting.battery_figures(case, currency):
        table(["Battery", ""], battery)
    if debt := formatting.debt_figures(case, currency):
        table(["Financing", ""], debt)
        say(formatting.DEBT_NOTE, "dim")


def _show_site(run: Run, currency: str) -> None:
    from publish.formatting import site

    table(["The site", ""], site.key_figures(run.cases.row(0, named=True), currency))
    bills = site.bill_rows(run.table("bills").to_dicts())
    table([f"First year's bill, {currency}", "Before", "After", "Saving"], bills)
    if contracts := site.contract_rows(run.table("contracted_power").to_dicts()):
        table(site.CONTRACT_HEAD, contracts)
    if choices := site.choice_rows(run.table("uncertainty_choices").to_dicts()):
        table(site.CHOICE_HEAD, choices)
        say(site.CHOICE_NOTE, "dim")


def _show_details(run: Run, currency: str) -> None:
    if losses := formatting.loss_rows(run.table("losses").to_dicts()):
        table(["Energy over the life", "MWh", "Change"], losses)
    land = run.table("land")
    if land["parcel"].n_unique() > 1:
        used = land.filter(land["land_ha"] > 1e-6).select("parcel", "structure", "land_ha")
        table(
            ["Parcel", "Structure", "ha"],
            [(p, s, f"{ha:,.1f}") for p, s, ha in used.rows()],
            (0, 1),
        )
    near = run.capacity.drop_nulls("entry_gap_per_mw").sort("entry_gap_per_mw")
    rows = near.head(NEAR_MISSES_SHOWN).select("candidate", "entry_gap_per_mw").rows()
    if rows:
        head = ["Nearest candidates left out", f"Would enter if cheaper by, {currency}/MWp"]
        table(head, [(name, formatting.entry_gap(gap)) for name, gap in rows])


def _show_risk(run: Run, case: formatting.Row, currency: str) -> None:
    if levels := formatting.yield_rows(case, run.table("yield_levels").to_dicts()):
        table([formatting.yield_title(case), "P50", "P75", "P90", "P99"], levels)
        if note := formatting.yield_note(case):
            say(note, "dim")
    if frontier := run.table("frontier").select("weight", "mean", "cvar", "design").rows():
        rows = [
            (f"{w:g}", formatting.money(mean), formatting.money(cvar), d)
            for w, mean, cvar, d in frontier
        ]
        table(["Risk weight", f"Mean, {currency}", "CVaR", "Design"], rows, (0, 3))
    worst = run.table("scenarios").drop_nulls("regret").sort("regret", descending=True)
    if len(worst) > 1:
        rows = [
            (
                f"{s['prices']}, {s['weather_year']}",
                formatting.money(s["npv"]),
                formatting.money(s["regret"]),
                s["own_design"],
            )
            for s in worst.head(NEAR_MISSES_SHOWN).to_dicts()
        ]
        table(
            ["Largest regrets", f"NPV, {currency}", "Regret", "Its own best design"], rows, (0, 3)
        )


def _show_sweep(cases: list[dict[str, Any]], built: dict[Any, Any]) -> None:
    objective = formatting.objective_of(cases[0])
    extra = ["Profit"] if objective == "undiscounted_profit" else []
    rows, shown = [], cases[:MOST_CASES_SHOWN]
    npv_head, npvs = formatting.npv_column(shown)
    for case, npv in zip(shown, npvs, strict=True):
        mix = [
            f"{formatting.size(case, r['capacity_mw'])} {r['candidate']}"
            for r in built.get(case["case_id"], [])
        ]
        if case["battery_mw"]:
            mix.append(f"battery {formatting.battery_size(case)}")
        figures = [formatting.money(case["objective"]) for _ in extra]
        figures += [
            npv,
            formatting.percent(case["irr"], 1),
            formatting.money(case["capex"]),
        ]
        name = case["label"].replace(", ", "\n") or "base"
        design = case["message"] or "\n".join(mix) or "build nothing"
        rows.append([str(case["case_id"]), name, design, case["status"], *figures])
    head = ["No.", "Case", "Design", "Status", *extra, npv_head, "IRR", "CAPEX"]
    table(head, rows, left=(1, 2, 3))
    if len(cases) > MOST_CASES_SHOWN:
        say(f"All {len(cases):,} cases are in the lake, and --json prints them.")
