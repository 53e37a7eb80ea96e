"""Revenue as a lender reads it: what follows the yield, and what contracts make sure of."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from model.calendar import Floats
from model.offtake.contracts import CONTRACT
from model.offtake.market import CAPACITY_PAYMENT, DEDUCTIONS
from model.offtake.streams import Covered, Settlement
from model.problem import EXISTING, Problem, Scenario

NET, GROSS, CONTRACTED = range(3)


def _parts_of(settled: Settlement, covered: dict[str, Covered]) -> Floats:
    """By [NET, GROSS or CONTRACTED; on energy or on sizes; year]."""
    parts = np.zeros((3, 2, len(settled.untaxed)))
    for name, total in settled.by_stream.items():
        if name == EXISTING:
            continue
        fixed = settled.on_sizes.get(name, 0 * total)
        parts[NET] += total - fixed, fixed
        if name not in DEDUCTIONS:
            parts[GROSS] += total - fixed, fixed
        if is_contracted(name):
            parts[CONTRACTED] += covered[name].revenue if name in covered else 0 * total, fixed
    return parts


def is_contracted(stream: str) -> bool:
    return stream.startswith(CONTRACT) or stream == CAPACITY_PAYMENT


@dataclass(frozen=True)
class Takings:
    # `_parts_of` each scenario, less those of any existing plant alone.
    parts: Floats

    def of(self, which: int) -> Floats:
        """By [scenario, year]."""
        return self.parts[:, which].sum(axis=1)

    def at_yield(self, share: float) -> "Takings":
        """With every flow of energy scaled, the battery's too."""
        return Takings(self.parts * np.array([share, 1.0])[:, None])

    def with_merchant(self, change: float, revenue_tax: float) -> "Takings":
        """With the revenue that no contract covers changed by this share."""
        added, parts = (
            change * (self.parts[:, GROSS] - self.parts[:, CONTRACTED]),
            self.parts.copy(),
        )
        parts[:, GROSS] += added
        parts[:, NET] += added * (1 - revenue_tax)
        return Takings(parts)

    def contracted_share(self, probability: Floats) -> Floats:
        """Of gross revenue, by year."""
        gross, contracted = probability @ self.of(GROSS), probability @ self.of(CONTRACTED)
        return np.divide(contracted, gross, out=np.zeros(len(gross)), where=gross > 0).clip(0, 1)


class StreamSums:
    """Means by year for each stream, over scenarios that are added one at a time."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._parts = problem, list[Floats]()
        self.by_stream: dict[str, Floats] = {}
        # Of that revenue: what is paid on sizes, and by [MWh or revenue, year] what is covered.
        self.on_sizes: dict[str, Floats] = {}
        self.covered: dict[str, Floats] = {}

    def add(self, scenario: Scenario, settled: Settlement) -> None:
        offtake = self._problem.offtake
        covered = offtake.covered(scenario.prices, settled.flows)
        own: tuple[Mapping[str, Any], ...] = settled.by_stream, settled.on_sizes, covered
        for means, found in zip((self.by_stream, self.on_sizes, self.covered), own, strict=True):
            for name, by_year in found.items():
                means[name] = means.get(name, 0.0) + scenario.probability * np.asarray(by_year)
        parts = _parts_of(settled, covered)
        if offtake.bus.has_existing:
            alone = self._problem.alone(scenario)
            parts -= _parts_of(alone, offtake.covered(scenario.prices, alone.flows))
        self._parts.append(parts)

    @property
    def takings(self) -> Takings:
        return Takings(np.array(self._parts))
