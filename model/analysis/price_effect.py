"""What a farm's own sales take off its price, where prices come from the market's curves.

It is evaluated after the design is chosen: the optimiser takes prices as given.
"""

from dataclasses import replace

import numpy as np

from model.analysis.appraisal import Appraisal
from model.finance.returns import ratio
from model.memo import Memo
from model.plant.sizes import Design
from model.problem import Problem


def figures(problem: Problem, design: Design, appraisal: Appraisal) -> dict[str, float | None]:
    if problem.demand or not problem.price_falls:
        return {}
    valuation, size = appraisal.valuation, problem.sizes_of(design)
    revenue, lost, sold_mwh = list(valuation.revenue), 0.0, 0.0
    for at, scenario in enumerate(problem.scenarios):
        if (name := scenario.prices) not in problem.price_falls:
            continue
        settled = problem.operate(design, scenario)
        mwh = settled.flows["sold_mwh"]
        if problem.sizes_alone:
            # The existing plant's sales are in the curves already.
            mwh = (mwh - problem.alone(scenario).flows["sold_mwh"]).clip(0)
        fall = np.nan_to_num(problem.price_falls[name](mwh / problem.step_hours))
        lost += scenario.probability * float((fall * mwh).sum())
        sold_mwh += scenario.probability * float(mwh.sum())
        # The same flows are settled again, so that contracts shield what they would shield.
        prices = {**problem.prices, name: problem.prices[name] - fall}
        offtake = replace(problem, prices=prices, memo=Memo()).offtake
        before, after = (it.settle(name, settled.flows, size) for it in (problem.offtake, offtake))
        revenue[at] = revenue[at] + after.revenue - before.revenue
    if not sold_mwh:
        return {}
    return {
        "own_price_fall_per_mwh": ratio(lost, sold_mwh),
        "own_price_npv_loss": valuation.npv - replace(valuation, revenue=revenue).npv,
    }
