"""Published models of how the air splits sunlight. The tests hold them equal to pvlib's."""

import numpy as np

from model.calendar import Floats, Ints

SOLAR_CONSTANT_W_M2 = 1366.1

# Perez et al. (1990), Solar Energy 44(5), table 6. A row for each bin of the sky's clearness:
# three coefficients of circumsolar brightening, then three of horizon brightening.
_CLEARNESS_EDGES = (1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2)
_PEREZ = np.array(
    [
        [-0.008, 0.588, -0.062, -0.060, 0.072, -0.022],
        [0.130, 0.683, -0.151, -0.019, 0.066, -0.029],
        [0.330, 0.487, -0.221, 0.055, -0.064, -0.026],
        [0.568, 0.187, -0.295, 0.109, -0.152, -0.014],
        [0.873, -0.392, -0.362, 0.226, -0.462, 0.001],
        [1.132, -1.237, -0.412, 0.288, -0.823, 0.056],
        [1.060, -1.600, -0.359, 0.264, -1.127, 0.131],
        [0.678, -0.327, -0.250, 0.156, -1.377, 0.251],
    ]
)


def pressure_pa(elevation_m: float) -> float:
    """In the standard atmosphere."""
    return 100 * ((44331.514 - elevation_m) / 11880.516) ** (1 / 0.1902632)


def extraterrestrial_w_m2(day_of_year: Ints) -> Floats:
    """Sunlight above the air, by Spencer (1971). 1 January is day 1."""
    angle = 2 * np.pi / 365 * (day_of_year - 1)
    yearly = 0.034221 * np.cos(angle) + 0.00128 * np.sin(angle)
    half_yearly = 0.000719 * np.cos(2 * angle) + 0.000077 * np.sin(2 * angle)
    return SOLAR_CONSTANT_W_M2 * (1.00011 + yearly + half_yearly)


def relative_airmass(zenith_deg: Floats) -> Floats:
    """By Kasten and Young (1989), for a sun above the horizon."""
    return 1 / (np.cos(np.radians(zenith_deg)) + 0.50572 * (96.07995 - zenith_deg) ** -1.6364)


def clearest_beam_w_m2(zenith_deg: Floats, space_w_m2: Floats, elevation_m: float) -> Floats:
    """What clean, dry air lets through, with Kasten's (1980) Rayleigh optical thickness."""
    airmass = relative_airmass(zenith_deg) * pressure_pa(elevation_m) / 101_325
    return space_w_m2 * np.exp(-airmass / (9.4 + 0.9 * airmass))


def erbs_diffuse_w_m2(global_w_m2: Floats, zenith_deg: Floats, space_w_m2: Floats) -> Floats:
    """The diffuse part of global irradiance, by Erbs et al. (1982). A very low sun has no beam."""
    clearness = global_w_m2 / (space_w_m2 * np.maximum(np.cos(np.radians(zenith_deg)), 0.065))
    share = np.select(
        [zenith_deg > 87, clearness <= 0.22, clearness <= 0.8],
        [1, 1 - 0.09 * clearness, np.polyval([12.336, -16.638, 4.388, -0.1604, 0.9511], clearness)],
        0.165,
    )
    return share * global_w_m2


def perez_parts_w_m2(
    diffuse_w_m2: Floats, beam_normal_w_m2: Floats, space_w_m2: Floats, zenith_deg: Floats
) -> tuple[Floats, Floats, Floats]:
    """Diffuse light in three parts, by Perez et al. (1990).

    They are the light from the dome onto the horizontal, from around the sun onto a plane that
    faces it, and from the horizon onto a wall.
    """
    zenith = np.radians(zenith_deg)
    brightness = diffuse_w_m2 * relative_airmass(zenith_deg) / space_w_m2
    clearness = 1 + beam_normal_w_m2 / np.maximum(diffuse_w_m2, 1e-9) / (1 + 1.041 * zenith**3)
    f11, f12, f13, f21, f22, f23 = _PEREZ[np.digitize(clearness, _CLEARNESS_EDGES)].T
    circumsolar_share = np.maximum(f11 + f12 * brightness + f13 * zenith, 0)
    dome = diffuse_w_m2 * (1 - circumsolar_share)
    circumsolar = diffuse_w_m2 * circumsolar_share / np.cos(np.minimum(zenith, np.radians(85)))
    horizon = diffuse_w_m2 * (f21 + f22 * brightness + f23 * zenith)
    # Outside the skies that it was fitted to, the model can give a steep, sunward plane no light.
    tilt = np.radians(60)
    on_plane = dome * (1 + np.cos(tilt)) / 2 + circumsolar * np.cos(zenith - tilt)
    is_valid = on_plane + horizon * np.sin(tilt) > 0
    return dome * is_valid, circumsolar * is_valid, horizon * is_valid
