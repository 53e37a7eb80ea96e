"""Debt, sized on the lender's case once that design is chosen."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from model.calendar import Bools, Floats
from model.finance.cashflow import CashFlows, period_times
from model.finance.tax import income_tax
from model.study.money import Debt, Finance


class Term(NamedTuple):
    """By period. The two shares differ only in a calendar year within which the term ends."""

    share: Floats
    revenue_share: Floats
    # The cover that the lender asks for.
    dscr: Floats


@dataclass(frozen=True)
class Loan:
    """By period."""

    drawn: Floats
    interest: Floats
    principal: Floats
    balance: Floats
    # Paid into the reserve for replacements; below 0, taken out of it.
    reserved: Floats
    term: Term
    fees: Floats
    # What the debt service reserve holds at the period's end.
    service_reserve: Floats
    # The fees, and that reserve at the start: what the loan helps to pay for beside CAPEX.
    extra_uses: Floats

    @property
    def is_in_term(self) -> Bools:
        return self.term.share > 0

    @property
    def target_dscr(self) -> Floats:
        """NaN where there is none."""
        return np.where(self.is_in_term, self.term.dscr, np.nan)

    @property
    def amount(self) -> float:
        return float(self.drawn.sum())

    @property
    def service(self) -> Floats:
        return (self.interest + self.principal) * self.is_in_term


def levered_tax(finance: Finance, cash: CashFlows, loan: Loan | None) -> Floats:
    """Tax when the interest of the operating years is deducted, and any fees over the term."""
    deducted = loan.interest * loan.is_in_term if loan else 0.0
    if loan and finance.debt and finance.debt.deducts_fees:
        passed = np.diff(_dates(finance, finance.debt).clip(0), prepend=0.0)
        deducted = deducted + loan.fees.sum() * passed / finance.debt.years
    return income_tax(finance.tax, cash.taxable - deducted)


def _before_reserve(
    finance: Finance, debt: Debt, cash: CashFlows, term: Term, loan: Loan | None
) -> Floats:
    lumps = cash.replacements + cash.end_of_life
    running = cash.costs - cash.capex - lumps
    if debt.cover == "after_tax":
        running = running + levered_tax(finance, cash, loan)
    # Lumps are paid at the period's end, which a term that ends within it does not reach.
    return cash.revenue * term.revenue_share - running * term.share - lumps * (term.share == 1)


def cfads(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan) -> Floats:
    """Cash flow available for debt service."""
    return _before_reserve(finance, debt, cash, loan.term, loan) - loan.reserved


def size_loan(
    finance: Finance, debt: Debt, cash: CashFlows, contracted_share: Floats, early_share: Floats
) -> Loan:
    """The loan, with a reserve if the term has a cost that its own year cannot carry.

    CFADS is split as revenue is, by `contracted_share` of each year, and each part has its cover.
    `early_share` is the part of each year's revenue that comes before the plant's anniversary.
    """
    building, dscr = np.zeros(len(finance.construction)), debt.dscr or np.nan
    secured, times = np.r_[building, contracted_share], period_times(finance)
    share = np.diff(_dates(finance, debt).clip(0), prepend=0.0) / np.diff(times, prepend=-np.inf)
    term = Term(
        share,
        np.where((share > 0) & (share < 1), np.r_[building, early_share], share),
        1 / (secured / dscr + (1 - secured) / (debt.merchant_dscr or dscr)),
    )
    plain = _settled(finance, debt, cash, term, with_reserve=False)
    available = cfads(finance, debt, cash, plain)
    is_lumpy = plain.is_in_term & ((_lumps(cash, term) > 0) | (available < 0))
    if not is_lumpy.any():
        return plain
    saving = _settled(finance, debt, cash, term, with_reserve=True)
    is_short = (plain.principal <= 0) | (available < (1 - 1e-9) * plain.service)
    lends_more = saving.amount > (1 + 1e-9) * plain.amount
    return saving if lends_more or is_short[is_lumpy].any() else plain


def _lumps(cash: CashFlows, term: Term) -> Floats:
    return (cash.replacements + np.maximum(cash.end_of_life, 0)) * (term.share == 1)


def _settled(
    finance: Finance, debt: Debt, cash: CashFlows, term: Term, *, with_reserve: bool
) -> Loan:
    loan = _loan_for(finance, debt, cash, term, None, with_reserve)
    # After tax, more debt means less tax and so more debt; each round adds a fraction of the last.
    for _ in range(200 if debt.cover == "after_tax" else 0):
        loan, before = _loan_for(finance, debt, cash, term, loan, with_reserve), loan
        if np.allclose(loan.service, before.service, rtol=1e-12, atol=0):
            break
    return loan


def _reserved(available: Floats, lumps: Floats, is_in_term: Bools) -> Floats:
    """Each lump, and each year's loss, takes one share of the cash of all years up to it.

    What those years cannot give, the owners put in at the start of operation.
    """
    term = np.flatnonzero(is_in_term)
    running = (available + lumps)[term]
    needs, left = lumps[term] + np.maximum(-running, 0), np.maximum(running, 0)
    reserved = np.zeros(len(available))
    for at in np.flatnonzero(needs):
        saved = min(needs[at], spare := left[: at + 1].sum())
        left[: at + 1] *= 1 - saved / spare if spare else 0
        reserved[term[0] - 1] += needs[at] - saved
    reserved[term] = available[term] - left
    return reserved


def _dates(finance: Finance, debt: Debt) -> Floats:
    """When each period's service is paid: at its end, or when the term ends within it."""
    return np.minimum(period_times(finance), debt.years)


