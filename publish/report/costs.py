"""What the plant costs line by line, and where the money comes from."""

from publish.formatting import number, percent
from publish.formatting.revenue import rounded_to_add_up
from publish.report.grid import MOST_ROWS, Grid
from publish.report.study_keys import capital
from publish.report.view import ReportView

# The lines that the model names. Any other is the user's, and keeps its spelling.
LINES = {
    "field": "Solar field",
    "wind": "Wind farm",
    "inverter": "Inverters",
    "battery": "Battery",
    "rent": "Land rent",
    "share of CAPEX": "As a share of CAPEX",
}


def items(run: ReportView, kind: str) -> Grid:
    lines = run.own("cost_items").filter(kind=kind).sort("amount", descending=True)
    words, curve = dict(LINES), run.study["costs"][kind]
    if not (curve["base"] or any(tranche["per_mw"] for tranche in curve["tranches"])):
        is_named = "field" in run.study["costs"].get(f"{kind}_items", {})
        words["field"] = LINES["field"] if is_named else "Surcharge for the structure"
    shown = {words[item] for item in lines["item"] if item in words}
    named = [
        (words.get(item, f"{item} (item)" if item in shown else item), amount)
        for item, amount in lines["item", "amount"].rows()
    ]
    if len(named) > MOST_ROWS:
        rest = [amount for _, amount in named[MOST_ROWS - 1 :]]
        named[MOST_ROWS - 1 :] = [(f"{len(rest):,} other items", sum(rest))]
    # A cost for each kWp would mislead where some of it buys turbines or a battery.
    is_solar = not (run.case["wind_mw"] or run.case["battery_mw"])
    title = "CAPEX" if kind == "capex" else "OPEX a year"
    return _shares(run, title, named, 1000 * run.case["total_mw"] * is_solar)


def side(run: ReportView, which: str) -> Grid:
    """The sources or the uses. Without a loan they would only repeat the CAPEX."""
    both = run.own("sources_and_uses")
    if both.filter(side="source")["item"].to_list() == ["equity"]:
        return Grid([], [])
    lines = both.filter(side=which)["item", "amount"].rows()
    return _shares(run, f"{capital(which)}s", [(capital(item), amount) for item, amount in lines])


def _shares(run: ReportView, title: str, lines: list[tuple[str, float]], kwp: float = 0) -> Grid:
    """What is shown adds up."""
    amounts = [amount for _, amount in lines]
    if (whole := sum(amounts)) <= 0:
        return Grid([], [])

    def summed(factor: float) -> list[int]:
        parts = rounded_to_add_up([factor * amount for amount in amounts])
        return [*parts, sum(parts)]

    columns = {title: [*(name for name, _ in lines), "Total"]}
    columns[run.currency] = [number(amount, digits=0) for amount in summed(1)]
    if kwp:
        columns["per kWp"] = [number(tenths / 10, digits=1) for tenths in summed(10 / kwp)]
    columns["Share"] = [percent(per_mille / 1000, 1) for per_mille in summed(1000 / whole)]
    *rows, total = zip(*columns.values(), strict=True)
    return Grid(list(columns), rows, total=total)
