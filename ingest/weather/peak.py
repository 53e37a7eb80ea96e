"""The peak power by which a file's power is divided."""

import re
from pathlib import PurePath

import numpy as np

from ingest.weather.file import WeatherFile
from model.errors import InputError

SETTLE = (
    "set the configuration's `profile_peak_kw` (`--profile-peak-kw` to inspect it) or, in a PVGIS "
    "file, put a line such as `Nominal power of the PV system (kWp): 1.0` above the table"
)
# A system's output over that of its peak power in the same light: usual, and possible.
_USUAL_RATIO, _POSSIBLE_RATIO = (0.68, 0.92), (0.3, 1.2)
# The best hour of the 1 kWp that renewables.ninja simulates by default.
_USUAL_PEAK_W = (600, 1000)


def peak_kw_of(file: WeatherFile, given_kw: float | None) -> tuple[float | None, list[str]]:
    """The peak power, or None if nothing shows it; and warnings."""
    peak_kw, warnings = _stated_or_inferred(file, given_kw)
    ideal_kw = _ideal_kw(file)
    if peak_kw and ideal_kw is not None:
        lowest, highest = _POSSIBLE_RATIO
        if not lowest <= ideal_kw / peak_kw <= highest:
            raise InputError(
                f"{file.name}: its power does not fit the irradiance of a {peak_kw:g} kWp system; "
                "check the power's unit, and the stated peak power"
            )
    return peak_kw, warnings


def _stated_or_inferred(
    file: WeatherFile, given_kw: float | None
) -> tuple[float | None, list[str]]:
    if file.peak_kw and given_kw and file.peak_kw != given_kw:
        raise InputError(
            f"{file.name}: states {file.peak_kw:g} kWp, and `profile_peak_kw` is {given_kw:g}; "
            "remove that key"
        )
    if stated_kw := file.peak_kw or given_kw:
        return stated_kw, []
    doubt = f"{file.name}: states no peak power, so"
    # PVGIS also writes the peak power into the name of a download.
    if in_name := re.search(r"_(\d+(?:\.\d+)?)kWp_", PurePath(file.name).name):
        return float(in_name[1]), [
            f"{doubt} the {in_name[1]} kWp of its name is used; to settle it, {SETTLE}"
        ]
    if (
        file.is_plain
        and _USUAL_PEAK_W[0] <= np.nan_to_num(file.columns["P"]).max() <= _USUAL_PEAK_W[1]
    ):
        return 1.0, [f"{doubt} 1 kWp is used, which fits its best hour; to settle it, {SETTLE}"]
    if _USUAL_RATIO[0] <= (_ideal_kw(file) or 0) <= _USUAL_RATIO[1]:
        return 1.0, [
            f"{doubt} PVGIS's default of 1 kWp is used, which fits its irradiance but may be "
            f"15 % off; to settle it, {SETTLE}"
        ]
    return None, []


def _ideal_kw(file: WeatherFile) -> float | None:
    """The peak power that would give the file's power with no loss at all."""
    if "G(i)" not in file.columns or (light := file.columns["G(i)"].sum()) <= 0:
        return None
    return float(file.columns["P"].sum() / light)
