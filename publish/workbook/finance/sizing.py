"""The size of the loan, as `model.finance.debt` finds it, with its iteration laid out in passes."""

from model.study.money import Debt
from publish.workbook.finance.cash import before_tax, within_term
from publish.workbook.finance.revenue import LENDERS, add_lenders_revenue
from publish.workbook.finance.tax import tax_on, taxable
from publish.workbook.ledger import Ledger
from publish.workbook.results import Results

DEBT, SIZING = "Debt", "Sizing"
# Each pass leaves about a tenth of the error of the one before.
PASSES = 6


def deducted(debt: Debt, interest: str, fees: str) -> str:
    """What a loan takes off taxable income."""
    return interest + f"+{fees}*length/term" * debt.deducts_fees


def add_sizing(ledger: Ledger, results: Results, debt: Debt) -> list[str]:
    """Gives the start of each pass's keys."""
    case = _lenders_case(ledger, results, debt)
    ledger.under(SIZING, "What the lender counts on")
    ledger.series("lent_on", "Cash before tax and debt", before_tax(ledger, f"{case}revenue"))
    if debt.dscr:
        cover = "cover"
        if debt.merchant_dscr:
            cover = f"1/({case}secured/cover+(1-{case}secured)/merchant_cover)"
        ledger.series("target", "DSCR asked for", f'IF(length>0,{cover},"")', "x")
    if is_taxed := debt.cover == "after_tax" and "tax" in ledger:
        ledger.series(
            "lent_taxable", "Taxable income before interest", taxable(ledger, f"{case}revenue")
        )
        interest = results.flows["interest"] * (results.flows["period"] > 0)
        ledger.series("p0_interest", "Interest in the run, as a first guess", interest)
        if debt.deducts_fees:
            ledger.cell("p0_fees", "Fees in the run, as a first guess", results.flows["fees"].sum())
    count = PASSES if is_taxed else 1
    for at in range(1, count + 1):
        heading = f"Pass {at} of {count}: tax depends on the interest of the pass before"
        ledger.under(SIZING, heading if is_taxed else "The loan")
        p, cash = f"p{at}_", "lent_on"
        if is_taxed:
            less = deducted(debt, f"p{at - 1}_interest", f"p{at - 1}_fees")
            ledger.series(f"{p}taxable", "Taxable income", f"lent_taxable-({less})")
            cash = f"(lent_on-{tax_on(ledger, f'{p}taxable', f'{p}tax')})"
        cash = within_term(ledger, cash, f"{case}revenue")
        if "saves" in ledger:
            _reserve(ledger, p, cash)
        else:
            ledger.series(f"{p}cfads", "CFADS", cash, is_total=True)
        _loan(ledger, debt, p)
    return [f"p{at}_" for at in range(1, count + 1)]


def _lenders_case(ledger: Ledger, results: Results, debt: Debt) -> str:
    if not results.terms.lenders_prices and debt.yield_level == 50:
        return ""
    share, note = results.case["sizing_yield_share"] or 1.0, f"P{debt.yield_level} over P50."
    ledger.input("yield_share", DEBT, "Energy in the lender's case", share, "%", note)
    ledger.under(LENDERS, f"P{debt.yield_level}, prices: {debt.prices or 'the mean'}")
    ledger.cell("l_energy", "Energy, as a share of the run's", "energy*yield_share", "%")
    add_lenders_revenue(ledger, results, "l_energy")
    return "l_"


def _reserve(ledger: Ledger, p: str, available: str) -> None:
    """Each lump takes one share of what all years up to it have left."""
    lumps = ledger.having("replacements") + "+MAX(0,closing)" * ("closing" in ledger)
    ledger.series(f"{p}cash", "Cash in the term", available)
    ledger.series(f"{p}free", "The same before replacements", f"MAX(0,{p}cash+({lumps})*whole)")
    ledger.series(f"{p}need", "To be paid from the reserve", f"saves*({p}free-{p}cash)")
    ledger.level(f"{p}pool", "Cash so far that it can draw on", f"{p}pool.prev-{p}met.prev+{p}free")
    ledger.series(f"{p}met", "Met from that cash", f"MIN({p}need,{p}pool)")
    kept = f"IF({p}pool>0,1-{p}met/{p}pool,1)*IF(last=1,1,{p}kept.next)"
    ledger.series(f"{p}kept", "Share of the year's cash that stays free", kept, "%")
    ledger.series(f"{p}cfads", "CFADS", f"IF(saves=1,{p}free*{p}kept,{p}cash)", is_total=True)


def _loan(ledger: Ledger, debt: Debt, p: str) -> None:
    shape = f"IF(length>0,MAX(0,{p}cfads)/target,0)" if debt.dscr else f"MAX(0,{p}cfads)"
    if debt.repayment == "annuity":
        shape = "length"
        if debt.dscr:
            room = f'IF(length>0,MAX(0,{p}cfads)/target/length,"")'
            shape += (
                f"*MIN({ledger.level(f'{p}room', 'Yearly service that it can bear', room)}.all)"
            )
    label = "Service that the cover allows" if debt.dscr else "Shape of the service"
    ledger.series(f"{p}shape", label, shape)
    ledger.cell(f"{p}worth", "Its present value", f"SUMPRODUCT({p}shape.all,debt_discount.all)")
    # Fees and reserve grow with the loan, and the gearing is on them too.
    first = f"SUMIF(period.all,1,{p}shape.all)/SUMIF(period.all,1,length.all)"
    room = f"MAX(1E-9,1-max_gearing*(fee_share+months/12*{first}/{p}worth))"
    most = f"IF({p}worth*invested>0,max_gearing*(invested+closing_cost)/{room},0)"
    ledger.cell(f"{p}most", "Loan at the highest gearing", most)
    amount = f"MIN({p}worth,{p}most)" if debt.dscr else f"{p}most"
    ledger.cell(f"{p}amount", "Loan", amount, is_total=True)
    if debt.deducts_fees:
        ledger.cell(f"{p}fees", "Fees", fees_on(f"{p}amount"))
    ledger.series(f"{p}service", "Debt service", f"IF({p}worth>0,{p}shape*{p}amount/{p}worth,0)")
    owed = f"IF(length>0,({p}service+{p}owed.next)/(1+accrual),0)"
    ledger.level(f"{p}owed", "Owed at the period's start", owed)
    ledger.series(f"{p}interest", "Interest", f"{p}owed*accrual")


def fees_on(amount: str) -> str:
    return f"IF({amount}>0,fee_share*{amount}+closing_cost,0)"
