"""Generators whose energy has a cost or a premium are used cheapest first."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from model.calendar import Floats
from model.dispatch.supply import Feed, total
from model.plant.bus import Bus


class Offer(NamedTuple):
    """One generator's, by [year, step]."""

    mwh: Floats
    # None where its energy is free.
    cost: Floats | None

    @property
    def price(self) -> Floats | float:
        return 0.0 if self.cost is None else self.cost


def offers_of(bus: Bus, fed: list[Feed], costs: Mapping[str, Floats]) -> list[Offer]:
    pairs = zip(bus.sources, fed, strict=True)
    return [Offer(feed.supplied_mwh, costs.get(source.name)) for source, feed in pairs]


def offered(offers: list[Offer], price: Floats | float) -> Floats:
    """What the generators would give at this price."""
    return total([offer.mwh * (offer.price <= price) for offer in offers])


def bus_price(offers: list[Offer], outlets: list[tuple[Floats, Floats]]) -> Floats:
    """What one more MWh at the bus would earn, without a store.

    Each outlet is a price, and the MWh that can be sold at that price or a better one. It takes
    one more MWh if it has room, or else in place of the dearest generator that it uses.
    """
    levels, found = [(offer.price, offered(offers, offer.price)) for offer in offers], []
    for price, room in outlets:
        for cost, mwh in levels:
            price = np.where(mwh > room, np.minimum(price, cost), price)
        found.append(price)
    return np.max(found, axis=0) if found[1:] else found[0]


def gains(offers: list[Offer], price: Floats) -> list[Floats]:
    """What one more MWh of each would add, at this bus price."""
    return [np.maximum(price if o.cost is None else price - o.cost, 0.0) for o in offers]


def shared_out(offers: list[Offer], used: Floats) -> list[Floats]:
    """Each generator's part of what is used. Those of equal cost are curtailed in proportion."""
    if len(offers) == 1:
        return [used]
    parts = []
    for offer in offers:
        equal = total([other.mwh * (other.price == offer.price) for other in offers])
        left = used - total([other.mwh * (other.price < offer.price) for other in offers])
        share = np.divide(left, equal, out=np.zeros(left.shape), where=equal > 0)
        parts.append(offer.mwh * share.clip(0, 1))
    return parts
