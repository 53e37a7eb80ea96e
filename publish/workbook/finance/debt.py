"""The loan's terms, its account, its reserves and its cover."""

from model.study.money import Debt
from publish.workbook.finance.cash import before_tax, within_term
from publish.workbook.finance.revenue import LENDERS
from publish.workbook.finance.sizing import DEBT, add_sizing, deducted, fees_on
from publish.workbook.finance.tax import add_spread, tax_on, taxable
from publish.workbook.ledger import Ledger, settled
from publish.workbook.results import Results


def add_debt(ledger: Ledger, results: Results) -> None:
    if not (debt := results.terms.finance.debt):
        return
    _terms(ledger, results, debt)
    *earlier, p = add_sizing(ledger, results, debt)
    if earlier:
        ledger.cell("unsettled", "Change in the last pass", f"{p}amount-{earlier[-1]}amount")
    _account(ledger, results, p)
    _reserves(ledger, results, p)
    if "tax" in ledger:
        ledger.under("Tax", "Tax after interest")
        less = deducted(debt, "due", "SUM(fees.all)")
        ledger.series("deductible", "Interest and fees that are deducted", less)
        ledger.series("levered_income", "Taxable income", "taxable-deductible")
        tax_on(ledger, "levered_income", "levered")
        add_spread(ledger, results, "levered", results.flows["tax"] - results.flows["tax_saved"])
    ledger.under(DEBT, "Cover")
    _cover(ledger, debt, "", "levered", "")
    if "l_revenue" in ledger:
        ledger.under(LENDERS, "Cover")
        if "lent_taxable" in ledger:
            ledger.series(
                "l_taxable", "Taxable income", f"{taxable(ledger, 'l_revenue')}-deductible"
            )
            tax_on(ledger, "l_taxable", "l_levered")
        _cover(ledger, debt, "l_", "l_levered", ", lender's case")


def _terms(ledger: Ledger, results: Results, debt: Debt) -> None:
    note = "With 0, the run's loan and repayments stay, as in a stress test."
    ledger.input("resize", DEBT, "Size the loan again", 1, "flag", note)
    ledger.input("debt_rate", DEBT, "Interest rate", debt.interest, "%")
    ledger.input(
        "term", DEBT, "Term, in years", debt.years, "number", f"Repayment: {debt.repayment}."
    )
    if debt.dscr:
        label = "DSCR on contracted revenue" if debt.merchant_dscr else "DSCR"
        ledger.input(
            "cover", DEBT, label, debt.dscr, "x", f"On CFADS {debt.cover.replace('_', ' ')}."
        )
    if debt.merchant_dscr:
        ledger.input("merchant_cover", DEBT, "DSCR on merchant revenue", debt.merchant_dscr, "x")
    note = "Of CAPEX with the fees and the debt service reserve."
    ledger.input("max_gearing", DEBT, "Highest gearing", debt.max_gearing, "%", note)
    ledger.input("months", DEBT, "Debt service reserve", debt.reserve_months, "months")
    ledger.input("fee_share", DEBT, "Lender's fee", debt.fee_share, "%")
    ledger.input("closing_cost", DEBT, "Closing cost", debt.closing_cost, "money")
    if (saves := results.flows["reserved"].any()) or ledger.having(
        "replacements", "closing"
    ) != "0":
        ledger.input("saves", DEBT, "Save up for replacements in the term", float(saves), "flag")
        ledger.caveat(
            "Whether a reserve pays for the replacements in the loan's term is a switch under "
            "Debt, set as the run chose. The run keeps that reserve if it allows a larger loan, "
            "or if a year could not pay without it. A check says when to turn it on."
        )
    ledger.under("Timing", "The loan's term")
    length = "IF(period>0,MIN(time,term)-MIN(time.prev,term),0)"
    ledger.series("length", "Years of the term in the period", length, "years", has_sum=True)
    ledger.series("in_term", "Share of the period in it", "IF(period>0,length/share,0)", "%")
    ledger.series("whole", "The whole period is in it", "IF(in_term>0.999,1,0)", "flag")
    if results.terms.finance.life.has_part_years:
        ledger.series("ending", "It ends within the period", "IF(in_term>0.001,1-whole,0)", "flag")
        early = results.own("debt_sizing").sort("period")["early_share"].fill_null(0.0).to_numpy()
        ledger.series("early_share", "Share of revenue before the anniversary", early, "%")
        ledger.caveat(
            "In the loan's last part year, the share of revenue in its term is the run's."
        )
    ledger.series("accrual", "Interest for the period", "(1+debt_rate)^(length+building)-1", "%")
    factor = "1/(1+debt_rate)^MIN(time,term)"
    ledger.series("debt_discount", "Discount factor at the interest rate", factor, "factor")


