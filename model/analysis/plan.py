"""The design drawn on its parcels, and what the drawn MW are worth."""

from dataclasses import dataclass, replace

import numpy as np

from model.optimize.value import value_of
from model.plant.sizes import Design
from model.problem import Problem
from model.siting.drawing import Block, Wanted, draw
from model.siting.rows import rows_of

# A drawing that lacks more than this share of the field, and more than a table, gets a warning.
USUAL_SHORTFALL = 0.02


@dataclass(frozen=True)
class Drawn:
    parcel: str
    candidate: str
    chosen_mw: float
    drawn_mw: float
    block: Block


@dataclass(frozen=True)
class Plan:
    blocks: list[Drawn]
    figures: dict[str, float]
    warnings: list[str]


def plan_of(problem: Problem, design: Design) -> Plan:
    """What stands on a parcel without an outline is not drawn, and counts as far as it fits."""
    plant, mw_each = problem.plant, problem.study.module.watts / 1e6
    land, placement = plant.land, plant.land.placed(design.mw)
    placed_mw = placement.mw * (plant.is_solar & (land.least_ha_per_mw > 0))
    drawn_mw, blocks = design.mw * (land.has_room | ~plant.is_solar), []
    for at, (parcel, chosen_mw) in enumerate(zip(land.parcels, placed_mw, strict=True)):
        if parcel not in problem.grounds and (over_ha := placement.overflow_ha[at]) > 1e-6:
            drawn_mw -= chosen_mw * over_ha / (land.area_ha[at] + over_ha)
        built = np.flatnonzero(chosen_mw > mw_each / 2)
        if parcel not in problem.grounds or not built.size:
            continue
        rows = rows_of(problem.study, tuple(plant.candidates[j] for j in built))
        wanted = list(map(Wanted, rows, chosen_mw[built] / mw_each))
        for j, block in zip(built, draw(problem.grounds[parcel], wanted), strict=True):
            name, mw = plant.candidates[j].name, block.modules * mw_each
            blocks.append(Drawn(parcel, name, float(chosen_mw[j]), mw, block))
            drawn_mw[j] += mw - chosen_mw[j]
    drawn = replace(design, mw=drawn_mw.round(9).clip(0))
    if not blocks:
        return Plan([], {}, [])
    figures = {"drawn_mw": plant.solar_mw(drawn), "drawn_npv": value_of(problem, drawn).npv}
    total_mw, table_mw = (
        plant.solar_mw(design),
        mw_each * max(b.block.rows.modules[0] for b in blocks),
    )
    if total_mw - figures["drawn_mw"] <= max(USUAL_SHORTFALL * total_mw, table_mw):
        return Plan(blocks, figures, [])
    warning = (
        f"the drawing has room for only {figures['drawn_mw']:,.3f} of the {total_mw:,.3f} MWp, as "
        "tables are whole and blocks need an aisle between them; see the NPV as drawn, or try "
        "fewer layouts with limits.max_configurations"
    )
    is_too_large = placement.overflow_ha.sum() > 1e-4
    return Plan(blocks, figures, [] if is_too_large else [warning])
