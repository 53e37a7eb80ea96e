"""Where each structure's modules point."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from model.calendar import Floats
from model.resource.candidates import Layout
from model.resource.sky import Sky

Cosine = Floats | float


@dataclass(frozen=True)
class Face:
    """A set of parallel modules. The cosine is negative when the sun is behind them."""

    cos_tilt: Cosine
    cos_incidence: Floats

    @cached_property
    def sin_tilt(self) -> Cosine:
        return np.sqrt(np.maximum(1 - self.cos_tilt**2, 0))

    @property
    def single(self) -> "Face":
        """The same in single precision."""
        return Face(np.asarray(self.cos_tilt, np.float32), self.cos_incidence.astype(np.float32))

    @property
    def rear(self) -> "Face":
        return Face(-self.cos_tilt, -self.cos_incidence)


def faces_of(layout: Layout, sky: Sky) -> list[Face]:
    """The faces among which the layout's MW are split evenly."""
    tilt, azimuth = np.radians([layout.tilt_deg, layout.azimuth_deg])
    ahead = np.sin(azimuth) * sky.east + np.cos(azimuth) * sky.north
    match layout.structure:
        case "fixed":
            return [_leaning(tilt, ahead, sky)]
        case "east_west":
            return [_leaning(tilt, ahead, sky), _leaning(tilt, -ahead, sky)]
        case "vertical_axis":
            return [_leaning(tilt, np.hypot(sky.east, sky.north), sky)]
        case "dual_axis":
            turn = np.minimum(np.arccos(sky.up), np.radians(layout.max_angle_deg))
            return [_leaning(turn, np.hypot(sky.east, sky.north), sky)]
        case "single_axis":
            aside = np.cos(azimuth) * sky.east - np.sin(azimuth) * sky.north
            return [_turning(layout, _leaning(tilt, ahead, sky), aside)]
    raise ValueError(f"{layout.structure} is no structure of solar modules")


def _leaning(tilt: Floats | float, ahead: Floats, sky: Sky) -> Face:
    """`ahead` is the sun's level component in the direction that the modules lean."""
    cos_tilt = np.cos(tilt)
    return Face(cos_tilt, np.sin(tilt) * ahead + cos_tilt * sky.up)


def _turning(layout: Layout, at_rest: Face, aside: Floats) -> Face:
    """pvlib's `singleaxis` on level ground, from sun components that are already at hand.

    The turn is carried as its cosine and sine, which spares every trigonometric function.
    """
    above, aside = at_rest.cos_incidence, np.abs(aside)
    across = np.maximum(np.sqrt(above * above + aside * aside), 1e-12)
    cos_turn, sin_turn = above / across, aside / across
    if layout.backtracking and layout.gcr:
        cos_back = np.minimum(cos_turn / layout.gcr, 1)
        sin_back = np.sqrt(1 - cos_back * cos_back)
        cos_turn, sin_turn = (
            cos_turn * cos_back + sin_turn * sin_back,
            sin_turn * cos_back - cos_turn * sin_back,
        )
    limit = np.radians(layout.max_angle_deg)
    is_at_limit = cos_turn < np.cos(limit)
    cos_turn[is_at_limit], sin_turn[is_at_limit] = np.cos(limit), np.sin(limit)
    return Face(at_rest.cos_tilt * np.minimum(cos_turn, 1), above * cos_turn + aside * sin_turn)
