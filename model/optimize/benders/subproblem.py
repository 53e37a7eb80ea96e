"""The operation step: what a design earns in a scenario, and how that moves with each size."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from model.calendar import Floats
from model.offtake.market import baseload_settlement, effective_price, firm_delivery
from model.problem import Problem


@dataclass(frozen=True)
class Earnings:
    """A scenario's yearly revenue, as a linear function that lies above it at other designs."""

    revenue: Floats
    # What one more MW from the field, at its nameplate, adds in each [year, slot].
    per_field_mw: Floats
    # What one more unit of an account adds in each year.
    per_account: dict[str, Floats]

    @classmethod
    def of(
        cls,
        per_field_mw: Floats,
        per_account: dict[str, Floats],
        output_mw: Floats,
        account: Mapping[str, float],
    ) -> Self:
        """At the design itself, the linear function equals the revenue."""
        on_accounts = sum(account[name] * slope for name, slope in per_account.items())
        return cls(per_field_mw @ output_mw + on_accounts, per_field_mw, per_account)


class Operation(Protocol):
    @property
    def profiles(self) -> Mapping[int, Floats]:
        """By weather year, over the slots of `Earnings.per_field_mw`."""

    def ceilings(self, export_mw: float) -> Floats: ...

    def earnings(self, mw: Floats, account: Mapping[str, float]) -> Iterator[Earnings]: ...


def selling_prices(problem: Problem, name: str, by_energy: bool) -> tuple[Floats, Floats]:
    """The price by [year, slot], and the yearly revenue that is due once the plant is built."""
    market = problem.prices[name]
    if by_energy:
        return market * 0 + 1, np.zeros(len(market))
    fixed = baseload_settlement(problem.study, market).sum(axis=1)
    return effective_price(problem.study, market), fixed


def export_limit(problem: Problem, account: Mapping[str, float]) -> tuple[str, float]:
    """The account that caps export, and its MW."""
    poi_mw = account["poi_mw"] if np.isfinite(problem.poi_mw) else np.inf
    if problem.study.inverter and account["inverter_mw_ac"] <= poi_mw:
        return "inverter_mw_ac", account["inverter_mw_ac"]
    return "poi_mw", poi_mw


class FieldAlone:
    """A field without storage. Only the slots in which some candidate produces are kept.

    With `by_energy`, every deliverable MWh earns 1.
    """

    def __init__(self, problem: Problem, by_energy: bool) -> None:
        self._problem = problem
        lit = np.any([profile.any(axis=0) for profile in problem.profiles.values()], axis=0)
        self.profiles = {year: p.compress(lit, axis=1) for year, p in problem.profiles.items()}
        self._kept = problem.degradation * problem.inverter_efficiency
        self._worth, self._fixed = {}, {}
        # Each year's MW of firm delivery, and what they earn beyond `_worth`.
        self._firm: dict[str, tuple[Floats, Floats]] = {}
        for name in dict.fromkeys(scenario.prices for scenario in problem.scenarios):
            price, self._fixed[name] = selling_prices(problem, name, by_energy)
            # fmax also turns a missing 29 February into 0.
            self._worth[name] = np.fmax(price.compress(lit, axis=1), 0.0) * problem.step_hours
            if not by_energy and (firm := firm_delivery(problem.study, problem.prices[name])):
                worth = np.fmax((price + firm.premium).compress(lit, axis=1), 0.0)
                self._firm[name] = firm.mw, worth * problem.step_hours - self._worth[name]
        self._full_load = {name: worth.sum(axis=1) for name, worth in self._worth.items()}

    def ceilings(self, export_mw: float) -> Floats:
        """By [scenario, year]: what no design can pass, with exports full whenever that pays."""
        names = [scenario.prices for scenario in self._problem.scenarios]
        most = {n: export_mw * self._full_load[n] + self._fixed[n].clip(0) for n in self._worth}
        for name, (firm_mw, extra) in self._firm.items():
            most[name] += firm_mw * extra.sum(axis=1)
        return np.array([most[name] for name in names])

    def earnings(self, mw: Floats, account: Mapping[str, float]) -> Iterator[Earnings]:
        built = np.flatnonzero(mw)
        limit, limit_mw = export_limit(self._problem, account)
        output = {year: mw[built] @ profile[built] for year, profile in self.profiles.items()}
        below = {year: np.outer(self._kept, g) <= limit_mw for year, g in output.items()}
        for scenario in self._problem.scenarios:
            marginal = self._worth[scenario.prices] * below[scenario.weather_year]
            at_limit = self._full_load[scenario.prices] - marginal.sum(axis=1)
            per_account = {limit: at_limit, "built": self._fixed[scenario.prices]}
            if scenario.prices in self._firm:
                firm_mw, extra = self._firm[scenario.prices]
                cap_mw = np.minimum(firm_mw * account["built"], limit_mw)
                is_full = np.outer(self._kept, output[scenario.weather_year]) > cap_mw[:, None]
                marginal += extra * ~is_full
                at_cap, is_limit = (extra * is_full).sum(axis=1), cap_mw == limit_mw
                per_account[limit] += at_cap * is_limit
                per_account["built"] = per_account["built"] + at_cap * firm_mw * ~is_limit
            marginal *= self._kept[:, None]
            yield Earnings.of(marginal, per_account, output[scenario.weather_year], account)