def _account(ledger: Ledger, results: Results, p: str) -> None:
    ledger.under(DEBT, "Amount and fees")
    ledger.cell("amount_run", "Loan, in the run", results.case["debt"])
    ledger.series("repaid_run", "Repayments, in the run", results.flows["principal"])
    ledger.cell("amount", "Loan", f"IF(resize=1,{p}amount,amount_run)", is_total=True)
    ledger.series("paid_so_far", "Share of CAPEX paid so far", "paid_so_far.prev+phasing", "%")
    first = "AND(phasing>0,paid_so_far.prev=0)"
    ledger.series("fees", "Financing fees", f"IF({first},{fees_on('amount')},0)")
    ledger.series("uses", "CAPEX, fees and reserve to be funded", "capex+fees+building*held")

    ledger.under(DEBT, "The loan's account")
    ledger.level("opening", "Owed at the period's start", "balance.prev")
    ledger.series("drawn", "Drawn", "IF(amount>0,amount*uses/SUM(uses.all),0)")
    repaid = f"IF(resize=1,{p}service-{p}interest,IF(length>0,repaid_run,0))"
    ledger.series("repaid", "Repaid", repaid)
    ledger.level(
        "balance", "Owed at the period's end", settled("opening+drawn-repaid"), is_total=True
    )

    ledger.under(DEBT, "Debt service")
    # From the amount and not from the account, whose drawings pay for a reserve on this service.
    owed = "IF(period=1,amount,IF(length>0,owed.prev-repaid.prev,0))"
    ledger.level("owed", "Owed through the period of operation", owed)
    ledger.series("due", "Interest", "owed*accrual")
    ledger.series("service", "Debt service: interest and repayment", "due+repaid", is_total=True)
    ledger.series("early", "Interest during construction", "building*opening*accrual")
    ledger.series("interest", "All interest", "due+early")


def _reserves(ledger: Ledger, results: Results, p: str) -> None:
    ledger.under(DEBT, "Reserves")
    held = "IF(length.next>0,service.next/length.next*months/12,0)"
    ledger.level("held", "Debt service reserve at the period's end", held)
    ledger.level("to_reserve", "Paid into it", "held-held.prev")
    if "saves" in ledger:
        reserved = results.flows["reserved"]
        ledger.series(
            "reserved_run", "Paid into the reserve for replacements, in the run", reserved
        )
        sized = f"IF(period=0,SUM({p}need.all)-SUM({p}met.all),{p}cash-{p}cfads)"
        formula = f"IF(resize=1,IF(amount>0,{sized},0),reserved_run)"
        ledger.series("reserved", "Paid into the reserve for replacements", formula)
        ledger.level("saved", "That reserve at the period's end", settled("saved.prev+reserved"))


def _cover(ledger: Ledger, debt: Debt, case: str, tax: str, suffix: str) -> None:
    cash = before_tax(ledger, f"{case}revenue")
    if debt.cover == "after_tax" and tax in ledger:
        cash += f"-{tax}"
    ledger.series(f"{case}covering", f"Cash {debt.cover.replace('_', ' ')}, before debt", cash)
    within = within_term(ledger, f"{case}covering", f"{case}revenue")
    cfads = f"IF(length>0,{within}{'-reserved' * ('reserved' in ledger)},0)"
    ledger.series(f"{case}cfads", f"CFADS{suffix}", cfads, is_total=True)
    dscr = f'IF(service>1E-9*amount,{case}cfads/service,"")'
    ledger.series(f"{case}dscr", f"DSCR{suffix}", dscr, "x")
