"""An order: one case with its curated data, as the optimisation step receives it."""

import json
from functools import lru_cache, partial
from typing import Any

import numpy as np
from pydantic import BaseModel

from flows.provenance import fingerprint
from flows.steps.load import read_demand
from flows.steps.prices import YearlyFigures
from flows.steps.profiles import Profiles
from flows.steps.raw import Series
from model import calendar
from model.finance.cashflow import replacement_per_mwh
from model.optimize.solve import Optimiser
from model.problem import TARIFF_ONLY, Problem, scenarios_of
from model.study import Case
from publish.lake.lake import Lake
from publish.tables import case_tables, curated


class Inputs(BaseModel):
    profiles: Profiles
    prices: dict[str, Series]
    load: Series | None

    @property
    def parts(self) -> list[Profiles | Series]:
        return [self.profiles, *self.prices.values(), *filter(None, [self.load])]


class Order(BaseModel):
    case_id: int
    case: Case
    # Or why they could not be had.
    inputs: Inputs | str
    is_alone: bool
    # A design to value, instead of finding the best.
    design_mw: dict[str, float] | None = None

    def rows(self, summary: dict[str, Any], said: list[str]) -> dict[str, list[dict[str, Any]]]:
        """The rows that describe the case, whether or not it has a design."""
        case, inputs = self.case, None if isinstance(self.inputs, str) else self.inputs
        parts = inputs.parts if inputs else []
        files = dict.fromkeys(file for part in parts for file in part.files)
        warnings = [
            *case.warnings,
            *(warning for part in parts for warning in part.warnings),
            *said,
        ]
        about = {
            "label": case.label,
            "site": case.site,
            "scenario": case.scenario,
            "varied": case.varied,
            "parameters": json.dumps(case.parameters),
            "profiles_dataset": inputs and inputs.profiles.dataset,
            "resolved_study": case.study.model_dump_json(by_alias=True),
        }
        return {
            "cases": [summary | about],
            "parameters": case_tables.parameter_rows(case.parameters),
            "inputs": [{"source": f.name, "sha256": f.sha256, "raw_key": f.key} for f in files],
            "warnings": [{"message": message} for message in dict.fromkeys(warnings)],
        }


# What a case may change and still use the planes of the case before it.
_NOT_IN_PLANES: dict[str, Any] = {
    "name": True,
    "description": True,
    "solver": True,
    "output": True,
    "limits": True,
    "costs": {"capex", "opex", "surcharges", "rent_per_ha", "scale_by", "capex_factor"},
    "inverter": {"capex_per_mw_ac", "opex_per_mw_ac", "mw_ac"},
    "configurations": {"__all__": {"area_ha_per_mw", "min_mw", "max_mw"}},
}


class Loader:
    """Reads curated data into problems, keeping what the next case is likely to share."""

    def __init__(self, lake: Lake) -> None:
        self._lake = lake
        self.yields = lru_cache(1)(partial(curated.read_yields, lake))
        self.price_years = YearlyFigures(lake).rows
        self._profiles = lru_cache(1)(partial(curated.read_profiles, lake))
        self._prices = lru_cache(8)(partial(curated.read_prices, lake))
        self._optimiser = lru_cache(1)(lambda _: Optimiser())

    def problem(self, case: Case, inputs: Inputs) -> Problem:
        prices = {
            name: self._prices(inputs.prices[name].dataset) * entry.factor
            for name, entry in case.study.prices.items()
        }
        scenarios = scenarios_of(case.study, inputs.profiles.shape_years)
        profiles = self._profiles(inputs.profiles.dataset)
        used = {scenario.weather_year: profiles[scenario.weather_year] for scenario in scenarios}
        if demand := read_demand(self._lake, case.study, inputs.load):
            slots = next(iter(used.values())).shape[1]
            prices = prices or {TARIFF_ONLY: np.zeros((case.study.finance.lifetime_years, slots))}
            # A site's years repeat its load's, which has no 29 February.
            for price in prices.values():
                price[:, calendar.leap_slots(case.study.step_minutes)] = np.nan
        return Problem(case.study, used, prices, scenarios, demand)

    def optimiser(self, case: Case, inputs: Inputs) -> Optimiser:
        study = case.study
        earning = study.model_dump(exclude=_NOT_IN_PLANES)
        is_open, cells = study.limits.poi_mw is None, replacement_per_mwh(study)
        return self._optimiser(fingerprint(earning, is_open, cells, inputs))
