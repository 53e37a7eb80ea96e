"""The plain simulator of a site: from a design to its flows, its bill and its income."""

from dataclasses import dataclass, fields, replace

import numpy as np

from model.calendar import Bools, Floats
from model.errors import InputError
from model.finance.cashflow import CashFlows, cash_flows
from model.offtake.retail.bill import Bill
from model.offtake.retail.contract import best_contract
from model.offtake.retail.incentives import band_edges_kw, in_band, premiums, stream_income
from model.offtake.retail.netting import share
from model.plant.clock import Metered
from model.plant.costs import accounts_of, sizes_of
from model.problem import Design, Problem, Scenario
from model.study import Study

Charges = dict[str, Floats]


@dataclass(frozen=True)
class SiteRun:
    # MWh by [year, step], under the names of `Intervals`.
    flows: dict[str, Floats]
    metered: Metered
    # Imports before any netting within the hour.
    drawn_mwh: Floats
    charges: Charges
    # By year: the saving on the bill and the incentives, less the battery's wear.
    revenue: Floats
    untaxed: Floats


def site_of(problem: Problem) -> "Site":
    if "site" not in problem.memo:
        # A copy, since a cycle would keep both in memory after the case has ended.
        problem.memo["site"] = Site(replace(problem))
    return problem.memo["site"]


