"""The plant that may be built: its generators on one bus, under a study's costs and limits."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from model import calendar
from model.calendar import Bools, Floats
from model.errors import InputError
from model.plant.bus import Bus
from model.plant.generator import CostGroup, Generator
from model.plant.land import Land, land_of
from model.plant.sizes import CONTRACTS, Design, Sizes
from model.resource.candidates import Candidate
from model.resource.records import GIVEN, Yields
from model.study import Study
from model.study.cost_items import FIELD, WIND, markup

if TYPE_CHECKING:
    from model.siting.ground import Ground


@dataclass(frozen=True)
class Plant:
    study: Study
    generators: tuple[Generator, ...]
    bus: Bus
    # Taken off each candidate's CAPEX, to find the price at which one would be built.
    rebate_per_mw: Floats | float = 0.0
    # The candidates that a side question leaves out.
    ruled_out: Bools | None = None
    # The size that a side question gives all generators together, to within a turbine.
    whole_mw: float | None = None
    # By the name of each parcel that has an outline.
    grounds: Mapping[str, "Ground"] = field(default_factory=dict)
    # What other modules work out from it, once.
    derived: dict[str, Any] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        if self.bus.store and self.bus.store.is_dc and len(self.generators) > 1:
            name = self.generators[1].source.name
            raise InputError(
                f"battery.coupling: `dc` needs all output behind the inverter, and {name}'s is "
                "not; use `ac`"
            )

    @cached_property
    def candidates(self) -> tuple[Candidate, ...]:
        return tuple(each for generator in self.generators for each in generator.candidates)

    @cached_property
    def land(self) -> Land:
        return land_of(self.study, self.candidates, int(self.is_solar.sum()), self.grounds)

    @cached_property
    def is_solar(self) -> Bools:
        """The candidates of the field, which is the first generator."""
        return np.arange(len(self.candidates)) < len(self.generators[0].candidates)

    @cached_property
    def unit_mw(self) -> Floats:
        """The size of each candidate's turbine, or 0 where it comes in any size."""
        counts = [len(each.candidates) for each in self.generators]
        return np.repeat([each.unit_mw for each in self.generators], counts)

    def solar_mw(self, design: Design) -> float:
        return float(design.mw[self.is_solar].sum())

    def sizes_mw(self, design: Design) -> list[Floats]:
        """For each generator, the MW of its candidates, or those that exist."""
        ends = np.cumsum([len(each.candidates) for each in self.generators])
        return [
            np.array([each.source.existing_mw]) if each.source.existing_mw else own
            for each, own in zip(self.generators, np.split(design.mw, ends[:-1]), strict=True)
        ]

    @cached_property
    def is_behind_inverter(self) -> Bools:
        """The candidates whose output passes through an inverter."""
        counts = [len(each.candidates) for each in self.generators]
        return np.repeat([each.source.inverter is not None for each in self.generators], counts)

    @property
    def cost_lines(self) -> list[str]:
        """The line of each generator's costs."""
        return [FIELD] + [WIND] * (len(self.generators) - 1)

    @cached_property
    def groups(self) -> dict[str, CostGroup]:
        """Every generator's, with members among all candidates, and shares added to their cost."""
        found, first = {}, 0
        for generator, line in zip(self.generators, self.cost_lines, strict=True):
            last = first + len(generator.candidates)
            for name, group in generator.groups.items():
                members = np.zeros(len(self.candidates), dtype=bool)
                members[first:last] = group.members
                found[name] = CostGroup(
                    members,
                    {
                        kind: curve.times(markup(self.study.costs.items_of(kind), line))
                        for kind, curve in group.curves.items()
                    },
                )
            first = last
        return found

    @cached_property
    def yields(self) -> list[Yields]:
        """For each generator."""
        return [each.yields or self._yields_as_given(each) for each in self.generators]

    @cached_property
    def p50_mwh_per_mw(self) -> Floats:
        """By candidate."""
        pairs = zip(self.generators, self.yields, strict=True)
        return np.concatenate([yields.p50 for each, yields in pairs if each.candidates])

    def _yields_as_given(self, generator: Generator) -> Yields:
        step_minutes = self.study.step_minutes
        common_year = [
            np.delete(profile, calendar.leap_slots(step_minutes), axis=1).sum(axis=1)
            for profile in generator.source.profiles.values()
        ]
        record = np.array(common_year) * step_minutes / 60
        return Yields({GIVEN: record.mean(axis=0)}, record)

    @property
    def poi_mw(self) -> float:
        limit = self.study.limits.poi_mw
        return np.inf if limit is None else limit

    @property
    def smallest_mw(self) -> float:
        """The least that counts as built.

        Some payments are due to any plant that is built. Without a least size, a plant of 0 MW
        could claim them.
        """
        return 1e-5 if self.bus.load else 1e-3

    def design_at(self, mw: Floats, size: Sizes, power_periods: int) -> Design:
        """From a solver's values, whose rounding can leave a trace on either side of 0."""
        trace_mw = self.smallest_mw / 1000
        counts = (mw / np.where(self.unit_mw, self.unit_mw, 1.0)).round()
        mw = np.where(self.unit_mw, counts * self.unit_mw, mw)
        has_battery = size["battery_mw"] > trace_mw
        return Design(
            # Rounded to a microwatt, so that sizes which are equal compare as equal.
            np.where(mw > trace_mw, mw.round(12), 0.0),
            max(size["inverter_mw_ac"], 0.0) if self.study.inverter else None,
            size["battery_mw"] if has_battery else 0.0,
            size["battery_mwh"] if has_battery else 0.0,
            tuple(1000 * max(size[name], 0.0) for name in CONTRACTS[:power_periods]),
        )
