"""The capture rate of a price series, and the solar output that weights it."""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.resource.candidates import Candidate, Layout, candidates_of, position_of
from model.study import Study


@dataclass(frozen=True)
class Reference:
    """The output that weights a capture rate."""

    name: str
    # Its place among the candidates, or None for the standard plane.
    position: int | None


def standard_plane(latitude: float) -> Candidate:
    """A lone fixed plane that faces the equator, near the tilt of most energy."""
    tilt_deg = round(min(max(0.85 * abs(latitude), 10), 45))
    side, azimuth_deg = ("south", 180.0) if latitude >= 0 else ("north", 0.0)
    name = f"a fixed plane facing {side} at {tilt_deg}°"
    return Candidate(name, name, Layout("fixed", tilt_deg, azimuth_deg), 0.0)


def reference_of(study: Study, named: str | None, *, has_weather: bool) -> Reference:
    """The candidate named, else the standard plane, else the candidate most like that plane."""
    plane = standard_plane(study.site.latitude)
    if has_weather and not named:
        return Reference(plane.name, None)
    candidates = candidates_of(study)
    name = named or min(candidates, key=lambda it: _unlikeness(it, plane.layout)).name
    return Reference(name, position_of(candidates, name, "reference"))


def _unlikeness(candidate: Candidate, plane: Layout) -> tuple[bool, float, str]:
    layout = candidate.layout
    own, other, turn = np.radians(
        [layout.tilt_deg, plane.tilt_deg, layout.azimuth_deg - plane.azimuth_deg]
    )
    cosine = np.cos(own) * np.cos(other) + np.sin(own) * np.sin(other) * np.cos(turn)
    return layout.structure != "fixed", -round(float(cosine), 9), candidate.name


def capture_rate(price: Floats, solar: Floats) -> float | None:
    """The output-weighted price over the mean price, where both mean something."""
    weight = price.mean() * solar.sum()
    return float(price @ solar / weight) if weight > 0 else None
