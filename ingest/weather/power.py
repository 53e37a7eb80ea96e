"""One configuration's power, as PVGIS computed it."""

import re
from pathlib import PurePath

import numpy as np

from ingest.sources import Source
from ingest.tables import unpacked
from ingest.tables.series import Part, joined
from ingest.weather.pvgis_file import Plane, PvgisFile, read_pvgis
from ingest.weather.record import MOST_KW_PER_KWP, check_range, distance_warnings, sampled_timeline
from model.candidates import Layout, candidates_of
from model.errors import InputError
from model.records import Power
from model.study import Study
from model.study.plant import Configuration

# PVGIS rounds angles, and writes north as -179.
_SAME_ANGLE_DEG = 1.01


def read_power(sources: list[Source], study: Study, configuration: str) -> tuple[Power, list[str]]:
    """kW per kWp from PVGIS files with a P column, and warnings.

    The files of an east-west configuration may be for its two planes, which are averaged.
    """
    entry = study.configurations[configuration]
    layouts = [c.layout for c in candidates_of(study) if c.configuration == configuration]
    by_plane: dict[Plane, list[Part]] = {}
    warnings = []
    for file in map(read_pvgis, unpacked(sources)):
        name = file.table.name
        part, found = _part(file)
        by_plane.setdefault(file.plane, []).append(part)
        warnings += found + distance_warnings(name, file.latitude, file.longitude, study.site)
        if not any(_fits(file.plane, entry, layout) for layout in layouts):
            warnings.append(
                f"{name}: is for {file.plane}, which differs from configuration {configuration} "
                "(PVGIS's azimuth is the compass bearing less 180); the file is used as it is"
            )
    is_east_west = entry.structure == "east_west"
    if len(by_plane) > 1 + is_east_west:
        planes = "; ".join(f"{parts[0].table.name}: {plane}" for plane, parts in by_plane.items())
        raise InputError(f"the files of {configuration} differ in mounting ({planes}); keep one")
    sides = [joined(parts) for parts in by_plane.values()]
    if not np.array_equal(sides[0].start, sides[-1].start):
        raise InputError(f"{sides[-1].name}: covers other hours than {sides[0].name}; match them")
    if is_east_west and entry.profile_files and len(sides) == 1:
        warnings.append(
            f"{sides[0].name}: is one plane, and {configuration} has two; add the other"
        )
    power = Power(sampled_timeline(sides[0]), np.mean([side.values[:, 0] for side in sides], 0))
    return power, warnings + [warning for side in sides for warning in side.warnings]


def _part(file: PvgisFile) -> tuple[Part, list[str]]:
    name = file.table.name
    if not file.has("P"):
        raise InputError(f"{name}: has no column P; download it again with PV power ticked")
    peak_kw, warnings = file.peak_kw, []
    # PVGIS also writes the peak power into the name of a download.
    if not peak_kw and (in_name := re.search(r"_(\d+(?:\.\d+)?)kWp_", PurePath(name).name)):
        peak_kw = float(in_name[1])
        warnings.append(f"{name}: states no peak power, so the {peak_kw:g} kWp of its name is used")
    if not peak_kw:
        raise InputError(
            f"{name}: does not state its peak power; put a line such as "
            "`Nominal power of the PV system (kWp): 1.0` above the table"
        )
    kw_per_kwp = file.column("P") / 1000 / peak_kw
    if file.has("G(i)") or file.has("Gb(i)"):
        ideal = file.in_plane_w_m2().sum() / 1000
        if not 0.3 * ideal <= kw_per_kwp.sum() <= 1.2 * ideal:
            raise InputError(
                f"{name}: P does not fit the irradiance of a {peak_kw:g} kWp system; "
                "check that P is in W, and the stated peak power"
            )
    part = file.part(kw_per_kwp)
    check_range(part, 0, f"kW per kWp (P over {peak_kw:g} kWp)", 0, MOST_KW_PER_KWP)
    return part, warnings


def _fits(plane: Plane, entry: Configuration, layout: Layout) -> bool:
    """Whether nothing that both the file and the configuration state differs."""
    is_stated = plane.is_tracking or plane.slope_deg is not None
    if is_stated and plane.is_tracking == (layout.structure in ("fixed", "east_west")):
        return False
    if plane.slope_deg is None:
        return not plane.is_tracking or layout.structure != "vertical_axis"
    if entry.tilt_deg is not None and abs(plane.slope_deg - layout.tilt_deg) > _SAME_ANGLE_DEG:
        return False
    if plane.is_tracking or plane.aspect_deg is None or not plane.slope_deg:
        return True
    if entry.azimuth_deg is None and entry.tilt_deg is None:
        return True
    turn_deg = 180 if layout.structure == "east_west" else 360
    apart_deg = (plane.aspect_deg + 180 - layout.azimuth_deg) % turn_deg
    return min(apart_deg, turn_deg - apart_deg) <= _SAME_ANGLE_DEG
