"""The operation step for a field with a battery."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from model.calendar import Floats
from model.dispatch import kernel
from model.offtake.market import baseload_settlement
from model.optimize.benders.subproblem import Earnings
from model.plant.storage import Bus, in_parallel
from model.problem import Problem
from model.study.battery import Battery


class FieldWithBattery:
    def __init__(self, problem: Problem, battery: Battery) -> None:
        self._problem, self._bus, self.profiles = problem, Bus(problem, battery), problem.profiles
        names = dict.fromkeys(scenario.prices for scenario in problem.scenarios)
        self._years = {name: self._bus.years(name) for name in names}
        self._fixed = {
            name: baseload_settlement(problem.study, problem.prices[name]).sum(axis=1)
            for name in names
        }

    def ceilings(self, export_mw: float) -> Floats:
        """By [scenario, year]: what no design can pass, with the grid used whenever that pays."""
        bus, battery = self._bus, self._bus.battery
        by_name = {}
        for name, years in self._years.items():
            best = (year.sell if year.firm_price is None else year.firm_price for year in years)
            selling = np.array([price.clip(0).sum() for price in best]) / bus.to_grid
            buying = np.array([(-year.buy).clip(0).sum() for year in years]) * bus.to_grid
            traded = (export_mw * selling + battery.import_mw * buying) * self._problem.step_hours
            paid = export_mw * battery.capacity_payment_per_mw
            by_name[name] = traded + paid + self._fixed[name].clip(0)
        return np.array([by_name[scenario.prices] for scenario in self._problem.scenarios])

    def earnings(self, mw: Floats, account: Mapping[str, float]) -> Iterator[Earnings]:
        built, life = np.flatnonzero(mw), self._problem.study.finance.lifetime_years
        output = {year: (mw[built] @ p[built]).clip(0) for year, p in self.profiles.items()}
        for scenario in self._problem.scenarios:
            output_mw = output[scenario.weather_year]
            per_field_mw = np.zeros((life, len(output_mw)))
            work = partial(self._year, scenario.prices, output_mw, account, per_field_mw)
            slopes = in_parallel(work, life)
            per_account = {n: np.array([s[n] for s in slopes]) for n in ("built", *slopes[0])}
            per_account["built"] += self._fixed[scenario.prices]
            yield Earnings.of(per_field_mw, per_account, output_mw, account)

    def _year(
        self,
        prices: str,
        output_mw: Floats,
        size: Mapping[str, float],
        per_field_mw: Floats,
        y: int,
    ) -> dict[str, float]:
        """Fill the year's row of `per_field_mw`, and return what each account's unit earns."""
        bus, year, hours = self._bus, self._years[prices][y], self._problem.step_hours
        unclipped, limit_mw = bus.from_field[y] * output_mw[year.exists], bus.field_limit_mw(size)
        field = np.minimum(unclipped, max(limit_mw, 0.0))
        plant, firm = year.with_firm_delivery(bus.plant(size, y), size["built"])
        per_field, per_power, per_energy, per_export, per_import, per_firm = kernel.plane(
            field, year.sell, year.buy, plant, firm
        )
        is_clipped = unclipped > limit_mw
        slope: dict[str, float] = defaultdict(float)
        slope["inverter_mw_ac"] = hours * float(per_field[is_clipped].sum())
        per_field[is_clipped] = 0
        per_field_mw[y, year.exists] = per_field * (hours * bus.from_field[y])
        slope["battery_mw"] = hours * per_power
        slope["battery_mwh"] = per_energy * bus.usable[y]
        if firm and plant.export_limit > 0:
            slope["built"] = hours * year.firm_mw * (float(per_firm.sum()) - per_export)
        elif firm:
            per_export = float(per_firm.sum())
        slope[bus.grid_limit(size, "poi_mw")] += hours * per_export / bus.to_grid
        slope[bus.grid_limit(size, "import_mw")] += hours * per_import * bus.to_grid
        for name, times in bus.paid_for(size).items():
            slope[name] += times * bus.battery.capacity_payment_per_mw
        return slope
