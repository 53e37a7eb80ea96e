"""A market run in words and rows, for the terminal and for its page."""

from collections.abc import Sequence
from math import ceil

from publish.formatting import Row, listed, number, percent
from publish.formatting.figures import Pairs
from publish.formatting.labels import Label, Labels
from publish.tables.market import MarketRun

Table = tuple[list[str], list[list[str]]]
_COMPARED = ("price_per_mwh", "volume_mwh", "buyer_surplus", "seller_surplus", "flow_surplus")
FLOWS_NOTE = (
    "The prices of flows are fictitious, so only changes in their surplus and in welfare count."
)


def change_in_words(removed: Sequence[str], mw: float, at_price: float, is_shaped: bool) -> str:
    parts = [f"without {listed(list(removed), 5)}"] if removed else []
    if mw:
        shape = "that follow the profile" if is_shaped else "in every period"
        parts.append(f"with {mw:,.10g} MW more {shape}, offered at {at_price:g}")
    return " and ".join(parts)


def label(run: MarketRun, key: str) -> Label:
    return Labels(run.about["currency"] or "money").of("market_totals", key)


def _signed(shown: Label, value: float) -> str:
    text = shown.cell(value)
    return f"+{text}" if value > 0 and text.strip("0.") else text


def finding(run: MarketRun) -> str:
    total, price, change = run.total, label(run, "price_per_mwh"), run.about["change"]
    before, after = total["price_per_mwh"], total["new_price_per_mwh"]
    if not change:
        return f"The curves clear at a mean price of {price.text(before)}."
    moves = f"{'rises' if after > before else 'falls'} from {price.cell(before)} to"
    moves = "stays at" if price.cell(before) == price.cell(after) else moves
    return f"{change[0].upper()}{change[1:]}, the mean price {moves} {price.text(after)}."


def scope(run: MarketRun) -> str:
    days = run.periods["start"].dt.convert_time_zone(run.about["timezone"]).dt.date()
    span = f"on {days[0]}" if days[0] == days[-1] else f"from {days[0]} to {days[-1]}"
    hours = run.total["hours"]
    return (
        f"{hours:,g} hour{'s' * (hours != 1)} {span}, with the prices of zone {run.about['zone']}."
    )


def comparison(run: MarketRun) -> Table:
    rows = []
    for key in (*_COMPARED, "welfare"):
        shown, before, after = label(run, key), run.total[key], run.total[f"new_{key}"]
        cells = [shown.cell(before), shown.cell(after), _signed(shown, after - before)]
        rows.append([shown.heading, *cells])
    width = 4 if run.about["change"] else 2
    return ["", "Base", "New", "Change"][:width], [row[:width] for row in rows]


def figures(run: MarketRun) -> Pairs:
    total, about, price = run.total, run.about, label(run, "price_per_mwh")
    if not about["change"]:
        return []
    least, most = (_signed(price, total[f"{end}_change_per_mwh"]) for end in ("least", "most"))
    found = [("Change in one period's price", f"{least} to {most} {price.unit}")]
    if removes := _removes(run):
        found.append(("Range of the new mean price", f"{_range(run, total)} {price.unit}"))
    keys = ("removed_mwh", "added_mwh", "captured_price_per_mwh", "avoided_co2_t")
    for key in (*keys, "abatement_cost_per_t", "net_avoided_co2_t"):
        if total[key] or (total[key] is not None and key == "captured_price_per_mwh"):
            found.append((label(run, key).name, label(run, key).text(total[key])))
    if removes:
        supply = "Shaped supply" if about["options"]["profile"] else "Flat supply"
        mw = about["restoring_mw"]
        text = "no amount does" if mw is None else number(ceil(mw), "MW", 0)
        found.append((f"{supply} to restore the price", text))
    if about["unclassified_share"] is not None:
        found.append(("Sales with no technology", percent(about["unclassified_share"], 1)))
    return found


def _removes(run: MarketRun) -> bool:
    return bool(run.about["options"]["remove"] or run.about["options"]["remove_units"])


def _range(run: MarketRun, row: Row) -> str:
    price = label(run, "price_per_mwh")
    return " to ".join(price.cell(row[f"{end}_price_per_mwh"]) for end in ("low", "high"))


def by_month(run: MarketRun) -> Table:
    """Each month, then each year. It has no rows where the curves lie in one month."""
    price, money = label(run, "price_per_mwh"), label(run, "welfare")
    changes = ("buyer_surplus", "seller_surplus", "welfare") if run.about["change"] else ()
    head = ["Month", "Hours", price.heading, *["New price"] * bool(changes)]
    head += ["Range"] * _removes(run) + [label(run, key).heading for key in changes]
    rows = [
        [
            f"{row['year']}-{row['month']:02}" if row["month"] else str(row["year"]),
            f"{row['hours']:,g}",
            price.cell(row["price_per_mwh"]),
            *[price.cell(row["new_price_per_mwh"])] * bool(changes),
            *[_range(run, row)] * _removes(run),
            *(_signed(money, row[f"new_{key}"] - row[key]) for key in changes),
        ]
        for row in run.totals.to_dicts()[:-1]
    ]
    return head, rows if len(run.months) > 1 else []
