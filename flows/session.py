"""Solves cases one after another, keeping whatever the next one is likely to share."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from flows.steps.load import read_demand
from flows.steps.orders import Inputs, Order
from flows.steps.prices import YearlyFigures, price_falls
from model import calendar, modelling
from model.analysis.case import Analysis
from model.calendar import Floats
from model.errors import InputError, NoOptimumError
from model.life import Life
from model.memo import Memo
from model.optimize.benders.subproblem import Subproblem
from model.optimize.maximise import hourly_model
from model.plant.sizes import Design
from model.problem import TARIFF_ONLY, Problem, scenarios_of
from model.resource.candidates import position_of
from model.study import Study
from publish.lake.lake import Lake
from publish.tables import (
    case_tables,
    curated,
    hybrid_tables,
    land_tables,
    lender_tables,
    money_tables,
    site_tables,
)

HOURLY_ROWS_BY_DEFAULT = 5_000_000
BUILDERS = (
    case_tables.BUILDERS
    | land_tables.BUILDERS
    | money_tables.BUILDERS
    | lender_tables.BUILDERS
    | site_tables.BUILDERS
    | hybrid_tables.BUILDERS
)
# The warnings come last, since they name the side questions that ran out of time.
ROW_TABLES = ("cases", "parameters", "inputs", "datasets", "price_years", *BUILDERS, "warnings")

Rows = list[dict[str, Any]]


class CaseResult:
    """A case's tables. Each is worked out when it is asked for, with its side questions."""

    def __init__(
        self,
        order: Order,
        analysis: Analysis | None = None,
        failure: dict[str, str] | None = None,
        price_years: Callable[[], Rows] = list,
    ) -> None:
        self.order, self.analysis = order, analysis
        self._failure, self._price_years = failure or {}, price_years
        self._inputs = None if isinstance(order.inputs, str) else order.inputs

    def at_a_glance(self, *, draws: bool) -> "CaseResult":
        analysis = self.analysis and self.analysis.at_a_glance(draws=draws)
        return CaseResult(self.order, analysis, self._failure, self._price_years)

    def rows(self, table: str) -> Rows:
        """Of any of ROW_TABLES, without the keys."""
        if table in BUILDERS:
            return BUILDERS[table](self.analysis).to_dicts() if self.analysis else []
        makers: dict[str, Callable[[], Rows]] = {
            "cases": self._case,
            "parameters": partial(case_tables.parameter_rows, self.order.case.parameters),
            "inputs": self._files,
            "datasets": self._datasets,
            "price_years": self._price_years,
            "warnings": self._warnings,
        }
        return makers[table]()

    def hourly(self, run_id: str) -> Iterator[pl.DataFrame]:
        """In parts, with the keys."""
        if self.analysis and self._wants_hourly() and not self._too_many_hours():
            stamp = [pl.lit(value).alias(name) for name, value in self.order.keys(run_id).items()]
            yield from (part.with_columns(stamp) for part in case_tables.hourly(self.analysis))

    def _case(self) -> Rows:
        case = self.order.case
        about = {
            "label": case.label,
            "site": case.site,
            "scenario": case.scenario,
            "varied": case.varied,
            "parameters": json.dumps(case.parameters),
            "profiles_dataset": self._inputs and self._inputs.profiles.dataset,
            "resolved_study": case.study.model_dump_json(by_alias=True),
        }
        return [(case_tables.summary(self.analysis) if self.analysis else self._failure) | about]

    def _files(self) -> Rows:
        parts = self._inputs.parts if self._inputs else []
        files = dict.fromkeys(file for part in parts for file in part.files)
        return [{"source": f.name, "sha256": f.sha256, "raw_key": f.key} for f in files]

    def _datasets(self) -> Rows:
        return [{"curated": self._inputs.bare.model_dump_json()}] if self._inputs else []

    def _warnings(self) -> Rows:
        parts = self._inputs.parts if self._inputs else []
        warnings = [*self.order.case.warnings, *(each for part in parts for each in part.warnings)]
        if self.analysis:
            warnings += self.analysis.warnings + money_tables.warnings(self.analysis.problem)
        if self._wants_hourly() and (count := self._too_many_hours()):
            warnings.append(
                f"the hourly table's {count:,} rows were left out; output.hourly: true keeps it"
            )
        return [{"message": message} for message in dict.fromkeys(warnings)]

    def _wants_hourly(self) -> bool:
        asked = self.order.case.study.output.hourly
        has_hours = bool(self.analysis and self.analysis.problem.has_hours)
        return has_hours and (self.order.is_alone if asked is None else asked)

    def _too_many_hours(self) -> int:
        """The hourly table's rows, if they are too many to write without being asked."""
        if not self.analysis or self.order.case.study.output.hourly:
            return 0
        problem = self.analysis.problem
        count = sum(problem.prices[scenario.prices].size for scenario in problem.scenarios)
        return count if count > HOURLY_ROWS_BY_DEFAULT else 0


