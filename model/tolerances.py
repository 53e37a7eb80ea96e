"""What counts as rounding. The solver and the checks on its answer both read it here."""

from model.study import Study
from model.study.cost_items import item_price

# A limit holds, and two values agree, to within this share.
RELATIVE = 1e-6
# A gap or a disagreement under this much money does not count.
ABS_GAP = 1.0
# The solver cannot tell apart values that are closer than this many units of a row.
RESOLUTION = 1e-8
# The unit of rows that count energy: about what a MW gives in a year.
ENERGY_UNIT_MWH = 1000.0


def money_unit(study: Study) -> float:
    """About what a MW costs, so that money and MW have one magnitude in any currency."""
    curves = study.costs.capex, study.costs.opex
    capex, opex = (max(tranche.per_mw for tranche in curve.tranches) for curve in curves)
    capex += item_price(study.costs.capex_items, "per_mw")
    opex += item_price(study.costs.opex_items, "per_mw")
    return capex + 10 * opex or 1e6


def allowed_excess(size: float, unit: float) -> float:
    """How far a limit of this size may be passed, in a row that the solver counts in `unit`."""
    return RELATIVE * abs(size) + 10 * RESOLUTION * unit
