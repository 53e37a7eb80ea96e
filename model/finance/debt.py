"""Debt, sized on a design's mean cash flows once that design is chosen."""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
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
    is_in_term: np.ndarray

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


def available_cash(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan | None) -> Floats:
    """Cash flow available for debt service."""
    before_tax = cash.revenue - cash.costs + cash.capex
    return (
        before_tax - levered_tax(finance, cash, loan) if debt.cover == "after_tax" else before_tax
    )


def size_loan(finance: Finance, debt: Debt, cash: CashFlows) -> Loan:
    loan = _loan_for(finance, debt, cash, None)
    # After tax, more debt means less tax and so more debt; each round adds a fraction of the last.
    for _ in range(200 if debt.cover == "after_tax" else 0):
        loan, before = _loan_for(finance, debt, cash, loan), loan
        if np.allclose(loan.service, before.service, rtol=1e-12, atol=0):
            break
    return loan


def _loan_for(finance: Finance, debt: Debt, cash: CashFlows, earlier: Loan | None) -> Loan:
    period = np.array(finance.periods)
    is_in_term = (period >= 1) & (period <= debt.years)
    available = np.maximum(available_cash(finance, debt, cash, earlier), 0)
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
    return Loan(drawn, interest, (service - interest) * is_in_term, balance, is_in_term)


def equity_flows(finance: Finance, cash: CashFlows, loan: Loan) -> Floats:
    """The owners' cash. They pay the interest that falls due during construction."""
    after_tax = cash.revenue - cash.costs - levered_tax(finance, cash, loan)
    return after_tax + loan.drawn - loan.interest - loan.principal


def cover_ratios(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan) -> Floats:
    """The DSCR of each period; NaN where nothing is due."""
    available, due = available_cash(finance, debt, cash, loan), loan.service
    return np.divide(available, due, out=np.full(len(due), np.nan), where=due > 1e-9 * loan.amount)


def loan_life_cover(finance: Finance, debt: Debt, cash: CashFlows, loan: Loan) -> float | None:
    available = available_cash(finance, debt, cash, loan) * loan.is_in_term
    worth = float(discount_weights(finance, debt.interest) @ available)
    return worth / loan.amount if loan.amount else None
