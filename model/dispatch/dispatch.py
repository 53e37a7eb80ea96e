"""How a given design runs, interval by interval. Plain arithmetic, apart from any solver."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from model.calendar import Floats
from model.offtake.market import FirmDelivery, baseload_settlement, effective_price, firm_delivery
from model.offtake.retail.meter import site_of
from model.plant.costs import sizes_of
from model.problem import Design, Problem, Scenario


@dataclass(frozen=True)
class Intervals:
    """One scenario's life: each array is [year, slot], and 0 on a day that the year lacks."""

    generated_mwh: Floats
    inverter_loss_mwh: Floats
    clipped_mwh: Floats
    curtailed_connection_mwh: Floats
    curtailed_price_mwh: Floats
    sold_mwh: Floats
    imported_mwh: Floats
    load_mwh: Floats
    self_used_mwh: Floats
    charged_mwh: Floats
    discharged_mwh: Floats
    market_revenue: Floats
    revenue: Floats
    untaxed_revenue: Floats
    # In the battery at the interval's end.
    stored_mwh: Floats


# Those that add up over time.
FLOWS = tuple(field.name for field in fields(Intervals) if field.name != "stored_mwh")


def deliverable(flows: Mapping[str, Floats]) -> Floats:
    """Energy at the meter: after clipping and the connection, before negative prices."""
    gross = flows["self_used_mwh"] + flows["sold_mwh"] + flows["curtailed_price_mwh"]
    return gross - flows["imported_mwh"]


def simulate(
    problem: Problem, design: Design, scenario: Scenario, *, day_ahead: bool = False
) -> Intervals:
    """A battery knows the whole year in advance, or with `day_ahead` one day at a time."""
    study, market = problem.study, problem.prices[scenario.prices]
    exists = ~np.isnan(market)
    absent = dict.fromkeys((field.name for field in fields(Intervals)), np.zeros(market.shape))
    if problem.demand:
        return Intervals(**absent | _run_site(problem, design, scenario))
    # A sweep spends much of its time here, so arrays that would repeat another are not made.
    has_baseload = not design.is_empty and any(c.mw for c in study.contracts.values())
    revenue = baseload_settlement(study, market) if has_baseload else 0.0
    effective = effective_price(study, market)
    firm = firm_delivery(study, market) if has_baseload else None
    price = np.where(exists, effective, 0.0)
    market = price if effective is market else np.where(exists, market, 0.0)
    built = np.flatnonzero(design.mw)
    output_mw = design.mw[built] @ problem.profiles[scenario.weather_year][built]
    generated = np.outer(problem.degradation, output_mw * problem.step_hours) * exists
    if (battery := study.battery) and design.battery_mw:
        from model.dispatch.store import run_with_battery
        from model.plant.storage import Bus

        bus, size = Bus(problem, battery), sizes_of(problem, design)
        flows = run_with_battery(bus, size, output_mw, scenario.prices, day_ahead)
        paid = battery.capacity_payment_per_mw * sum(
            size[n] * k for n, k in bus.paid_for(size).items()
        )
        revenue += paid * exists / exists.sum(axis=1, keepdims=True)
        revenue -= flows["imported_mwh"] * (market + battery.import_fee_per_mwh)
        revenue -= flows["discharged_mwh"] * battery.wear_per_mwh
        # These are counted as AC, so whatever else is missing went in the inverter.
        gone = ("clipped_mwh", "curtailed_connection_mwh", "curtailed_price_mwh", "sold_mwh")
        arrived = generated + flows["imported_mwh"] + flows["discharged_mwh"] - flows["charged_mwh"]
        lost = arrived - sum(flows[name] for name in gone)
        flows["inverter_loss_mwh"] = lost * (problem.inverter_efficiency < 1)
    else:
        flows = _run_alone(problem, design, generated, price, firm)
    if firm:
        firm_mwh = np.minimum(flows["sold_mwh"], firm.mw[:, None] * problem.step_hours)
        revenue += firm_mwh * np.nan_to_num(firm.premium)
    sales = flows["sold_mwh"] * price
    flows["market_revenue"] = sales if market is price else flows["sold_mwh"] * market
    flows["revenue"] = sales + revenue if np.ndim(revenue) else sales
    return Intervals(**absent | flows | {"generated_mwh": generated})


def _run_site(problem: Problem, design: Design, scenario: Scenario) -> dict[str, Floats]:
    site, slot_count = site_of(problem), problem.prices[scenario.prices].shape[1]
    run, share = site.run(design, scenario), site.clock.hours / site.clock.hours.sum()
    # A bill is not settled by the interval, so a year's revenue is spread evenly over it.
    by_step = run.flows | {
        "load_mwh": site.without_plant.imported_mwh,
        "revenue": np.outer(run.revenue, share),
        "untaxed_revenue": np.outer(run.untaxed, share),
    }
    return {name: site.demand.spread_over_slots(flow, slot_count) for name, flow in by_step.items()}


def _run_alone(
    problem: Problem, design: Design, generated: Floats, price: Floats, firm: FirmDelivery | None
) -> dict[str, Floats]:
    unclipped, flows = problem.through_inverter(design, generated, problem.step_hours)
    deliverable = np.minimum(unclipped, problem.poi_mw * problem.step_hours)
    sold = deliverable * (price >= 0)
    if firm:
        firm_mwh = np.minimum(deliverable, firm.mw[:, None] * problem.step_hours)
        sold = np.maximum(sold, firm_mwh * (price + firm.premium >= 0))
    return flows | {
        "curtailed_connection_mwh": unclipped - deliverable,
        "curtailed_price_mwh": deliverable - sold,
        "sold_mwh": sold,
    }