def _loan_for(
    finance: Finance,
    debt: Debt,
    cash: CashFlows,
    term: Term,
    earlier: Loan | None,
    with_reserve: bool,
) -> Loan:
    times, dates = period_times(finance), _dates(finance, debt)
    length = np.diff(dates, prepend=dates[0] - 1)
    is_in_term, none = term.share > 0, np.zeros(len(times))
    available = _before_reserve(finance, debt, cash, term, earlier)
    reserved = _reserved(available, _lumps(cash, term), is_in_term) if with_reserve else none
    shape = np.maximum(available - reserved, 0) / (term.dscr if debt.dscr else 1.0)
    if debt.repayment == "annuity":
        level = (shape[is_in_term] / length[is_in_term]).min() if debt.dscr else 1.0
        shape = level * length * is_in_term
    worth, capex = float((1 + debt.interest) ** -dates @ shape), float(cash.capex.sum())
    # These two are for each unit that is lent.
    service = shape / worth if worth else none
    yearly = np.divide(service, length, out=none.copy(), where=is_in_term)
    held = np.r_[yearly[1:], 0.0] * (times >= 0) * debt.reserve_months / 12
    # Fees and reserve grow with the loan, and the gearing is on them too.
    room = 1 - debt.max_gearing * (debt.fee_share + held[times == 0].sum())
    most = debt.max_gearing * (capex + debt.closing_cost) / max(room, 1e-9)
    amount = min(worth if debt.dscr else np.inf, most) if worth and capex else 0.0
    fees = none.copy()
    fees[np.argmax(cash.capex > 0)] = debt.fee_share * amount + debt.closing_cost * (amount > 0)
    extra_uses = fees + amount * held * (times == 0)
    uses = cash.capex + extra_uses
    drawn, service = uses * (amount / uses.sum() if amount else 0), amount * service
    interest, balance, owed = none.copy(), none.copy(), 0.0
    for at in np.flatnonzero(length):
        interest[at] = ((1 + debt.interest) ** length[at] - 1) * owed
        owed += drawn[at] - (service[at] - interest[at]) * is_in_term[at]
        balance[at] = owed if dates[at] < debt.years else 0.0
    principal = (service - interest) * is_in_term
    return Loan(
        drawn,
        interest,
        principal,
        balance,
        reserved * (amount > 0),
        term,
        fees,
        amount * held,
        extra_uses,
    )


def equity_flows(finance: Finance, cash: CashFlows, loan: Loan) -> Floats:
    """The owners' cash. They pay the interest that falls due during construction."""
    after_tax = cash.revenue - cash.costs - levered_tax(finance, cash, loan)
    set_aside = loan.reserved + np.diff(loan.service_reserve, prepend=0.0)
    return after_tax + loan.drawn - loan.interest - loan.principal - loan.fees - set_aside


def cover_ratios(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan) -> Floats:
    """The DSCR of each period; NaN where nothing is due."""
    available, due = cfads(finance, debt, cash, loan), loan.service
    return np.divide(available, due, out=np.full(len(due), np.nan), where=due > 1e-9 * loan.amount)


def loan_life_cover(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan) -> float | None:
    available = cfads(finance, debt, cash, loan) * loan.is_in_term
    worth = float((1 + debt.interest) ** -_dates(finance, debt) @ available)
    return worth / loan.amount if loan.amount else None


def loan_warnings(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan) -> list[str]:
    """Years of the term that have no cash for the lender, or too little."""
    if not (cash.capex.any() and debt.max_gearing):
        return []
    if not loan.amount:
        return [
            "finance.debt: there is no loan, as a year of its term leaves no cash for it; "
            "shorten debt.years, or use `repayment: sculpted`"
            if debt.repayment == "annuity" and cfads(finance, debt, cash, loan).max() > 0
            else "finance.debt: there is no loan, as its term leaves no cash to repay one"
        ]
    noise = 1e-9 * loan.amount
    covered = cfads(finance, debt, cash, loan) - np.maximum(loan.service, 2 * noise)
    if not (short := np.array(finance.periods)[loan.is_in_term & (covered < -noise)]).size:
        return []
    return [
        f"finance.debt: the plant's cash does not service the loan in {short.size} of its "
        f"{loan.is_in_term.sum()} years, first in {finance.first_year + short[0] - 1}; "
        + ("shorten debt.years" if debt.dscr else "set debt.dscr")
    ]