class Site:
    def __init__(self, problem: Problem) -> None:
        study, demand, tariff = problem.study, problem.demand, problem.study.tariff
        assert demand and tariff
        self.problem, self.demand, self.tariff, self.clock = problem, demand, tariff, demand.clock
        years = study.finance.lifetime_years
        self.usable_mwh = demand.daytime_share * demand.mwh
        self.profiles = {
            year: demand.mean_by_step(profile) * self.clock.hours
            for year, profile in problem.profiles.items()
        }
        self.bills = {
            name: Bill(
                tariff, self.clock, years, demand.mean_by_step(market) if study.prices else None
            )
            for name, market in problem.prices.items()
        }
        none = np.zeros((years, len(demand.mwh)))
        self.without_plant = Metered(none, none, none, none + demand.mwh)
        # What a better contract would save anyway is not the plant's doing.
        self.contract_kw = self._best_contract_kw([self.without_plant.imported_mwh], np.ones(1))
        self.before = {
            name: bill.charges(self.without_plant, self.contract_kw)
            for name, bill in self.bills.items()
        }
        self._edges_kw = band_edges_kw(study.incentives) if study.incentives else []
        self._bands: dict[int, tuple[Study, dict[str, Bill]]] = {}
        self.bills = self._band(0.0)[1]

    def why_not_convex(self, bill: Bill) -> str | None:
        """The bill's reason, given that no field lowers the imports of an interval without sun."""
        light = sum(profile.sum(axis=0) for profile in self.profiles.values())
        is_lit = bill.metering.mean(np.asarray(light)) > 0
        return bill.why_not_convex(self.demand.mwh - self.usable_mwh * is_lit, self.demand.mwh)

    def _best_contract_kw(self, imports_mwh: list[Floats], chance: Floats) -> tuple[float, ...]:
        if not self.tariff.optimises_power:
            return self.tariff.contracted_kw
        finance = self.problem.study.finance
        weights = (1 + finance.objective_rate) ** -np.arange(finance.lifetime_years, dtype=float)
        # Power is charged alike under every price entry, so any bill will do.
        bill = next(iter(self.bills.values()))
        return best_contract(bill, np.concatenate(imports_mwh), np.outer(chance, weights).ravel())

    def with_best_contract(self, design: Design) -> Design:
        """The one with the lowest mean bill, where the contract is a decision."""
        if not self.tariff.optimises_power:
            return design
        problem = self.problem
        imports = [self.run(design, each).drawn_mwh for each in problem.scenarios]
        return replace(design, contracted_kw=self._best_contract_kw(imports, problem.probability))

    def study_at(self, design: Design) -> Study:
        """The study with the incentives of the design's size band."""
        return self._band(design.mw.sum())[0]

    def _band(self, size_mw: float) -> tuple[Study, dict[str, Bill]]:
        # The last digit of a sum must not tip a size over an edge.
        size_kw = round(1000 * float(size_mw), 9)
        band = int(np.searchsorted(self._edges_kw, size_kw))
        if band not in self._bands:
            study = in_band(self.problem.study, size_kw)
            bills = {
                name: bill.with_premiums(*premiums(study)) for name, bill in self.bills.items()
            }
            self._bands[band] = study, bills
        return self._bands[band]

    def cash(self, design: Design) -> list[CashFlows]:
        """Each scenario's cash flows."""
        study, account = self.study_at(design), accounts_of(self.problem, design)
        runs = (self.run(design, scenario) for scenario in self.problem.scenarios)
        return [cash_flows(study, run.revenue, account, run.untaxed) for run in runs]

    def run(self, design: Design, scenario: Scenario) -> SiteRun:
        problem, bill = self.problem, self._band(design.mw.sum())[1][scenario.prices]
        generated = np.outer(problem.degradation, design.mw @ self.profiles[scenario.weather_year])
        field, lost = problem.through_inverter(design, generated, self.clock.hours)
        flows = (
            self._with_battery(design, bill, field)
            if design.battery_mw
            else self._alone(bill, field)
        )
        drawn = self.demand.mwh - flows["self_used_mwh"] + flows.get("imported_mwh", 0.0)
        flows = bill.metering.netted(flows, drawn, problem.poi_mw * self.clock.hours)
        used, sold = flows["self_used_mwh"], flows["sold_mwh"]
        produced, bought = field - flows["curtailed_connection_mwh"], self.demand.mwh - used
        metered = Metered(produced, used, sold, bought + flows.get("imported_mwh", 0.0))
        charges = bill.charges(metered, design.contracted_kw or self.contract_kw, drawn)
        revenue = untaxed = (self.before[scenario.prices]["total"] - charges["total"]).sum(axis=1)
        if problem.study.incentives:
            own = _without_grid_energy(metered, flows)
            by_month = (self.clock.by_month(getattr(own, f.name)) for f in fields(Metered))
            taxable, tax_free = stream_income(self.study_at(design), Metered(*by_month))
            revenue, untaxed = revenue + taxable + tax_free, untaxed + tax_free
        if problem.study.battery and design.battery_mw:
            wear = problem.study.battery.wear_per_mwh * flows["discharged_mwh"].sum(axis=1)
            revenue, untaxed = revenue - wear, untaxed - wear
        flows |= lost | {"generated_mwh": generated}
        return SiteRun(flows, metered, drawn, charges, revenue, untaxed)

    def _alone(self, bill: Bill, field: Floats) -> dict[str, Floats]:
        used = np.minimum(field, self.usable_mwh)
        sold = np.minimum(field - used, self.problem.poi_mw * self.clock.hours) * bill.takes_export
        return {
            "self_used_mwh": used,
            "sold_mwh": sold,
            "curtailed_connection_mwh": field - used - sold,
        }

    def _with_battery(self, design: Design, bill: Bill, field: Floats) -> dict[str, Floats]:
        from model.battery.at_site import run_at_site
        from model.meter.storage import SiteBus
        from model.plant.storage import in_parallel

        bus, hours = SiteBus(self, bill), self.problem.step_hours
        size, battery = sizes_of(self.problem, design), bus.battery
        masks = (
            self._during(bill, battery.charge_periods),
            self._during(bill, battery.discharge_periods),
        )
        years = in_parallel(
            lambda y: run_at_site(battery, *bus.year(size, field[y] / hours, y), *masks), len(field)
        )
        names = {"exported": "sold", "spilled": "curtailed_connection", "grid_charged": "imported"}
        return {
            f"{names.get(key, key)}_mwh": hours * np.array([year[key] for year in years])
            for key in years[0]
        }

    def _during(self, bill: Bill, periods: tuple[str, ...] | None) -> Bools:
        if not periods:
            return np.ones(len(self.demand.mwh), dtype=bool)
        known = [] if bill.energy_period is None else sorted(set(bill.energy_period))
        if unknown := set(periods) - set(known):
            raise InputError(f"battery: the tariff has no period {min(unknown)}; it has {known}")
        return np.isin(np.asarray(bill.energy_period), periods)


def _without_grid_energy(metered: Metered, flows: dict[str, Floats]) -> Metered:
    """Incentives are for the plant's own energy, not for what a battery bought and gave back."""
    if "imported_mwh" not in flows or not flows["imported_mwh"].any():
        return metered
    bought, charged = (flows[k].sum(axis=1, keepdims=True) for k in ("imported_mwh", "charged_mwh"))
    grid_share, discharged = np.minimum(share(bought, charged), 1), flows["discharged_mwh"]
    to_grid = np.minimum(discharged, metered.exported_mwh)
    to_load = np.minimum(discharged - to_grid, metered.self_used_mwh)
    return replace(
        metered,
        self_used_mwh=metered.self_used_mwh - grid_share * to_load,
        exported_mwh=metered.exported_mwh - grid_share * to_grid,
    )
