"""A site in the interval-by-interval model, for a bill that linear rows can state."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from model.errors import InputError
from model.offtake.retail.bill import Bill
from model.offtake.retail.meter import Site, site_of
from model.optimize.investment import DesignModel, dot, yearly_sums
from model.problem import CONTRACTS, Scenario


def add_site(block: Any, design: DesignModel, scenario: Scenario) -> list[Any]:
    """Output serves the load or is exported. Returns the yearly saving."""
    site = site_of(design.problem)
    bill = site.bills[scenario.prices]
    if part := next(_unstated(site, bill), None):
        raise InputError(f"solver.method: `full` cannot state {part}; use decomposition")
    add_flows(block, design, bill, scenario)
    is_capped = site.tariff.export.scheme == "capped"
    on_used, on_sold = bill.premiums
    terms = [
        yearly_sums(block.used_mwh, bill.import_price + on_used),
        yearly_sums(block.sold_mwh, bill.export_price * (not is_capped) + on_sold),
    ]
    if is_capped:
        terms.append(add_credit(block, site, bill))
    if bill.penalties:
        terms.append(add_power(block, design, bill, scenario))
    return [sum(year) for year in zip(*terms, strict=True)]


def _unstated(site: Site, bill: Bill) -> Iterator[str]:
    if site.problem.study.battery:
        yield "a battery behind a meter"
    if bill.is_energy_only:
        return
    if site.tariff.import_.blocks or site.tariff.export.scheme == "net":
        yield "blocks or net metering"
    if not all(penalty.is_maximum for penalty in bill.penalties.values()):
        yield "the penalty root_sum_square, which is not linear"
    if reason := site.why_not_convex(bill):
        yield f"this site, as {reason}"


def add_flows(block: Any, design: DesignModel, bill: Bill, scenario: Scenario) -> None:
    """Where the meter nets by the hour, a step's output may serve any load of its hour."""
    problem, site = design.problem, site_of(design.problem)
    profile, hours, span = (
        site.profiles[scenario.weather_year],
        site.clock.hours,
        bill.metering.steps,
    )
    kept = problem.degradation * problem.inverter_efficiency
    steps = list(np.ndindex(len(kept), len(hours)))
    most_used = span * bill.metering.mean(site.usable_mwh)
    most_sold = np.where(bill.takes_export, problem.poi_mw * hours, 0.0)
    # The tariff's limit on the inverter, and the load and the connection together.
    most_mwh = np.minimum(
        problem.most_inverter_mw * hours, site.usable_mwh + problem.poi_mw * hours
    )
    block.used_mwh = pyo.Var(steps, bounds=lambda _, y, t: (0, float(most_used[t])))
    block.sold_mwh = pyo.Var(steps, bounds=lambda _, y, t: (0, float(most_sold[y, t])))
    block.within_generation = rows = pyo.ConstraintList()
    for y, t in steps:
        taken = block.used_mwh[y, t] + block.sold_mwh[y, t]
        rows.add(taken <= dot(kept[y] * profile[:, t], design.mw))
        if problem.study.inverter:
            rows.add(taken <= float(hours[t]) * design.model.account["inverter_mw_ac"])
        if most_mwh[t] < most_used[t] + most_sold[y, t]:
            rows.add(taken <= float(most_mwh[t]))
        if span > 1 and t % span == 0:
            rows.add(sum(block.used_mwh[y, t + at] for at in range(span)) <= float(most_used[t]))


def add_credit(block: Any, site: Site, bill: Bill) -> list[Any]:
    """A month's credit is at most what its exports are worth, and what its imports cost."""
    years, cap_price = range(bill.years), bill.with_tax["credit"] * bill.cap_price
    block.credit = pyo.Var(years, range(12))
    block.cap = rows = pyo.ConstraintList()
    for month in range(12):
        inside = site.clock.month == month
        earned = yearly_sums(block.sold_mwh, np.where(inside, bill.export_price, np.nan))
        avoided = yearly_sums(block.used_mwh, np.where(inside, cap_price, np.nan))
        whole = cap_price @ (site.demand.mwh * inside)
        for y in years:
            rows.add(block.credit[y, month] <= earned[y])
            rows.add(block.credit[y, month] <= float(whole[y]) - avoided[y])
    return [sum(block.credit[y, :]) for y in years]


def add_power(block: Any, design: DesignModel, bill: Bill, scenario: Scenario) -> list[Any]:
    """What is saved on the contract, and on the largest excess of each month and period."""
    site, years = site_of(design.problem), range(bill.years)
    contract_kw: list[Any] = list(site.contract_kw)
    if site.tariff.optimises_power:
        contract_kw = [1000 * design.model.account[name] for name in CONTRACTS[: len(contract_kw)]]
    rates = (bill.with_tax["power"] * bill.price_per_kw_year).tolist()
    costs = [sum(rate * kw for rate, kw in zip(rates, contract_kw, strict=True)) for _ in years]
    block.excess_kw = pyo.Var(years, list(bill.penalties), range(12), within=pyo.NonNegativeReals)
    block.peak = rows = pyo.ConstraintList()
    for at, penalty in bill.penalties.items():
        for y in years:
            excess = [block.excess_kw[y, at, month] for month in penalty.months.tolist()]
            costs[y] = costs[y] + dot(bill.with_tax["excess"] * penalty.price, excess)
            for k, t in enumerate(penalty.steps.tolist()):
                drawn = float(site.demand.mwh[t]) - block.used_mwh[y, t] - block.sold_mwh[y, t]
                free_kw = penalty.allowance * contract_kw[at] + excess[penalty.month_of_step[k]]
                rows.add(float(penalty.kw_per_mwh[k]) * drawn <= free_kw)
    before = site.before[scenario.prices]
    paid = sum(bill.with_tax[name] * before[name] for name in ("power", "excess"))
    return [float(np.sum(paid, axis=1)[y]) - float(bill.power_growth[y]) * costs[y] for y in years]
