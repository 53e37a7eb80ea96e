"""From light to power, by the models and coefficients that PVGIS uses for crystalline silicon."""

import numpy as np
import pvlib

from model.calendar import Floats
from model.candidates import Layout
from model.physics.geometry import Face, faces_of
from model.physics.sky import Sky

ALBEDO = 0.2
# Faiman's heat-loss coefficients for free-standing modules, with the wind at 10 m.
FAIMAN_U0, FAIMAN_U1 = 26.9, 6.2


def kw_per_kwp(layout: Layout, sky: Sky, system_loss: float) -> Floats:
    """Net power at every sample of the record."""
    power = np.zeros(sky.sample_count)
    by_face = [_face_power(face, sky) for face in faces_of(layout, sky)]
    power[sky.lit] = np.mean(by_face, axis=0) * (1 - system_loss)
    return power


def _face_power(face: Face, sky: Sky) -> Floats:
    tilt, facing = np.radians(face.tilt_deg), np.clip(face.cos_incidence, 0, 1)
    beam = sky.beam_normal_w_m2 * facing
    diffuse = np.maximum(
        sky.isotropic_w_m2 * (1 + np.cos(tilt)) / 2
        + sky.circumsolar_normal_w_m2 * facing
        + sky.horizon_w_m2 * np.sin(tilt),
        0,
    )
    ground = sky.global_w_m2 * ALBEDO * (1 - np.cos(tilt)) / 2
    passed = pvlib.iam.martin_ruiz_diffuse(face.tilt_deg)
    absorbed = (
        beam * pvlib.iam.martin_ruiz(np.degrees(np.arccos(facing)))
        + diffuse * passed["sky"]
        + ground * passed["ground"]
    )
    module_c = pvlib.temperature.faiman(
        beam + diffuse + ground, sky.temperature_c, sky.wind_m_s, FAIMAN_U0, FAIMAN_U1
    )
    return np.maximum(pvlib.pvarray.huld(absorbed, module_c, 1.0, cell_type="csi"), 0)
