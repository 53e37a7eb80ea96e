"""The operation step behind a meter, where the bill is convex."""

from collections.abc import Iterator, Mapping

import numpy as np

from model.calendar import Floats
from model.offtake.retail.meter import SiteRun, site_of
from model.optimize.benders.subproblem import Earnings
from model.problem import CONTRACTS, Design, Problem, Scenario

Slopes = tuple[Floats, dict[str, Floats]]


class SiteSavings:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._site = problem, site_of(problem)
        self.profiles = self._site.profiles
        self._kept = (problem.degradation * problem.inverter_efficiency)[:, None]

    def ceilings(self, export_mw: float) -> Floats:
        """Without incentives, no design earns more than the whole bill and a full connection."""
        site, by_name = self._site, {}
        for name, bill in site.bills.items():
            by_name[name] = site.before[name]["total"].clip(0).sum(axis=1)
            if site.tariff.export.scheme == "sell":
                by_name[name] += self._most_sales(bill.export_price.clip(0))
        return np.array([by_name[scenario.prices] for scenario in self._problem.scenarios])

    def _most_sales(self, price: Floats) -> Floats:
        problem, hours = self._problem, self._site.clock.hours
        if np.isfinite(problem.poi_mw):
            return problem.poi_mw * price @ hours
        # A battery can move all that the inverter gives to the dearest hour.
        return problem.most_inverter_mw * hours.sum() * price.max(axis=1)

    def earnings(self, mw: Floats, account: Mapping[str, float]) -> Iterator[Earnings]:
        design = Design.at(self._problem.study, mw, account)
        for scenario in self._problem.scenarios:
            output = design.mw @ self.profiles[scenario.weather_year]
            if self._problem.study.battery:
                per_field, per_account = self._with_battery(scenario, output, account)
                yield Earnings.of(per_field, per_account, output, {**account, "one": 1.0})
                continue
            run = self._site.run(design, scenario)
            per_field, per_account = self._slopes(design, scenario, run)
            # The load does not grow with the design: what it adds is the slope on a constant 1.
            rest = Earnings.of(per_field, per_account, output, account).revenue
            yield Earnings(run.revenue, per_field, per_account | {"one": run.revenue - rest})

    def _slopes(self, design: Design, scenario: Scenario, run: SiteRun) -> Slopes:
        site, flows, hours = self._site, run.flows, self._site.clock.hours
        bill = site.bills[scenario.prices]
        slopes = bill.slopes(run.metered, design.contracted_kw or site.contract_kw, run.drawn_mwh)
        on_used, on_sold = bill.premiums
        per_sold = (slopes.per_exported_mwh + on_sold) * bill.takes_export
        field = flows["self_used_mwh"] + flows["sold_mwh"] + flows["curtailed_connection_mwh"]
        surplus, most_export = field - site.usable_mwh, self._problem.poi_mw * hours
        is_short = bill.metering.mean(np.minimum(surplus, most_export)) < 0
        worth = np.where(is_short, slopes.per_self_used_mwh + on_used, per_sold)
        is_spilling = surplus > most_export
        per_account: dict[str, Floats] = {"poi_mw": (worth * is_spilling) @ hours}
        marginal = worth * ~is_spilling + slopes.per_drawn_mwh
        if "clipped_mwh" in flows:
            is_clipped = flows["clipped_mwh"] > 0
            if self._problem.study.inverter:
                per_account["inverter_mw_ac"] = (marginal * is_clipped) @ hours
            marginal *= ~is_clipped
        for name, per_kw in zip(
            CONTRACTS[: len(design.contracted_kw)], slopes.per_contracted_kw.T, strict=False
        ):
            per_account[name] = -1000 * per_kw
        return marginal * self._kept, per_account

    def _with_battery(
        self, scenario: Scenario, output: Floats, size: Mapping[str, float]
    ) -> Slopes:
        from model.battery.at_site import plane_at_site
        from model.meter.storage import SiteBus
        from model.plant.storage import in_parallel

        bus, hours = (
            SiteBus(self._site, self._site.bills[scenario.prices]),
            self._problem.step_hours,
        )
        unclipped, has_inverter = self._kept * output / hours, bool(self._problem.study.inverter)
        limit_mw = size["inverter_mw_ac"] if has_inverter else self._problem.most_inverter_mw
        field = np.minimum(unclipped, max(limit_mw, 0.0))
        planes = in_parallel(lambda y: plane_at_site(*bus.year(size, field[y], y)), len(field))
        per_field, power, energy, export, _, on_load = map(np.array, zip(*planes, strict=True))
        is_clipped = unclipped > limit_mw
        clipped = per_field * is_clipped
        if not has_inverter:
            # The tariff's limit is no account, so what passes it is a constant.
            on_load = on_load + (clipped * field).sum(axis=1)
        per_account = {
            "inverter_mw_ac": hours * clipped.sum(axis=1) * has_inverter,
            "battery_mw": hours * power,
            "battery_mwh": energy * bus.bus.usable,
            "poi_mw": hours * export * bus.has_export_limit,
            "one": hours * on_load,
        }
        return per_field * ~is_clipped * self._kept, per_account
