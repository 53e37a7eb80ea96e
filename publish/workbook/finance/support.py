"""The grants and the loan of a support scheme."""

from model.study.incentives import Grant, OwnerLoan, plain
from publish.workbook.ledger import Ledger, settled, total
from publish.workbook.results import Results

SUPPORT = "Incentives"


def add_support(ledger: Ledger, results: Results) -> None:
    if not (incentives := results.terms.incentives):
        return
    for paid_as, key, label in (
        ("cash", "grants", "Grants received"),
        ("deduction", "deduction", "Deductions from taxable income"),
    ):
        ledger.under("Costs", label)
        rows = [
            _grant(ledger, f"grant{at}", f"Grant: {name}", grant)
            for at, (name, grant) in enumerate(incentives.grants.items())
            if grant.paid_as == paid_as
        ]
        if rows:
            ledger.series(key, label, total(rows), is_total=True)
    if incentives.loan:
        _loan(ledger, incentives.loan)


def _grant(ledger: Ledger, key: str, label: str, grant: Grant) -> str:
    base = "before_vat"
    if grant.max_capex:
        most = ledger.input(
            f"{key}_most", SUPPORT, f"{label}, most CAPEX", grant.max_capex, "money"
        )
        base = f"MIN(before_vat,{most})"
    parts = (
        ("fixed", plain(grant.fixed), "money", "built"),
        ("per MWp", 1000 * plain(grant.per_kw), "money/MWp", "total_mw"),
        ("share of CAPEX", plain(grant.capex_share), "%", base),
    )
    amount = total(
        f"{ledger.input(f'{key}_{at}', SUPPORT, f'{label}, {per}', value, unit)}*{size}"
        for at, (per, value, unit, size) in enumerate(parts)
        if value
    )
    ledger.input(f"{key}_years", SUPPORT, f"{label}, years", grant.years, "number")
    return ledger.series(key, label, f"IF(period<={key}_years,alive*({amount}),0)")


def _loan(ledger: Ledger, loan: OwnerLoan) -> None:
    ledger.input("loan_share", SUPPORT, "Loan, share of CAPEX", loan.capex_share, "%")
    ledger.input("loan_rate", SUPPORT, "Loan, interest", loan.interest, "%")
    ledger.input("loan_years", SUPPORT, "Loan, years", loan.years, "number")
    ledger.under("Costs", "The loan of the incentives")
    ledger.series("loan_due", "An instalment is due", "IF(period<=loan_years,alive,0)", "flag")
    ledger.series("loan_drawn", "Borrowed", "IF(period=0,loan_share*invested,0)")
    annuity = "SUMPRODUCT(loan_due.all/(1+loan_rate)^period.all)"
    ledger.series("instalment", "Instalment", f"loan_due*loan_share*invested/{annuity}")
    ledger.series("loan_interest", "Interest in it", "loan_due*loan_owed.prev*loan_rate")
    owed = settled("loan_owed.prev+loan_drawn+loan_interest-instalment")
    ledger.level("loan_owed", "Owed at the period's end", owed, is_total=True)
