"""What moves a design's returns most. The design and its dispatch stay; the loan is sized again."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from model.analysis.appraisal import Appraisal
from model.analysis.financing import financed
from model.analysis.spreads import sizing_yield
from model.analysis.takings import NET, Takings
from model.finance.valuation import Valuation
from model.plant.sizes import Design
from model.problem import Problem

MONEY_SHARE, YIELD_SHARE, RATE_POINTS = 0.1, 0.05, 0.01


def drivers(problem: Problem, design: Design, appraisal: Appraisal) -> list[dict[str, Any]]:
    if not appraisal.valuation.capex:
        return []
    rows, yield_share = [], sizing_yield(problem, design)
    by_month = appraisal.monthly["revenue"]
    for sign in (-1, 1):
        for name, change, valuation, takings in _changed(problem, appraisal, sign):
            loan = financed(valuation, takings, problem.scenarios, yield_share, by_month)
            rows.append(
                {
                    "driver": name,
                    "change": change,
                    "unit": "points" if name.endswith(" rate") else "share",
                    "npv": valuation.npv,
                    "irr": valuation.irr,
                    "equity_irr": loan and loan.figures["equity_irr"],
                }
            )
    return rows


def _changed(
    problem: Problem, appraisal: Appraisal, sign: int
) -> Iterator[tuple[str, float, Valuation, Takings]]:
    base, takings, study, share = (
        appraisal.valuation,
        appraisal.streams.takings,
        appraisal.valuation.study,
        sign * MONEY_SHARE,
    )

    def earning(name: str, change: float, new: Takings) -> tuple[str, float, Valuation, Takings]:
        return name, change, replace(base, revenue=list(new.of(NET))), new

    if problem.demand:
        revenue, untaxed = (list((1 + share) * np.array(it)) for it in (base.revenue, base.untaxed))
        yield "savings and income", share, replace(base, revenue=revenue, untaxed=untaxed), takings
    else:
        yield earning(
            "merchant revenue", share, takings.with_merchant(share, study.sales.revenue_tax)
        )
        yield earning("energy", sign * YIELD_SHARE, takings.at_yield(1 + sign * YIELD_SHARE))
    for kind in ("capex", "opex"):
        dearer = replace(base, size={**base.size, kind: (1 + share) * base.size[kind]})
        if kind == "opex":
            part = (1 + share) * study.costs.opex_capex_share
            dearer = replace(dearer, study=study.changed("costs", "opex_capex_share", to=part))
        yield kind.upper(), share, dearer, takings
    rates: dict[str, tuple[tuple[str, ...], float]] = {
        "discount rate": (("discount_rate",), study.finance.discount_rate)
    }
    if debt := study.finance.debt:
        rates["interest rate"] = ("debt", "interest"), debt.interest
    for name, (path, rate) in rates.items():
        moved = max(rate + sign * RATE_POINTS, 0.0)
        changed = replace(base, study=study.changed("finance", *path, to=moved))
        yield name, round(moved - rate, 9), changed, takings
