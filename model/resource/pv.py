"""From light to power, by the models and coefficients that PVGIS uses for crystalline silicon."""

import numpy as np
import pvlib

from model.calendar import Floats
from model.resource import rows
from model.resource.candidates import Layout
from model.resource.geometry import Cosine, Face, faces_of
from model.resource.records import Output
from model.resource.rows import Light
from model.resource.sky import Sky
from model.study.inputs import Resource

# Faiman's heat-loss coefficients for free-standing modules, with the wind at 10 m.
FAIMAN_U0, FAIMAN_U1 = 26.9, 6.2
# Martin and Ruiz's coefficient of reflection for clean glass.
ANGULAR_LOSS = 0.16
# Rounding leaves a backtracking row a sliver of shade, which must not count as touching a cell.
SLIVER = 1e-6

_TILTS_DEG = np.linspace(0, 180, 18_001)
_DIFFUSE = pvlib.iam.martin_ruiz_diffuse(_TILTS_DEG, ANGULAR_LOSS)


def output_of(layout: Layout, sky: Sky, resource: Resource) -> Output:
    faces = faces_of(layout, sky)
    # A back-to-back face shades its neighbour as a single row at twice the pitch would.
    gcr = (layout.gcr or 0.0) / len(faces)
    reflected = rows.ground_light(sky, faces, gcr)
    clean = 1 - resource.soiling_by_month[sky.month]
    by_face = [_face_output(layout, face, sky, gcr, reflected, clean) for face in faces]
    after = {stage: sum(f.after[stage] for f in by_face) / len(faces) for stage in by_face[0].after}
    kept = 1.0
    for name, loss in resource.electrical_losses.items():
        kept *= 1 - loss
        after[name] = after["temperature and low light"] * kept
    power = np.zeros(sky.sample_count)
    power[sky.lit] = np.sum([f.kw_per_kwp for f in by_face], axis=0) * (kept / len(faces))
    return Output(power, after)


def _face_output(
    layout: Layout, face: Face, sky: Sky, gcr: float, reflected: Floats, clean: Floats
) -> Output:
    front = rows.side_light(sky, face, gcr, reflected)
    alone = rows.side_light(sky, face, 0, rows.ground_light(sky, [face], 0)) if gcr else front
    incident, absorbed = front.total, _absorbed(front, face)
    after = {
        "sunlight on the horizontal": sky.global_w_m2.sum(),
        "tilt and tracking": alone.total.sum(),
        "row shading": incident.sum(),
        "reflection": absorbed.sum(),
    }
    if layout.bypass_blocks:
        absorbed *= 1 - _blocked_share(front, incident, layout.bypass_blocks)
    after["electrical effect of shade"] = absorbed.sum()
    absorbed *= clean
    after["soiling"] = absorbed.sum()
    if layout.bifaciality:
        back = face.rear
        is_sheltered = layout.structure == "east_west"
        rear = (
            rows.sheltered_light(face, reflected)
            if is_sheltered
            else rows.side_light(sky, back, gcr, reflected)
        )
        absorbed += layout.bifaciality * (1 - layout.rear_loss) * _absorbed(rear, back)
        incident += rear.total
    after["rear side"] = absorbed.sum()
    module_c = pvlib.temperature.faiman(
        incident, sky.temperature_c, sky.wind_m_s, FAIMAN_U0, FAIMAN_U1
    )
    power = np.maximum(pvlib.pvarray.huld(absorbed, module_c, 1.0, cell_type="csi"), 0)
    totals = {stage: float(total) / 1000 for stage, total in after.items()}
    return Output(power, totals | {"temperature and low light": float(power.sum())})


def _absorbed(light: Light, face: Face) -> Floats:
    # pvlib's martin_ruiz, on the cosine that is at hand instead of the angle.
    facing = np.maximum(face.cos_incidence, 0)
    beam = (1 - np.exp(facing / -ANGULAR_LOSS)) / (1 - np.exp(-1 / ANGULAR_LOSS))
    from_sky, from_ground = _diffuse_passed(face.cos_tilt)
    return light.beam * beam + light.sky * from_sky + light.ground * from_ground


def _diffuse_passed(cos_tilt: Cosine) -> tuple[Floats, Floats]:
    """Looked up, since a tracker would need the formula at every sample."""
    nearest = np.rint(np.arccos(cos_tilt) * ((len(_TILTS_DEG) - 1) / np.pi)).astype(int)
    return _DIFFUSE["sky"][nearest], _DIFFUSE["ground"][nearest]


def _blocked_share(light: Light, total: Floats, blocks: int) -> Floats:
    """Martínez-Moreno et al. (2010): each strip that shade touches wastes some sunlight."""
    touched = np.ceil(np.maximum(1 - light.lit_share - SLIVER, 0) * blocks)
    sunward_share = np.minimum(light.sunward / np.maximum(total, SLIVER), 1)
    return sunward_share * touched / (1 + blocks)
