"""Revenue as a list of named streams, and the prices that they add up to for dispatch."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from model.calendar import Bools, Floats, Ints

# MWh by [year, step], by name. A flow that a plant lacks is left out.
Flows = dict[str, Floats]

# The flows that a stream can pay for. `firm_mwh` is the first part of `sold_mwh`.
PRICED_FLOWS = ("sold_mwh", "firm_mwh", "self_used_mwh", "imported_mwh", "discharged_mwh")
# The battery's MW that earn a capacity payment.
CAPACITY = "capacity_mw"
_USED = "used_mwh: "


def used_from(generator: str) -> str:
    """A further flow: what a generator puts into the bus, to be exported or stored."""
    return _USED + generator


def is_flow(basis: str) -> bool:
    return basis in PRICED_FLOWS or basis.startswith(_USED)


@dataclass(frozen=True)
class Stream:
    """One term of revenue: a rate times a flow or a size. Terms of one name are reported as one."""

    name: str
    # One of PRICED_FLOWS, a generator's `used_from`, a linking variable, or CAPACITY.
    basis: str
    # For a flow, money per MWh by [year, step]; on `discharged_mwh` it must be one number.
    # For a size, money per unit by year, or by [year, step]. A cost is below 0.
    rate: Floats | float

    def by_year(self, years: int) -> Floats:
        """The rate on a size."""
        rate = np.asarray(self.rate)
        return rate.sum(axis=1) if rate.ndim == 2 else np.broadcast_to(rate, years)


@dataclass(frozen=True)
class MonthlyCap:
    """A month earns the lesser of what the usual prices give, and of what these do."""

    # The month of each step, January being 0.
    month: Ints
    # By [year, step].
    per_self_used_mwh: Floats
    per_sold_mwh: Floats
    # Earned beside them, by [year, month].
    fixed: Floats


@dataclass(frozen=True)
class Prices:
    """All that dispatch needs to know of an offtake in one price scenario."""

    # By [year, step], where a year can lack steps.
    exists: Bools | None
    # The sum of the streams' rates on each of PRICED_FLOWS and any other flow, by [year, step].
    per_mwh: dict[str, Floats]
    # The same on each size, by year.
    per_size: dict[str, Floats]
    may_export: bool = True
    # By year: the MW of a built plant's exports that count as `firm_mwh`.
    firm_mw: Floats | None = None
    # The tariff's period of each step, for a battery's rules.
    periods: np.ndarray | None = None
    # Only a battery's dispatch can answer to it.
    cap: MonthlyCap | None = None

    @classmethod
    def of(
        cls, streams: Iterable[Stream], shape: tuple[int, int], exists: Bools | None, **more: Any
    ) -> "Prices":
        rates: dict[str, Any] = {}
        per_size: dict[str, Floats] = {}
        for stream in streams:
            if is_flow(stream.basis):
                known = rates.get(stream.basis)
                rates[stream.basis] = stream.rate if known is None else known + stream.rate
            else:
                per_size[stream.basis] = per_size.get(stream.basis, 0.0) + stream.by_year(shape[0])
        rates = dict.fromkeys(PRICED_FLOWS, 0.0) | rates
        per_mwh = {name: np.broadcast_to(rate, shape) for name, rate in rates.items()}
        return cls(exists, per_mwh, per_size, **more)

    @cached_property
    def generator_costs(self) -> dict[str, Floats]:
        """For the generators that have one: the cost of using a MWh. A premium is below 0."""
        own = (name for name in self.per_mwh if name.startswith(_USED))
        return {name.removeprefix(_USED): -self.per_mwh[name] for name in own}

    @property
    def wear_per_mwh(self) -> float:
        return -float(self.per_mwh["discharged_mwh"][0, 0])


class Covered(NamedTuple):
    """By year: the energy under a contract, and that at its price or floor."""

    mwh: Floats
    revenue: Floats


@dataclass(frozen=True)
class Settlement:
    """What a dispatch earns in one scenario."""

    # As metered. Where revenue is settled step by step, they hold it too.
    flows: Flows
    # By year, for each stream's name.
    by_stream: dict[str, Floats]
    # The part that the owner's taxes leave alone.
    untaxed: Floats
    # The part of `by_stream` that is paid on sizes, whatever energy flows.
    on_sizes: dict[str, Floats] = field(default_factory=dict, kw_only=True)

    @property
    def revenue(self) -> Floats:
        return np.sum(list(self.by_stream.values()), axis=0)
