"""Prices that depend on the energy billed in a month."""

import numpy as np

from model.calendar import Floats
from model.study.tariff import Import

# Sums over steps carry rounding, which must not tip a month over a block's edge.
EDGE_MWH = 1e-12


class Blocks:
    """Before growth and tax. A tariff without blocks has a single free one."""

    def __init__(self, terms: Import) -> None:
        self._terms = terms
        self.prices = np.array([block.price_per_mwh for block in terms.blocks] or [0.0])
        self._ends_mwh = np.array([b.up_to_kwh / 1000 for b in terms.blocks if b.up_to_kwh])
        # Within a block, cost is its price for the whole volume plus this.
        steps = -np.diff(self.prices) * self._ends_mwh * (not terms.whole_volume)
        self._offsets = np.concatenate([[0.0], np.cumsum(steps)])

    def cost(self, billed_mwh: Floats) -> Floats:
        block = np.searchsorted(self._ends_mwh, billed_mwh - EDGE_MWH)
        cost = self._offsets[block] + self.prices[block] * billed_mwh
        if low := self._terms.low_use:
            is_low = billed_mwh + EDGE_MWH < low.below_kwh / 1000
            return np.where(is_low, low.price_per_mwh * billed_mwh, cost)
        return cost

    def marginal_price(self, billed_mwh: Floats) -> Floats:
        return self.prices[np.searchsorted(self._ends_mwh, billed_mwh - EDGE_MWH)]

    def why_not_convex(self) -> str | None:
        if self._terms.low_use:
            return "the bill jumps where the low-use price ends"
        if self._terms.whole_volume and np.ptp(self.prices) > 0:
            return "the bill jumps between whole-volume blocks"
        if (np.diff(self.prices) < 0).any():
            return "a later block is cheaper than an earlier one"
        return None
