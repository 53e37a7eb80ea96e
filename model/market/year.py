"""A year of auctions on the calendar's slots, which gives prices for any amount of new solar."""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats, Ints
from model.market.clearing import Ladder


@dataclass(frozen=True)
class MarketYear:
    ladder: Ladder
    base_price: Floats
    # The periods that fill each slot, by [slot, part]; -1 on a 29 February that the year lacks.
    periods: Ints

    def prices(self, added_mw: Floats, at_price: float) -> Floats:
        """By [year, slot], as are the MW that are added."""
        exists = self.periods[:, 0] >= 0
        periods, parts = self.periods[exists].ravel(), self.periods.shape[1]
        near, found = self.base_price[periods], np.full(added_mw.shape, np.nan)
        for row, mw in zip(found, added_mw, strict=True):
            price = self.ladder.clearing_price(near, mw[exists].repeat(parts), at_price, periods)
            row[exists] = price.reshape(-1, parts).mean(axis=1)
        return found
