"""From what was offered and what was matched to a book that clears as the real auction did.

Offers with conditions, such as a minimum income, can be rejected although they lie under the price.
So the offered steps alone clear far too low, and the matched ones alone have nothing to spare. The
combined book has the matched steps, and the unmatched ones that the price itself kept out.
"""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from model.calendar import Bools, Floats, Ints
from model.market.clearing import Book, Curves

# What becomes of rejected offers: they come `back` at the base price, they `stay_out`, or they stay
# out with all else that their units left unmatched in the period.
Rejected = Literal["back", "stay_out", "units_out"]


@dataclass(frozen=True)
class Steps:
    """Offers and bids, in periods that are numbered from 0."""

    period: Ints
    is_offer: Bools
    price: Floats
    offered_mw: Floats
    # NaN throughout where the auction's result is not given.
    matched_mw: Floats
    is_complex: Bools
    is_flow: Bools
    # A number for each bidding unit, or -1 where none is named.
    unit: Ints

    @property
    def period_count(self) -> int:
        return int(self.period.max()) + 1

    @property
    def is_fixed(self) -> Bools:
        return self.is_complex | self.is_flow

    def by_period(self, values: Floats | Bools) -> Floats:
        return np.bincount(self.period, values, self.period_count).astype(float)

    def book(self, mw: Floats) -> Book:
        rows = np.arange(len(mw))
        return Book(self.period, self.is_offer, self.price, mw, self.is_fixed, self.is_flow, rows)

    def with_base(self, published: Floats | None) -> tuple[Self, Floats]:
        """The steps with what was matched, and each period's base price.

        That is the published price, or the nearest that the matched steps allow. Without one it is
        the lowest that they allow: the dearest accepted offer.
        """
        count = self.period_count
        near = np.full(count, -np.inf) if published is None else published
        if not np.isnan(self.matched_mw).any():
            is_accepted = (self.matched_mw > 0) & ~self.is_fixed
            lowest, highest = np.full(count, self.price.min()), np.full(count, np.inf)
            offers, bids = is_accepted & self.is_offer, is_accepted & ~self.is_offer
            np.maximum.at(lowest, self.period[offers], self.price[offers])
            np.minimum.at(highest, self.period[bids], self.price[bids])
            return self, near.clip(lowest, highest)
        curves, matched_mw = Curves(self.book(self.offered_mw), count), np.zeros(len(self.price))
        outcome = curves.clear(near)
        matched_mw[curves.book.row] = curves.accepted_mw(outcome)
        return replace(self, matched_mw=matched_mw), outcome.price


def combined_book(steps: Steps, base_price: Floats, rejected: Rejected = "stay_out") -> Book:
    base = base_price[steps.period]
    is_left = (steps.offered_mw > steps.matched_mw) & ~steps.is_flow
    is_rejected = is_left & steps.is_offer & (steps.is_complex | (steps.price < base))
    joins = is_left & ~steps.is_complex
    joins &= np.where(steps.is_offer, steps.price >= base, steps.price <= base)
    # An offer and a bid that were both left at the price would trade, and raise the base's volume.
    is_tied = joins & (steps.price == base)
    has_tied_bid = steps.by_period(is_tied & ~steps.is_offer)[steps.period] > 0
    joins &= ~(is_tied & steps.is_offer & has_tied_bid)
    if rejected == "units_out":
        is_out = np.zeros((steps.period_count, steps.unit.max() + 2), dtype=bool)
        is_named = is_rejected & (steps.unit >= 0)
        is_out[steps.period[is_named], steps.unit[is_named]] = True
        joins &= ~(steps.is_offer & is_out[steps.period, steps.unit])
    book = steps.book(np.where(joins, steps.offered_mw, steps.matched_mw))
    if rejected != "back":
        return book
    back, own = np.flatnonzero(is_rejected), len(book.mw)
    book = book[np.r_[book.row, back]]
    book.mw[own:] = (steps.offered_mw - steps.matched_mw)[back]
    book.price[own:] = np.maximum(steps.price, base)[back]
    book.is_fixed[own:] = False
    return book
