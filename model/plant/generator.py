"""A generator: the candidates to choose from, what they give, and what they cost."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from model.calendar import Bools, Floats
from model.resource.candidates import Candidate, candidates_of
from model.resource.records import Yields
from model.study import Study
from model.study.base import spread
from model.study.money import CostCurve

Kind = Literal["capex", "opex"]
KINDS: tuple[Kind, ...] = ("capex", "opex")


class Inverter(NamedTuple):
    """Its size is `mw_per_unit` times the linking variable called `size`."""

    efficiency: float
    size: str
    mw_per_unit: float = 1.0


@dataclass(frozen=True)
class Source:
    """All that dispatch needs to know of a generator."""

    # MW per MW when new, by weather year: [candidate, slot].
    profiles: Mapping[int, Floats]
    # The share of that which it gives in each year of the life.
    ageing: Floats
    inverter: Inverter | None = None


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


def solar(study: Study, profiles: Mapping[int, Floats], yields: Yields | None) -> Generator:
    """The study's configurations."""
    candidates, costs, fade = candidates_of(study), study.costs, study.degradation
    kept = 1 - spread(fade.yearly, study.finance.lifetime_years - 1)
    ageing = (1 - fade.initial) * np.cumprod(np.concatenate([[1.0], kept]))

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
    source = Source(profiles, ageing, _inverter(study))
    return Generator(candidates, source, groups, surcharges, yields)


def most_inverter_mw(study: Study) -> float:
    """What the tariff allows."""
    most_kw = study.tariff.max_inverter_kw if study.tariff else None
    return np.inf if most_kw is None else most_kw / 1000


def _inverter(study: Study) -> Inverter | None:
    if study.inverter:
        return Inverter(study.inverter.efficiency, "inverter_mw_ac")
    # A study with no inverter of its own has the largest that the tariff allows.
    most_mw = most_inverter_mw(study)
    return Inverter(1.0, "intercept", most_mw) if np.isfinite(most_mw) else None
