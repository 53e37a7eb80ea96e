"""A generator: the candidates to choose from, what they give, and what they cost."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from model.calendar import Bools, Floats
from model.plant.part_load import Curve, curve_of
from model.resource.candidates import Candidate, Layout, candidates_of
from model.resource.records import WindOutput, Yields
from model.study import Study
from model.study.base import spread
from model.study.money import CostCurve, Tranche
from model.study.wind import PV

Kind = Literal["capex", "opex"]
KINDS: tuple[Kind, ...] = ("capex", "opex")


class Inverter(NamedTuple):
    """Its size is `mw_per_unit` times the linking variable called `size`."""

    efficiency: float
    size: str
    mw_per_unit: float = 1.0
    # In place of the flat efficiency. Only a design that is given can be run on it.
    curve: Curve | None = None

    def converted(self, dc: Floats, rated_ac: Floats | float) -> Floats:
        return self.curve.converted(dc, rated_ac) if self.curve else dc * self.efficiency


@dataclass(frozen=True)
class Source:
    """All that dispatch needs to know of a generator."""

    # MW per MW when new, by weather year: [candidate, slot].
    profiles: Mapping[int, Floats]
    # The share of that which it gives in each year of the life.
    ageing: Floats
    inverter: Inverter | None = None
    # What contracts and tables call it.
    name: str = "generator"
    # Where it is built already. It then has one profile, and no candidate.
    existing_mw: float = 0.0

    @property
    def candidate_count(self) -> int:
        return 0 if self.existing_mw else len(next(iter(self.profiles.values())))


@dataclass(frozen=True)
class CostGroup:
    """Candidates whose MW climb the same cost curves together."""

    members: Bools
    curves: Mapping[Kind, CostCurve]


@dataclass(frozen=True)
class Generator:
    candidates: tuple[Candidate, ...]
    source: Source
    # By a name that is unique in the plant. Each candidate is in exactly one.
    groups: Mapping[str, CostGroup]
    # The cost of each candidate's MW beyond its curve.
    surcharge_per_mw: Mapping[Kind, Floats]
    # Default: those of its profiles, as they stand.
    yields: Yields | None = None
    # Its candidates come in whole units of this size, or at 0 in any.
    unit_mw: float = 0.0


def solar_ageing(study: Study) -> Floats:
    """By year of operation."""
    fade = study.degradation
    kept = 1 - spread(fade.yearly, study.finance.lifetime_years - 1)
    return (1 - fade.initial) * np.cumprod(np.concatenate([[1.0], kept]))


def solar(
    study: Study, profiles: Mapping[int, Floats], yields: Yields | None, at_part_load: bool = False
) -> Generator:
    """The study's configurations."""
    candidates, costs = candidates_of(study), study.costs
    structures = np.array([candidate.layout.structure for candidate in candidates])
    members = {name: structures == name for name in sorted(set(structures.tolist()))}
    surcharges: dict[Kind, Floats] = {kind: np.zeros(len(candidates)) for kind in KINDS}
    for structure, extra in costs.surcharges.items():
        surcharges["capex"][structures == structure] = extra.capex_per_mw
        surcharges["opex"][structures == structure] = extra.opex_per_mw
    if costs.scale_by == "plant":
        members = {"plant": np.ones(len(candidates), dtype=bool)}
    curves: dict[Kind, CostCurve] = {"capex": costs.capex, "opex": costs.opex}
    groups = {name: CostGroup(own, curves) for name, own in members.items()}
    source = Source(
        profiles, study.finance.life.mean(solar_ageing(study)), inverter_of(study, at_part_load), PV
    )
    return Generator(candidates, source, groups, surcharges, yields)


def wind_farm(study: Study, name: str, output: WindOutput) -> Generator:
    """One entry of the study's `wind`."""
    entry, years = study.wind[name], np.array(study.finance.years)
    life = study.finance.life
    ageing = life.mean((1 - entry.degradation_yearly) ** np.arange(life.years))
    ageing *= years <= (entry.last_year or years[-1])
    source = Source(output.profiles, ageing, None, name, entry.existing_mw or 0.0)
    if entry.existing_mw:
        return Generator((), source, {}, dict.fromkeys(KINDS, np.zeros(0)), output.yields)
    prices: dict[Kind, float] = {"capex": entry.capex_per_mw or 0.0, "opex": entry.opex_per_mw}
    curves = {kind: CostCurve(tranches=(Tranche(per_mw=price),)) for kind, price in prices.items()}
    return Generator(
        (Candidate(name, name, Layout("wind", 0.0, 0.0), entry.area_ha_per_mw),),
        source,
        {f"wind.{name}": CostGroup(np.ones(1, dtype=bool), curves)},
        dict.fromkeys(KINDS, np.zeros(1)),
        output.yields,
        entry.turbine_mw or output.turbine_mw or 0.0,
    )


def most_inverter_mw(study: Study) -> float:
    """What the tariff allows."""
    most_kw = study.tariff.max_inverter_kw if study.tariff else None
    return np.inf if most_kw is None else most_kw / 1000


def inverter_of(study: Study, at_part_load: bool) -> Inverter | None:
    if study.inverter:
        curve = curve_of(study.inverter) if at_part_load else None
        return Inverter(study.inverter.efficiency, "inverter_mw_ac", curve=curve)
    # A study with no inverter of its own has the largest that the tariff allows.
    most_mw = most_inverter_mw(study)
    return Inverter(1.0, "intercept", most_mw) if np.isfinite(most_mw) else None
