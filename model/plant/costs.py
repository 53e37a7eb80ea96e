"""What a design costs to build and to run."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import cash_flows
from model.plant.generator import KINDS, CostGroup, Kind
from model.plant.plant import Plant
from model.plant.sizes import CONTRACTS, LINKING, Design
from model.study import Study
from model.study.cost_items import BATTERY, INVERTER, RENT, item_price, markup, shares_of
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
    """The cost of each candidate's MW beyond its curve, on its best parcel."""
    items, lines = (
        plant.study.costs.items_of(kind),
        zip(plant.generators, plant.cost_lines, strict=True),
    )
    per_mw = np.concatenate(
        [each.surcharge_per_mw[kind] * markup(items, line) for each, line in lines]
    )
    per_mw = per_mw + item_price(items, "per_mw") * plant.is_solar
    if kind == "capex":
        per_mw -= plant.rebate_per_mw / (factor_of(plant.study, kind) or 1.0)
    return per_mw + price_per_ha(plant.study, kind) * plant.land.least_ha_per_mw


def price_per_ha(study: Study, kind: Kind) -> float:
    items = study.costs.items_of(kind)
    rent = study.costs.rent_per_ha * markup(items, RENT) if kind == "opex" else 0.0
    return item_price(items, "per_ha") + rent


def _equipment(study: Study, kind: Kind) -> Iterator[tuple[str, str, float]]:
    """Each size in a design other than the generators': its name, its line and its own price."""
    if inverter := study.inverter:
        yield "inverter_mw_ac", INVERTER, getattr(inverter, f"{kind}_per_mw_ac")
    if battery := study.battery:
        yield "battery_mw", BATTERY, getattr(battery, f"{kind}_per_mw")
        yield "battery_mwh", BATTERY, getattr(battery, f"{kind}_per_mwh")


def equipment_prices(study: Study, kind: Kind) -> dict[str, float]:
    """The cost of a unit of each of those sizes, and of building at all."""
    items = study.costs.items_of(kind)
    prices = {size: price * markup(items, line) for size, line, price in _equipment(study, kind)}
    if study.inverter:
        prices["inverter_mw_ac"] += item_price(items, "per_mw_ac")
    return prices | ({"built": fixed} if (fixed := item_price(items, "fixed")) else {})


def design_cost(plant: Plant, design: Design, kind: Kind) -> float:
    """Total CAPEX, or a year's OPEX before inflation."""
    cost = surcharge_per_mw(plant, kind) @ design.mw
    if (land := plant.land).is_uneven and (per_ha := price_per_ha(plant.study, kind)):
        cost += per_ha * (land.taken_ha(design.mw).sum() - land.least_ha_per_mw @ design.mw)
    for group in plant.groups.values():
        cost += curve_cost(group.curves[kind], design.mw[group.members].sum())
    for size, price in equipment_prices(plant.study, kind).items():
        cost += price * getattr(design, size)
    return factor_of(plant.study, kind) * float(cost)


def cost_by_line(plant: Plant, design: Design, kind: Kind) -> dict[str, float]:
    """The same, worked out line by line from the study's own prices."""
    study, lines = plant.study, defaultdict[str, float](float)
    items, land_ha = study.costs.items_of(kind), float(plant.land.taken_ha(design.mw).sum())
    for each, line, mw in zip(
        plant.generators, plant.cost_lines, plant.sizes_mw(design), strict=True
    ):
        if each.candidates:
            lines[line] += float(each.surcharge_per_mw[kind] @ mw)
        for group in each.groups.values():
            lines[line] += curve_cost(group.curves[kind], float(mw[group.members].sum()))
    for size, line, price in _equipment(study, kind):
        lines[line] += price * getattr(design, size)
    if kind == "opex":
        lines[RENT] += study.costs.rent_per_ha * land_ha
    for name, item in items.items():
        if item.share is None:
            lines[name] += item.per_mw * plant.solar_mw(design) + item.per_ha * land_ha
            lines[name] += item.per_mw_ac * (design.inverter_mw_ac or 0) + item.fixed * design.built
    for name, shares in shares_of(items).items():
        lines[name] = sum(share * lines[line] for line, share in shares.items())
    return {name: factor_of(study, kind) * cost for name, cost in lines.items() if cost}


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
        "built": design.built,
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
    paid = cash_flows(study, np.zeros(study.finance.life.calendar_years), one).capex.sum()
    return study.limits.max_capex / float(paid)
