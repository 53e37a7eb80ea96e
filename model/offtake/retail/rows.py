"""The parts of a bill that are not prices per MWh, as rows of the hourly MILP."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from model import modelling as pyo
from model.errors import InputError
from model.modelling import dot, yearly_sums
from model.offtake.retail.bill import Bill
from model.offtake.retail.meter import Meter
from model.plant.bus import Bus

Variables = Mapping[str, Any]


def refuse_unstated(bill: Bill) -> None:
    if bill.is_energy_only:
        return
    if bill.tariff.import_.blocks or bill.tariff.export.scheme == "net":
        part = "blocks or net metering"
    elif not all(penalty.is_maximum for penalty in bill.penalties.values()):
        part = "the penalty root_sum_square, which is not linear"
    else:
        return
    raise InputError(f"solver.method: `full` cannot state {part}; use decomposition")


def add_netting(block: Any, bill: Bill, bus: Bus, flows: Variables) -> Variables:
    """The flows as billed. Where the meter nets by the hour, exports may cancel its imports."""
    if (span := bill.metering.steps) == 1:
        return flows
    used, sold = flows["self_used_mwh"], flows["sold_mwh"]
    block.billed_used_mwh = pyo.Var(list(sold), within=pyo.NonNegativeReals)
    block.billed_sold_mwh = pyo.Var(list(sold), within=pyo.NonNegativeReals)
    block.netting = rows = pyo.ConstraintList()
    for y, t in sold:
        served = used[y, t] if bus.load_mwh[t] else 0.0
        rows.add(block.billed_used_mwh[y, t] + block.billed_sold_mwh[y, t] == served + sold[y, t])
        if t % span == 0:
            in_hour = sum(block.billed_used_mwh[y, t + at] for at in range(span))
            rows.add(in_hour <= float(bus.load_mwh[t : t + span].sum()))
    return {**flows, "self_used_mwh": block.billed_used_mwh, "sold_mwh": block.billed_sold_mwh}


def add_credit(block: Any, bill: Bill, meter: Meter, flows: Variables) -> list[Any]:
    """A month's credit is at most what its exports are worth, and what its imports cost."""
    years, cap_price = range(bill.years), bill.with_tax["credit"] * bill.cap_price
    block.credit = pyo.Var(years, range(12))
    block.cap = rows = pyo.ConstraintList()
    for month in range(12):
        inside = bill.clock.month == month
        earned = yearly_sums(flows["sold_mwh"], bill.export_price * inside)
        avoided = yearly_sums(flows["self_used_mwh"], cap_price * inside)
        whole = cap_price @ (meter.demand.mwh * inside)
        for y in years:
            rows.add(block.credit[y, month] <= earned[y])
            rows.add(block.credit[y, month] <= float(whole[y]) - avoided[y])
    return [sum(block.credit[y, :]) for y in years]


def add_power(
    block: Any, bill: Bill, meter: Meter, entry: str, flows: Variables, chosen_kw: list[Any]
) -> list[Any]:
    """What is saved on the contract, and on the largest excess of each month and period."""
    years, used = range(bill.years), flows["self_used_mwh"]
    contract_kw = chosen_kw or list(meter.contract_kw)
    rates = (bill.with_tax["power"] * bill.price_per_kw_year).tolist()
    costs = [sum(rate * kw for rate, kw in zip(rates, contract_kw, strict=True)) for _ in years]
    block.excess_kw = pyo.Var(years, list(bill.penalties), range(12), within=pyo.NonNegativeReals)
    block.peak = rows = pyo.ConstraintList()
    for at, penalty in bill.penalties.items():
        for y in years:
            excess = [block.excess_kw[y, at, month] for month in penalty.months.tolist()]
            costs[y] = costs[y] + dot(bill.with_tax["excess"] * penalty.price, excess)
            for k, t in enumerate(penalty.steps.tolist()):
                drawn = float(meter.demand.mwh[t]) - (used[y, t] if meter.demand.mwh[t] else 0.0)
                free_kw = penalty.allowance * contract_kw[at] + excess[penalty.month_of_step[k]]
                rows.add(float(penalty.kw_per_mwh[k]) * drawn <= free_kw)
    before = meter.before[entry]
    paid = np.sum([bill.with_tax[name] * before[name] for name in ("power", "excess")], axis=(0, 2))
    return [float(paid[y]) - float(bill.power_growth[y]) * costs[y] for y in years]
