"""From light to a layout's net power, stage by stage."""

import numpy as np

from model.calendar import Floats
from model.resource import module, rows
from model.resource.candidates import Layout
from model.resource.geometry import Face, faces_of
from model.resource.records import Output
from model.resource.rows import Light
from model.resource.sky import Sky
from model.study.inputs import Resource
from model.study.physics import Module

# Rounding leaves a backtracking row a sliver of shade, which must not count as touching a cell.
SLIVER = 1e-6
DEFAULT_MODULE = Module()


def output_of(
    layout: Layout, sky: Sky, resource: Resource, kind: Module = DEFAULT_MODULE
) -> Output:
    # Angles need double precision, or a backtracking row would be left more than a sliver of shade.
    faces, sky = [face.single for face in faces_of(layout, sky)], sky.single
    # A back-to-back face shades its neighbour as a single row at twice the pitch would.
    gcr = (layout.gcr or 0.0) / len(faces)
    reflected = rows.ground_light(sky, faces, gcr)
    soiling = resource.soiling_by_month.astype(np.float32)
    clean = 1 - soiling.take(sky.month) if soiling.any() else 1.0
    by_face = [_face_output(layout, kind, face, sky, gcr, reflected, clean) for face in faces]
    after = {stage: sum(f.after[stage] for f in by_face) / len(faces) for stage in by_face[0].after}
    kept = 1.0
    for name, loss in resource.electrical_losses.items():
        kept *= 1 - loss
        after[name] = after["temperature and low light"] * kept
    power = np.zeros(sky.sample_count, np.float32)
    power[sky.lit] = sum(f.kw_per_kwp for f in by_face) * (kept / len(faces))
    return Output(power, after)


def _face_output(
    layout: Layout,
    kind: Module,
    face: Face,
    sky: Sky,
    gcr: float,
    reflected: Floats,
    clean: Floats | float,
) -> Output:
    front = rows.side_light(sky, face, gcr, reflected)
    alone = (_without_rows(sky, face) if gcr else front).total.sum()
    open_sky = sky.unobstructed or sky
    incident, absorbed = front.total, _absorbed(front, face)
    after = {
        "sunlight on the horizontal": open_sky.global_w_m2.sum(),
        "tilt and tracking": _without_rows(open_sky, face).total.sum()
        if sky.unobstructed
        else alone,
        **({"horizon": alone} if sky.unobstructed else {}),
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
    module_c = module.temperature_c(incident, sky.temperature_c, sky.wind_m_s, layout.mounting)
    power = module.power_kw_per_kwp(absorbed, module_c, kind)
    totals = {stage: float(total) / 1000 for stage, total in after.items()}
    return Output(power, totals | {"temperature and low light": float(power.sum())})


def _without_rows(sky: Sky, face: Face) -> Light:
    return rows.side_light(sky, face, 0, rows.ground_light(sky, [face], 0))


def _absorbed(light: Light, face: Face) -> Floats:
    beam = module.beam_passed(face.cos_incidence)
    from_sky, from_ground = module.diffuse_passed(face.cos_tilt)
    return light.beam * beam + light.sky * from_sky + light.ground * from_ground


def _blocked_share(light: Light, total: Floats, blocks: int) -> Floats:
    """Martínez-Moreno et al. (2010): each strip that shade touches wastes some sunlight."""
    touched = np.ceil(np.maximum(1 - light.lit_share - SLIVER, 0) * blocks)
    sunward_share = np.minimum(light.sunward / np.maximum(total, SLIVER), 1)
    return sunward_share * touched / (1 + blocks)
