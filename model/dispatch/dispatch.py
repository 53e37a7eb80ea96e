"""How a plant of given size runs at given prices. Plain arithmetic, apart from any solver."""

import numpy as np

from model.calendar import Floats
from model.dispatch.supply import feeds, total
from model.offtake.streams import Flows, Prices
from model.plant.bus import Bus
from model.plant.sizes import Sizes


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
    supply = total([feed.supplied_mwh for feed in fed])
    flows = {"generated_mwh": total([feed.generated_mwh for feed in fed])}
    if inverted := [feed for feed in fed if feed.inverter]:
        flows["inverter_loss_mwh"] = total([f.generated_mwh - f.converted_mwh for f in inverted])
        flows["clipped_mwh"] = total([f.converted_mwh - f.supplied_mwh for f in inverted])
    if not store:
        return flows | _without_store(bus, prices, supply, size)
    # Numba takes half a second to import, which plants without a battery are spared.
    from model.dispatch.store import StoreYears

    return flows | StoreYears(bus, prices, supply, size).flows(day_ahead_from)


def _without_store(bus: Bus, prices: Prices, supply: Floats, size: Sizes) -> Flows:
    """Serve the load, then export what the connection takes and what earns anything."""
    flows, surplus, price = {}, supply, prices.per_mwh["sold_mwh"]
    if bus.load:
        flows["self_used_mwh"] = np.minimum(supply, bus.load_mwh)
        surplus = supply - flows["self_used_mwh"]
    deliverable = np.minimum(surplus, bus.export_mw(size) * bus.hours if prices.may_export else 0.0)
    sold = deliverable * (price >= 0)
    if prices.firm_mw is not None:
        firm = np.minimum(deliverable, np.outer(prices.firm_mw * size["built"], bus.hours))
        flows["firm_mwh"] = firm * (price + prices.per_mwh["firm_mwh"] >= 0)
        sold = np.maximum(sold, flows["firm_mwh"])
    if bus.load:
        # A site's surplus has no price of its own, so all that it does not export counts as one.
        return flows | {"sold_mwh": sold, "curtailed_connection_mwh": surplus - sold}
    return flows | {
        "sold_mwh": sold,
        "curtailed_connection_mwh": surplus - deliverable,
        "curtailed_price_mwh": deliverable - sold,
    }
