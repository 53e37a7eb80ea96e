"""The exact dispatch of a battery of given size, without a solver. docs/battery.md explains it.

In each step the bus balances: field + import + discharge = export + charge. Flows, limits
and the store are all in MWh, so that the step's length appears nowhere.

A `load` is one more use of the bus's energy: each step's MWh, and what a MWh of it is worth. Numba
compiles a separate version for `None`, so a plant without one pays nothing for it.

`priced` holds the generators whose energy is not free, by [generator, step]: their MWh, then the
cost of using one. A premium is a cost below 0.

Three passes find the optimum of that LP:

1. `energy_values` goes backwards with the value of stored energy, then forwards to read off λ.
2. `duals` turns λ into the bus's price μ, and into what one more unit of each size would earn.
3. `dispatch` turns λ into the energy stored at each step, and `settle` that into flows.
"""

from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
from numba import njit

from model.calendar import Floats

FLOWS = ("stored", "charged", "discharged", "served", "exported", "imported", "spilled")

Load = tuple[Floats, Floats] | None
Priced = tuple[Floats, Floats]
UNPRICED: Priced = (np.empty((0, 0)), np.empty((0, 0)))

Function = TypeVar("Function")

inlined = njit(inline="always", error_model="numpy")


def compiled(function: Function, **options: bool) -> Function:
    try:
        return njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    except RuntimeError:
        # Numba found no folder that it may write to, so each process compiles for itself.
        return njit(nogil=True, error_model="numpy", **options)(function)


# For a loop that makes no array. Numba then counts no references, which it would do in every step.
uncounted = partial(compiled, _nrt=False)


class Limits(NamedTuple):
    power: float
    energy: float
    # By step.
    export_limit: Floats
    import_limit: float
    # One way: the square root of the round trip's.
    efficiency: float
    wear: float


@inlined
def _most_offers(priced: Priced) -> int:
    """Each source of energy can serve charging and discharging; one more offer is for waste."""
    return 2 * (4 + len(priced[0])) + 1


@inlined
def _rank(priced: Priced, t: int, ranked: Floats) -> None:
    """Fill `ranked` with this step's cost and MWh of each priced generator, cheapest first."""
    for k in range(len(ranked)):
        at, cost = k, priced[1][k, t]
        while at and ranked[at - 1, 0] > cost:
            ranked[at, 0], ranked[at, 1] = ranked[at - 1, 0], ranked[at - 1, 1]
            at -= 1
        ranked[at, 0], ranked[at, 1] = cost, priced[0][k, t]


