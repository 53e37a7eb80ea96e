"""What one more unit is worth at the optimum, from the duals of the master's last LP."""

import numpy as np

from model import costs
from model.calendar import Floats
from model.land import parcels_of
from model.limits import linear_limits
from model.optimize.design import DesignModel
from model.optimize.goal import Margins
from model.optimize.highs import Session
from model.optimize.planes import split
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
    per_ha = dict.fromkeys(parcels_of(problem), 0.0)
    land = [limit for limit in linear_limits(problem) if limit.parcels]
    for limit, dual in zip(land, session.duals([m.limit[row.key] for row in land]), strict=True):
        gain_per_mw = gain_per_mw - unit * dual * limit.per_mw
        for name in limit.parcels:
            per_ha[name] += unit * float(dual)
    per_poi_mw = unit * float(session.duals([m.connection])[0])
    return Margins(per_poi_mw if np.isfinite(problem.poi_mw) else None, per_ha, -gain_per_mw)
