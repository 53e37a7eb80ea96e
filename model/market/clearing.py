"""Uniform-price clearing of step curves, for many periods at once.

With offers S and bids D, a price λ clears when S(<λ) ≤ D(≥λ) and D(>λ) ≤ S(≤λ). Adding the bids
under λ to both sides shows where that is: go up through all the steps, offers and bids alike, until
their sum reaches the total demand. So clearing is one binary search in a running sum.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np

from model.calendar import Bools, Floats, Ints

Periods = Ints | slice
ALL = slice(None)


def in_kw(mw: Floats | float) -> Ints:
    """Sums are taken in whole kW, so that two curves that meet exactly are seen to."""
    return np.rint(np.multiply(mw, 1000)).astype(np.int64)


def _running(values: np.ndarray) -> np.ndarray:
    """The sums of the first 0, 1, 2, ... values along the last axis."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1), values.dtype)
    values.cumsum(axis=-1, out=sums[..., 1:])
    return sums


class Ladder:
    """All that sets the price: each period's prices, rising, with the kW offered or bid at each."""

    def __init__(self, counts: Ints, price: Floats, kw: Ints, demand_kw: Ints) -> None:
        self.counts, self.price, self.demand_kw = counts, price, demand_kw
        self._edges, self._sum_kw = _running(counts), _running(kw)
        self._target_kw = self._sum_kw[self._edges[:-1]] + demand_kw
        # Every price from the one to the other clears the period.
        self.lowest, self.highest = self._crossing(0, ALL, "left"), self._crossing(0, ALL, "right")

    @property
    def kw(self) -> Ints:
        return np.diff(self._sum_kw)

    @classmethod
    def joined(cls, ladders: Sequence[Self]) -> Self:
        parts = ("counts", "price", "kw", "demand_kw")
        return cls(*(np.concatenate([getattr(each, name) for each in ladders]) for name in parts))

    def _crossing(
        self, less_kw: Ints | int, periods: Periods, side: Literal["left", "right"]
    ) -> Floats:
        at = self._sum_kw.searchsorted(self._target_kw[periods] - less_kw, side) - 1
        price = self.price.take(at, mode="clip")
        price[at < self._edges[:-1][periods]] = -np.inf
        price[at >= self._edges[1:][periods]] = np.inf
        return price

    def clearing_price(
        self, near: Floats, added_mw: Floats | float, at_price: float, periods: Periods = ALL
    ) -> Floats:
        """With one more offer in each period. Of the prices that clear, the nearest to `near`."""
        kw = in_kw(added_mw)
        # The offer lowers the price as less demand would, but not below its own.
        lowest = np.maximum(self._crossing(kw, periods, "left"), at_price)
        highest = np.maximum(self._crossing(kw, periods, "right"), at_price)
        lowest = np.minimum(lowest, self.lowest[periods])
        return np.minimum(np.maximum(near, lowest), np.minimum(highest, self.highest[periods]))


@dataclass(frozen=True)
class Book:
    """The steps that take part. A period is one zone's auction for one interval."""

    period: Ints
    is_offer: Bools
    price: Floats
    mw: Floats
    # Accepted whatever the price: flows, and complex orders that were matched.
    is_fixed: Bools
    is_flow: Bools
    # Its place among the steps that the book was made from.
    row: Ints

    def __getitem__(self, which: Bools | Ints) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[which] for f in fields(self)})


class Outcome(NamedTuple):
    """By period. The surpluses are in money an hour."""

    price: Floats
    volume_mw: Floats
    buyer_surplus: Floats
    seller_surplus: Floats
    flow_surplus: Floats


