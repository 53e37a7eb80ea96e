"""Revenue by stream, in the expected case and in the lender's."""

import numpy as np
import polars as pl

from model.offtake.contracts import CONTRACT, GUARANTEES, MARKET, TAX
from model.offtake.market import DEDUCTIONS
from model.problem import EXISTING
from publish.workbook.finance.streams import SALES, Block, Sales, Stream, key_of, title
from publish.workbook.ledger import Ledger, total
from publish.workbook.results import Results

LENDERS = "Lender's case"
_PARTS = ("revenue", "on_sizes", "covered_mwh", "contracted")


def add_revenue(ledger: Ledger, results: Results) -> None:
    label, note = "Energy", "Scales every flow. Clipping and curtailment keep their share."
    if results.is_site:
        label, note = "All savings and income", ""
        ledger.caveat("The bill is not worked out again: each stream is the run's, times a factor.")
    ledger.input("energy", SALES, f"{label}, factor", 1.0, "factor", note)
    if _sales(results, False, False).has_prices:
        note = "Multiplies the price of every hour, in the lender's case too."
        ledger.input("market_level", SALES, "Market prices, factor", 1.0, "factor", note)
        _market_factor(ledger, results)
    elif not results.is_site:
        ledger.caveat("This run was stored without its volumes and prices. Run it again for them.")
    _case(ledger, results, "Revenue", "", "energy")
    years = results.own("years").sort("year")
    ledger.under("Revenue", "For information, from the run")
    for column in years.select("generated_mwh", "baseload_per_mwh", "capture_rate"):
        if column.null_count() < years.height:
            unit = {"generated_mwh": "MWh", "capture_rate": "%"}.get(column.name, "money/MWh")
            name = results.labels.of("years", column.name).name
            ledger.series(column.name, name, column.fill_null(0.0).to_numpy(), unit)
    for flow in ("self_used_mwh", "sold_mwh") if results.is_site else ():
        ledger.series(flow, results.labels.of("monthly", flow).name, results.yearly(flow), "MWh")


def _market_factor(ledger: Ledger, results: Results) -> None:
    """Prices in real money follow inflation."""
    study, factor = results.terms, "market_level"
    first, *others = {entry.money_year for entry in study.prices.values()}
    if others or (first and isinstance(study.finance.inflation, tuple)):
        note = "Market prices keep the run's inflation, so a change here moves only the costs."
        ledger.rows["more_inflation" if "more_inflation" in ledger else "inflation"].note = note
        ledger.caveat(note.replace("here", "of inflation"))
    elif first:
        ledger.rows["inflation"].note = f"Market prices follow it too, from {first}."
        factor += f"*((1+inflation)/(1+{study.finance.inflation:.12f}))^(year-{first})"
    ledger.under("Timing", "Inflation and discounting")
    ledger.series("market_factor", "Market prices, over the run's", factor, "factor")


def add_lenders_revenue(ledger: Ledger, results: Results, energy: str) -> None:
    _case(ledger, results, LENDERS, "l_", energy)


def _case(ledger: Ledger, results: Results, sheet: str, prefix: str, energy: str) -> None:
    """Adds `revenue`, and for a loan `gross` and `contracted`, all less any existing plant's."""
    debt = results.terms.finance.debt
    is_lenders = bool(prefix and results.terms.lenders_prices)
    source, study = prefix * is_lenders, results.terms
    whole, alone = (_sales(results, is_lenders, is_alone) for is_alone in (False, True))
    less = []
    if alone.streams:
        whole.streams.pop(EXISTING, None)
    block = Block(ledger, study, whole, prefix, source, energy)
    streams = _streams(ledger, results, block, whole, (sheet, ""), prefix)
    parts = {"gross": _gross(streams), "contracted": total(block.contracted)}
    if alone.streams:
        place = (sheet, "Existing plant alone: ") if prefix else ("Existing plant", "")
        old = Block(ledger, study, alone, f"{prefix}x_", f"{source}x_", energy)
        own = _streams(ledger, results, old, alone, place, f"{prefix}x_")
        ledger.series(f"{prefix}x_revenue", "Net revenue", total(own.values()), is_total=True)
        parts["gross"] += f"-({_gross(own)})"
        parts["contracted"] += f"-({total(old.contracted)})"
        ledger.under(sheet, "Revenue by stream")
        less = [ledger.series(f"{prefix}existing", title(EXISTING), f"-{prefix}x_revenue")]
    ledger.under(sheet, "Revenue by stream")
    label = "Savings and income" if results.is_site else "Net revenue"
    ledger.series(f"{prefix}revenue", label, total([*streams.values(), *less]), is_total=True)
    if debt and debt.merchant_dscr:
        ledger.under(sheet, "Contracted revenue")
        ledger.series(f"{prefix}gross", "Revenue before fees, tax and wear", parts["gross"])
        ledger.series(f"{prefix}contracted", "Secured by contracts", parts["contracted"])
        share = f"IF({prefix}gross>0,MAX(0,MIN(1,{prefix}contracted/{prefix}gross)),0)"
        ledger.series(f"{prefix}secured", "Contracted share", share, "%")


