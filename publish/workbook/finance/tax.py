"""Depreciation, and tax: a company's with losses carried forward, or a site owner's."""

from model.calendar import Floats
from model.study.incentives import Incentives, plain
from model.study.money import Tax
from publish.workbook.finance.support import SUPPORT
from publish.workbook.finance.timing import accrued
from publish.workbook.ledger import Ledger, total
from publish.workbook.results import Results

_TAX = "Tax"
_DEDUCTED = ("-opex", "-closing", "-depreciation")


def add_tax(ledger: Ledger, results: Results) -> None:
    tax, incentives = results.terms.finance.tax, results.terms.incentives
    if tax:
        ledger.input("tax_rate", _TAX, "Income tax", tax.rate, "%")
        _company_depreciation(ledger, tax)
        ledger.under(_TAX, "Tax of the project, without debt")
        ledger.series("taxable", "Taxable income", taxable(ledger, "revenue"))
        tax_on(ledger, "taxable", "tax")
    elif incentives and incentives.taxes:
        _owner_tax(ledger, results, incentives)
    if "tax" in ledger:
        add_spread(ledger, results, "tax", results.flows["tax"])


def taxable(ledger: Ledger, revenue: str) -> str:
    return ledger.having(revenue, *_DEDUCTED, "-loan_interest")


def tax_on(ledger: Ledger, income: str, key: str) -> str:
    losses = f"{key}_losses"
    ledger.level(losses, "Losses carried forward", f"MAX(0,{losses}.prev-{income})")
    return ledger.series(key, "Tax", f"tax_rate*MAX(0,{income}-{losses}.prev)", is_total=True)


def add_spread(ledger: Ledger, results: Results, key: str, paid: Floats) -> None:
    """The run taxes each scenario, and uses its losses at other times than the mean would."""
    if not results.has_scenarios or abs(more := paid - ledger.values(key)).max() < 1e-4:
        return
    ledger.caveat(
        "Flows are means over the scenarios, and tax is worked out on that mean. What taxing each "
        "scenario on its own adds to it is a value of the run, on the sheet Tax."
    )
    ledger.series(f"{key}_spread", "Added by taxing each scenario on its own", more)


def _renewals(ledger: Ledger) -> list[str]:
    return [key for key in ledger.rows if key.startswith("renewal") and "_" not in key]


def _written_off(ledger: Ledger, share: str, lead: str = "") -> str:
    """Adds the running share of an asset that is written off, and gives that of all assets."""
    ledger.under(_TAX, "Depreciation")
    ledger.series("done", "Share written off after this many years", share, "%")
    later = (
        f"{key}*SUMIF(period.all,period-{key}_year{lead},done.all)" for key in _renewals(ledger)
    )
    return total(["invested*done", *later])


def _company_depreciation(ledger: Ledger, tax: Tax) -> None:
    ledger.input("span", _TAX, "Years of depreciation", tax.depreciation_years, "number")
    share = "MAX(0,MIN(1,period/span))"
    if tax.depreciation == "declining":
        rate = "MIN(1,2/span)"
        if tax.declining_rate:
            rate = ledger.input("declining", _TAX, "Declining rate", tax.declining_rate, "%")
        step = f"done.prev+(1-done.prev)*MAX({rate},1/(span-period+1))"
        share = f"IF(period<1,0,IF(period>=span,1,{step}))"
    so_far = _written_off(ledger, share)
    ledger.cell("assets", "CAPEX and replacements", total(["invested", *_renewals(ledger)]))
    ledger.level("written", "Written off so far", f"IF(period>=life,assets,{so_far})")
    yearly = "written-written.prev"
    if "later" in ledger:
        yearly = accrued(ledger, ledger.series("yearly_off", "By year of operation", yearly))
    ledger.series("depreciation", "Depreciation", yearly, is_total=True)


def _owner_tax(ledger: Ledger, results: Results, incentives: Incentives) -> None:
    if years := incentives.depreciation_years:
        ledger.input("span", SUPPORT, "Years of depreciation", years, "number")
        so_far = _written_off(ledger, "MAX(0,MIN(1,period/span))", "+1")
        ledger.level("written", "Written off so far", so_far)
        ledger.series("depreciation", "Depreciation", "written-written.prev", is_total=True)
    ledger.under(_TAX, "The owner's taxes")
    taxed = {f"incentive: {name}" for name, each in incentives.streams.items() if each.taxable}
    if results.own("revenue_streams").is_empty():
        income = results.yearly("revenue") - results.yearly("untaxed_revenue")
        given = ledger.series("income_run", "Income that is taxed, in the run", income)
        formula = f"{given}*energy*s0_factor"
    elif results.is_site:
        formula = total(key for name, key in ledger.streams.items() if name in taxed)
    else:
        formula = "revenue"
    ledger.series("income", "Income that is taxed", formula)
    ledger.series(
        "taxable", "Less costs and deductions", ledger.having("income", *_DEDUCTED, "-deduction")
    )
    rows = []
    for at, (name, tax) in enumerate(incentives.taxes.items()):
        rate = ledger.input(f"tax{at}_rate", SUPPORT, f"Tax: {name}", plain(tax.rate), "%")
        base = ledger.having("taxable", "-loan_interest" * tax.deducts_interest)
        base = f"({base})" if tax.refunds_losses else f"MAX(0,{base})"
        rows.append(ledger.series(f"tax{at}", f"Tax: {name}", f"{rate}*{base}"))
    ledger.series("tax", "Tax", total(rows), is_total=True)
