"""What one more unit is worth at the optimum, from the duals of the master's last LP."""

import numpy as np

from model.calendar import Floats
from model.optimize.highs import PersistentHighs
from model.optimize.investment import Investment
from model.optimize.optimum import ShadowPrices
from model.plant import costs
from model.plant.generator import KINDS
from model.plant.limits import linear_limits
from model.plant.sizes import Design, split


def shadow_prices(
    design: Design, investment: Investment, highs: PersistentHighs, gradient: Floats
) -> ShadowPrices:
    """`gradient` is the cuts' slopes weighted by their duals: the optimum's own."""
    plant, m, unit = investment.plant, investment.model, investment.money_unit
    gain_per_mw, per_size = split(gradient)
    gain_per_mw = gain_per_mw + per_size["total_mw"] * plant.is_solar
    if plant.study.limits.max_capex is not None:
        per_size["capex"] -= float(highs.duals([m.budget])[0])
    for kind in KINDS:
        per_mw = costs.surcharge_per_mw(plant, kind)
        for group in plant.groups.values():
            size_mw = float(design.mw[group.members].sum())
            per_mw = per_mw + group.members * costs.price_above(group.curves[kind], size_mw)
        gain_per_mw += per_size[kind] * costs.factor_of(plant.study, kind) * per_mw
    land, limits = plant.land, linear_limits(plant)
    own = np.zeros(len(land.parcels))
    if len(own) > 1:
        own[list(m.parcel)] = unit * highs.duals(list(m.parcel.values()))
        paid = -sum(
            per_size[kind]
            * costs.factor_of(plant.study, kind)
            * costs.price_per_ha(plant.study, kind)
            for kind in KINDS
        )
        # A further MW goes to the parcel where its land is cheapest.
        can_stand = np.isfinite(land.stretch)
        stretch = np.where(can_stand, land.stretch, 1.0)
        dear = np.where(can_stand, own[:, None] * stretch + paid * (stretch - 1), np.inf).min(
            axis=0
        )
        gain_per_mw -= np.where(np.isfinite(dear), dear, np.nan) * land.least_ha_per_mw
    per_ha = dict(zip(land.parcels, own.tolist(), strict=True))
    for limit, dual in zip(limits, highs.duals([m.limit[row.key] for row in limits]), strict=True):
        gain_per_mw += unit * dual * limit.per_mw * (1 if limit.is_floor else -1)
        if not limit.value:
            gain_per_mw[limit.per_mw > 0] = np.nan
        for name in limit.parcels:
            per_ha[name] += unit * float(dual)
    per_poi_mw = unit * float(highs.duals([m.connection])[0])
    # Tax, costs that are shares of CAPEX and a budget all change what a unit of CAPEX is worth.
    per_capex = -per_size["capex"]
    gap_per_mw = -gain_per_mw / (per_capex if per_capex > 0 else np.nan)
    return ShadowPrices(
        per_poi_mw if plant.bus.has_export_limit else None, per_ha, gap_per_mw, per_capex
    )
