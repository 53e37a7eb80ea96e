"""A solved case's tables about its land: where it goes, what fits, and its plan."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import polars as pl

from model.analysis.case import Analysis
from model.siting.rows import rows_on_the_ground


def _land(analysis: Analysis) -> pl.DataFrame:
    plant, prices = analysis.problem.plant, analysis.solution.shadow_prices
    structures = np.array([candidate.layout.structure for candidate in plant.candidates])
    placed_ha = plant.land.placed(analysis.design.mw).land_ha
    rows = [
        (
            name,
            kind,
            float(own[structures == kind].sum()),
            prices.per_ha.get(name) if prices else None,
        )
        for (name, parcel), own in zip(plant.land.parcels.items(), placed_ha, strict=True)
        for kind in filter(parcel.allows, sorted(set(structures.tolist())))
    ]
    schema = ["parcel", "structure", "land_ha", "value_per_extra_ha"]
    return pl.DataFrame(rows, schema=schema, orient="row")


def _land_fit(analysis: Analysis) -> pl.DataFrame:
    problem, rows = analysis.problem, []
    if not (analysis.in_depth and problem.grounds):
        return pl.DataFrame()
    module, candidates = problem.study.module, problem.plant.generators[0].candidates
    for j, own in rows_on_the_ground(problem.study, candidates).items():
        for name, ground in problem.grounds.items():
            if not problem.study.limits.parcels[name].allows(own.structure):
                continue
            modules = ground.modules(own)
            covered_ha = modules * module.length_m * module.width_m / 1e4
            rows.append(
                {"parcel": name, "candidate": candidates[j].name, "pitch_m": own.pitch_m}
                | {"modules": modules, "fit_mw": modules * module.watts / 1e6}
                | {"fill_factor": covered_ha / (ground.area_ha * own.gcr) if modules else 0.0}
            )
    return pl.DataFrame(rows)


def _blocks(analysis: Analysis) -> pl.DataFrame:
    return pl.DataFrame(
        {"parcel": it.parcel, "candidate": it.candidate, "chosen_mw": it.chosen_mw}
        | {
            "drawn_mw": it.drawn_mw,
            "tables": len(it.block.tables.size),
            "modules": it.block.modules,
        }
        | {"pitch_m": it.block.rows.pitch_m}
        for it in (analysis.plan.blocks if analysis.plan else ())
    )


def _plan(analysis: Analysis) -> pl.DataFrame:
    if not analysis.plan:
        return pl.DataFrame()
    import shapely

    rows = [
        {"parcel": parcel, "layer": layer, "name": name, "modules_each": modules}
        | {"area_ha": shape.area / 1e4}
        | {"wkt": shapely.to_wkt(shapely.transform(shape, ground.frame.to_degrees), 8)}
        for parcel, ground in analysis.problem.grounds.items()
        for layer, name, shape, modules in _layers(analysis, parcel)
        if not shape.is_empty
    ]
    return pl.DataFrame(rows, schema_overrides={"modules_each": pl.Int32})


def _layers(analysis: Analysis, parcel: str) -> Iterator[tuple[str, str, Any, int | None]]:
    import shapely

    from model.siting.drawing import roads_of

    ground, study = analysis.problem.grounds[parcel], analysis.problem.study
    structures = {entry.structure for entry in study.configurations.values()}
    yield "outline", parcel, ground.outline, None
    for layer, name, shape in ground.left_out():
        if layer != "slope" or name in structures:
            yield layer, name, shape, None
    own = [it for it in (analysis.plan.blocks if analysis.plan else ()) if it.parcel == parcel]
    for drawn in own:
        rows, tables = drawn.block
        others = [it.block for it in own if it is not drawn]
        yield "road", drawn.candidate, roads_of(ground, drawn.block, others), None
        all_corners = tables.corners(rows)
        for size, modules in enumerate(rows.modules):
            if len(corners := all_corners[tables.size == size]):
                yield (
                    "tables",
                    drawn.candidate,
                    shapely.multipolygons(shapely.polygons(corners)),
                    modules,
                )


BUILDERS: dict[str, Callable[[Analysis], pl.DataFrame]] = {
    "land": _land,
    "land_fit": _land_fit,
    "blocks": _blocks,
    "plan": _plan,
}
