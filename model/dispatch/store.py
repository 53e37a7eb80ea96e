"""How a given field and battery run, interval by interval."""

import numpy as np

from model import calendar
from model.calendar import Floats
from model.dispatch import kernel
from model.plant.storage import Bus, Year, in_parallel
from model.problem import Problem


def run_with_battery(
    bus: Bus, size: dict[str, float], output_mw: Floats, prices: str, day_ahead: bool
) -> dict[str, Floats]:
    """MWh by [year, slot], from the field's output when new. Each year starts empty."""
    years = bus.years(prices)
    by_year = in_parallel(
        lambda y: _run_year(bus, size, y, years[y], output_mw, day_ahead), len(years)
    )
    flows: dict[str, Floats] = {name: np.zeros((len(years), len(output_mw))) for name in by_year[0]}
    for y, year_flows in enumerate(by_year):
        for name, flow in year_flows.items():
            flows[name][y, years[y].exists] = flow * bus.problem.step_hours
    return flows


def _run_year(
    bus: Bus, size: dict[str, float], y: int, year: Year, output_mw: Floats, day_ahead: bool
) -> dict[str, Floats]:
    whole, unclipped = bus.plant(size, y), bus.from_field[y] * output_mw[year.exists]
    plant, firm = year.with_firm_delivery(whole, size["built"])
    field = np.minimum(unclipped, bus.field_limit_mw(size))
    if day_ahead:
        stored = kernel.day_ahead_dispatch(
            field, year.sell, year.buy, plant, firm, _days(bus.problem)
        )
    else:
        stored = kernel.dispatch(field, year.sell, year.buy, plant, 0.0, firm)
    charged, discharged, exported = settle(field, year.sell, year.buy, plant, stored, firm)
    surplus = field + discharged - charged
    spilled = np.maximum(surplus - exported, 0)
    over_limit = np.minimum(np.maximum(surplus - whole.export_limit, 0), spilled)
    inverter_mw = size["inverter_mw_ac"] / bus.to_grid if bus.is_dc else np.inf
    over_inverter = np.minimum(np.maximum(surplus - inverter_mw, 0), over_limit)
    return {
        "clipped_mwh": unclipped - field + over_inverter * bus.to_grid,
        "curtailed_connection_mwh": (over_limit - over_inverter) * bus.to_grid,
        "curtailed_price_mwh": (spilled - over_limit) * bus.to_grid,
        "sold_mwh": np.maximum(exported, 0) * bus.to_grid,
        "imported_mwh": np.maximum(-exported, 0) / bus.to_grid,
        "charged_mwh": charged,
        "discharged_mwh": discharged,
        "stored_mwh": stored,
    }


def battery_flows(plant: kernel.Plant, stored: Floats) -> tuple[Floats, Floats]:
    """Charge and discharge at the bus, from an empty store."""
    change = np.diff(stored, prepend=0.0)
    return np.maximum(change, 0) / plant.efficiency, np.maximum(-change, 0) * plant.efficiency


def settle(
    field: Floats,
    sell: Floats,
    buy: Floats,
    plant: kernel.Plant,
    stored: Floats,
    load: kernel.Load = None,
) -> tuple[Floats, Floats, Floats]:
    """Charge, discharge, and the best supply to load and grid that they leave possible.

    A supply below 0 is an import.
    """
    charged, discharged = battery_flows(plant, stored)
    load_mw, worth = load or (0.0, 0.0)
    # From spilling all of the field to using all of it.
    least = np.maximum(discharged - charged, -plant.import_limit)
    most = np.minimum(field + discharged - charged, plant.export_limit + load_mw)
    kinks = [load_mw, 0.0] if load else [0.0]
    options = np.array([most, *(np.minimum(np.maximum(at, least), most) for at in kinks), least])
    earned = options * np.where(options > 0, sell, buy)
    if load:
        earned += options.clip(0, load_mw) * (worth - sell)
    return charged, discharged, np.choose(earned.argmax(axis=0), options)


def _days(problem: Problem) -> tuple[int, int]:
    """Steps in a day, and from the UTC year's start to the site's first solar midnight."""
    per_day = calendar.slots_per_day(problem.study.step_minutes)
    return per_day, round(-problem.study.site.longitude / 360 * per_day) % per_day or per_day
