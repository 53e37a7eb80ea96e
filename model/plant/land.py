"""The land: its parcels, which designs fit on them, and where a design goes."""

from itertools import combinations

import numpy as np

from model.calendar import Floats
from model.plant.plant import Plant
from model.plant.sizes import Design
from model.study.plant import Parcel


def parcels_of(plant: Plant) -> dict[str, Parcel]:
    limits = plant.study.limits
    if limits.area_ha is None:
        return dict(sorted(limits.parcels.items()))
    return {"site": Parcel(area_ha=limits.area_ha)}


def _structures(plant: Plant) -> np.ndarray:
    return np.array([candidate.layout.structure for candidate in plant.candidates])


def _allows(parcel: Parcel, structure: str) -> bool:
    return parcel.structures is None or structure in parcel.structures


def room_ha(plant: Plant, names: tuple[str, ...]) -> float:
    """The area of these parcels, less that of existing turbines which can stand nowhere else."""
    parcels = parcels_of(plant)
    farms = plant.study.wind.values()
    taken_ha = sum((farm.existing_mw or 0.0) * farm.area_ha_per_mw for farm in farms)
    windy = {name for name, parcel in parcels.items() if _allows(parcel, "wind")}
    area_ha = sum(parcels[name].area_ha for name in names)
    return max(area_ha - taken_ha, 0.0) if windy and windy <= set(names) else area_ha


def demands(plant: Plant) -> dict[tuple[str, ...], Floats]:
    """For sets of parcels, the hectares per MW of the candidates that can stand nowhere else.

    A design fits exactly when every such set has room for the structures that depend on it (Hall's
    marriage theorem). So the MIP needs one row for each set, and no variable that says which
    structure stands on which parcel.
    """
    parcels, structures = parcels_of(plant), _structures(plant)
    if not parcels:
        return {}
    kinds = sorted(set(structures.tolist()) | ({"wind"} if plant.study.wind else set()))
    rows: dict[tuple[str, ...], Floats] = {}
    for size in range(1, len(kinds) + 1):
        for chosen in combinations(kinds, size):
            names = tuple(n for n, p in parcels.items() if any(_allows(p, s) for s in chosen))
            # A later, larger set of structures on the same parcels makes the stronger row.
            rows[names] = plant.area_ha_per_mw * np.isin(structures, chosen)
    return {names: row for names, row in rows.items() if row.any()}


def allocate(plant: Plant, design: Design) -> dict[tuple[str, str], float]:
    """Hectares by parcel and structure: one of the ways in which the design fits."""
    parcels, structures = parcels_of(plant), _structures(plant)
    land_ha = design.mw * plant.area_ha_per_mw
    need = {kind: land_ha[structures == kind].sum() for kind in sorted(set(structures.tolist()))}
    pairs = [(name, kind) for name in parcels for kind in need if _allows(parcels[name], kind)]
    if len(parcels) <= 1 or not pairs:
        return {(name, kind): float(need[kind]) for name, kind in pairs}
    from scipy.optimize import linprog

    rows = [[name == p for p, _ in pairs] for name in parcels]
    rows += [[kind == k for _, k in pairs] for kind in need]
    room = [parcel.area_ha for parcel in parcels.values()] + list(need.values())
    placed = linprog(-np.ones(len(pairs)), A_ub=rows, b_ub=room).x
    return dict(zip(pairs, placed.tolist(), strict=True))
