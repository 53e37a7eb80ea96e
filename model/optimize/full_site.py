"""A site in the interval-by-interval model, for a tariff that has only prices per MWh."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from model.errors import InputError
from model.meter.site import site_of
from model.optimize.design import DesignModel, dot, yearly_sums
from model.optimize.savings import stream_rates
from model.problem import Scenario


def add_site(block: Any, design: DesignModel, scenario: Scenario) -> list[Any]:
    """Output serves the load or is exported. Returns the yearly saving."""
    problem, site = design.problem, site_of(design.problem)
    bill, profile, hours = (
        site.bills[scenario.prices],
        site.profiles[scenario.weather_year],
        site.clock.hours,
    )
    if not bill.is_energy_only or problem.study.battery:
        raise InputError(
            "solver.method: behind a meter, `full` states neither a battery, nor blocks, caps, "
            "netting or excess power; use decomposition"
        )
    kept = problem.degradation * problem.inverter_efficiency
    steps = list(np.ndindex(len(kept), len(hours)))
    most_sold = np.where(bill.takes_export, problem.poi_mw * hours, 0.0)
    block.used_mwh = pyo.Var(steps, bounds=lambda _, y, t: (0, float(site.usable_mwh[t])))
    block.sold_mwh = pyo.Var(steps, bounds=lambda _, y, t: (0, float(most_sold[y, t])))
    block.within_generation = rows = pyo.ConstraintList()
    for y, t in steps:
        taken = block.used_mwh[y, t] + block.sold_mwh[y, t]
        rows.add(taken <= dot(kept[y] * profile[:, t], design.mw))
        if problem.study.inverter:
            rows.add(taken <= float(hours[t]) * design.model.account["inverter_mw_ac"])
    on_used, on_sold = stream_rates(problem)
    used = yearly_sums(block.used_mwh, bill.import_price + on_used)
    sold = yearly_sums(block.sold_mwh, bill.export_price + on_sold)
    return [saved + earned for saved, earned in zip(used, sold, strict=True)]
