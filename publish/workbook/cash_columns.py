"""The cash-flow sheet's columns: each with the run's values and, where it is live, its formula."""

from dataclasses import dataclass, field

import numpy as np

from model.calendar import Floats
from publish.workbook.results import Results
from publish.workbook.sheet import BOLD, INPUT, MONEY, Style


@dataclass(frozen=True)
class Line:
    title: str
    values: Floats
    # `{key}` is that column's cell in the same row, `{key_before}` the one above it, or 0,
    # and `{key_after}` the one below.
    formula: str | None = None
    style: Style = field(default_factory=lambda: MONEY)


def lines(results: Results, tax: str | None) -> dict[str, Line]:
    """`tax` is "live", "fixed", or None where the study has none."""
    finance, flows = results.study["finance"], results.cash_flows()
    of = {name: flows[name].to_numpy() for name in flows.columns}

    def title(key: str) -> str:
        return results.cash_label(key).name

    def given(key: str, remark: str = "") -> Line:
        return Line(title(key) + remark, of[key], style=MONEY | INPUT)

    found = {key: Line(title(key), of[key], style={}) for key in ("period", "year")}
    received = ("grants", "loan") if results.study.get("incentives") else ()
    spent = ("capex", "opex", "replacements", "end_of_life")
    found |= {key: given(key) for key in ("revenue", *spent, *received)}
    taxable = (
        of["revenue"] - of["opex"] - of["end_of_life"] - of["depreciation"] - of["loan_interest"]
    )
    if tax == "live":
        found["depreciation"] = given("depreciation", "\nnot cash")
        formula = "{revenue}-{opex}-{end_of_life}-{depreciation}"
        if of["loan_interest"].any():
            found["loan_interest"] = given("loan_interest")
            formula += "-{loan_interest}"
        found["taxable"] = Line("Taxable\nincome", taxable, formula)
        found |= _live_tax("tax", "", "{taxable}", taxable, of["tax"])
    elif tax:
        found["tax"] = given("tax")
    net = "{revenue}-{capex}-{opex}-{replacements}-{end_of_life}" + ("-{tax}" if tax else "")
    net += "".join(f"+{{{key}}}" for key in received)
    waited, power = of["period"], "{period}"
    is_early = finance.get("timing") == "year_start"
    if is_early:
        waited, power = waited - (waited > 0), "IF({period}>0,{period}-1,{period})"
    factors = (1.0 + finance["discount_rate"]) ** -waited
    found |= {
        "net": Line(title("net"), of["net"], net, MONEY | BOLD),
        "total": Line("Running\ntotal", np.cumsum(of["net"]), "{total_before}+{net}"),
        "factor": Line(
            "Discount\nfactor", factors, "1/(1+{rate})^" + power, {"num_format": "0.0000"}
        ),
        "discounted": Line(title("discounted_net"), of["discounted_net"], "{net}*{factor}"),
    }
    if is_early:
        found["dated"] = _dated(of["period"], of["net"])
    return found | (_debt(results, of, taxable, tax) if results.case["debt"] is not None else {})


def _dated(period: Floats, net: Floats) -> Line:
    """Each year's flow moved to its start, since IRR() takes its cells a year apart."""
    values = net * (period <= 0) + np.append(net[1:], 0) * (period >= 0)
    formula = "IF({period}>0,0,{net})+IF({period}<0,0,{net_after})"
    return Line("Net by date,\nfor the IRR", values, formula)


def _debt(
    results: Results, of: dict[str, Floats], taxable: Floats, tax: str | None
) -> dict[str, Line]:
    found = {
        key: Line(results.cash_label(key).name, of[key], style=MONEY | INPUT)
        for key in ("debt_drawn", "interest", "principal")
    }
    paid = (of["tax"] - of["tax_saved"]).round(6)
    if tax == "live":
        income = "({taxable}-IF({period}>0,{interest},0))"
        less_interest = taxable - of["interest"] * (of["period"] > 0)
        found |= _live_tax("levered", " after\ninterest", income, less_interest, paid)
    elif tax:
        found["levered"] = Line("Tax after\ninterest", paid, style=MONEY | INPUT)
    equity = "{net}+{debt_drawn}-{interest}-{principal}" + ("+{tax}-{levered}" if tax else "")
    if of["reserved"].any():
        found["reserved"] = Line(
            results.cash_label("reserved").name, of["reserved"], style=MONEY | INPUT
        )
        equity += "-{reserved}"
    found["equity"] = Line(results.cash_label("equity").name, of["equity"], equity, MONEY | BOLD)
    return found


def _live_tax(key: str, suffix: str, income: str, taxable: Floats, paid: Floats) -> dict[str, Line]:
    total, before = np.cumsum(taxable), f"{{{key}_losses_before}}"
    carried = np.maximum.accumulate(np.maximum(total, 0)) - total
    title = "Losses" + (suffix or " carried\nforward")
    return {
        f"{key}_losses": Line(title, carried, f"MAX(0,{before}-{income})"),
        key: Line(f"Tax{suffix}", paid, f"{{tax_rate}}*MAX(0,{income}-{before})"),
    }
