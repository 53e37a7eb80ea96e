"""The model's figures beside the run's, and the sources and uses of funds."""

from math import nan

from publish.workbook.ledger import AS_RUN, NOW, Ledger
from publish.workbook.results import Results
from publish.workbook.sheet import FAILED, OK

RETURNS = "Returns"
# By key in the ledger: the label, and the item's name in `sources_and_uses`.
_USES = {
    "capex": ("CAPEX", "CAPEX"),
    "early": ("Interest during construction", "interest during construction"),
    "fees": ("Financing fees", "financing fees"),
    "to_reserve": ("Debt service reserve", "debt service reserve"),
    "reserved": ("Reserve for replacements", "reserve for replacements"),
}
_SOURCES = {
    "drawn": ("Debt", "debt"),
    "loan_drawn": ("The loan of the incentives", "loan of the incentives"),
}


def add_returns(ledger: Ledger, results: Results) -> None:
    """A figure's key is its name in `cases` after `r_`, and the run's own ends in `_run`."""
    case = results.case
    ledger.under(RETURNS, "State of the model")
    ledger.cell("verdict", "Checks", f'IF(failures=0,"{OK}","{FAILED}")', "number")
    ledger.cell(
        "changed",
        "Assumptions that differ from the run's",
        f"SUMPRODUCT(1*({NOW}<>{AS_RUN}))",
        "number",
    )

    def figure(name: str, label: str, formula: str, unit: str = "money") -> None:
        note = case.get(f"{name}_note")
        key = ledger.cell(
            f"r_{name}", label, formula, unit, note=f"In the run: {note}." if note else ""
        )
        ledger.beside(key, f"{key}_run", nan if case[name] is None else case[name])

    ledger.under(RETURNS, "The project")
    figure("capex", "CAPEX", "SUM(capex.all)")
    # Not NPV(), which would date the result a year before the first period.
    figure("npv", "NPV", "SUM(discounted.all)")
    figure(
        "irr",
        "Project IRR",
        _irr(ledger, "dated" if "dated" in ledger else "net", case["irr"]),
        "%",
    )
    if "equity" in ledger:
        ledger.under(RETURNS, "Financing")
        figure("equity_irr", "Equity IRR", _irr(ledger, "equity", case["equity_irr"]), "%")
        figure("debt", "Debt", "amount")
        figure("gearing", "Gearing", 'IF(SUM(uses.all)>0,amount/SUM(uses.all),"none")', "%")
        figure("min_dscr", "Lowest DSCR", _lowest("dscr"), "x")
        if "l_dscr" in ledger:
            figure("sizing_min_dscr", "Lowest DSCR in the lender's case", _lowest("l_dscr"), "x")
        llcr = 'IF(amount>0,SUMPRODUCT(cfads.all,debt_discount.all)/amount,"none")'
        figure("llcr", "LLCR", llcr, "x")
    _sources_and_uses(ledger, results)


def _lowest(key: str) -> str:
    return f'IF(COUNT({key}.all)>0,MIN({key}.all),"none")'


def _irr(ledger: Ledger, key: str, of_the_run: float | None) -> str:
    """Of several rates a spreadsheet finds the one near its guess, so the run's is the guess."""
    guess = f"{0.1 if of_the_run is None else of_the_run:.6f}"
    rate = f"IRR({key}.all,{guess})"
    if "days" in ledger:
        # XIRR counts whole days at 365 a year, and a month is no whole number of those.
        rate = f"(1+XIRR({key}.all,days.all,{guess}))^(360/365)-1"
    # Less than a cent put in is rounding, as when the loan pays for everything.
    return f'IF(AND(MIN({key}.all)<-0.005,MAX({key}.all)>0),IFERROR({rate},"none"),"none")'


def _sources_and_uses(ledger: Ledger, results: Results) -> None:
    stored = dict(results.own("sources_and_uses").select("item", "amount").rows())
    owners = {"-equity" if "equity" in ledger else "-net": ("Equity", "equity")}
    for side, items in (("uses", _USES), ("sources", _SOURCES | owners)):
        ledger.under(RETURNS, f"{side.capitalize()} of funds, up to the start of operation")
        keys = []
        for term, (label, item) in items.items():
            if (row := term.lstrip("-")) in ledger:
                formula = term.replace(row, f"SUMPRODUCT(building.all,{row}.all)")
                keys.append(ledger.cell(f"fund_{row}", label, formula))
                if stored:
                    ledger.beside(keys[-1], f"fund_{row}_run", stored.get(item, 0.0))
        key = ledger.cell(f"all_{side}", f"Total {side}", ledger.having(*keys), is_total=True)
        if stored:
            ledger.beside(key, f"{key}_run", ledger.having(*(f"{each}_run" for each in keys)))
