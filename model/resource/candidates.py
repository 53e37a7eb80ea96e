"""Candidates: each combination of a configuration's lists, with every default filled in."""

from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from model.errors import InputError
from model.study import Study
from model.study.plant import Configuration

# A MW of sunlight, at the 1,000 W/m² of a module's rating.
SUNLIT_HA_PER_MW = 0.1


@dataclass(frozen=True)
class Layout:
    """All that a candidate's output depends on."""

    # One of the study's structures, or the name of another kind of generator.
    structure: str
    tilt_deg: float
    azimuth_deg: float
    gcr: float | None = None
    max_angle_deg: float = 90.0
    bifaciality: float = 0.0
    rear_loss: float = 0.0
    backtracking: bool = False
    # 0 where shade costs only the light that it takes.
    bypass_blocks: int = 0
    mounting: str = "free"


@dataclass(frozen=True)
class Candidate:
    name: str
    configuration: str
    layout: Layout
    area_ha_per_mw: float


def candidates_of(study: Study) -> tuple[Candidate, ...]:
    """By the names of their configurations, so that the study's order decides nothing."""
    found = []
    for name, entry in sorted(study.configurations.items()):
        for candidate_name, values in entry.combinations(name).items():
            layout = _layout(study, entry, values)
            found.append(Candidate(candidate_name, name, layout, _area(study, entry, layout)))
    return tuple(found)


def as_written(study: Study) -> list[int]:
    """The candidates' positions, in the order in which the study lists them."""
    place = {name: at for at, name in enumerate(study.configurations)}
    places = [place[candidate.configuration] for candidate in candidates_of(study)]
    return sorted(range(len(places)), key=places.__getitem__)


def _layout(study: Study, entry: Configuration, values: dict[str, Any]) -> Layout:
    equator_deg = 180.0 if study.site.latitude >= 0 else 0.0
    defaults: dict[str, Any] = {
        "tilt_deg": 0.0,
        "azimuth_deg": 90.0 if entry.structure == "east_west" else equator_deg,
        "rear_loss": entry.rear_loss,
        "mounting": entry.mounting,
        "backtracking": entry.backtracking,
        "bypass_blocks": entry.bypass_blocks * (entry.shade_response == "crystalline"),
    }
    return Layout(entry.structure, **defaults | values)


def _area(study: Study, entry: Configuration, layout: Layout) -> float:
    if entry.area_ha_per_mw or not layout.gcr:
        return entry.area_ha_per_mw or 0.0
    rows_ha = SUNLIT_HA_PER_MW / entry.module_efficiency / layout.gcr
    return rows_ha * (1 + study.site.land_overhead)


def position_of(candidates: tuple[Candidate, ...], name: str, key: str) -> int:
    """Where a candidate that the user named under `key` stands."""
    names = [candidate.name for candidate in candidates]
    if name not in names:
        nearest = get_close_matches(name, names, n=1, cutoff=0)[0]
        raise InputError(f"{key}: the study has no candidate {name}; did you mean {nearest}?")
    return names.index(name)
