"""What a farm's energy is worth: against the market, and as one flat price."""

from dataclasses import replace

import numpy as np

from model.analysis.appraisal import Appraisal
from model.calendar import Floats
from model.dispatch.flows import CURTAILED, deliverable
from model.finance.cashflow import price_index
from model.finance.returns import ratio
from model.finance.valuation import Valuation
from model.memo import Memo
from model.offtake.contracts import MARKET, sales_streams
from model.offtake.market import WEAR
from model.plant.costs import wear_per_mwh
from model.plant.sizes import Design
from model.problem import Problem
from model.study.commercial import Sales


def figures(problem: Problem, design: Design, appraisal: Appraisal) -> dict[str, float | None]:
    yearly = appraisal.yearly
    lost_mwh = float(sum(yearly[name].sum() for name in CURTAILED))
    found = {"curtailed_share": ratio(lost_mwh, yearly["generated_mwh"].sum())}
    if problem.demand:
        return found
    return found | {
        "capture_rate": capture_rate(problem, appraisal),
        "break_even_ppa_per_mwh": break_even_price(problem, design, appraisal),
    }


def capture_rate(problem: Problem, appraisal: Appraisal) -> float | None:
    """The sales at market prices, over what all that could be sold would fetch at baseload."""
    _, worth = baseload_and_its_worth(problem, appraisal)
    return ratio(appraisal.yearly["market_revenue"].sum(), worth.sum())


def baseload_and_its_worth(problem: Problem, appraisal: Appraisal) -> tuple[Floats, Floats]:
    """By year: the mean price, and what all that could be sold would fetch at it."""
    monthly = appraisal.monthly
    offered_mwh = (monthly["sold_mwh"] + monthly["curtailed_price_mwh"]).sum(axis=2)
    means = {name: np.nanmean(price, axis=1) for name, price in problem.prices.items()}
    baseload = np.array([means[scenario.prices] for scenario in problem.scenarios])
    return problem.probability @ baseload, problem.probability @ (offered_mwh * baseload)


def break_even_price(problem: Problem, design: Design, appraisal: Appraisal) -> float | None:
    """The price of a PPA for all output and the whole life at which the design's NPV is zero."""
    study, store, size = problem.study, problem.plant.bus.store, problem.sizes_of(design)
    direct_mwh, shifted_mwh, fixed = _under_a_flat_price(problem, design, appraisal)
    if not direct_mwh.any():
        return None
    # Wear falls on what leaves the battery, which behind an inverter is more than is sold.
    wear, life = wear_per_mwh(study) / (store.to_grid if store else 1.0), study.finance.life
    year = np.arange(1, life.years + 1)[:, None]

    def npv(price: float) -> float:
        streams = sales_streams({}, study.sales, np.full(year.shape, price), year)
        net = life.mean(np.ravel(sum(stream.rate for stream in streams)))
        revenue = net.clip(0) * direct_mwh + (net - wear).clip(0) * shifted_mwh + fixed
        return Valuation(study, problem.probability, size, list(revenue)).npv

    # The secant method ends in a few steps, as the NPV is piecewise linear. It starts where every
    # MWh earns something. SciPy's would cost a short command more to import than all of it takes.
    price = 1 + 2 * float(np.max(study.sales.fees_per_mwh)) / (1 - study.sales.revenue_tax)
    value, step = npv(price), 1.0
    for _ in range(50):
        before, price, value = value, price + step, npv(price + step)
        if abs(step) < 1e-9 * abs(price) or value in (0, before):
            break
        step *= value / (before - value)
    # Fixed payments alone may carry the plant, and then no price brings its NPV down to zero.
    return price if abs(value) <= 1e-6 * max(size["capex"], 1.0) else None


def _under_a_flat_price(
    problem: Problem, design: Design, appraisal: Appraisal
) -> tuple[Floats, Floats, Floats]:
    """By [scenario, year]: MWh sold at once, MWh sold later, and income that no price changes.

    With nothing to trade on, a battery only saves what would be clipped or curtailed.
    """
    battery, store = problem.study.battery, problem.plant.bus.store
    if not (problem.streams or design.battery_mw or problem.study.wind):
        direct_mwh = deliverable(appraisal.monthly).sum(axis=2)
        return direct_mwh, np.zeros(direct_mwh.shape), np.zeros(direct_mwh.shape)
    # Any wear will do that is under the price, and keeps the battery from cycling for nothing.
    price, to_grid = 2.0, store.to_grid if store else 1.0
    # It must also be worth running the turbines, to fill the battery too.
    running = max((farm.opex_per_mwh for farm in problem.study.wind.values()), default=0.0)
    price += (
        running * price_index(problem.study.finance).max() / (store.efficiency**2 if store else 1.0)
    )
    tolls = {name: each for name, each in problem.study.contracts.items() if each.tolled_share}
    idle = battery and battery.model_copy(update={"import_mw": 0.0, "wear_per_mwh": to_grid})
    study = problem.study.model_copy(update={"contracts": tolls, "sales": Sales(), "battery": idle})
    flat = {name: 0 * market + price for name, market in problem.prices.items()}
    steady, rows = replace(problem, study=study, prices=flat, memo=Memo()), []
    for scenario in problem.scenarios:
        settled = steady.operate(design, scenario)
        sold_mwh = settled.flows["sold_mwh"].sum(axis=1)
        shifted_mwh = -settled.by_stream.get(WEAR, 0 * sold_mwh)
        fixed = settled.revenue - settled.by_stream[MARKET] + shifted_mwh
        fixed -= problem.study.sales.revenue_tax * sum(
            settled.by_stream[f"contract: {name}"] for name in tolls
        )
        if steady.sizes_alone:
            # The price is that of the energy which the new plant adds.
            alone = steady.alone(scenario)
            fixed += alone.by_stream[MARKET]
            sold_mwh -= alone.flows["sold_mwh"].sum(axis=1)
        rows.append((sold_mwh - shifted_mwh, shifted_mwh, fixed))
    direct_mwh, shifted_mwh, fixed = np.swapaxes(rows, 0, 1)
    return direct_mwh, shifted_mwh, fixed