class CaseSession:
    """What a case can reuse is decided by the memo, from the data: no list of keys is kept."""

    def __init__(self, lake: Lake) -> None:
        self._lake, self._memo, self._price_years = lake, Memo(), YearlyFigures(lake).rows
        self._yields = lru_cache(1)(partial(curated.read_yields, lake))
        self._profiles = lru_cache(1)(partial(curated.read_profiles, lake))
        self._curated_prices = lru_cache(8)(partial(curated.read_prices, lake))
        self._wind = lru_cache(16)(partial(curated.read_wind, lake))
        self._export_share = lru_cache(4)(partial(curated.read_export_limit, lake))
        self._grounds = lru_cache(4)(partial(_read_grounds, lake))

    def solve(self, order: Order, *, in_depth: bool = False) -> CaseResult:
        """A case of several that has no design gives a result that says why. One alone raises."""
        if isinstance(order.inputs, str):
            return CaseResult(order, failure={"status": "failed", "message": order.inputs})
        try:
            problem = self.problem(order.case.study, order.inputs)
            design = None if order.design_mw is None else _design(problem, order.design_mw)
            analysis = Analysis(problem, design, in_depth=in_depth or order.case_id == 0)
            _export(order, analysis)
        except (OSError, MemoryError):
            # Not the case's own fault: stop, so that the run can be resumed.
            raise
        except Exception as error:
            return failed(order, error)
        price_years = partial(self._whole_price_years, problem, order.inputs)
        return CaseResult(order, analysis, price_years=price_years)

    def forget_cuts(self) -> None:
        """Earlier cuts can steer a solve to another design within the gap, on a flat optimum."""
        self._memo = Memo(self._memo)
        self._memo.forget(Subproblem)

    def _whole_price_years(self, problem: Problem, inputs: Inputs) -> Rows:
        """They describe the forecast, so a year counts whole even if the plant runs in a part."""
        if problem.study.finance.life.has_part_years:
            prices = {
                name: self._curated_prices(inputs.prices[name].dataset) * entry.factor
                for name, entry in problem.study.prices.items()
            }
            problem = replace(problem, prices=prices)
        return self._price_years(problem, inputs.profiles)

    def problem(self, study: Study, inputs: Inputs) -> Problem:
        self._memo = memo = Memo(self._memo)
        leap = calendar.leap_slots(study.step_minutes) if study.load else None
        prices = {
            name: memo.get(
                _scaled,
                self._curated_prices,
                inputs.prices[name].dataset,
                entry.factor,
                leap,
                study.finance.life,
                study.step_minutes,
            )
            for name, entry in study.prices.items()
        }
        if not prices:
            slots = calendar.DAYS * calendar.slots_per_day(study.step_minutes)
            prices[TARIFF_ONLY] = memo.get(_no_prices, study.finance.lifetime_years, slots, leap)
        scenarios, dataset = (
            scenarios_of(study, inputs.profiles.shape_years),
            inputs.profiles.dataset,
        )
        profiles = {
            each.weather_year: self._profiles(dataset)[each.weather_year] for each in scenarios
        }
        demand = read_demand(self._lake, study, inputs.load)
        limit = inputs.export_limit
        return Problem(
            study,
            profiles,
            prices,
            scenarios,
            demand,
            self._yields(dataset),
            wind={name: self._wind(farm.dataset) for name, farm in inputs.wind.items()},
            export_share=self._export_share(limit.dataset) if limit else None,
            grounds=self._grounds(inputs.land.dataset) if inputs.land else {},
            memo=memo,
            price_falls=price_falls(self._lake, study, inputs.prices, inputs.profiles, memo),
        )


def failed(order: Order, error: Exception) -> CaseResult:
    if order.is_alone:
        raise error
    status = error.status if isinstance(error, NoOptimumError) else "failed"
    return CaseResult(order, failure={"status": status, "message": str(error) or repr(error)})


def _read_grounds(lake: Lake, dataset: str) -> Any:
    from publish.tables.grounds import read_grounds

    return read_grounds(lake, dataset)


def _scaled(
    read: Callable[[str], Floats],
    dataset: str,
    factor: float,
    leap: slice | None,
    life: Life,
    step_minutes: int,
) -> Floats:
    """A site's years repeat its load's, which has no 29 February: `leap` gives its slots."""
    price = read(dataset) if factor == 1 and not leap else read(dataset) * factor
    if leap:
        price[:, leap] = np.nan
    return life.within(price, step_minutes)


def _no_prices(years: int, slots: int, leap: slice) -> Floats:
    price = np.zeros((years, slots))
    price[:, leap] = np.nan
    return price


def _design(problem: Problem, design_mw: dict[str, float]) -> Design:
    candidates = problem.plant.candidates
    mw = np.zeros(len(candidates))
    for name, size_mw in design_mw.items():
        if not 0 <= size_mw < np.inf:
            raise InputError(f"design: {name}={size_mw:g} is no size; give MW of 0 or more")
        if (farm := problem.study.wind.get(name)) and farm.existing_mw:
            if size_mw != farm.existing_mw:
                raise InputError(
                    f"design: {name} exists, with {farm.existing_mw:g} MW; leave it out"
                )
            continue
        mw[position_of(candidates, name, "design")] = size_mw
    return Design(mw)


def _export(order: Order, analysis: Analysis) -> None:
    if (export := order.case.study.solver.export) and (optimum := analysis.solution.optimum):
        path = Path(export)
        path = path if order.is_alone else path.with_stem(f"{path.stem}-{order.case_id}")
        path.parent.mkdir(parents=True, exist_ok=True)
        model = hourly_model(analysis.problem, optimum)
        modelling.write(model, str(path), path.suffix[1:].lower())
