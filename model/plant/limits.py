"""A study's limits: the rows that the MIP takes, and the one check of a design against all."""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import discount_weights
from model.finance.valuation import Valuation
from model.plant.plant import Plant
from model.plant.sizes import Design
from model.study import Study
from model.tolerances import ENERGY_UNIT_MWH, allowed_excess, money_unit


@dataclass(frozen=True)
class Limit:
    """`per_mw · mw` is at most `value`, or at least it if `is_floor`."""

    key: str
    per_mw: Floats
    value: float
    is_floor: bool = False
    # For a limit on land: the parcels whose area it is.
    parcels: tuple[str, ...] = ()


def size_range_kw(study: Study) -> tuple[float, float]:
    """The field's least and most, by the study's limits and the rules of tariff and incentives."""
    sections = (study.limits, study.tariff, study.incentives)
    caps = [part.max_kw for part in sections if part and part.max_kw is not None]
    return study.limits.min_kw, min(caps, default=np.inf)


def linear_limits(plant: Plant) -> list[Limit]:
    if "limits" not in plant.derived:
        plant.derived["limits"] = _linear_limits(plant)
    return plant.derived["limits"]


def _linear_limits(plant: Plant) -> list[Limit]:
    study, rows = plant.study, _land_limits(plant)
    least_kw, most_kw = size_range_kw(study)
    every = 1.0 * plant.is_solar
    if least_kw:
        rows.append(Limit("limits.min_kw", every, least_kw / 1000, is_floor=True))
    if np.isfinite(most_kw):
        key = "limits.max_kw" if most_kw == study.limits.max_kw else "the scheme's largest plant"
        rows.append(Limit(key, every, most_kw / 1000))
    if plant.ruled_out is not None:
        rows.append(Limit("the candidates left out", 1.0 * plant.ruled_out, 0.0))
    if plant.whole_mw:
        most_mw = plant.whole_mw + plant.unit_mw.max()
        rows += _size_limits("the whole plant", np.ones(len(every)), plant.whole_mw, most_mw)
    cover = np.array([candidate.layout.gcr or 1.0 for candidate in plant.candidates])
    owner = np.array([candidate.configuration for candidate in plant.candidates])
    for name, entry in sorted(study.configurations.items()):
        key = f"configurations.{name}"
        if entry.area_m2 is not None:
            m2_per_mw = (owner == name) * 1000 / entry.module_efficiency / cover
            rows.append(Limit(f"{key}.area_m2", m2_per_mw, entry.area_m2))
        rows += _size_limits(key, 1.0 * (owner == name), entry.min_mw, entry.max_mw)
    for name, farm in study.wind.items():
        rows += _size_limits(f"wind.{name}", 1.0 * (owner == name), farm.min_mw, farm.max_mw)
    return rows


def _land_limits(plant: Plant) -> list[Limit]:
    """For one parcel these are exact. Several also need a placement, which can only be stricter."""
    land, names = plant.land, tuple(plant.land.parcels)
    key = (
        f"limits.parcels ({' + '.join(names)})" if plant.study.limits.parcels else "limits.area_ha"
    )
    room_ha, per_mw = float(land.area_ha.sum()) - land.existing_ha, land.least_ha_per_mw
    rows = [
        Limit(key, per_mw * land.has_room, room_ha, parcels=names),
        Limit(
            "limits.parcels (none allows its structure, or fits a table)",
            per_mw * ~land.has_room,
            0.0,
        ),
    ]
    return [row for row in rows if names and row.per_mw.any()]


def _size_limits(key: str, own: Floats, least_mw: float, most_mw: float | None) -> list[Limit]:
    cap = [] if most_mw is None else [Limit(f"{key}.max_mw", own, most_mw)]
    return [*cap, Limit(f"{key}.min_mw", own, least_mw, is_floor=True)] if least_mw else cap


