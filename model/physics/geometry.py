"""Where each structure's modules point."""

from dataclasses import dataclass

import numpy as np
import pvlib

from model.calendar import Floats
from model.candidates import Layout
from model.physics.sky import Sky

Angle = Floats | float


@dataclass(frozen=True)
class Face:
    """A set of parallel modules."""

    tilt_deg: Angle
    cos_incidence: Floats


def faces_of(layout: Layout, sky: Sky) -> list[Face]:
    """The faces among which the layout's MW are split evenly."""
    tilt, azimuth = layout.tilt_deg, layout.azimuth_deg
    match layout.structure:
        case "fixed":
            return [_facing(tilt, azimuth, sky)]
        case "east_west":
            return [_facing(tilt, azimuth, sky), _facing(tilt, azimuth + 180, sky)]
        case "vertical_axis":
            return [_facing(tilt, sky.azimuth_deg, sky)]
        case "dual_axis":
            return [_facing(sky.zenith_deg, sky.azimuth_deg, sky)]
        case "single_axis":
            turned = pvlib.tracking.singleaxis(
                sky.zenith_deg, sky.azimuth_deg, tilt, azimuth, max_angle=90, backtrack=False
            )
            return [_facing(turned["surface_tilt"], turned["surface_azimuth"], sky)]


def _facing(tilt_deg: Angle, azimuth_deg: Angle, sky: Sky) -> Face:
    tilt, azimuth = np.radians(tilt_deg), np.radians(azimuth_deg)
    ahead = np.sin(azimuth) * sky.east + np.cos(azimuth) * sky.north
    return Face(tilt_deg, np.sin(tilt) * ahead + np.cos(tilt) * sky.up)
