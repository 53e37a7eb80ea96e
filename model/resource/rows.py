"""The light on a module among endless rows on level ground.

This is the two-dimensional geometry of pvlib's `infinite_sheds`, in closed form. Averaged over a
row's width, nothing in it depends on the rows' height.
"""

from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.resource.geometry import Cosine, Face
from model.resource.sky import Sky


@dataclass(frozen=True)
class Light:
    """W/m² on one side of a module, by where it comes from."""

    beam: Floats
    sky: Floats
    ground: Floats
    # The part of `beam` and `sky` that comes from the sun's direction.
    sunward: Floats
    # The share of the row's width that the sun reaches.
    lit_share: Floats | float

    @property
    def total(self) -> Floats:
        return self.beam + self.sky + self.ground


def sky_view(cos_tilt: Cosine, gcr: float) -> Cosine:
    """The share of a side's view that is the gap to the next row's top, by crossed strings.

    With the cosine negated it is the side's view of the ground, or the other side's of the sky.
    """
    if not gcr:
        return (1 + cos_tilt) / 2
    # The gap between one row's foot and the next one's top, in pitches.
    diagonal = np.sqrt(np.maximum(1 + gcr * gcr - 2 * gcr * cos_tilt, 0))
    return (1 + cos_tilt) / (1 + gcr + diagonal)


def side_light(sky: Sky, face: Face, gcr: float, reflected: Floats) -> Light:
    """Light on the side that `face` describes. A `gcr` of 0 is a row on its own."""
    cos_tilt, facing = face.cos_tilt, np.maximum(face.cos_incidence, 0)
    # Rows cannot catch more of the beam than falls on the ground that they stand on.
    lit_share = sky.up / np.maximum(gcr * facing, sky.up) if gcr else 1.0
    view, caught = sky_view(cos_tilt, gcr), facing * lit_share
    horizon_view = face.sin_tilt * view / np.maximum(sky_view(cos_tilt, 0), 1e-9)
    beam, circumsolar = sky.beam_normal_w_m2 * caught, sky.circumsolar_normal_w_m2 * caught
    dome = sky.isotropic_w_m2 * view + sky.horizon_w_m2 * horizon_view
    from_ground = reflected * sky_view(-cos_tilt, gcr)
    return Light(
        beam, np.maximum(dome + circumsolar, 0), from_ground, beam + circumsolar, lit_share
    )


def ground_light(sky: Sky, faces: list[Face], gcr: float) -> Floats:
    """What the ground reflects, in W/m², as a mean over a row's pitch. `gcr` is each face's."""
    if not gcr:
        return sky.albedo * sky.global_w_m2
    cos_tilt = faces[0].cos_tilt
    if len(faces) == 1:
        in_shadow, hidden = np.abs(faces[0].cos_incidence), sky_view(-cos_tilt, gcr)
    else:
        # Back to back, each face hides the other's rear.
        in_shadow = np.sum([np.maximum(face.cos_incidence, 0) for face in faces], axis=0)
        hidden = np.minimum(sky_view(cos_tilt, gcr), cos_tilt)
    open_sky = np.maximum(1 - gcr * (sky_view(cos_tilt, gcr) + hidden), 0)
    sunlit = np.maximum(1 - gcr * in_shadow / sky.up, 0)
    sunward = sky.global_w_m2 - sky.isotropic_w_m2
    return sky.albedo * (sunward * sunlit + sky.isotropic_w_m2 * open_sky)


def sheltered_light(face: Face, reflected: Floats) -> Light:
    """The rear of back-to-back rows sees only the ground beneath them."""
    none = np.zeros_like(reflected)
    return Light(none, none, reflected * face.cos_tilt, none, 1.0)
