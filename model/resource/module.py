"""A crystalline-silicon module, by the models and coefficients that PVGIS uses.

The tests hold each model equal to pvlib's.
"""

from functools import cache

import numpy as np

from model.calendar import Floats
from model.resource.geometry import Cosine
from model.study.physics import Module

# Faiman's heat-loss coefficients U0 and U1 by mounting, with the wind at 10 m.
FAIMAN = {"free": (26.9, 6.2), "roof": (20.0, 3.2)}
# Martin and Ruiz's coefficient of reflection for clean glass.
ANGULAR_LOSS = 0.16
# The coefficients of Huld et al. (2011), and of Chatzipanagi et al. (2025).
HULD = {
    "pvgis5": (-0.017237, -0.040465, -0.004702, 0.000149, 0.000170, 0.000005),
    "pvgis6": (-0.006756, -0.016444, -0.003015, -0.000045, -0.000043, 0.0),
}

_TILT_STEPS = 18_000
_NORMAL_PASSED = float(1 - np.exp(-1 / ANGULAR_LOSS))


def beam_passed(cos_incidence: Floats) -> Floats:
    """The share of the beam that the glass lets through, by Martin and Ruiz (2001)."""
    return (1 - np.exp(np.maximum(cos_incidence, 0) / -ANGULAR_LOSS)) / _NORMAL_PASSED


def diffuse_passed(cos_tilt: Cosine) -> tuple[Floats, Floats]:
    """The same share of the light from the sky, and of that from the ground.

    It is looked up, since a tracker would need the formula at every sample.
    """
    tilt = np.arccos(cos_tilt)
    nearest = np.rint(tilt * (_TILT_STEPS / np.pi)).astype(np.intp)
    from_ground = _ground_passed(tilt.dtype)
    # A plane sees the sky as its other side sees the ground.
    return from_ground.take(_TILT_STEPS - nearest), from_ground.take(nearest)


@cache
def _ground_passed(dtype: np.dtype) -> Floats:
    """For tilts from 0 to 180°, by Martin and Ruiz (2005). A level plane sees no ground."""
    tilt = np.linspace(0, np.pi, _TILT_STEPS + 1)[1:]
    view = np.sin(tilt) + (tilt - np.sin(tilt)) / (1 - np.cos(tilt))
    passed = 1 - np.exp(-(0.4244 + (ANGULAR_LOSS / 2 - 0.154) * view) * view / ANGULAR_LOSS)
    return np.append(0, passed).astype(dtype)


def temperature_c(incident_w_m2: Floats, air_c: Floats, wind_m_s: Floats, mounting: str) -> Floats:
    """By Faiman (2008)."""
    u0, u1 = FAIMAN[mounting]
    return air_c + incident_w_m2 / (u0 + u1 * wind_m_s)


def power_kw_per_kwp(absorbed_w_m2: Floats, module_c: Floats, module: Module) -> Floats:
    """By Huld et al. (2011), whose efficiency falls with heat and in low light."""
    k1, k2, k3, k4, k5, k6 = HULD[module.fit]
    if module.temperature_coefficient_per_k is not None:
        k3, k4, k5, k6 = module.temperature_coefficient_per_k, 0.0, 0.0, 0.0
    suns, warming = absorbed_w_m2 / 1000, module_c - 25
    log = np.log(np.maximum(suns, 1e-12))
    efficiency = 1 + log * (k1 + k2 * log) + warming * (k3 + log * (k4 + k5 * log) + k6 * warming)
    return np.maximum(suns * efficiency, 0)
