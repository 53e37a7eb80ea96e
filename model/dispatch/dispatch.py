"""How a plant of given size runs at given prices. Plain arithmetic, apart from any solver."""

import numpy as np

from model.calendar import Floats
from model.dispatch.flows import CURTAILED
from model.dispatch.merit_order import Offer, offered, offers_of, shared_out
from model.dispatch.supply import feeds, total
from model.offtake.streams import Flows, Prices, used_from
from model.plant.bus import Bus
from model.plant.sizes import Sizes

# Between the generators and the bus.
LOST = ("inverter_loss_mwh", *CURTAILED)


def dispatch(
    bus: Bus,
    prices: Prices,
    mw: Floats,
    size: Sizes,
    weather_year: int,
    day_ahead_from: int | None = None,
) -> Flows:
    """The plant's flows in one scenario.

    A battery knows the whole year in advance. With `day_ahead_from`, the step at which a year's
    first whole day begins, it plans one day at a time.
    """
    store = bus.store if size["battery_mw"] > 0 else None
    on_dc = bool(store and store.is_dc)
    fed = feeds(bus, bus.output, mw, size, weather_year, exists=prices.exists, on_dc=on_dc)
    offers = offers_of(bus, fed, prices.generator_costs)
    flows = {"generated_mwh": total([feed.generated_mwh for feed in fed])}
    if inverted := [feed for feed in fed if feed.inverter]:
        flows["inverter_loss_mwh"] = total([f.generated_mwh - f.converted_mwh for f in inverted])
        flows["clipped_mwh"] = total([f.converted_mwh - f.supplied_mwh for f in inverted])
    if store:
        # Numba takes half a second to import, which plants without a battery are spared.
        from model.dispatch.store import StoreYears

        flows |= StoreYears(bus, prices, offers, size).flows(day_ahead_from)
    else:
        flows |= _without_store(bus, prices, offers, size)
    if len(offers) == 1 and not prices.generator_costs:
        return flows
    used = flows["generated_mwh"] - total([flows[name] for name in LOST if name in flows])
    if store and on_dc:
        # The field's meter counts what it gives as the inverter would.
        spilled = total([flows[name] for name in CURTAILED])
        used = flows["generated_mwh"] * store.to_grid - spilled
    parts = zip(bus.sources, shared_out(offers, used), strict=True)
    return flows | {used_from(source.name): part for source, part in parts}


def _without_store(bus: Bus, prices: Prices, offers: list[Offer], size: Sizes) -> Flows:
    """Serve the load, then export what the connection takes and what earns anything."""
    flows, price = {}, prices.per_mwh["sold_mwh"]
    surplus = supply = total([offer.mwh for offer in offers])
    if bus.load:
        flows["self_used_mwh"] = np.minimum(supply, bus.load_mwh)
        surplus = supply - flows["self_used_mwh"]
    deliverable = np.minimum(surplus, bus.export_mwh(size) if prices.may_export else 0.0)
    sold = np.minimum(deliverable, offered(offers, price))
    if prices.firm_mw is not None:
        firm = np.minimum(deliverable, np.outer(prices.firm_mw * size["built"], bus.hours))
        flows["firm_mwh"] = np.minimum(firm, offered(offers, price + prices.per_mwh["firm_mwh"]))
        sold = np.maximum(sold, flows["firm_mwh"])
    if bus.load:
        # A site's surplus has no price of its own, so all that it does not export counts as one.
        return flows | {"sold_mwh": sold, "curtailed_connection_mwh": surplus - sold}
    return flows | {
        "sold_mwh": sold,
        "curtailed_connection_mwh": surplus - deliverable,
        "curtailed_price_mwh": deliverable - sold,
    }
