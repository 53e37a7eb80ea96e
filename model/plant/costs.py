"""What a design costs to build and to run."""

from typing import Literal

import numpy as np

from model.calendar import Bools, Floats
from model.finance.cashflow import cash_flows
from model.problem import CONTRACTS, Design, Problem
from model.study import Study
from model.study.money import CostCurve

Kind = Literal["capex", "opex"]
KINDS: tuple[Kind, ...] = ("capex", "opex")
# The totals, beside each candidate's MW, on which a design's value depends.
ACCOUNTS = (
    "poi_mw",
    "import_mw",
    "inverter_mw_ac",
    "battery_mw",
    "battery_mwh",
    "total_mw",
    "built",
    "one",
    *CONTRACTS,
    *KINDS,
)


def curve_of(problem: Problem, kind: Kind) -> CostCurve:
    return getattr(problem.study.costs, kind)


def factor_of(problem: Problem, kind: Kind) -> float:
    return problem.study.costs.capex_factor if kind == "capex" else 1.0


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


def breaks_mw(problem: Problem) -> list[float]:
    """Every size at which the CAPEX or the OPEX curve bends."""
    curves = [curve_of(problem, kind) for kind in KINDS]
    return sorted({t.up_to_mw for curve in curves for t in curve.tranches if t.up_to_mw})


def groups(problem: Problem) -> dict[str, Bools]:
    """The candidates that climb the cost curves together."""
    structures = np.array([candidate.layout.structure for candidate in problem.candidates])
    if problem.study.costs.scale_by == "plant":
        return {"plant": np.ones(len(structures), dtype=bool)}
    return {name: structures == name for name in sorted(set(structures.tolist()))}


def surcharge_per_mw(problem: Problem, kind: Kind) -> Floats:
    """The cost of each candidate's MW beyond the curve."""
    by_structure = {
        structure: getattr(surcharge, f"{kind}_per_mw")
        for structure, surcharge in problem.study.costs.surcharges.items()
    }
    per_mw = np.array([by_structure.get(c.layout.structure, 0.0) for c in problem.candidates])
    if kind == "opex":
        return per_mw + problem.study.costs.rent_per_ha * problem.area_ha_per_mw
    return per_mw - problem.rebate_per_mw / (factor_of(problem, kind) or 1.0)


def equipment_prices(problem: Problem, kind: Kind) -> dict[str, float]:
    """The cost of a unit of each size in a design other than the field's."""
    inverter, battery, prices = problem.study.inverter, problem.study.battery, {}
    if inverter:
        prices["inverter_mw_ac"] = getattr(inverter, f"{kind}_per_mw_ac")
    if battery:
        prices["battery_mw"] = getattr(battery, f"{kind}_per_mw")
        prices["battery_mwh"] = getattr(battery, f"{kind}_per_mwh")
    return prices


def design_cost(problem: Problem, design: Design, kind: Kind) -> float:
    """Total CAPEX, or a year's OPEX before inflation."""
    curve = curve_of(problem, kind)
    on_curves = sum(curve_cost(curve, design.mw[group].sum()) for group in groups(problem).values())
    cost = on_curves + surcharge_per_mw(problem, kind) @ design.mw
    cost += sum(p * getattr(design, size) for size, p in equipment_prices(problem, kind).items())
    return factor_of(problem, kind) * float(cost)


def wear_cost(study: Study, discharged_mwh: Floats) -> Floats:
    return (study.battery.wear_per_mwh if study.battery else 0.0) * discharged_mwh


def sizes_of(problem: Problem, design: Design) -> dict[str, float]:
    return {
        "poi_mw": problem.poi_mw,
        "import_mw": problem.study.battery.import_mw if problem.study.battery else 0.0,
        "inverter_mw_ac": design.inverter_mw_ac or 0.0,
        "battery_mw": design.battery_mw,
        "battery_mwh": design.battery_mwh,
        "total_mw": float(design.mw.sum()),
        "built": float(not design.is_empty),
    }


def accounts_of(problem: Problem, design: Design) -> dict[str, float]:
    return sizes_of(problem, design) | {kind: design_cost(problem, design, kind) for kind in KINDS}


def budget_before_vat(problem: Problem) -> float | None:
    """`limits.max_capex` in the terms of the CAPEX account."""
    study = problem.study
    if study.limits.max_capex is None:
        return None
    one = dict.fromkeys(ACCOUNTS, 0.0) | {"capex": 1.0}
    paid = cash_flows(study, np.zeros(study.finance.lifetime_years), one).capex.sum()
    return study.limits.max_capex / float(paid)
