"""The same auctions with some offers removed, or one added. Nothing else changes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from model.calendar import Bools, Floats
from model.market.book import Rejected, Steps, combined_book
from model.market.clearing import Curves, Ladder, Outcome

HELD_FIXED = (
    "Bids, flows between zones, storage and demand are held fixed: nobody bids, trades, charges "
    "or consumes differently because of the change. That tends to overstate its effect on prices."
)
# More than any market holds.
MOST_RESTORING_MW = 2.0**24


@dataclass(frozen=True)
class Counterfactual:
    # With what was matched; see `Steps.with_base`.
    steps: Steps
    base_price: Floats
    # These two are by step.
    is_removed: Bools
    co2_t_per_mwh: Floats
    # By period.
    added_mw: Floats
    at_price: float

    def _without_removed(self, rejected: Rejected) -> Curves:
        book = combined_book(self.steps, self.base_price, rejected)
        book = replace(book, mw=book.mw * ~self.is_removed[book.row])
        return Curves(book, len(self.base_price), self.at_price)

    @cached_property
    def before(self) -> Curves:
        book = combined_book(self.steps, self.base_price)
        return Curves(book, len(self.base_price), self.at_price)

    @cached_property
    def after(self) -> Curves:
        """Without the added offer, which each clearing is given."""
        return self._without_removed("stay_out") if self.is_removed.any() else self.before

    @cached_property
    def base(self) -> Outcome:
        return self.before.clear(self.base_price)

    @cached_property
    def new(self) -> Outcome:
        return self.after.clear(self.base_price, self.added_mw, self.at_price)

    def price_range(self) -> tuple[Floats, Floats]:
        """The new price if rejected offers come back, and if their units stay out altogether."""
        # More supply calls on no offer that was left out, so only a removal has a range.
        if not self.is_removed.any():
            return self.new.price, self.new.price
        asked = self.base_price, self.added_mw, self.at_price
        return (
            self._without_removed("back").ladder.clearing_price(*asked),
            self._without_removed("units_out").ladder.clearing_price(*asked),
        )

    @property
    def removed_mw(self) -> Floats:
        """What the removed offers had sold."""
        return self.steps.by_period(self.steps.matched_mw * self.is_removed)

    @property
    def gross_co2_t_per_hour(self) -> Floats:
        """What they had emitted."""
        return self.steps.by_period(self.steps.matched_mw * self.is_removed * self.co2_t_per_mwh)

    @property
    def net_co2_t_per_hour(self) -> Floats:
        """The fall in what all accepted offers emit, with those that step in or are displaced."""

        def emitted(curves: Curves, outcome: Outcome, added_mw: Floats | float) -> Floats:
            mw, book = curves.accepted_mw(outcome, added_mw, self.at_price), curves.book
            by_step = np.zeros(len(self.co2_t_per_mwh))
            by_step[book.row] = mw
            return self.steps.by_period(by_step * self.co2_t_per_mwh)

        if not self.co2_t_per_mwh.any():
            return np.zeros(len(self.base_price))
        return emitted(self.before, self.base, 0.0) - emitted(self.after, self.new, self.added_mw)


def restoring_mw(
    ladder: Ladder, base_price: Floats, weight: Floats, mw_per_mw: Floats, at_price: float
) -> float | None:
    """The least MW of new supply that bring the weighted mean price back down to the base's.

    The price falls in steps, so this bisects. It gives None if no amount is enough.
    """

    def is_enough(mw: float) -> bool:
        price = ladder.clearing_price(base_price, mw * mw_per_mw, at_price)
        return bool(weight @ (price - base_price) <= 1e-9)

    if is_enough(0.0):
        return 0.0
    low, high = 0.0, MOST_RESTORING_MW
    if not is_enough(high):
        return None
    while high - low > 0.01:
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
