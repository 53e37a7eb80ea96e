"""From wind speeds to a farm's output: shear, air density, the power curve and losses."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from model.calendar import Floats
from model.resource.records import Output

# Power curves are stated for this density, that of the standard atmosphere at the sea.
STANDARD_KG_M3, STANDARD_K, STANDARD_PA = 1.225, 288.15, 101_325.0
GAS_CONSTANT_J_KG_K = 287.058
LAPSE_K_PER_M = 0.0065
# The usual shear over open, level land.
DEFAULT_SHEAR_EXPONENT = 1 / 7
# The ratio of two speeds means nothing in a calm.
_CALM_M_S = 0.01

# Values by height above the ground, in metres.
ByHeight = Mapping[float, Floats]


@dataclass(frozen=True)
class Air:
    """What a record has of the wind and the air. It needs speeds alone."""

    speed_m_s: ByHeight
    temperature_k: ByHeight = field(default_factory=dict)
    pressure_pa: ByHeight = field(default_factory=dict)
    elevation_m: float = 0.0


@dataclass(frozen=True)
class PowerCurve:
    speed_m_s: Floats
    # Over the curve's highest power.
    kw_per_kw: Floats
    # None for a curve that is given in shares.
    turbine_mw: float | None

    def at(self, speed_m_s: Floats) -> Floats:
        """Below its first speed the turbine has not started, and above its last it has stopped."""
        return np.interp(speed_m_s, self.speed_m_s, self.kw_per_kw, left=0, right=0)


def nearest_heights(heights: ByHeight, hub_m: float) -> list[float]:
    return sorted(heights, key=lambda height: (abs(height - hub_m), -height))


def hub_speed_m_s(air: Air, hub_m: float, exponent: float | None = None) -> Floats:
    """By the power law, whose exponent is each sample's own where two heights show it."""
    near, *others = nearest_heights(air.speed_m_s, hub_m)
    speed = air.speed_m_s[near]
    if exponent is not None or not others:
        return speed * (hub_m / near) ** (DEFAULT_SHEAR_EXPONENT if exponent is None else exponent)
    far = others[0]
    own = np.log(air.speed_m_s[far].clip(_CALM_M_S) / speed.clip(_CALM_M_S)) / np.log(far / near)
    # Beyond the two heights, one stalled anemometer would turn a breeze into a storm.
    is_between = min(near, far) <= hub_m <= max(near, far)
    return speed * (hub_m / near) ** (own if is_between else own.clip(-1, 1))


def standard_pressure_pa(altitude_m: float) -> float:
    return STANDARD_PA * (1 - 2.25577e-5 * altitude_m) ** 5.25588


def hub_density_kg_m3(air: Air, hub_m: float) -> Floats | float:
    """The standard atmosphere carries each reading to the hub, and stands in for a missing one."""
    altitude_m = air.elevation_m + hub_m
    kelvin: Floats | float = STANDARD_K - LAPSE_K_PER_M * altitude_m
    pascal: Floats | float = standard_pressure_pa(altitude_m)
    for height in nearest_heights(air.temperature_k, hub_m)[:1]:
        kelvin = air.temperature_k[height] - LAPSE_K_PER_M * (hub_m - height)
    for height in nearest_heights(air.pressure_pa, hub_m)[:1]:
        pascal = air.pressure_pa[height] * pascal / standard_pressure_pa(air.elevation_m + height)
    return pascal / (GAS_CONSTANT_J_KG_K * kelvin)


def wind_output(
    speed_m_s: Floats,
    curve: PowerCurve,
    losses: Mapping[str, float],
    density_kg_m3: Floats | float | None = None,
    speed_factor: float = 1.0,
) -> Output:
    """Net kW per kW. `speed_factor` scales to the long term: scaled power would pass 1."""
    power = curve.at(speed_m_s)
    after = {"wind at the power curve": float(power.sum())}
    if speed_factor != 1:
        power = curve.at(speed_m_s := speed_m_s * speed_factor)
        after["wind at its long-term speed"] = float(power.sum())
    if density_kg_m3 is not None:
        # The wind's power grows with the density, and with the cube of the speed.
        power = curve.at(speed_m_s * (density_kg_m3 / STANDARD_KG_M3) ** (1 / 3))
        after["wind air density"] = float(power.sum())
    for name, loss in losses.items():
        power = power * (1 - loss)
        after[f"wind {name}"] = float(power.sum())
    return Output(power, after)
