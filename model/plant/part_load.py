"""An inverter's AC output against its DC input, both as shares of its rated AC output."""

from typing import NamedTuple

import numpy as np

from model.calendar import Floats
from model.study.plant import Inverter

# Dobos (2014), "PVWatts Version 5 Manual": efficiency against the share of rated DC input.
_PVWATTS_REFERENCE, _PVWATTS = 0.9637, (-0.0162, 0.9858, -0.0059)


class Curve(NamedTuple):
    dc_share: Floats
    ac_share: Floats

    def converted(self, dc: Floats, rated_ac: Floats | float) -> Floats:
        """Before clipping. Beyond the curve's end the efficiency stays as it is there."""
        share = dc / np.maximum(rated_ac, 1e-12)
        beyond = (share - self.dc_share[-1]).clip(0) * self.ac_share[-1] / self.dc_share[-1]
        return (np.interp(share, self.dc_share, self.ac_share) + beyond) * rated_ac


def curve_of(inverter: Inverter) -> Curve | None:
    given = inverter.part_load
    if given is None:
        return None
    if given == "pvwatts":
        load = np.linspace(0.01, 1, 100)
        ac = np.polyval(_PVWATTS, load) / _PVWATTS_REFERENCE
        dc = load / inverter.efficiency
        ac = np.minimum(ac, dc)
    else:
        ac = np.array(given.output_share)
        dc = ac / given.efficiency
    # The line through the lowest two points says what the inverter takes before it gives anything.
    start = max(dc[0] - ac[0] * (dc[1] - dc[0]) / (ac[1] - ac[0]), 0.0)
    return Curve(np.r_[start, dc], np.r_[0.0, ac])