@inlined
def _offers(
    field: float,
    ranked: Floats,
    export_limit: float,
    load: float,
    worth: float,
    sell: float,
    buy: float,
    limits: Limits,
    may_waste: bool,
    offers: Floats,
) -> tuple[int, float]:
    """One step's supply curve of stored energy.

    The store changes by at least the `lowest` returned, which is 0 or less. Each row of `offers`
    is a price and an amount by which that change can be raised. Returns their count too.
    """
    power, eta = limits.power, limits.efficiency
    # The bus finds energy for the battery by exporting less, using the field, serving less of the
    # load, or buying more. Five swaps put those in the order of their prices.
    a, b = (sell, export_limit), (0.0, field)
    c, d = (worth, load), (buy, limits.import_limit)
    a, b = (b, a) if b[0] < a[0] else (a, b)
    c, d = (d, c) if d[0] < c[0] else (c, d)
    a, c = (c, a) if c[0] < a[0] else (a, c)
    b, d = (d, b) if d[0] < b[0] else (b, d)
    b, c = (c, b) if c[0] < b[0] else (b, c)

    # Paid enough to take energy, the LP charges and discharges at once, to waste it.
    waste = 1 / eta - eta
    is_wasting = may_waste and waste > 0
    waste_below = -limits.wear / waste if is_wasting else 0.0
    # `drawn` is charge less discharge. It starts at the most discharge, and rises through a to d.
    supplied = -(export_limit + load)
    drawn = max(supplied, -power)
    lowest = drawn / eta - is_wasting * waste * (power + drawn)
    count = k = 0
    for turn in range(4 + len(ranked)):
        # The priced generators take their turns among the four.
        if k < len(ranked) and (turn - k == 4 or ranked[k, 0] < a[0]):
            price, amount, k = ranked[k, 0], ranked[k, 1], k + 1
        else:
            (price, amount), a, b, c = a, b, c, d
        supplied += amount
        end = min(supplied, power)
        if end <= drawn:
            continue
        if is_wasting and price >= waste_below * eta:
            count = _offer(offers, count, waste_below, waste * (power - abs(drawn)))
            is_wasting = False
        less_discharge = min(end, 0.0) - min(drawn, 0.0)
        more_charge = max(end, 0.0) - max(drawn, 0.0)
        if is_wasting:
            # Both run: discharge stays full until charge is, and only then falls.
            less_discharge, more_charge = more_charge, less_discharge
        if may_waste or price >= limits.wear:
            count = _offer(offers, count, (price - limits.wear) * eta, less_discharge / eta)
        else:
            # Stored energy is never worth less than 0 here, so this offer is always taken.
            lowest += less_discharge / eta
        count = _offer(offers, count, price / eta, more_charge * eta)
        drawn = end
    if is_wasting:
        count = _offer(offers, count, waste_below, waste * (power - abs(drawn)))
    return count, lowest


@inlined
def _offer(offers: Floats, count: int, price: float, amount: float) -> int:
    offers[count, 0], offers[count, 1] = price, amount
    return count + (amount > 0)


@compiled
def _may_waste(buy: Floats, limits: Limits, load: Load, priced: Priced) -> bool:
    """Only being paid to import or to generate can make stored energy a burden.

    A load counts, since rounding can leave a sliver of its energy on offer for charging.
    """
    if priced[1].size and priced[1].min() < 0:
        return True
    if load is None:
        return limits.import_limit > 0 and buy.min() < 0
    return min(buy.min(), load[1].min()) < 0


