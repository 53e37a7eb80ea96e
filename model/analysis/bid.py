"""The contract price at which a design earns a target IRR."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from model.analysis.appraisal import Appraisal, appraise
from model.finance.cashflow import discount_weights
from model.memo import Memo
from model.plant.sizes import Design
from model.problem import Problem
from model.study.money import Finance

# Prices are tried from the contract's own up to this many doublings away.
MOST_DOUBLINGS = 12


def figures(problem: Problem, design: Design, appraisal: Appraisal) -> dict[str, float | None]:
    """At each price the plant is dispatched, and the loan sized, again. The design stays."""
    study, finance = problem.study, problem.study.finance
    if not finance.bid or not appraisal.valuation.capex:
        return {}
    from scipy.optimize import brentq

    name = finance.bid.contract or study.energy_contracts[0]
    own = study.contracts[name].price_per_mwh or 0.0

    @cache
    def at(price: float) -> Appraisal:
        priced = problem.changed("contracts", name, "price_per_mwh", to=price)
        return (
            appraisal
            if price == own
            else appraise(replace(priced, memo=Memo(problem.memo)), design)
        )

    def solved(rate: float, whose: str) -> float | None:
        # An NPV is nearly straight in the price, and exists where an IRR does not.
        def npv(price: float) -> float:
            flows = at(price).equity if whose == "equity" else at(price).cash.net
            return float(discount_weights(finance, rate) @ flows)

        near, step = own, max(abs(own) / 4, 1.0) * (-1 if npv(own) > 0 else 1)
        for _ in range(MOST_DOUBLINGS):
            if npv(near) * npv(far := max(near + step, 0.0)) <= 0:
                return float(brentq(npv, near, far, xtol=1e-4, rtol=1e-7))
            near, step = far, 2 * step
        return None

    targets = {"project": finance.bid.project_irr, "equity": finance.bid.equity_irr}
    return {
        f"bid_{whose}_per_mwh": solved(rate, whose)
        for whose, rate in targets.items()
        if rate is not None
    }


def warnings(finance: Finance, found: Mapping[str, Any]) -> list[str]:
    said = []
    for whose, key in (("project", "irr"), ("equity", "equity_irr")):
        if found.get(f"bid_{whose}_per_mwh", 0) is None:
            is_beaten = (found[key] or -1) > getattr(finance.bid, f"{whose}_irr")
            why = (
                "the plant earns more even at 0" if is_beaten else "the contract covers too little"
            )
            said.append(
                f"finance.bid: no price of 0 or more gives the {whose} IRR that is asked for, as "
                + why
            )
    return said
