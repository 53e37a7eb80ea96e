"""What a file of land holds, for `pvmix inspect` and `pvmix init`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ingest.land.features import Feature, Repairs
from ingest.land.files import is_terrain, land_paths, read_layer
from ingest.land.parcels import MARKED, enclosing, near, outline_of
from ingest.land.terrain import read_terrain
from ingest.sources import read_sources
from model.errors import InputError
from model.siting.ground import M2_PER_HA, Ground


@dataclass(frozen=True)
class LandSummary:
    kind: str
    format: str
    # For each name: its area without the file's exclusions, and its slopes where terrain is given.
    parcels: list[dict[str, Any]]
    # The names of the other shapes.
    exclusions: list[str]
    lines_and_points: list[str]
    warnings: list[str]


def describe_land(paths: Sequence[Path]) -> LandSummary:
    heights = [str(path) for path in paths if path.suffix.lower() in (".tif", ".tiff")]
    others = [it for path in paths if str(path) not in heights for it in land_paths(str(path))]
    if not others:
        raise InputError(f"{heights[0]}: name an outline beside it, to see the slopes within that")
    layer, repairs = read_layer(read_sources(others)), Repairs()
    terrains = [source for source in read_sources(heights) if is_terrain(source.data)]
    marked = [feature for feature in layer.features if feature.is_exclusion]
    land = [feature for feature in layer.features if not feature.is_exclusion]
    by_name: dict[str, list[Feature]] = {}
    for feature in enclosing(layer, land, repairs) if land else ():
        by_name.setdefault(feature.name, []).append(feature)
    parcels, warnings = [], list(layer.warnings)
    for name, features in by_name.items():
        frame, outline = outline_of(layer, features, repairs, warnings)
        excluded = {MARKED: near(layer.name, marked, frame, outline, 0.0, repairs)}
        ground = Ground(frame, outline, excluded, {}, 0.0, None)
        found: dict[str, Any] = {"name": name, "area_ha": ground.area_ha}
        found["excluded_ha"] = excluded[MARKED].area / M2_PER_HA
        found["parts"] = sum(part.area >= 1 for part in ground.net.geoms)
        found |= {"latitude": round(frame.latitude, 5), "longitude": round(frame.longitude, 5)}
        faults = []
        for source in terrains:
            try:
                terrain = read_terrain(source, frame, outline)
            except InputError as error:
                faults.append(f"{name}: {error}")
            else:
                found |= terrain.figures()
                warnings += terrain.warnings
        warnings += [] if "cells" in found else faults[:1]
        parcels.append(found)
    return LandSummary(
        "land",
        layer.format,
        parcels,
        [feature.name for feature in marked],
        [feature.name for feature in land if feature.name not in by_name],
        list(dict.fromkeys(warnings + repairs.warnings)),
    )
