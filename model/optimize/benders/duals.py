"""What one more unit is worth at the optimum, from the duals of the master's last LP."""

import numpy as np

from model.calendar import Floats
from model.optimize.benders.cuts import split
from model.optimize.highs import Session
from model.optimize.investment import DesignModel
from model.optimize.objective import Margins
from model.plant import costs
from model.plant.land import parcels_of
from model.plant.limits import linear_limits
from model.problem import Design


def margins_at(design: Design, built: DesignModel, session: Session, slope: Floats) -> Margins:
    """`slope` is the planes' slopes weighted by their duals: the optimum's own gradient."""
    problem, m, unit = built.problem, built.model, built.money_unit
    gain_per_mw, per_account = split(slope)
    gain_per_mw = gain_per_mw + per_account["total_mw"]
    if problem.study.limits.max_capex is not None:
        per_account["capex"] -= float(session.duals([m.budget])[0])
    for members in costs.groups(problem).values():
        size_mw = float(design.mw[members].sum())
        for kind in costs.KINDS:
            on_curve = costs.price_above(costs.curve_of(problem, kind), size_mw)
            per_mw = on_curve + costs.surcharge_per_mw(problem, kind)
            worth = per_account[kind] * costs.factor_of(problem, kind)
            gain_per_mw = gain_per_mw + members * worth * per_mw
    per_ha, limits = dict.fromkeys(parcels_of(problem), 0.0), linear_limits(problem)
    for limit, dual in zip(
        limits, session.duals([m.limit[row.key] for row in limits]), strict=True
    ):
        gain_per_mw = gain_per_mw + unit * dual * limit.per_mw * (1 if limit.is_floor else -1)
        if not limit.value:
            gain_per_mw[limit.per_mw > 0] = np.nan
        for name in limit.parcels:
            per_ha[name] += unit * float(dual)
    per_poi_mw = unit * float(session.duals([m.connection])[0])
    # Tax, costs that are shares of CAPEX and a budget all change what a unit of CAPEX is worth.
    gap_per_mw = gain_per_mw / per_account["capex"] if per_account["capex"] < 0 else np.nan
    return Margins(
        per_poi_mw if np.isfinite(problem.poi_mw) else None,
        per_ha,
        np.broadcast_to(gap_per_mw, design.mw.shape),
        -per_account["capex"],
    )