@inlined
def _merge(
    slope: Floats, length: Floats, head: int, tail: int, price: float, amount: float
) -> tuple[int, int]:
    """Put a segment among `[head:tail]`, whose slopes fall, from the end that is nearer to it."""
    if head < tail and price > slope[(head + tail) // 2]:
        at, head = head - 1, head - 1
        while slope[at + 1] > price:
            slope[at], length[at] = slope[at + 1], length[at + 1]
            at += 1
    else:
        at, tail = tail, tail + 1
        while at > head and slope[at - 1] < price:
            slope[at], length[at] = slope[at - 1], length[at - 1]
            at -= 1
    slope[at], length[at] = price, amount
    return head, tail


@uncounted
def _backwards(
    field: Floats,
    sell: Floats,
    buy: Floats,
    limits: Limits,
    load: Load,
    priced: Priced,
    may_waste: bool,
    work: tuple[Floats, ...],
    head: int,
) -> tuple[int, int, float]:
    """Fill `work` for `energy_values`. Returns the ends of the first step's list, and its top."""
    slope, length, offers, ranked, when_empty, when_full = work
    slope[head], length[head], tail, top = 0.0, limits.energy, head + 1, 0.0
    for t in range(len(field) - 1, -1, -1):
        demand, worth = (0.0, buy[t]) if load is None else (load[0][t], load[1][t])
        _rank(priced, t, ranked)
        count, lowest = _offers(
            field[t],
            ranked,
            limits.export_limit[t],
            demand,
            worth,
            sell[t],
            buy[t],
            limits,
            may_waste,
            offers,
        )
        highest = lowest
        for k in range(count):
            head, tail = _merge(slope, length, head, tail, offers[k, 0], offers[k, 1])
            highest += offers[k, 1]
        # The dearest uses can be met by charging in this step, even from empty.
        cut = max(highest, 0.0)
        while head < tail:
            top = slope[head]
            if length[head] > cut:
                length[head] -= cut
                break
            cut -= length[head]
            head += 1
        # The cheapest uses would need more than a full store.
        cut = max(-lowest, 0.0)
        while head < tail:
            if length[tail - 1] > cut:
                length[tail - 1] -= cut
                break
            cut -= length[tail - 1]
            tail -= 1
        when_empty[t], when_full[t] = top, slope[tail - 1] if head < tail else top
    return head, tail, top


@compiled
def energy_values(
    field: Floats,
    sell: Floats,
    buy: Floats,
    limits: Limits,
    load: Load,
    priced: Priced,
    start: float,
) -> Floats:
    """λ: what a unit of stored energy is worth in each step. What is left at the end is worth 0.

    The worth of the future is concave in the energy stored. It is held as segments from empty to
    full: a `slope` and a `length` each. One step earlier, it is those segments merged with the
    step's offers, cut back to the store's size.
    """
    steps, may_waste = len(field), _may_waste(buy, limits, load, priced)
    # Room for every offer of the year on either side, so that the list never has to move.
    head = _most_offers(priced) * steps
    slope, length = np.empty(2 * head + 1), np.empty(2 * head + 1)
    offers, ranked = np.empty((_most_offers(priced) + 1, 2)), np.empty((len(priced[0]), 2))
    when_empty, when_full = np.empty(steps), np.empty(steps)
    work = slope, length, offers, ranked, when_empty, when_full
    head, tail, top = _backwards(field, sell, buy, limits, load, priced, may_waste, work, head)

    # λ starts as the slope at the first step's store, and moves only when the store is at a limit.
    value = top
    for at in range(head, tail):
        if start > 0:
            value, start = slope[at], start - length[at]
    values = np.empty(steps)
    for t in range(steps):
        value = min(max(value, when_full[t]), when_empty[t])
        values[t] = value
    return values


@inlined
def _battery_gain(price: float, bid: float, ask: float) -> float:
    """What a MW of battery would gain at this bus price."""
    return max(bid - price, 0.0) + max(price - ask, 0.0)


@uncounted
def _clear(
    field: Floats,
    sell: Floats,
    buy: Floats,
    limits: Limits,
    load: Load,
    priced: Priced,
    values: Floats,
    cleared: Floats,
) -> tuple[float, float, float]:
    """Fill `cleared` for `duals`: the bus clears at the price that leaves the least total gain."""
    (mwh, cost), per_power, per_energy, per_import = priced, 0.0, 0.0, 0.0

    def total_gain(t: int, price: float, bid: float, ask: float) -> float:
        total = max(price, 0.0) * field[t] + _battery_gain(price, bid, ask) * limits.power
        total += max(sell[t] - price, 0.0) * limits.export_limit[t]
        total += max(price - buy[t], 0.0) * limits.import_limit
        for k in range(len(mwh)):
            total += max(price - cost[k, t], 0.0) * mwh[k, t]
        if load is not None:
            total += max(load[1][t] - price, 0.0) * load[0][t]
        return total

    for t in range(len(field)):
        bid, ask = values[t] * limits.efficiency, values[t] / limits.efficiency + limits.wear
        best, least = 0.0, np.inf
        for price in (bid, ask, sell[t], 0.0, buy[t], buy[t] if load is None else load[1][t]):
            total = total_gain(t, price, bid, ask)
            best, least = (price, total) if total < least else (best, least)
        for k in range(len(mwh)):
            total = total_gain(t, cost[k, t], bid, ask)
            best, least = (cost[k, t], total) if total < least else (best, least)
        cleared[t] = best
        per_power += _battery_gain(best, bid, ask)
        per_import += max(best - buy[t], 0.0)
        following = values[t + 1] if t + 1 < len(field) else 0.0
        per_energy += max(following - values[t], 0.0)
    return per_power, per_energy, per_import


@compiled
def duals(
    field: Floats, sell: Floats, buy: Floats, limits: Limits, load: Load, priced: Priced
) -> tuple[Floats, float, float, float]:
    """From an empty store: the bus's price μ in each step, then the gain per unit of power, energy
    and import limit. A MWh that is generated gains μ less its cost, and one of export limit or load
    gains its price less μ, where those are above 0.

    Times the sizes, the gains sum to the revenue. They are a feasible point of the LP's dual, so at
    any other sizes they sum to at least the revenue there.
    """
    values, cleared = (
        energy_values(field, sell, buy, limits, load, priced, 0.0),
        np.empty(len(field)),
    )
    power, energy, import_ = _clear(field, sell, buy, limits, load, priced, values, cleared)
    return cleared, power, energy, import_


@compiled
def optimal_store(
    field: Floats,
    sell: Floats,
    buy: Floats,
    limits: Limits,
    load: Load,
    priced: Priced,
    start: float,
) -> Floats:
    """The LP's stored energy after each step.

    Offers cheaper than λ are taken, and those at λ may be. The store is full where λ rises and
    empty where it falls. Go forwards with the range that allows, then back along one path in it.
    """
    steps, may_waste = len(field), _may_waste(buy, limits, load, priced)
    values = energy_values(field, sell, buy, limits, load, priced, start)
    offers, ranked = np.empty((_most_offers(priced) + 1, 2)), np.empty((len(priced[0]), 2))
    least, most = np.empty(steps), np.empty(steps)
    floor, ceiling = np.full(steps + 1, start), np.full(steps + 1, start)
    for t in range(steps):
        demand, worth = (0.0, buy[t]) if load is None else (load[0][t], load[1][t])
        _rank(priced, t, ranked)
        count, lowest = _offers(
            field[t],
            ranked,
            limits.export_limit[t],
            demand,
            worth,
            sell[t],
            buy[t],
            limits,
            may_waste,
            offers,
        )
        least[t] = most[t] = lowest
        for k in range(count):
            least[t] += offers[k, 1] * (offers[k, 0] < values[t])
            most[t] += offers[k, 1] * (offers[k, 0] <= values[t])
        low = min(max(floor[t] + least[t], 0.0), limits.energy)
        high = min(max(ceiling[t] + most[t], 0.0), limits.energy)
        following = values[t + 1] if t + 1 < steps else 0.0
        floor[t + 1] = high if following > values[t] else low
        ceiling[t + 1] = low if following < values[t] else high
    stored = np.empty(steps)
    level = floor[steps]
    for t in range(steps - 1, -1, -1):
        stored[t] = level
        # Among equally good paths, rest.
        level -= min(max(0.0, least[t]), most[t])
        level = min(max(level, floor[t]), ceiling[t])
    return stored


@compiled
def follow(
    target: Floats, most_in: Floats, most_out: Floats, limits: Limits, start: float
) -> Floats:
    """The store that keeps nearest to `target`, given what the bus can give and take each step."""
    stored, level = np.empty(len(target)), start
    for t in range(len(target)):
        fall = min(limits.power, most_out[t]) / limits.efficiency
        rise = min(limits.power, most_in[t]) * limits.efficiency
        level = stored[t] = min(max(target[t], level - fall), level + rise)
    return stored


@compiled
def dispatch(
    field: Floats,
    sell: Floats,
    buy: Floats,
    limits: Limits,
    load: Load,
    priced: Priced,
    start: float,
) -> Floats:
    """The energy stored after each step, by a battery that never charges and discharges at once.

    It keeps to the LP's store wherever it can, which is everywhere unless the LP wastes energy.
    """
    target = optimal_store(field, sell, buy, limits, load, priced, start)
    most_in, most_out = field + limits.import_limit, limits.export_limit.copy()
    for mwh in priced[0]:
        most_in += mwh
    if load is not None:
        most_out += load[0]
    return follow(target, most_in, most_out, limits, start)


@compiled
def day_ahead_dispatch(
    field: Floats,
    sell: Floats,
    buy: Floats,
    limits: Limits,
    load: Load,
    priced: Priced,
    days: tuple[int, int],
) -> Floats:
    """The same, planned one day at a time. The day after is taken to be like the day itself.

    `days` has the steps of a day, and of the first, which ends at the site's midnight.
    """
    stored, (day_steps, first_steps) = np.empty(len(field)), days
    level, begin, end = 0.0, 0, min(first_steps, len(field))
    while begin < len(field):
        day = np.arange(begin, end)
        ahead = day if end == len(field) else np.concatenate((day, day))
        power, energy, export_limit, import_limit, efficiency, wear = limits
        own = Limits(power, energy, export_limit[ahead], import_limit, efficiency, wear)
        known = field[ahead], sell[ahead], buy[ahead], own
        others = (priced[0][:, ahead], priced[1][:, ahead]) if len(priced[0]) else priced
        if load is None:
            planned = dispatch(*known, None, others, level)
        else:
            planned = dispatch(*known, (load[0][ahead], load[1][ahead]), others, level)
        stored[day] = planned[: len(day)]
        level, begin, end = stored[end - 1], end, min(end + day_steps, len(field))
    return stored


@inlined
def _earned(supplied: float, demand: float, worth: float, sell: float, buy: float) -> float:
    if supplied < 0:
        return buy * supplied
    return worth * min(supplied, demand) + sell * max(supplied - demand, 0.0)


@inlined
def _offered(field: float, priced: Priced, t: int, price: float) -> float:
    """What the generators would give at this price."""
    mwh = field if price >= 0 else 0.0
    for k in range(len(priced[0])):
        mwh += priced[0][k, t] if priced[1][k, t] <= price else 0.0
    return mwh


@compiled
def settle(
    field: Floats,
    sell: Floats,
    buy: Floats,
    limits: Limits,
    load: Load,
    priced: Priced,
    by_price: bool,
    out: Floats,
) -> None:
    """Given the store in `out[0]`, fill the other rows of `out`, in the order of FLOWS.

    The load is served before anything is exported. With `by_price`, the field is spilled or the
    battery charged from the grid where that pays. Without, the field is spilled only if it must be.
    """
    level = 0.0
    for t in range(len(field)):
        change, level = out[0, t] - level, out[0, t]
        charged, discharged = (
            max(change, 0.0) / limits.efficiency,
            max(-change, 0.0) * limits.efficiency,
        )
        demand, worth = (0.0, buy[t]) if load is None else (load[0][t], load[1][t])
        available = _offered(field[t], priced, t, np.inf) + discharged - charged
        # What load and grid are given, from spilling all of the field to using all of it.
        least = max(discharged - charged, -limits.import_limit)
        supplied = most = min(available, limits.export_limit[t] + demand)
        if len(priced[0]):
            # Each outlet takes the generators that cost no more than it pays.
            supplied = least
            for price, room in ((buy[t], 0.0), (worth, demand), (sell[t], most)):
                offered = _offered(field[t], priced, t, price) + discharged - charged
                supplied = max(supplied, min(offered, room))
        elif by_price:
            best = _earned(most, demand, worth, sell[t], buy[t])
            for kink in (demand, 0.0, least):
                option = min(max(kink, least), most)
                earned = _earned(option, demand, worth, sell[t], buy[t])
                supplied, best = (option, earned) if earned > best else (supplied, best)
        else:
            supplied = max(most if sell[t] >= 0 else min(most, demand), 0.0)
        out[1, t], out[2, t] = charged, discharged
        out[3, t], out[4, t] = min(max(supplied, 0.0), demand), max(supplied - demand, 0.0)
        out[5, t], out[6, t] = max(-supplied, 0.0), max(available - supplied, 0.0)