def _gross(streams: dict[str, str]) -> str:
    return total(key for name, key in streams.items() if name not in DEDUCTIONS)


def _streams(
    ledger: Ledger,
    results: Results,
    block: Block,
    sales: Sales,
    place: tuple[str, str],
    prefix: str,
) -> dict[str, str]:
    """The key of each stream's revenue."""
    (sheet, lead), formulas = place, {}
    rate = results.terms.sales.revenue_tax if sales.has_prices and TAX in sales.streams else 0
    if sales.has_prices:
        ledger.under(sheet, f"{lead}Energy")
        block.volume("sold", "Energy sold", sales.sold_mwh)
    keys = {name: key_of(ledger, name) for name in sales.streams}
    for name, key in keys.items():
        ledger.under(sheet, lead + title(name))
        is_tax = rate and name == TAX
        formulas[name] = f"-revenue_tax*{prefix}taxed" if is_tax else block.formula(name, key)
    keys = {name: prefix + key for name, key in keys.items()}
    if rate:
        ledger.under(sheet, lead + title(TAX))
        _taxed_revenue(ledger, block, sales, keys, rate)
    ledger.under(sheet, f"{lead}Revenue by stream")
    return {name: ledger.series(key, title(name), formulas[name]) for name, key in keys.items()}


def _taxed_revenue(
    ledger: Ledger, block: Block, sales: Sales, keys: dict[str, str], rate: float
) -> None:
    ledger.input("revenue_tax", SALES, "Revenue tax", rate, "%")
    taxed = [name for name in keys if name in (MARKET, GUARANTEES) or name.startswith(CONTRACT)]
    rest = -sales.streams[TAX].revenue / rate - sum(sales.streams[name].revenue for name in taxed)
    if MARKET in taxed:
        rest += sales.streams[MARKET].on_sizes
    terms = [*(keys[name] for name in taxed), *block.bought]
    if abs(rest).max() > 1e-3:
        # The tax is settled by the hour: none is refunded, and none falls twice under baseload.
        given = block.given("untaxed", "Hours that are taxed differently", rest)
        terms.append(f"{given}*{block.energy}*market_factor")
    block.row("taxed", "Revenue that is taxed", total(terms))


def _sales(results: Results, is_lenders: bool, is_alone: bool) -> Sales:
    count = results.terms.finance.life.calendar_years
    parts = results.own("stream_parts")
    if is_lenders or is_alone:
        rows = results.own("side_streams").filter(is_lenders=is_lenders, is_alone=is_alone)
        years = rows.unique("year").sort("year")
        sold, imported = (years[name].to_numpy() for name in ("sold_mwh", "imported_mwh"))
    else:
        rows = results.own("revenue_streams").join(
            parts, ["stream", "year"], "full", coalesce=True, maintain_order="left_right"
        )
        sold, imported = results.yearly("sold_mwh"), results.yearly("imported_mwh")
    streams = {
        str(name): Stream(*own.sort("year").select(pl.col(_PARTS).fill_null(0.0)).to_numpy().T)
        for (name,), own in rows.partition_by("stream", as_dict=True).items()
    }
    if not (streams or is_lenders or is_alone):
        streams["all streams"] = Stream(results.flows["revenue"][-count:], *np.zeros((3, count)))
    # What comes off gross revenue goes last.
    streams = dict(sorted(streams.items(), key=lambda item: item[0] in DEDUCTIONS))
    return Sales(streams, sold, imported, not (results.is_site or parts.is_empty()))
