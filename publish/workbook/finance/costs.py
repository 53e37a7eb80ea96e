"""CAPEX and OPEX by item, replacements and the end of the life."""

from model.study.cost_items import BATTERY, BUILT_IN, FIELD, INVERTER, RENT
from model.study.incentives import plain
from publish.workbook.finance.streams import title
from publish.workbook.ledger import Ledger, total
from publish.workbook.results import Results

_LATER = "Replacements and the end of life"
# A size of the design: its label, its unit, and the key of an item's price for it.
_SIZES = {
    "total_mw": ("Solar field", "MWp", "per_mw"),
    "inverter_mw_ac": ("Inverter", "MW AC", "per_mw_ac"),
    "land_ha": ("Land", "ha", "per_ha"),
    "battery_mw": ("Battery power", "MW", ""),
    "battery_mwh": ("Battery energy", "MWh", ""),
}
# The tables' names for two lines that follow from the others.
_DERIVED = ("VAT", "share of CAPEX")


def add_costs(ledger: Ledger, results: Results) -> None:
    study, case = results.terms, results.case
    ledger.under("Costs", "The design")
    for size, (label, unit, _) in _SIZES.items():
        if size == "total_mw" or (case[size] and _is_used(results, size)):
            ledger.cell(size, label, case[size], unit)
    ledger.cell("built", "A field or a wind farm is built", _is_built(results), "flag")

    ledger.under("Costs", "CAPEX by item")
    ledger.input("capex_factor", "CAPEX", "All CAPEX, factor", study.costs.capex_factor, "factor")
    lines = _lines(ledger, results, "capex")
    ledger.cell("priced", "Sum of the items", total(lines), is_total=True)
    ledger.cell("before_vat", "Times the factor on all CAPEX", "priced*capex_factor")
    if vat := _vat(results):
        ledger.cell(
            "vat", "VAT", f"before_vat*{ledger.input('vat_rate', 'CAPEX', 'VAT', vat, '%')}"
        )
    ledger.cell("invested", "CAPEX", ledger.having("before_vat", "vat"), is_total=True)
    ledger.series("capex", "CAPEX as it is paid", "invested*phasing")

    ledger.under("Costs", "A whole year's OPEX by item, before inflation")
    ledger.input("opex_factor", "OPEX", "All OPEX, factor", 1.0, "factor")
    lines = _lines(ledger, results, "opex")
    if share := study.costs.opex_capex_share:
        ledger.input("opex_share", "OPEX", "Yearly cost as a share of CAPEX", share, "%")
        lines.append(ledger.cell("on_capex", "Share of CAPEX", "opex_share*invested"))
    ledger.under("Costs", "OPEX")
    paid = [
        ledger.series(f"{key}_paid", ledger.rows[key].label, f"{key}*opex_factor*running")
        for key in lines
    ]
    ledger.series("opex", "OPEX", total(paid), is_total=True)
    _later(ledger, results)


def _is_used(results: Results, size: str) -> bool:
    costs = results.terms.costs
    items = (*costs.capex_items.values(), *costs.opex_items.values())
    return size != "land_ha" or bool(costs.rent_per_ha) or any(item.per_ha for item in items)


def _is_built(results: Results) -> float:
    return float(sum(results.built_mw.values()) - (results.case["existing_mw"] or 0) > 1e-9)


def _vat(results: Results) -> float:
    return plain(results.terms.incentives.vat) if results.terms.incentives else 0.0


def _prices(ledger: Ledger, results: Results, kind: str) -> dict[str, list[tuple[str, float]]]:
    """For each line that is no share, its prices with the size that each is for."""
    study, prices = results.terms, dict[str, list[tuple[str, float]]]()
    if study.inverter:
        prices[INVERTER] = [("inverter_mw_ac", getattr(study.inverter, f"{kind}_per_mw_ac"))]
    if study.battery:
        prices[BATTERY] = [
            (f"battery_{unit}", getattr(study.battery, f"{kind}_per_{unit}"))
            for unit in ("mw", "mwh")
        ]
    if kind == "opex":
        prices[RENT] = [("land_ha", study.costs.rent_per_ha)]
    for name, item in study.costs.items_of(kind).items():
        own = [(size, getattr(item, key)) for size, (*_, key) in _SIZES.items() if key]
        prices[name] = [*prices.get(name, []), *own, ("built", item.fixed)]
    return {
        name: used
        for name, own in prices.items()
        if (used := [(size, price) for size, price in own if price and size in ledger])
    }


