"""A case in PyPSA with HiGHS and linear costs: `python -m benchmarks.peer_pypsa STUDY YEARS`.

Its optimum is independent of pvmix's model. It reads tables of power and prices itself, and takes
pvmix's arrays only where they come from weather.
"""

import json
import logging
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from benchmarks.harness import life_of, linear_costs
from flows.pipeline import prepare
from flows.session import CaseSession
from ingest.study import load_cases
from model.calendar import leap_slots
from model.study import Case, Study
from publish.lake.lake import Lake


def build(study: Study, profiles: Any, prices: Any) -> Any:
    finance, costs = study.finance, study.costs
    year = np.arange(1, finance.lifetime_years + 1)
    discount = (1 + finance.discount_rate) ** -year.astype(float)
    opex_weight = float(discount @ (1 + np.asarray(finance.inflation)) ** year)
    kept = (1 - study.degradation.initial) * (1 - np.asarray(study.degradation.yearly)) ** (
        year - 1
    )

    network = pypsa.Network()
    network.set_snapshots(range(8760 * len(year)))
    network.snapshot_weightings["objective"] = np.repeat(discount, 8760)
    network.add("Bus", "plant")
    for name, configuration in study.configurations.items():
        extra = costs.surcharges.get(configuration.structure)
        capex = costs.capex.tranches[-1].per_mw + (extra.capex_per_mw if extra else 0)
        opex = costs.opex.tranches[-1].per_mw + (extra.opex_per_mw if extra else 0)
        network.add(
            "Generator",
            name,
            bus="plant",
            p_nom_extendable=True,
            capital_cost=costs.capex_factor * capex + opex_weight * opex,
            p_max_pu=np.outer(kept, profiles[name]).ravel(),
        )
    for name, farm in study.wind.items():
        network.add(
            "Generator",
            name,
            bus="plant",
            p_nom_extendable=True,
            capital_cost=costs.capex_factor * (farm.capex_per_mw or 0)
            + opex_weight * farm.opex_per_mw,
            marginal_cost=np.repeat(
                farm.opex_per_mwh * (1 + np.asarray(finance.inflation)) ** year, 8760
            ),
            p_max_pu=np.outer((1 - farm.degradation_yearly) ** (year - 1), profiles[name]).ravel(),
        )
    network.add(
        "Generator",
        "market",
        bus="plant",
        p_nom=study.limits.poi_mw,
        p_min_pu=-1,
        p_max_pu=0,
        marginal_cost=np.concatenate([prices[str(y)] for y in finance.years]),
    )
    if battery := study.battery:
        eta = battery.round_trip_efficiency**0.5
        per_mw = costs.capex_factor * battery.capex_per_mw + opex_weight * battery.opex_per_mw
        link = {"efficiency": eta, "p_nom_extendable": True}
        network.add("Bus", "cells")
        network.add("Link", "charge", bus0="plant", bus1="cells", capital_cost=per_mw, **link)
        network.add("Link", "discharge", bus0="cells", bus1="plant", **link)
        per_mwh = costs.capex_factor * battery.capex_per_mwh
        network.add("Store", "cells", bus="cells", e_nom_extendable=True, capital_cost=per_mwh)
    return network


def add_limits(network: Any, study: Study) -> None:
    model = network.model
    size = model["Generator-p_nom"]
    entries = study.configurations | study.wind
    land: Any = sum(each.area_ha_per_mw * size.loc[name] for name, each in entries.items())
    model.add_constraints(land <= study.limits.area_ha, name="land")
    if battery := study.battery:
        power, energy = model["Link-p_nom"].loc["charge"], model["Store-e_nom"].loc["cells"]
        at_bus = battery.round_trip_efficiency**0.5 * model["Link-p_nom"].loc["discharge"]
        model.add_constraints(at_bus - power == 0, name="one_power")
        model.add_constraints(energy - battery.hours[0] * power >= 0, name="least_hours")
        model.add_constraints(energy - battery.hours[1] * power <= 0, name="most_hours")


def tables_of(case: Case) -> tuple[Any, Any]:
    """Profiles by name, and prices by year."""
    study = case.study
    if study.resource.profiles:
        return pd.read_csv(study.resource.profiles), pd.read_csv(study.prices["central"].file)
    with tempfile.TemporaryDirectory() as lake:
        [order] = prepare([case], lake)
        assert not isinstance(order.inputs, str)
        problem = CaseSession(Lake(lake)).problem(study, order.inputs)
    plant, year = problem.plant, problem.likeliest.weather_year
    power = np.vstack([source.profiles[year] for source in plant.bus.sources])
    power, price = (np.delete(a, leap_slots(60), 1) for a in (power, problem.prices["central"]))
    names = [candidate.name for candidate in plant.candidates]
    return (
        dict(zip(names, power, strict=True)),
        dict(zip(map(str, study.finance.years), price, strict=True)),
    )


def main(path: str, years: str) -> None:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    [case] = load_cases(Path(path), life_of(int(years)) | linear_costs(Path(path)))
    study, tables = case.study, tables_of(case)
    started = time.perf_counter()
    network = build(study, *tables)
    _, condition = network.optimize(
        solver_name="highs",
        io_api="direct",
        extra_functionality=lambda network, _: add_limits(network, study),
        solver_options={"output_flag": False},
    )
    seconds = time.perf_counter() - started
    found = {"status": condition, "objective": -network.objective, "solve_seconds": seconds}
    print("\n" + json.dumps({"cases": [found]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
