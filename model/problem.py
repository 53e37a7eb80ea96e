"""A study with its data in memory: the plant that may be built, and the offtake that pays it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from model import calendar
from model.calendar import Bools, Floats
from model.dispatch.dispatch import dispatch
from model.memo import Memo
from model.offtake.market import Deliverable, Market, Terms
from model.offtake.offtake import Offtake
from model.offtake.retail.incentives import band_edges_kw, in_band, why_not_linear
from model.offtake.retail.meter import Meter
from model.offtake.retail.retail import Retail
from model.offtake.streams import Settlement, Stream
from model.plant.bus import Bus
from model.plant.costs import sizes_of, wear_per_mwh
from model.plant.generator import Generator, solar, wind_farm
from model.plant.limits import size_range_kw
from model.plant.load import Demand
from model.plant.plant import Plant
from model.plant.sizes import NOTHING, Design
from model.plant.storage import store_of
from model.resource.records import WindOutput, Yields
from model.study import Study

if TYPE_CHECKING:
    from model.siting.ground import Ground

# Stands for the price entry of a site that has none.
TARIFF_ONLY = "tariff"
# An upper edge belongs to the size band below it, so the next band begins a watt above it.
WATT_KW = 1e-3
# The stream that turns a whole site's revenue into the gain over its existing plant.
EXISTING = "less the existing plant alone"


@dataclass(frozen=True)
class Scenario:
    """One price entry with one weather year."""

    prices: str
    weather_year: int
    probability: float


@dataclass(frozen=True)
class Problem:
    study: Study
    # The solar candidates' MW per MW by weather year: [candidate, slot].
    profiles: Mapping[int, Floats]
    # Money per MWh by price entry: [year, slot], NaN on a 29 February that the year lacks.
    prices: Mapping[str, Floats]
    scenarios: tuple[Scenario, ...]
    # The load, for a site behind its meter.
    demand: Demand | None = None
    # The solar candidates' long-term yields.
    yields: Yields | None = None
    # By the name of each entry of the study's `wind`.
    wind: Mapping[str, WindOutput] = field(default_factory=dict)
    # The share of the connection that may be used, by [year, slot], where it varies.
    export_share: Floats | None = None
    # By the name of each parcel that has an outline.
    grounds: Mapping[str, "Ground"] = field(default_factory=dict)
    # Beside the solar field, and beside the offtake's own streams.
    generators: tuple[Generator, ...] = ()
    streams: tuple[Stream, ...] = ()
    # By price entry that comes from a market's curves: from MW sold to the fall in price.
    price_falls: Mapping[str, Callable[[Floats], Floats]] = field(default_factory=dict)
    # For side questions; see `Plant`.
    rebate_per_mw: Floats | float = 0.0
    ruled_out: Bools | None = None
    whole_mw: float | None = None
    # The inverter follows its part-load curve. Such a problem is only evaluated, never optimised.
    at_part_load: bool = False
    # Shared with every problem that is made from this one.
    memo: Memo = field(default_factory=Memo)

    def __post_init__(self) -> None:
        # What the memo keeps was built from these, so they must not change under it.
        others = [p for each in self.generators for p in each.source.profiles.values()]
        others += [p for each in self.wind.values() for p in each.profiles.values()]
        for array in (*self.profiles.values(), *self.prices.values(), *others):
            array.flags.writeable = False

    def changed(self, *path: str, to: Any) -> Self:
        """The problem with one value of its study replaced."""
        return replace(self, study=self.study.changed(*path, to=to))

    @cached_property
    def plant(self) -> Plant:
        study = self.study
        farms = [wind_farm(study, name, self.wind[name]) for name in study.wind]
        pv = solar(study, self.profiles, self.yields, self.at_part_load)
        generators = (pv, *farms, *self.generators)
        sources, has_limit = (
            tuple(each.source for each in generators),
            study.limits.poi_mw is not None,
        )
        bus = self.memo.get(
            Bus,
            sources,
            store_of(study),
            self.demand,
            has_limit,
            study.step_minutes,
            self.export_share,
        )
        return Plant(
            study, generators, bus, self.rebate_per_mw, self.ruled_out, self.whole_mw, self.grounds
        )

    @cached_property
    def offtake(self) -> Offtake:
        """Where incentives have size bands, that of the smallest plant; see `at`."""
        study, bus, get = self.study, self.plant.bus, self.memo.get
        if not (study.tariff and self.demand):
            return get(Market, bus, self.prices, Terms.of(study), self.streams)
        meter = get(Meter, study.tariff, self.demand, self.prices, study.finance.objective_rate)
        support = in_band(study, 0.0).incentives
        streams = dict(sorted(support.streams.items())) if support else {}
        return get(Retail, bus, meter, streams, wear_per_mwh(study), self.streams)

    @cached_property
    def energy_counter(self) -> Offtake:
        return self.memo.get(Deliverable, self.plant.bus, self.prices)

    @cached_property
    def probability(self) -> Floats:
        return np.array([scenario.probability for scenario in self.scenarios])

    @property
    def likeliest(self) -> Scenario:
        return min(self.scenarios, key=lambda it: (-it.probability, it.prices, it.weather_year))

    @property
    def has_hours(self) -> bool:
        return self.demand is None or self.demand.clock.local_time is not None

    @property
    def step_hours(self) -> float:
        return self.study.step_minutes / 60

    @cached_property
    def band_edges_kw(self) -> list[float]:
        """The sizes at which an incentive jumps."""
        return band_edges_kw(self.study.incentives)

    def bands(self) -> list[Self]:
        """The problem within each size band that its limits allow, where nothing jumps."""
        if not self.band_edges_kw:
            return [self]
        bands, (least_kw, most_kw) = [], size_range_kw(self.study)
        for below, top in pairwise([-WATT_KW, *self.band_edges_kw, np.inf]):
            low, high = max(below + WATT_KW, least_kw), min(top, most_kw)
            if low <= high:
                inside = in_band(self.study, low).changed("limits", "min_kw", to=low)
                inside = inside.changed("limits", "max_kw", to=high if np.isfinite(high) else None)
                bands.append(replace(self, study=inside))
        return bands

    def at(self, design: Design) -> Self:
        """The problem with the incentives of the design's size band."""
        if not self.band_edges_kw:
            return self
        # The last digit of a sum must not tip a size over an edge.
        size_kw = round(1000 * self.plant.solar_mw(design), 9)
        band = int(np.searchsorted(self.band_edges_kw, size_kw))
        if band not in self._in_band:
            self._in_band[band] = replace(self, study=in_band(self.study, size_kw))
        return self._in_band[band]

    @cached_property
    def _in_band(self) -> dict[int, Self]:
        return {}

    def why_not_concave(self) -> str | None:
        """Why a cut could cut off the optimum of this size band, if it could."""
        return why_not_linear(self.study) or self.offtake.why_not_concave()

    def sizes_of(self, design: Design) -> dict[str, float]:
        """Its linking variables. A design that names no contract keeps that without a plant."""
        contract_kw = design.contracted_kw or self.offtake.contract_kw
        return sizes_of(self.plant, replace(design, contracted_kw=contract_kw))

    def operate(
        self,
        design: Design,
        scenario: Scenario,
        offtake: Offtake | None = None,
        *,
        day_ahead: bool = False,
    ) -> Settlement:
        """Dispatch a design, and settle what it earns. See `dispatch` for `day_ahead`."""
        offtake, size, first_day = offtake or self.at(design).offtake, self.sizes_of(design), None
        if day_ahead:
            per_day = calendar.slots_per_day(self.study.step_minutes)
            first_day = round(-self.study.site.longitude / 360 * per_day) % per_day or per_day
        prices = offtake.prices(scenario.prices)
        flows = dispatch(self.plant.bus, prices, design.mw, size, scenario.weather_year, first_day)
        settled = offtake.settle(scenario.prices, flows, size)
        if not self.plant.bus.has_existing:
            return settled
        alone = self.alone(scenario, offtake)
        gain = {"revenue": settled.flows["revenue"] - alone.flows["revenue"]}
        by_stream = settled.by_stream | {EXISTING: -alone.revenue}
        return replace(settled, flows=settled.flows | gain, by_stream=by_stream)

    @property
    def sizes_alone(self) -> dict[str, float] | None:
        """The linking variables of the existing plant on its own, if there is one."""
        if not self.plant.bus.has_existing:
            return None
        return NOTHING | {"poi_mw": self.study.limits.poi_mw or 0.0}

    def alone(self, scenario: Scenario, offtake: Offtake | None = None) -> Settlement:
        """What the existing plant would earn with nothing new beside it."""
        offtake, size = offtake or self.offtake, self.sizes_alone or NOTHING
        prices, mw = offtake.prices(scenario.prices), np.zeros(len(self.plant.candidates))
        flows = dispatch(self.plant.bus, prices, mw, size, scenario.weather_year)
        return offtake.settle(scenario.prices, flows, size)

    def with_best_contract(self, design: Design) -> Design:
        """The one with the lowest mean bill, where the contracted power is a decision."""
        if not self.offtake.contract_kw:
            return design
        settled = [self.operate(design, scenario) for scenario in self.scenarios]
        return replace(
            design, contracted_kw=self.offtake.best_contract_kw(settled, self.probability)
        )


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
