"""How a given design runs, interval by interval. Plain arithmetic, apart from any solver."""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.problem import Design, Problem, Scenario
from model.sales import baseload_settlement, effective_price


@dataclass(frozen=True)
class Intervals:
    """One scenario's life: each array is [year, slot], and 0 on a day that the year lacks."""

    generated_mwh: Floats
    inverter_loss_mwh: Floats
    clipped_mwh: Floats
    curtailed_connection_mwh: Floats
    curtailed_price_mwh: Floats
    sold_mwh: Floats
    market_revenue: Floats
    revenue: Floats


def simulate(problem: Problem, design: Design, scenario: Scenario) -> Intervals:
    market = problem.prices[scenario.prices]
    exists = ~np.isnan(market)
    price = np.where(exists, effective_price(problem.study, market), 0.0)
    fixed = 0.0 if design.is_empty else baseload_settlement(problem.study, market)
    built = np.flatnonzero(design.mw)
    output_mw = design.mw[built] @ problem.profiles[scenario.weather_year][built]
    generated = np.outer(problem.degradation, output_mw * problem.step_hours) * exists
    converted = generated * problem.inverter_efficiency
    inverter_mw = np.inf if design.inverter_mw_ac is None else design.inverter_mw_ac
    unclipped = np.minimum(converted, inverter_mw * problem.step_hours)
    deliverable = np.minimum(unclipped, problem.poi_mw * problem.step_hours)
    sold = deliverable * (price >= 0)
    return Intervals(
        generated_mwh=generated,
        inverter_loss_mwh=generated - converted,
        clipped_mwh=converted - unclipped,
        curtailed_connection_mwh=unclipped - deliverable,
        curtailed_price_mwh=deliverable - sold,
        sold_mwh=sold,
        market_revenue=sold * np.where(exists, market, 0.0),
        revenue=sold * price + fixed,
    )
