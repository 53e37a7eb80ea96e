"""What a farm's energy is worth: against the market, and as one flat price."""

from dataclasses import replace

import numpy as np

from model.analysis.appraisal import Appraisal, appraise
from model.calendar import Floats
from model.dispatch.dispatch import deliverable
from model.finance.cashflow import cash_flows, discount_weights
from model.finance.returns import ratio
from model.offtake.market import effective_price
from model.plant.costs import accounts_of
from model.problem import Design, Problem
from model.study.commercial import Sales


def figures(problem: Problem, design: Design, appraisal: Appraisal) -> dict[str, float | None]:
    yearly = appraisal.yearly
    lost = sum(yearly[f"{name}_mwh"] for name in ("clipped", "curtailed_connection"))
    found = {
        "curtailed_share": ratio(
            float(np.sum(lost + yearly["curtailed_price_mwh"])), yearly["generated_mwh"].sum()
        )
    }
    if problem.demand:
        return found
    return found | {
        "capture_rate": capture_rate(problem, appraisal),
        "break_even_ppa_per_mwh": break_even_price(problem, design, appraisal),
    }


def capture_rate(problem: Problem, appraisal: Appraisal) -> float | None:
    """The sales at market prices, over what all that could be sold would fetch at baseload."""
    monthly = appraisal.monthly
    offered_mwh = (monthly["sold_mwh"] + monthly["curtailed_price_mwh"]).sum(axis=2)
    baseload = {name: np.nanmean(price, axis=1) for name, price in problem.prices.items()}
    at_baseload = offered_mwh * [baseload[scenario.prices] for scenario in problem.scenarios]
    return ratio(
        appraisal.yearly["market_revenue"].sum(), problem.probability @ at_baseload.sum(axis=1)
    )


def break_even_price(problem: Problem, design: Design, appraisal: Appraisal) -> float | None:
    """The price of a PPA for all output and the whole life at which the design's NPV is zero."""
    study, account = problem.study.changed("contracts", to={}), accounts_of(problem, design)
    discount, years = discount_weights(study.finance), study.finance.lifetime_years
    direct_mwh, shifted_mwh, fixed = _under_a_flat_price(problem, design, appraisal)
    if not direct_mwh.any():
        return None
    # Wear falls on what leaves the battery, which behind an inverter is more than is sold.
    wear = study.battery.wear_per_mwh if study.battery else 0.0
    if study.battery and study.battery.coupling == "dc":
        wear /= problem.inverter_efficiency

    def npv(price: float) -> float:
        net = effective_price(study, np.full((years, 1), price))[:, 0]
        revenue = net.clip(0) * direct_mwh + (net - wear).clip(0) * shifted_mwh + fixed
        return float(
            problem.probability @ [discount @ cash_flows(study, r, account).net for r in revenue]
        )

    # The secant method ends in a few steps, as the NPV is piecewise linear. It starts where every
    # MWh earns something.
    price = 1 + 2 * float(np.max(study.sales.fees_per_mwh)) / (1 - study.sales.revenue_tax)
    value, step = npv(price), 1.0
    for _ in range(50):
        before, price, value = value, price + step, npv(price + step)
        if abs(step) < 1e-9 * abs(price) or value in (0, before):
            break
        step *= value / (before - value)
    # Fixed payments alone may carry the plant, and then no price brings its NPV down to zero.
    return price if abs(value) <= 1e-6 * max(account["capex"], 1.0) else None


def _under_a_flat_price(
    problem: Problem, design: Design, appraisal: Appraisal
) -> tuple[Floats, Floats, Floats]:
    """By [scenario, year]: MWh sold at once, MWh sold later, and income that no price changes.

    With nothing to trade on, a battery only saves what would be clipped or curtailed.
    """
    if not (design.battery_mw and (battery := problem.study.battery)):
        direct_mwh = deliverable(appraisal.monthly).sum(axis=2)
        return direct_mwh, np.zeros(direct_mwh.shape), np.zeros(direct_mwh.shape)
    # Any wear will do that is under the price, and keeps the battery from cycling for nothing.
    price, wear = 2.0, 1.0 * problem.inverter_efficiency
    terms = {"contracts": {}, "sales": Sales()}
    terms["battery"] = battery.model_copy(update={"import_mw": 0.0, "wear_per_mwh": wear})
    flat = {name: 0 * market + price for name, market in problem.prices.items()}
    steady = replace(problem, study=problem.study.model_copy(update=terms), prices=flat)
    flows = {name: flow.sum(axis=2) for name, flow in appraise(steady, design).monthly.items()}
    to_grid = problem.inverter_efficiency if battery.coupling == "dc" else 1.0
    shifted_mwh = to_grid * flows["discharged_mwh"]
    fixed = flows["revenue"] - flows["market_revenue"] + wear * flows["discharged_mwh"]
    return flows["sold_mwh"] - shifted_mwh, shifted_mwh, fixed
