"""GeoJSON, and its geometries wherever they come from."""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ingest.land.features import KIND_KEYS, Feature, Layer
from ingest.text import to_utf8
from model.calendar import Floats
from model.errors import InputError

# The properties that name a feature, best first.
_NAMES: tuple[str, ...] = (
    "name",
    "nombre",
    "nom",
    "nome",
    "title",
    "nationalcadastralreference",
    "refcat",
)
_NAMES += ("label", "parcel", "parcela", "parcelle", "id")
ToDegrees = Callable[[Floats], Floats]


def read_geojson(name: str, data: bytes) -> Layer:
    try:
        document = json.loads(to_utf8(data))
        to_degrees = from_system(name, _system(name, document))
        items = document["features"] if document["type"] == "FeatureCollection" else [document]
        features = [
            feature_of(
                {"id": item.get("id")} | (item.get("properties") or {}),
                item.get("geometry") if item["type"] == "Feature" else item,
                to_degrees,
            )
            for item in items
        ]
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{name}: is damaged JSON at line {error.lineno}; save it again") from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError, OverflowError):
        raise InputError(f"{name}: is not laid out as GeoJSON; export it again as that") from None
    return Layer(name, "GeoJSON", features)


def _system(name: str, document: dict[str, Any]) -> str | None:
    """Older GeoJSON may name its coordinate system."""
    if not document.get("crs") or "CRS84" in (stated := json.dumps(document["crs"])):
        return None
    if not (code := re.search(r"EPSG\W+(?:[\d.]+[:/])?(\d{4,6})", stated, re.IGNORECASE)):
        raise InputError(f"{name}: its `crs` has no EPSG code; export the file in WGS 84")
    return f"EPSG:{code[1]}"


def from_system(name: str, system: str | None) -> ToDegrees:
    if system is None:
        return lambda points: points
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        convert = Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform
    except ProjError:
        raise InputError(f"{name}: its coordinate system is unknown; export it in WGS 84") from None
    return lambda points: np.column_stack(convert(*points.T))


def feature_of(
    properties: Mapping[str, Any], geometry: Any, to_degrees: ToDegrees, *labels: str
) -> Feature:
    known = {key.lower(): str(it) for key, it in properties.items() if it is not None and it != ""}
    name = next((known[key] for key in _NAMES if key in known), "")
    feature = Feature(name, (*labels, *(known[key] for key in KIND_KEYS if key in known)))

    def points(line: list[list[float]]) -> Floats:
        return to_degrees(np.array([(x, y) for x, y, *_ in line], dtype=float).reshape(-1, 2))

    waiting = [geometry] if geometry else []
    while waiting:
        shape = waiting.pop()
        if shape["type"] == "GeometryCollection":
            waiting += shape["geometries"]
            continue
        kind = shape["type"].removeprefix("Multi")
        parts = [shape["coordinates"]] if kind == shape["type"] else shape["coordinates"]
        for part in filter(None, parts):
            if kind == "Polygon":
                feature.areas.append([points(ring) for ring in part])
            else:
                feature.lines.append(points([part] if kind == "Point" else part))
    return feature
