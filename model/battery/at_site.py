"""One year of a battery behind a meter. Flows are in MW, and stored energy in MW-steps."""

import numpy as np

from model.calendar import Bools, Floats
from model.dispatch import kernel
from model.dispatch.store import battery_flows, settle
from model.study.battery import Battery


def run_at_site(
    battery: Battery,
    plant: kernel.Plant,
    field: Floats,
    load: Floats,
    sell: Floats,
    buy: Floats,
    may_charge: Bools,
    may_discharge: Bools,
) -> dict[str, Floats]:
    """From an empty store. The masks bind the two rules, and not the optimum.

    field + grid_charged + discharged = self_used + exported + spilled + charged
    """
    most_export = np.where(sell < 0, 0.0, plant.export_limit)

    def flows(stored: Floats, supplied: Floats) -> dict[str, Floats]:
        """`supplied` is what field and battery give to the site; below 0, what they take."""
        charged, discharged = battery_flows(plant, stored)
        self_used, exported = supplied.clip(0, load), (supplied - load).clip(0, most_export)
        grid_charged = (-supplied).clip(0, plant.import_limit)
        spare = field + grid_charged + discharged - charged - self_used - exported
        return {
            "self_used": self_used,
            "exported": exported,
            "spilled": spare.clip(0),
            "grid_charged": grid_charged,
            "charged": charged,
            "discharged": discharged,
            "stored": stored,
        }

    def by_rule(rule: str) -> dict[str, Floats]:
        most_in = may_charge * (field if rule == "battery_first" else (field - load).clip(0))
        most_out = may_discharge * (load - field).clip(0)
        target = np.where(most_in > 0, plant.energy, 0.0)
        stored = kernel.follow(target, most_in, most_out, plant, 0.0)
        charged, discharged = battery_flows(plant, stored)
        return flows(stored, (field + discharged - charged).clip(0))

    def worth(run: dict[str, Floats]) -> float:
        saved = buy @ (run["self_used"] - run["grid_charged"])
        return float(saved + sell @ run["exported"] - plant.wear * run["discharged"].sum())

    if battery.dispatch != "optimal":
        return by_rule(battery.dispatch)
    target = kernel.optimal_store(field, sell, buy, plant, 0.0, (load, buy))
    stored = kernel.follow(target, field + plant.import_limit, load + most_export, plant, 0.0)
    planned = flows(stored, settle(field, sell, buy, plant, stored, (load, buy))[2])
    if np.all(buy >= sell.clip(0)):
        return planned
    # The LP may have bought and sold at once, which one meter cannot, so a rule may beat its plan.
    return max(planned, by_rule("load_first"), by_rule("battery_first"), key=worth)


def plane_at_site(
    plant: kernel.Plant, field: Floats, load: Floats, sell: Floats, buy: Floats
) -> tuple[Floats, float, float, float, float, float]:
    """As `kernel.plane`, for the value of load served and exports, less grid charging and wear."""
    plane = kernel.plane(field, sell, buy, plant, (load, buy))
    return *plane[:5], float(plane[5] @ load)
