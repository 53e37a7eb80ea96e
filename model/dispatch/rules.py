"""A battery that follows a rule, and looks at no price."""

import numpy as np

from model.calendar import Bools, Floats
from model.dispatch.kernel import Limits, compiled


@compiled
def by_rule(
    field: Floats,
    load: Floats,
    limits: Limits,
    is_first: bool,
    may_charge: Bools,
    may_discharge: Bools,
) -> Floats:
    """The energy stored after each step. It charges from the surplus and discharges to the load.

    With `is_first` it charges from all of the field, ahead of the load.
    """
    stored, level = np.empty(len(field)), 0.0
    for t in range(len(field)):
        offered = field[t] if is_first else field[t] - load[t]
        if may_charge[t] and offered > 0:
            level = min(level + min(offered, limits.power) * limits.efficiency, limits.energy)
        elif may_discharge[t] and load[t] > field[t]:
            level = max(level - min(load[t] - field[t], limits.power) / limits.efficiency, 0.0)
        stored[t] = level
    return stored
