"""Shapefiles and GeoPackages, through GDAL.

GDAL would follow a URL or a virtual file. So it gets only copies, under names of our own, of files
whose first bytes are those of these two formats.
"""

import tempfile
import warnings
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

import shapely

from ingest.land.features import Layer
from ingest.land.geojson import feature_of, from_system
from model.errors import InputError


def extra(module: str, name: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{name}: this format needs pvmix's `gis` extra; run `pip install '.[gis]'` in pvmix's "
            "folder"
        ) from None


def read_gis(name: str, parts: Mapping[str, bytes], layer_name: str | None = None) -> Layer:
    """`parts` are by suffix, and the first is the one to open."""
    pyogrio, main = extra("pyogrio", name), next(iter(parts))
    layer = Layer(name, "Shapefile" if main == ".shp" else "GeoPackage", [])
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        # GDAL's remark on open rings, which get a warning of our own.
        warnings.simplefilter("ignore")
        for suffix, data in parts.items():
            Path(folder, f"land{suffix}").write_bytes(data)
        path = Path(folder, f"land{main}")
        try:
            for title, kind in pyogrio.list_layers(path):
                if kind:
                    read = pyogrio.raw.read(path, layer=title, force_2d=True)
                    _add(layer, layer_name or title, *read)
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError):
            raise InputError(f"{name}: is a damaged {layer.format}; export it again") from None
    return layer


def _add(layer: Layer, title: str, about: Any, _: Any, geometries: Any, columns: Any) -> None:
    if not about["crs"]:
        raise InputError(
            f"{layer.name}: states no coordinate system; "
            + ("keep its .prj file beside it" if layer.format == "Shapefile" else "give it one")
        )
    to_degrees = from_system(layer.name, about["crs"])
    for at, shape in enumerate(shapely.from_wkb(geometries, on_invalid="fix")):
        properties = {key: column[at] for key, column in zip(about["fields"], columns, strict=True)}
        geometry = shape and shape.__geo_interface__
        layer.features.append(feature_of(properties, geometry, to_degrees, title))
