"""Candidates: the configurations with every default filled in, one for each MW decision."""

from dataclasses import dataclass

from model.study import Study
from model.study.plant import Structure


@dataclass(frozen=True)
class Layout:
    """All that a candidate's output depends on."""

    structure: Structure
    tilt_deg: float
    azimuth_deg: float


@dataclass(frozen=True)
class Candidate:
    name: str
    configuration: str
    layout: Layout
    area_ha_per_mw: float


def candidates_of(study: Study) -> tuple[Candidate, ...]:
    equator_deg = 180.0 if study.site.latitude >= 0 else 0.0
    found = []
    for name, entry in study.configurations.items():
        default_deg = 90.0 if entry.structure == "east_west" else equator_deg
        azimuth_deg = default_deg if entry.azimuth_deg is None else entry.azimuth_deg
        layout = Layout(entry.structure, entry.tilt_deg or 0.0, azimuth_deg)
        found.append(Candidate(name, name, layout, entry.area_ha_per_mw or 0.0))
    return tuple(found)