class Curves:
    """A book in merit order, ready to be cleared any number of times."""

    def __init__(self, book: Book, period_count: int, at_price: float = 0.0) -> None:
        # A fixed step goes first on its side, and not after an offer that is added `at_price`.
        first = np.where(book.is_offer, min(book.price.min(), at_price), book.price.max())
        # NumPy orders complex numbers by their real part first: here, by period and then by price.
        key = book.period + 1j * np.where(book.is_fixed, first, book.price)
        kw = in_kw(book.mw)
        order = np.flatnonzero(kw)
        order = order[key[order].argsort(kind="stable")]
        self.book, self._key, self._kw = book[order], key[order], kw[order]
        self._periods = np.arange(period_count)
        edges = self.book.period.searchsorted(np.arange(period_count + 1))
        self._first, self._end = edges[:-1], edges[1:]
        self._offered_kw = _running(self._kw * self.book.is_offer)
        self._bid_kw = _running(self._kw * ~self.book.is_offer)

    @property
    def merit_price(self) -> Floats:
        """The price at which each step of `book` stands in its curve."""
        return self._key.imag

    @cached_property
    def ladder(self) -> Ladder:
        levels = np.flatnonzero(np.r_[True, self._key[1:] != self._key[:-1]])
        return Ladder(
            np.bincount(self.book.period[levels], minlength=len(self._periods)),
            self.merit_price[levels],
            np.add.reduceat(self._kw, levels),
            self._bid_kw[self._end] - self._bid_kw[self._first],
        )

    @cached_property
    def _sums(self) -> tuple[Floats, Floats, Floats]:
        """Running sums of MW and of MW times price: the sellers', the buyers' and net imports'."""
        book = self.book
        both = np.array([book.mw, book.mw * book.price])
        imports = _running(both * np.where(book.is_offer, 1, -1) * book.is_flow)
        return (
            _running(both * (book.is_offer & ~book.is_flow)),
            _running(both * (~book.is_offer & ~book.is_flow)),
            imports[:, self._end] - imports[:, self._first],
        )

    def _steps_at(self, price: Floats) -> tuple[Ints, Ints]:
        """Where each period's steps of exactly this price begin and end."""
        key = self._periods + 1j * price
        return self._key.searchsorted(key, "left"), self._key.searchsorted(key, "right")

    def clear(self, near: Floats, added_mw: Floats | float = 0.0, at_price: float = 0.0) -> Outcome:
        """The added offer counts among the sellers."""
        price = self.ladder.clearing_price(near, added_mw, at_price)
        begin, end = self._steps_at(price)
        offered_kw = self._offered_kw[end] - self._offered_kw[self._first]
        bid_kw = self._bid_kw[self._end] - self._bid_kw[begin]
        sellers, buyers, imports = self._sums
        sold = sellers.take(end, 1) - sellers.take(self._first, 1)
        bought = buyers.take(self._end, 1) - buyers.take(begin, 1)
        return Outcome(
            price,
            np.minimum(offered_kw + in_kw(added_mw) * (at_price <= price), bid_kw) / 1000,
            bought[1] - price * bought[0],
            price * sold[0] - sold[1] + added_mw * np.maximum(price - at_price, 0),
            price * imports[0] - imports[1],
        )

    def accepted_mw(
        self, outcome: Outcome, added_mw: Floats | float = 0.0, at_price: float = 0.0
    ) -> Floats:
        """Of each step of `book`. Steps at the price itself share what is left pro rata."""
        price, book, added_kw = outcome.price, self.book, in_kw(added_mw)
        begin, end = self._steps_at(price)
        offered, bid = self._offered_kw, self._bid_kw

        def share(ahead_kw: Ints, tied_kw: Ints) -> Floats:
            return ((in_kw(outcome.volume_mw) - ahead_kw) / np.maximum(tied_kw, 1))[book.period]

        of_offers = share(
            offered[begin] - offered[self._first] + added_kw * (at_price < price),
            offered[end] - offered[begin] + added_kw * (at_price == price),
        )
        of_bids = share(bid[self._end] - bid[end], bid[end] - bid[begin])
        margin = (price[book.period] - self.merit_price) * np.where(book.is_offer, 1, -1)
        tied = np.where(book.is_offer, of_offers, of_bids)
        return book.mw * np.where(margin == 0, tied, margin > 0)
