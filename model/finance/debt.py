"""Debt, sized on a design's mean cash flows once that design is chosen."""

from dataclasses import dataclass

import numpy as np

from model.calendar import Bools, Floats
from model.finance.cashflow import CashFlows, discount_weights
from model.finance.tax import income_tax
from model.study.money import Debt, Finance


@dataclass(frozen=True)
class Loan:
    """By period."""

    drawn: Floats
    interest: Floats
    principal: Floats
    balance: Floats
    # Paid into the reserve for replacements; below 0, taken out of it.
    reserved: Floats
    is_in_term: Bools

    @property
    def amount(self) -> float:
        return float(self.drawn.sum())

    @property
    def service(self) -> Floats:
        return (self.interest + self.principal) * self.is_in_term


def levered_tax(finance: Finance, cash: CashFlows, loan: Loan | None) -> Floats:
    """Tax when the interest of the operating years is deducted."""
    deducted = loan.interest * loan.is_in_term if loan else 0.0
    return income_tax(finance.tax, cash.taxable - deducted)


def _before_reserve(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan | None) -> Floats:
    before_tax = cash.revenue - cash.costs + cash.capex
    if debt.cover == "before_tax":
        return before_tax
    return before_tax - levered_tax(finance, cash, loan)


def cfads(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan) -> Floats:
    """Cash flow available for debt service."""
    return _before_reserve(finance, debt, cash, loan) - loan.reserved


def size_loan(finance: Finance, debt: Debt, cash: CashFlows) -> Loan:
    """The loan, with a reserve if the term has a cost that its own year cannot carry."""
    plain = _settled(finance, debt, cash, with_reserve=False)
    available = cfads(finance, debt, cash, plain)
    is_lumpy = plain.is_in_term & ((_lumps(cash) > 0) | (available < 0))
    if not is_lumpy.any():
        return plain
    saving = _settled(finance, debt, cash, with_reserve=True)
    is_short = (plain.principal <= 0) | (available < (1 - 1e-9) * plain.service)
    lends_more = saving.amount > (1 + 1e-9) * plain.amount
    return saving if lends_more or is_short[is_lumpy].any() else plain


def _lumps(cash: CashFlows) -> Floats:
    return cash.replacements + np.maximum(cash.end_of_life, 0)


def _settled(finance: Finance, debt: Debt, cash: CashFlows, *, with_reserve: bool) -> Loan:
    loan = _loan_for(finance, debt, cash, None, with_reserve)
    # After tax, more debt means less tax and so more debt; each round adds a fraction of the last.
    for _ in range(200 if debt.cover == "after_tax" else 0):
        loan, before = _loan_for(finance, debt, cash, loan, with_reserve), loan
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


def _loan_for(
    finance: Finance, debt: Debt, cash: CashFlows, earlier: Loan | None, with_reserve: bool
) -> Loan:
    period = np.array(finance.periods)
    is_in_term = (period >= 1) & (period <= debt.years)
    available = _before_reserve(finance, debt, cash, earlier)
    reserved = _reserved(available, _lumps(cash), is_in_term) if with_reserve else 0 * available
    available = np.maximum(available - reserved, 0)
    if debt.repayment == "annuity":
        available = np.full(len(period), available[is_in_term].min() if debt.dscr else 1.0)
    shape = available * is_in_term
    worth, capex = float(discount_weights(finance, debt.interest) @ shape), float(cash.capex.sum())
    amount = (
        min(worth / debt.dscr if debt.dscr else np.inf, debt.max_gearing * capex) if worth else 0
    )
    service = shape * (amount / worth if worth else 0)
    drawn = cash.capex * (amount / capex if capex else 0)
    interest, balance, owed = np.zeros(len(period)), np.zeros(len(period)), 0.0
    for at in np.flatnonzero(period <= debt.years):
        interest[at] = debt.interest * owed
        owed += drawn[at] - (service[at] - interest[at]) * is_in_term[at]
        balance[at] = owed if period[at] < debt.years else 0.0
    principal = (service - interest) * is_in_term
    return Loan(drawn, interest, principal, balance, reserved * (amount > 0), is_in_term)


def equity_flows(finance: Finance, cash: CashFlows, loan: Loan) -> Floats:
    """The owners' cash. They pay the interest that falls due during construction."""
    after_tax = cash.revenue - cash.costs - levered_tax(finance, cash, loan)
    return after_tax + loan.drawn - loan.interest - loan.principal - loan.reserved


def cover_ratios(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan) -> Floats:
    """The DSCR of each period; NaN where nothing is due."""
    available, due = cfads(finance, debt, cash, loan), loan.service
    return np.divide(available, due, out=np.full(len(due), np.nan), where=due > 1e-9 * loan.amount)


def loan_life_cover(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan) -> float | None:
    available = cfads(finance, debt, cash, loan) * loan.is_in_term
    worth = float(discount_weights(finance, debt.interest) @ available)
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
        f"{debt.years} years, first in {finance.first_year + short[0] - 1}; "
        + ("shorten debt.years" if debt.dscr else "set debt.dscr")
    ]