def broken_limits(
    plant: Plant, design: Design, valuation: Valuation, slack: float = 1.0
) -> list[str]:
    """A sentence for each limit that a design breaks.

    `slack` is the share of the usual tolerance that is allowed.
    """
    study, limits, capex = plant.study, plant.study.limits, valuation.capex
    broken, unit = broken_sizes(plant, design, slack), money_unit(study)
    for j in np.flatnonzero(plant.unit_mw):
        if abs((count := design.mw[j] / plant.unit_mw[j]) - round(count)) > 1e-6:
            name, unit_mw = plant.candidates[j].name, plant.unit_mw[j]
            broken.append(
                f"the design has {count:.4g} turbines of {name}, which are {unit_mw:.6g} MW each"
            )
    money_excess = slack * allowed_excess(capex, unit)
    if limits.max_capex is not None and capex > limits.max_capex + money_excess:
        broken.append(
            f"the design costs {capex:,.0f} where limits.max_capex is {limits.max_capex:,.0f}"
        )
    if limits.min_irr is not None:
        npv = discount_weights(study.finance, limits.min_irr) @ valuation.cash.net
        if npv < -money_excess:
            broken.append(f"the design's IRR is under limits.min_irr, {limits.min_irr:g}")
    if wanted_mwh := limits.min_yearly_mwh:
        assert valuation.possible_mwh is not None
        least_mwh = valuation.possible_mwh[study.finance.life.whole].min()
        if least_mwh < wanted_mwh - slack * allowed_excess(wanted_mwh, ENERGY_UNIT_MWH):
            broken.append(
                f"the design has a year of {least_mwh:,.0f} "
                f"where limits.min_yearly_mwh is {wanted_mwh:,.0f}"
            )
    return broken


def broken_sizes(plant: Plant, design: Design, slack: float = 1.0) -> list[str]:
    """The part of `broken_limits` that needs no simulation."""
    limits, battery, mw = plant.study.limits, plant.study.battery, design.mw
    # Each row: the key, what the design has, its limit, the row's unit, and whether it is a floor.
    rows: list[tuple[str, float, float, float, bool]] = [
        (row.key, float(row.per_mw @ mw), row.value, row.per_mw.max(), row.is_floor)
        for row in linear_limits(plant)
        if not (row.parcels and limits.parcels)
    ]
    blocks_mw = mw[plant.is_solar & (mw > 0)]
    if most := limits.max_configurations:
        rows.append(("limits.max_configurations", len(blocks_mw), most, 0.0, False))
    if limits.min_block_mw and len(blocks_mw):
        rows.append(("limits.min_block_mw", blocks_mw.min(), limits.min_block_mw, 1.0, True))
    if battery and battery.max_mw is not None:
        rows.append(("battery.max_mw", design.battery_mw, battery.max_mw, 1.0, False))
    return _overfull_parcels(plant, mw, slack) + [
        f"the design has {used:,.6g} where {key} is {value:,.6g}"
        for key, used, value, unit, is_floor in rows
        if (value - used if is_floor else used - value) > slack * allowed_excess(value, unit)
    ]


def _overfull_parcels(plant: Plant, mw: Floats, slack: float) -> list[str]:
    if not plant.study.limits.parcels:
        return []
    land = plant.land
    sizes = zip(land.parcels, land.area_ha, land.placed(mw).overflow_ha, strict=True)
    return [
        f"the design needs {area_ha + over_ha:,.6g} ha where limits.parcels ({name}) is "
        f"{area_ha:,.6g} ha"
        for name, area_ha, over_ha in sizes
        if over_ha > slack * allowed_excess(area_ha, land.least_ha_per_mw.max())
    ]


def binding_limits(plant: Plant, design: Design, valuation: Valuation) -> dict[str, float]:
    """The limits on size and money that a design just meets, by key. Land has its shadow price."""
    study, found = plant.study, {}
    rows = [
        (it.key, float(it.per_mw @ design.mw), it.value)
        for it in linear_limits(plant)
        if not it.parcels
    ]
    rows.append(("limits.max_capex", valuation.capex, study.limits.max_capex or 0.0))
    rows.append(
        ("battery.max_mw", design.battery_mw, (study.battery and study.battery.max_mw) or 0.0)
    )
    for key, used, value in rows:
        if value and "." in key and abs(used - value) <= 1e-4 * value:
            found[key] = 1000 * value if key.endswith("_kw") else value
    return found
