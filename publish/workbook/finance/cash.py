"""The cash flow of the project, and the waterfall from EBITDA to the owners."""

from publish.workbook.ledger import Ledger
from publish.workbook.results import Results

_SHEET = "Cash flow"
_LATER = {"-replacements": "Replacements", "-closing": "End of life", "grants": "Grants"}


def before_tax(ledger: Ledger, revenue: str) -> str:
    return ledger.having(revenue, "-opex", *_LATER)


def within_term(ledger: Ledger, cash: str, revenue: str) -> str:
    """The part of a period's cash that the lender can count on."""
    if "early_share" not in ledger:
        return f"{cash}*in_term"
    lumps = ledger.having("replacements", "closing")
    return f"({cash}*in_term+ending*({revenue}*(early_share-in_term)+({lumps})*in_term))"


def _sum(ledger: Ledger, key: str, label: str, terms: dict[str, str], first: str = "") -> None:
    """Shows those terms that the model has, each with its sign, and then their total."""
    rows = [
        ledger.series(f"{key}_{at}", name, formula)
        for at, (term, name) in enumerate(terms.items())
        if (formula := ledger.having(*term.split())) != "0"
    ]
    ledger.series(key, label, ledger.having(first, *rows), is_total=True)


def add_project_cash(ledger: Ledger, results: Results) -> None:
    ledger.under(_SHEET, "Operations")
    _sum(ledger, "ebitda", "EBITDA", {"revenue": ledger.rows["revenue"].label, "-opex": "OPEX"})
    ledger.under(_SHEET, "The project, without debt")
    terms = {"ebitda": "EBITDA", "-capex": "CAPEX"} | _LATER | {"-tax -tax_spread": "Tax"}
    terms["loan_drawn -instalment"] = "The loan of the incentives"
    _sum(ledger, "net", "Net cash flow", terms)
    ledger.level("cum", "Project, running total", "cum.prev+net")
    ledger.series("discounted", "Discounted", "net*discount")
    if results.terms.finance.timing == "year_start":
        # IRR() takes its cells a year apart.
        dated = "IF(period>0,0,net)+IF(period<0,0,net.next)"
        ledger.series("dated", "Moved to each year's start, for the IRR", dated)


def add_equity_cash(ledger: Ledger, results: Results) -> None:
    if not results.terms.finance.debt:
        return
    ledger.under(_SHEET, "From EBITDA to the owners")
    terms = {"ebitda": "EBITDA"} | _LATER | {"-levered -levered_spread": "Tax after interest"}
    terms["-reserved"] = "Reserve for replacements"
    _sum(ledger, "operating", "Cash before CAPEX and debt", terms)
    terms = {
        "-capex": "CAPEX",
        "drawn": "Debt drawn",
        "-fees": "Financing fees",
        "-interest": "Interest",
        "-repaid": "Debt repaid",
        "-to_reserve": "Debt service reserve",
    }
    _sum(ledger, "equity", "Cash flow to the owners", terms, "operating")
    ledger.level("cum_equity", "Owners, running total", "cum_equity.prev+equity")
    ledger.under(_SHEET, "Cover, from the sheet Debt")
    for key, label in (("cfads", "CFADS"), ("service", "Debt service"), ("dscr", "DSCR")):
        ledger.series(f"shown_{key}", label, key, ledger.rows[key].unit)
