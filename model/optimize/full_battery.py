"""The battery in the interval-by-interval model."""

from typing import Any

import pyomo.environ as pyo

from model.optimize.investment import DesignModel, dot, yearly_sums
from model.plant.storage import Bus
from model.problem import Scenario
from model.study.battery import Battery


def add_battery(block: Any, design: DesignModel, scenario: Scenario, battery: Battery) -> list[Any]:
    """Tie `delivered_mw` to field and battery. Returns the yearly income apart from sales."""
    problem, size = design.problem, design.model.account
    bus, hours, eta = Bus(problem, battery), problem.step_hours, battery.round_trip_efficiency**0.5
    intervals, profile = block.delivered_mw.index_set(), problem.profiles[scenario.weather_year]
    for name in ("used_mw", "charge_mw", "discharge_mw", "stored_mwh"):
        block.add_component(name, pyo.Var(intervals, within=pyo.NonNegativeReals))
    block.imported_mw = pyo.Var(intervals, bounds=(0, battery.import_mw))
    block.battery = rows = pyo.ConstraintList()
    last_stored: dict[int, Any] = {}
    for y, h in intervals:
        used, charge, discharge = (
            block.used_mw[y, h],
            block.charge_mw[y, h],
            block.discharge_mw[y, h],
        )
        delivered, imported = block.delivered_mw[y, h], block.imported_mw[y, h]
        rows.add(used <= dot(bus.from_field[y] * profile[:, h], design.mw))
        rows.add(used + discharge + imported * bus.to_grid == charge + delivered / bus.to_grid)
        rows.add(charge <= size["battery_mw"])
        rows.add(discharge <= size["battery_mw"])
        stored = block.stored_mwh[y, h]
        rows.add(stored == last_stored.get(y, 0.0) + hours * (eta * charge - discharge / eta))
        rows.add(stored <= float(bus.usable[y]) * size["battery_mwh"])
        last_stored[y] = stored
        if problem.study.inverter:
            for flow in (delivered, imported) if bus.is_dc else (used,):
                rows.add(flow <= size["inverter_mw_ac"])

    block.paid_mw = pyo.Var(within=pyo.NonNegativeReals)
    for limit in ("battery_mw", "poi_mw", *["inverter_mw_ac"] * bus.is_dc):
        rows.add(block.paid_mw <= size[limit])
    rows.add(block.paid_mw <= 24 * (size["total_mw"] + size["import_mw"]))
    market = problem.prices[scenario.prices]
    bought = yearly_sums(block.imported_mw, (market + battery.import_fee_per_mwh) * hours)
    worn = yearly_sums(block.discharge_mw, market * 0 + battery.wear_per_mwh * hours)
    paid = battery.capacity_payment_per_mw * block.paid_mw
    return [paid - cost - wear for cost, wear in zip(bought, worn, strict=True)]
