"""The sun's position, by pvlib's implementation of NREL's Solar Position Algorithm."""

from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType

import numpy as np

from model.calendar import Floats, Times
from model.resource.atmosphere import pressure_pa
from model.study.inputs import Site

# pvlib's defaults: the air that bends the light, and how far the Earth's rotation lags behind.
AIR_C, REFRACTION_AT_HORIZON_DEG, DELTA_T_SECONDS = 12.0, 0.5667, 67.0


def position_deg(time: Times, site: Site, elevation_m: float) -> tuple[Floats, Floats]:
    """The apparent zenith and the azimuth at each UTC time."""
    seconds = (time - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    zenith, _, _, _, azimuth, _ = _spa().solar_position(
        seconds,
        site.latitude,
        site.longitude,
        elevation_m,
        pressure_pa(elevation_m) / 100,
        AIR_C,
        DELTA_T_SECONDS,
        REFRACTION_AT_HORIZON_DEG,
    )
    return zenith, azimuth


@cache
def _spa() -> ModuleType:
    """`pvlib.spa` alone. It needs only NumPy, while its package takes over a second to import."""
    package = find_spec("pvlib")
    spec = package and PathFinder.find_spec("pvlib.spa", package.submodule_search_locations)
    if not spec or not spec.loader:
        raise ModuleNotFoundError("pvlib is not installed")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
