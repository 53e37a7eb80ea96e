"""What a design costs to build and to run."""

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import cash_flows
from model.plant.generator import KINDS, CostGroup, Kind
from model.plant.plant import Plant
from model.plant.sizes import CONTRACTS, LINKING, Design
from model.study import Study
from model.study.money import CostCurve


def factor_of(study: Study, kind: Kind) -> float:
    return study.costs.capex_factor if kind == "capex" else 1.0


def curve_cost(curve: CostCurve, mw: float) -> float:
    """The base cost, if anything is built, plus each MW at the price of its tranche."""
    cost, start_mw = (curve.base if mw > 0 else 0.0), 0.0
    for tranche in curve.tranches:
        end_mw = min(mw, tranche.up_to_mw or mw)
        cost += tranche.per_mw * (end_mw - start_mw)
        start_mw = end_mw
    return cost


def price_above(curve: CostCurve, mw: float) -> float:
    """The price of the next MW."""
    return next(t.per_mw for t in curve.tranches if t.up_to_mw is None or mw < t.up_to_mw)


def breaks_mw(group: CostGroup) -> list[float]:
    """Every size at which its CAPEX or its OPEX curve bends."""
    curves = group.curves.values()
    return sorted({t.up_to_mw for curve in curves for t in curve.tranches if t.up_to_mw})


def surcharge_per_mw(plant: Plant, kind: Kind) -> Floats:
    """The cost of each candidate's MW beyond its curve."""
    per_mw = np.concatenate([each.surcharge_per_mw[kind] for each in plant.generators])
    if kind == "opex":
        return per_mw + plant.study.costs.rent_per_ha * plant.area_ha_per_mw
    return per_mw - plant.rebate_per_mw / (factor_of(plant.study, kind) or 1.0)


def equipment_prices(study: Study, kind: Kind) -> dict[str, float]:
    """The cost of a unit of each size in a design other than the generators'."""
    inverter, battery, prices = study.inverter, study.battery, {}
    if inverter:
        prices["inverter_mw_ac"] = getattr(inverter, f"{kind}_per_mw_ac")
    if battery:
        prices["battery_mw"] = getattr(battery, f"{kind}_per_mw")
        prices["battery_mwh"] = getattr(battery, f"{kind}_per_mwh")
    return prices


def design_cost(plant: Plant, design: Design, kind: Kind) -> float:
    """Total CAPEX, or a year's OPEX before inflation."""
    cost = surcharge_per_mw(plant, kind) @ design.mw
    for group in plant.groups.values():
        cost += curve_cost(group.curves[kind], design.mw[group.members].sum())
    for size, price in equipment_prices(plant.study, kind).items():
        cost += price * getattr(design, size)
    return factor_of(plant.study, kind) * float(cost)


def wear_per_mwh(study: Study) -> float:
    return study.battery.wear_per_mwh if study.battery else 0.0


def sizes_of(plant: Plant, design: Design) -> dict[str, float]:
    """The design's linking variables, in the order of LINKING."""
    study = plant.study
    sizes = {
        "poi_mw": study.limits.poi_mw or 0.0,
        "import_mw": study.battery.import_mw if study.battery else 0.0,
        "inverter_mw_ac": design.inverter_mw_ac or 0.0,
        "battery_mw": design.battery_mw,
        "battery_mwh": design.battery_mwh,
        "total_mw": plant.solar_mw(design),
        "built": float(not design.is_empty),
        "intercept": 1.0,
    }
    sizes |= {name: kw / 1000 for name, kw in zip(CONTRACTS, design.contracted_kw, strict=False)}
    sizes |= {kind: design_cost(plant, design, kind) for kind in KINDS}
    return dict.fromkeys(LINKING, 0.0) | sizes


def budget_before_vat(study: Study) -> float | None:
    """`limits.max_capex` in the terms of the linking variable `capex`."""
    if study.limits.max_capex is None:
        return None
    one = dict.fromkeys(LINKING, 0.0) | {"capex": 1.0}
    paid = cash_flows(study, np.zeros(study.finance.lifetime_years), one).capex.sum()
    return study.limits.max_capex / float(paid)