def _amounts(
    ledger: Ledger, results: Results, kind: str, priced: dict[str, float]
) -> dict[str, float]:
    """What the run's lines hold beyond `priced`: tranches, surcharges and wind."""
    costs, capex = results.terms.costs, results.case["capex"]
    factor = (costs.capex_factor or 1.0) if kind == "capex" else 1.0
    if (table := results.own("cost_items")).is_empty():
        # An older run has only its totals.
        whole = capex / (1 + _vat(results))
        if kind == "opex":
            whole = results.flows["opex"].sum() / ledger.values("running").sum()
            whole -= costs.opex_capex_share * capex
        return {FIELD: whole / factor - sum(priced.values())}
    items = costs.items_of(kind)
    return {
        name: amount / factor - priced.get(name, 0.0)
        for name, amount in table.filter(kind=kind).select("item", "amount").rows()
        if name in BUILT_IN or not (name in items or name in _DERIVED)
    }


def _lines(ledger: Ledger, results: Results, kind: str) -> list[str]:
    heading, items = kind.upper(), results.terms.costs.items_of(kind)
    prices, yearly = _prices(ledger, results, kind), " a year" * (kind == "opex")
    priced = {
        name: sum(price * results.case.get(size, _is_built(results)) for size, price in own)
        for name, own in prices.items()
    }
    rest = {n: cost for n, cost in _amounts(ledger, results, kind, priced).items() if cost > 1e-4}
    shares = {name: item for name, item in items.items() if item.share is not None}
    keys = {name: f"{kind}{at}" for at, name in enumerate(rest | prices | shares)}
    for name, key in keys.items():
        terms, label = [], title(name)
        if name in rest:
            note = "At the run's size, with any surcharges."
            terms.append(
                ledger.input(f"{key}_sum", heading, label, rest[name], f"money{yearly}", note)
            )
        for at, (size, price) in enumerate(prices.get(name, [])):
            unit = _SIZES[size][1] if size in _SIZES else ""
            per = f"{label}, per {unit}" if unit else f"{label}, fixed"
            in_money = f"money/{unit}".rstrip("/") + yearly
            terms.append(f"{ledger.input(f'{key}_{at}', heading, per, price, in_money)}*{size}")
        if item := shares.get(name):
            of = [n for n in keys if (n in item.of if item.of else n not in shares)]
            note = f"Of {', '.join(of)}." if item.of else "Of all items that are not shares."
            ledger.input(f"{key}_share", heading, f"{label}, share", item.share or 0.0, "%", note)
            terms.append(f"{key}_share*({total(keys[n] for n in of)})")
        ledger.cell(key, label, total(terms))
    return list(keys.values())


def _later(ledger: Ledger, results: Results) -> None:
    """Each replacement has the cells `renewalN` and `renewalN_year`, which tax reads too."""
    study, costs = results.terms, results.terms.costs
    ledger.under("Costs", _LATER)
    due = []
    for at, item in enumerate(costs.replacements):
        key, label = f"renewal{at}", f"Replacement {at + 1}"
        bases = {
            "invested": ("share of CAPEX", item.capex_share, "%"),
            "total_mw": ("per MWp", item.per_mw, "money/MWp"),
            "inverter_mw_ac": ("per MW AC", item.per_mw_ac, "money/MW AC"),
        }
        cost = total(
            f"{ledger.input(f'{key}_{size}', _LATER, f'{label}, {per}', price, unit)}*{size}"
            for size, (per, price, unit) in bases.items()
            if price and size in ledger
        )
        index = f"*SUMIF(period.all,{key}_year,index.all)" * item.inflated
        due.append((label, item.year, f"({cost}){index}"))
    if (battery := study.battery) and "battery_mwh" in ledger and battery.replacement_years:
        given, label = battery.replacement_per_mwh, "New cells, per MWh"
        price = battery.capex_per_mwh if given is None else given
        note = "Not inflated. It does not follow the price of the first cells."
        ledger.input("cells", _LATER, label, price, "money/MWh", note)
        cost = "cells*battery_mwh" + "*capex_factor" * (given is None)
        due += [("New cells", year, cost) for year in sorted(set(battery.replacement_years))]
    paid, shift = [], "+1" * ("later" in ledger)
    for at, (label, year, cost) in enumerate(due):
        key = ledger.cell(f"renewal{at}", label, cost)
        ledger.input(f"{key}_year", _LATER, f"{label}, year of operation", year, "number")
        paid.append(f"IF(period={key}_year{shift},{key},0)")
    if paid:
        ledger.series("replacements", "Replacements", total(paid), is_total=True)
    ends = []
    if price := costs.decommissioning_per_mw:
        ledger.input("removal", _LATER, "Decommissioning", price, "money/MWp")
        ends.append("removal*total_mw*SUMIF(period.all,life,index.all)")
    if share := costs.residual_capex_share:
        ledger.input("residual", _LATER, "Residual value, share of CAPEX", share, "%")
        ends.append("-residual*invested")
    if ends:
        label = "Decommissioning, less the residual value"
        ledger.series("closing", label, f"last*({total(ends)})", is_total=True)
