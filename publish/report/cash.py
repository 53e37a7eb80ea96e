"""The tables of the project's and the owners' cash, and of the bid."""

from dataclasses import replace

import polars as pl

from publish import formatting
from publish.report.canvas import money_scale
from publish.report.grid import Cells, Grid
from publish.report.study_keys import capital
from publish.report.view import ReportView

BLOCK_YEARS = 5
PROJECT = "revenue capex opex replacements end_of_life grants loan tax net discounted_net"
OWNERS = "net debt_drawn interest principal fees to_service_reserve tax_saved reserved equity"


def flows(run: ReportView, keys: str) -> Grid:
    """Sums over the building and over each few years of operation."""
    every = run.cash_flows()
    shown = [key for key in keys.split() if every[key].abs().sum()] or ["net"]
    divisor, unit = money_scale(max(float(every[key].abs().sum()) for key in shown), run.currency)

    def sums(name: str, part: pl.DataFrame) -> Cells:
        values = [float(part[key].sum()) / divisor for key in shown]
        return [name, *(f"{value:z,.2f}" if abs(value) > 1e-9 else "–" for value in values)]

    rows = [sums("Construction", every.filter(pl.col("period") <= 0))]
    # The last part year joins the block before it.
    place = pl.col("period").clip(1, run.study["finance"]["lifetime_years"]) - 1
    running = every.filter(pl.col("period") > 0)
    for _, block in running.group_by(place // BLOCK_YEARS, maintain_order=True):
        years = dict.fromkeys([block["year"][0], block["year"][-1]])
        rows.append(sums("–".join(map(str, years)), block))
    head = [f"Nominal, {unit}", *(run.cash_label(key).name for key in shown)]
    return Grid(head, rows, total=sums("Total", every))


def owners(run: ReportView) -> Grid:
    paid = {
        "interest": "interest",
        "principal": "repayments",
        "fees": "fees",
        "to_service_reserve": "what goes to the debt service reserve",
        "reserved": "what goes to the reserve that pays for replacements",
    }
    every = run.cash_flows()
    less = [words for key, words in paid.items() if every[key].abs().sum()]
    gets = "The owners get the project's cash, what is borrowed and the tax that the loan saves"
    note = f"{gets}, less {formatting.listed(less)}." if less else f"{gets}."
    return replace(flows(run, OWNERS), note=note)


def lenders_case(run: ReportView) -> str:
    """What the loan is sized on, where that is not the base case."""
    debt, parts = run.study["finance"]["debt"], []
    if (level := debt.get("yield_level", 50)) != 50:
        parts.append(f"P{level} energy")
    if debt.get("prices"):
        parts.append(f"the price forecast “{debt['prices']}”")
    return formatting.listed(parts) if parts else ""


def bids(run: ReportView) -> list[tuple[str, str]]:
    """Each target, with the price that meets it."""
    targets, found = run.study["finance"].get("bid") or {}, []
    for side, words in (("project", "a project"), ("equity", "an equity")):
        if (rate := targets.get(f"{side}_irr")) is not None:
            key = f"bid_{side}_per_mwh"
            price = run.labels.of("cases", key).text(run.case[key])
            found.append((f"for {words} IRR of {100 * rate:.4g} %", price))
    return found


def bid(run: ReportView) -> Grid:
    """The contract's price beside those that meet the targets."""
    targets, rows = run.study["finance"].get("bid") or {}, bids(run)
    priced = {n: c for n, c in run.study["contracts"].items() if c["price_per_mwh"] is not None}
    name = targets.get("contract") or next(iter(priced), "")
    if not rows or name not in priced:
        return Grid([], [])
    price = run.labels.of("cases", "bid_project_per_mwh")
    now = f"as studied, for a project IRR of {formatting.percent(run.case['irr'])}"
    if run.case["debt"]:
        now += f" and an equity IRR of {formatting.percent(run.case['equity_irr'])}"
    rows.append((now, price.text(priced[name]["price_per_mwh"])))
    terms = run.keys.child("contracts").child(name)
    about = ", ".join(
        words.format(terms.child(key).text(priced[name][key]))
        for key, words in (("type", "{}"), ("share", "{} of output"), ("mw", "{}"), ("years", "{}"))
        if priced[name].get(key)
    )
    return Grid(
        [f"Contract {name} ({about})", "First-year price"], [(capital(a), b) for a, b in rows]
    )
