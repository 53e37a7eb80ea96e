"""The bus at which generators, a store and a load meet the grid, and the steps of its year.

Without a load, the steps are the calendar's UTC slots. With one, they are those of the load's
own local year, or its twelve months.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from model import calendar
from model.calendar import Bools, Floats
from model.plant.generator import Source
from model.plant.load import Demand
from model.plant.sizes import Sizes
from model.plant.storage import Store


class Output(NamedTuple):
    """What the candidates give when new, over some of the steps."""

    sources: tuple[Source, ...]
    # For each source, by weather year: MW per MW by [candidate, step].
    profiles: list[Mapping[int, Floats]]
    hours: Floats

    def mwh(self, mw: Floats, weather_year: int) -> list[Floats]:
        """Each source's energy by step, given the MW of all the plant's candidates."""
        found, first = list[Floats](), 0
        for source, by_year in zip(self.sources, self.profiles, strict=True):
            last = first + source.candidate_count
            own = np.array([source.existing_mw]) if source.existing_mw else mw[first:last]
            built = np.flatnonzero(own > 0)
            found.append(own[built] @ by_year[weather_year][built] * self.hours)
            first = last
        return found


class Bus:
    """It holds no size and no price, so it serves every design and every offtake."""

    def __init__(
        self,
        sources: tuple[Source, ...],
        store: Store | None,
        load: Demand | None,
        has_export_limit: bool,
        step_minutes: int,
        export_share: Floats | None = None,
    ) -> None:
        self.sources, self.store, self.load = sources, store, load
        self.has_export_limit, self.step_minutes = has_export_limit, step_minutes
        # By [year, step], where the connection's limit varies.
        self.export_share = export_share
        self.has_existing = any(source.existing_mw for source in sources)
        self.years = len(sources[0].ageing)
        self.slot_count = calendar.DAYS * calendar.slots_per_day(step_minutes)
        self.hours = load.clock.hours if load else np.full(self.slot_count, step_minutes / 60)
        # The part of the load that the plant can serve.
        self.load_mwh = load.daytime_share * load.mwh if load else np.zeros(self.slot_count)
        self.peak_load_mw = float((load.mwh / self.hours).max()) if load else 0.0

    @cached_property
    def output(self) -> Output:
        profiles = [
            {year: self.by_step(profile) for year, profile in source.profiles.items()}
            for source in self.sources
        ]
        return Output(self.sources, list(profiles), self.hours)

    @cached_property
    def is_lit(self) -> Bools:
        """The steps in which some candidate produces."""
        lit = [profile.any(axis=0) for each in self.output.profiles for profile in each.values()]
        return np.any(lit, axis=0)

    @cached_property
    def daylight(self) -> Output:
        """Those steps alone, which is all that matters without a store."""
        profiles = [
            {year: profile.compress(self.is_lit, axis=1) for year, profile in each.items()}
            for each in self.output.profiles
        ]
        return Output(self.sources, list(profiles), self.hours[self.is_lit])

    @cached_property
    def peak_mw_per_mw(self) -> Floats:
        """The most that each candidate can bring to an inverter that the design sizes."""
        peaks = []
        for source in self.sources:
            peak = np.max([profile.max(axis=1) for profile in source.profiles.values()], axis=0)
            peaks.append(peak if source.inverter else np.zeros(source.candidate_count))
        return np.concatenate(peaks)

    def export_mw(self, size: Sizes) -> float:
        return size["poi_mw"] if self.has_export_limit else np.inf

    def export_mwh(self, size: Sizes) -> Floats:
        """What the connection takes: by step, or by [year, step] where its limit varies."""
        whole = self.export_mw(size) * self.hours
        return whole if self.export_share is None else whole * self.export_share

    def by_step(self, by_slot: Floats) -> Floats:
        """Powers or prices, from slots to steps along the last axis."""
        return self.load.mean_by_step(by_slot) if self.load else by_slot

    def by_slot(self, by_step: Floats) -> Floats:
        """Amounts by [year, step], spread over the slots."""
        return self.load.spread_over_slots(by_step, self.slot_count) if self.load else by_step

    def by_month(self, by_step: Floats) -> Floats:
        """Amounts by [year, step], summed by UTC month."""
        if self.load:
            return by_step @ self._month_shares
        months = calendar.month_of_slot(self.step_minutes)
        return np.add.reduceat(by_step, np.searchsorted(months, np.arange(12)), axis=1)

    @cached_property
    def _month_shares(self) -> Floats:
        """The share of each step that falls in each UTC month."""
        is_in_month = calendar.month_of_slot(self.step_minutes) == np.arange(12)[:, None]
        return self.by_step(is_in_month.astype(float)).T.copy()
