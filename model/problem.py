"""A study with its data in memory, and a design to value on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from model.calendar import Floats
from model.plant.load import Demand
from model.resource.candidates import Candidate, candidates_of
from model.study import Study
from model.study.base import spread

# The accounts that hold the contracted MW of each power period.
CONTRACTS = tuple(f"contracted_mw_{period}" for period in range(1, 7))
# Stands for the price entry of a site that has none.
TARIFF_ONLY = "tariff"


@dataclass(frozen=True)
class Scenario:
    """One price entry with one weather year."""

    prices: str
    weather_year: int
    probability: float


@dataclass(frozen=True)
class Design:
    """What is built. `mw` follows the order of the candidates."""

    mw: Floats
    # None where the study has no inverter.
    inverter_mw_ac: float | None = None
    battery_mw: float = 0.0
    battery_mwh: float = 0.0
    # By power period, where the contract is a decision.
    contracted_kw: tuple[float, ...] = ()

    @classmethod
    def at(cls, study: Study, mw: Floats, account: Mapping[str, float]) -> Self:
        """From a solver's values, which may stray just below 0."""
        size = {name: max(0.0, value) for name, value in account.items()}
        periods = (
            len(study.tariff.contracted_kw) if study.tariff and study.tariff.optimises_power else 0
        )
        return cls(
            mw.clip(0),
            size["inverter_mw_ac"] if study.inverter else None,
            size["battery_mw"],
            size["battery_mwh"],
            tuple(1000 * size[name] for name in CONTRACTS[:periods]),
        )

    @property
    def is_empty(self) -> bool:
        """Whether there is no field. A battery may still stand alone."""
        return not self.mw.any()


@dataclass(frozen=True)
class Problem:
    study: Study
    # MW per MW by weather year: [candidate, slot].
    profiles: Mapping[int, Floats]
    # Money per MWh by price entry: [year, slot], NaN on a 29 February that the year lacks.
    prices: Mapping[str, Floats]
    scenarios: tuple[Scenario, ...]
    # The load, for a site behind its meter.
    demand: Demand | None = None
    # Taken off each candidate's CAPEX, to find the price at which one would be built.
    rebate_per_mw: Floats | float = 0.0

    @cached_property
    def memo(self) -> dict[str, Any]:
        """What other modules derive from this problem, once."""
        return {}

    @property
    def has_hours(self) -> bool:
        return self.demand is None or self.demand.clock.local_time is not None

    @cached_property
    def candidates(self) -> tuple[Candidate, ...]:
        return candidates_of(self.study)

    @cached_property
    def area_ha_per_mw(self) -> Floats:
        return np.array([candidate.area_ha_per_mw for candidate in self.candidates])

    @cached_property
    def peak_mw_per_mw(self) -> Floats:
        return np.max([profile.max(axis=1) for profile in self.profiles.values()], axis=0)

    @cached_property
    def probability(self) -> Floats:
        return np.array([scenario.probability for scenario in self.scenarios])

    @property
    def likeliest(self) -> Scenario:
        return min(self.scenarios, key=lambda it: (-it.probability, it.prices, it.weather_year))

    @cached_property
    def degradation(self) -> Floats:
        """The share of its nameplate that the field gives in each year."""
        fade = self.study.degradation
        kept = 1 - spread(fade.yearly, self.study.finance.lifetime_years - 1)
        return (1 - fade.initial) * np.cumprod(np.concatenate([[1.0], kept]))

    @property
    def step_hours(self) -> float:
        return self.study.step_minutes / 60

    @property
    def inverter_efficiency(self) -> float:
        return self.study.inverter.efficiency if self.study.inverter else 1.0

    @property
    def most_inverter_mw(self) -> float:
        """What the tariff allows. A study with no inverter of its own has one of this size."""
        most_kw = self.study.tariff.max_inverter_kw if self.study.tariff else None
        return np.inf if most_kw is None else most_kw / 1000

    def through_inverter(
        self, design: Design, generated_mwh: Floats, hours: Floats | float
    ) -> tuple[Floats, dict[str, Floats]]:
        """The AC energy of steps of these lengths, and what was lost on the way."""
        size_mw = self.most_inverter_mw if design.inverter_mw_ac is None else design.inverter_mw_ac
        if np.isinf(size_mw):
            return generated_mwh, {}
        converted = generated_mwh * self.inverter_efficiency
        ac = np.minimum(converted, size_mw * hours)
        return ac, {"inverter_loss_mwh": generated_mwh - converted, "clipped_mwh": converted - ac}

    @property
    def poi_mw(self) -> float:
        limit = self.study.limits.poi_mw
        return np.inf if limit is None else limit


def scenarios_of(study: Study, shape_years: tuple[int, ...]) -> tuple[Scenario, ...]:
    """Each price entry with its own weather year, or else crossed with every shape year."""
    if not study.prices:
        return tuple(Scenario(TARIFF_ONLY, year, 1 / len(shape_years)) for year in shape_years)
    total = sum(entry.weight for entry in study.prices.values())
    found = []
    for name, entry in sorted(study.prices.items()):
        years = (entry.weather_year,) if entry.weather_year else shape_years
        found += [Scenario(name, year, entry.weight / total / len(years)) for year in years]
    return tuple(found)
