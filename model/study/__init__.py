"""The study: everything that a run needs to know, checked and frozen."""

import json
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Self

from pydantic import model_validator

from model.calendar import zone_offsets_minutes
from model.study.finance_rules import finance_faults
from model.study.hybrid_rules import hybrid_faults
from model.study.land import table_of
from model.study.plant import MOST_CANDIDATES
from model.study.sections import Sections
from model.study.site_rules import site_faults

# The objectives that are not sums of money.
RATIOS = ("irr", "lcoe", "npv_per_capex")


class StudyRuleError(ValueError):
    """A rule across sections is broken. `key` is the path of the value to change."""

    def __init__(self, key: tuple[str, ...], message: str) -> None:
        super().__init__(message)
        self.key = key


class Study(Sections):
    @property
    def phase_minutes(self) -> int:
        """How long after UTC's the intervals start: with a site's clock, or a farm's prices."""

        def phase(zone: str | None) -> int:
            offset = zone_offsets_minutes(zone, self.finance.first_year)[0] if zone else 0
            return -offset % self.step_minutes

        own = self.site.timezone
        if self.load:
            return phase(own or self.load.timezone)
        phases = {phase(entry.timezone or own) for entry in self.prices.values()}
        return phases.pop() if len(phases) == 1 else phase(own)

    @property
    def lenders_prices(self) -> str | None:
        """The price entry that sizes the loan, where that differs from the scenarios' mean."""
        return self.finance.debt.prices if self.finance.debt and len(self.prices) > 1 else None

    def is_on_a_roof(self, configuration: str) -> bool:
        """Beside outlines, a configuration with an area of its own takes none of the land."""
        entry = self.configurations[configuration]
        return entry.area_m2 is not None and bool(self.limits.outlines)

    def tolled_share(self, year: int) -> float:
        """The share of the battery that is let in a year of operation."""
        return min(sum(c.tolled_share for c in self.contracts.values() if c.is_active(year)), 1.0)

    @model_validator(mode="after")
    def _lists_cover_the_life(self) -> Self:
        life = self.finance.lifetime_years
        for key, value, needed in (
            (("finance", "inflation"), self.finance.inflation, life),
            (("degradation", "yearly"), self.degradation.yearly, life - 1),
            (("battery", "fade"), self.battery and self.battery.fade, life - 1),
            (("sales", "guarantees_per_mwh"), self.sales.guarantees_per_mwh, life),
            (("sales", "fees_per_mwh"), self.sales.fees_per_mwh, life),
        ):
            if isinstance(value, tuple) and len(value) < needed:
                raise StudyRuleError(
                    key, f"has {len(value)} values but the life needs {needed}; add the rest"
                )
        return self

    @model_validator(mode="after")
    def _money_fits_together(self) -> Self:
        life = self.finance.lifetime_years
        starts: dict[tuple[str, ...], int] = {
            ("contracts", n, "start_year"): c.start_year for n, c in self.contracts.items()
        }
        for at, item in enumerate(self.costs.replacements):
            starts["costs", "replacements", str(at)] = item.year
            if item.per_mw_ac and not self.inverter:
                raise StudyRuleError(("costs", "replacements"), "per_mw_ac needs an `inverter`")
        if self.battery:
            starts["battery", "replacement_years"] = max(self.battery.replacement_years, default=1)
        for key, year in starts.items():
            if year > life:
                raise StudyRuleError(key, f"falls in year {year}, after the life of {life} years")
        if self.risk and self.risk.weight and self.finance.objective in RATIOS:
            raise StudyRuleError(
                ("risk", "weight"), f"cannot weigh the objective {self.finance.objective}; use npv"
            )
        return self

    @model_validator(mode="after")
    def _site_hybrid_and_lender_fit(self) -> Self:
        for key, message in chain(site_faults(self), hybrid_faults(self), finance_faults(self)):
            raise StudyRuleError(key, message)
        return self

    @model_validator(mode="after")
    def _part_load_is_the_fields_alone(self) -> Self:
        is_dc = self.battery and self.battery.coupling == "dc"
        if is_dc and self.inverter and self.inverter.part_load:
            raise StudyRuleError(
                ("inverter", "part_load"), "cannot be valued with a `dc` battery; remove it"
            )
        return self

    @model_validator(mode="after")
    def _tables_can_be_built(self) -> Self:
        for structure in self.tables:
            table = table_of(self.tables, structure)
            across = (table.modules_up or 1) * (1 + (structure == "east_west"))
            if odd := [count for count in table.modules or () if count % across]:
                fix = f"{odd[0]} modules make no table that is {across} across; change `modules`"
                raise StudyRuleError(("tables", structure), fix)
        least_ha = self.module.m2_per_mw / 1e4 * (1 + self.site.land_overhead)
        for name, entry in self.configurations.items() if self.limits.outlines else ():
            if not entry.gcr and (entry.area_ha_per_mw or least_ha) < least_ha:
                fix = f"is under the {least_ha:.2f} that the modules alone cover; give gcr instead"
                raise StudyRuleError(("configurations", name, "area_ha_per_mw"), fix)
        return self

    @model_validator(mode="after")
    def _some_scenario_counts(self) -> Self:
        if not self.prices and not self.load:
            raise StudyRuleError(("prices",), "is missing; add it, or a `load` and a `tariff`")
        if self.prices and not any(entry.weight for entry in self.prices.values()):
            raise StudyRuleError(("prices",), "every weight is 0; give one scenario a weight")
        return self

    @model_validator(mode="after")
    def _candidates_are_few_and_distinct(self) -> Self:
        count = sum(entry.candidate_count for entry in self.configurations.values())
        if count > MOST_CANDIDATES:
            raise StudyRuleError(
                ("configurations",),
                f"expand to {count:,} candidates, and the limit is {MOST_CANDIDATES:,}; "
                "take longer steps",
            )
        seen: set[str] = set()
        for name, entry in self.configurations.items():
            names = entry.combinations(name).keys()
            if taken := seen & names:
                raise StudyRuleError(
                    ("configurations", name),
                    f"a second candidate is called {min(taken)}; rename it",
                )
            seen |= names
        return self

    @model_validator(mode="after")
    def _configurations_are_complete(self) -> Self:
        resource, limits = self.resource, self.limits
        land_counts = limits.area_ha is not None or limits.parcels or self.costs.rent_per_ha
        items = (*self.costs.capex_items.values(), *self.costs.opex_items.values())
        land_counts = land_counts or any(item.per_ha for item in items)
        for name, configuration in self.configurations.items():
            key = ("configurations", name)
            if name == "time":
                raise StudyRuleError(key, "`time` names the stamps of a profile table; rename it")
            has_land = configuration.area_ha_per_mw or configuration.gcr or self.is_on_a_roof(name)
            if land_counts and not has_land:
                raise StudyRuleError(key, "land is limited or rented, so add area_ha_per_mw or gcr")
            if configuration.profile_files or resource.profiles or resource.monthly_kwh_per_kwp:
                continue
            if not (resource.pvgis or resource.weather_files):
                raise StudyRuleError(("resource",), "needs pvgis, weather_files or profiles")
            tilted = configuration.structure in ("fixed", "east_west", "vertical_axis")
            if tilted and configuration.tilt_deg is None:
                raise StudyRuleError(key, f"a {configuration.structure} structure needs tilt_deg")
        return self


@dataclass(frozen=True)
class Case:
    """One study of a sweep, with the values that set it apart."""

    parameters: dict[str, Any]
    study: Study
    warnings: tuple[str, ...] = ()
    site: str | None = None
    scenario: str | None = None
    # The key that a sensitivity moves.
    varied: str | None = None
    # The parameters that the site's and the scenario's names stand for.
    named: tuple[str, ...] = ()
    # The sections that a preset may fill, by dotted key, as the user wrote them.
    own: dict[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        shown = {key: value for key, value in self.parameters.items() if key not in self.named}
        values = [f"{key}={as_text(value)}" for key, value in shown.items()]
        return ", ".join(filter(None, [self.site, self.scenario, *values]))


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
