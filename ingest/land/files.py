"""Knows a file of land by its content. This module imports no geometry, so it is quick to ask."""

import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from ingest.limits import MOST_FILES, MOST_LAND_BYTES, refuse_above
from ingest.sources import Source, find_paths, is_clutter
from ingest.text import to_utf8
from model.errors import InputError

if TYPE_CHECKING:
    from ingest.land.features import Layer

SUFFIXES = (".kml", ".kmz", ".geojson", ".gpkg", ".shp", ".tif", ".tiff")
_BESIDE_SHP = (".shx", ".dbf", ".prj", ".cpg")
_SHP, _SQLITE, _ZIP = b"\0\0\x27\x0a", b"SQLite format 3\0", b"PK\x03\x04"
_GEOJSON = rb'"type"\s*:\s*"(Feature(Collection)?|(Multi)?Polygon|GeometryCollection)"'


def is_terrain(data: bytes) -> bool:
    return data.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"))


def is_land(path: Path) -> bool:
    if path.suffix.lower() in SUFFIXES:
        return True
    if not path.is_file():
        return False
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return any(name.lower().endswith(SUFFIXES) for name in archive.namelist())
    with path.open("rb") as file:
        head = to_utf8(file.read(4000))
    # NASA POWER's weather is a GeoJSON feature too, but of a point.
    return b"<kml" in head or bool(re.search(_GEOJSON, head) and b"Polygon" in head)


def land_paths(pattern: str) -> list[str]:
    """With the other files of a Shapefile. A file that is too large is refused unread."""
    found = []
    for path in find_paths([pattern]):
        beside = path.parent.iterdir() if path.suffix.lower() == ".shp" else ()
        found += [
            path,
            *(p for p in beside if p.stem == path.stem and p.suffix.lower() in _BESIDE_SHP),
        ]
    for path in found:
        refuse_above(str(path), path.stat().st_size, MOST_LAND_BYTES, "bytes")
    return sorted(map(str, set(found)))


def read_layer(sources: Sequence[Source]) -> "Layer":
    """The shapes of all these files together."""
    from ingest.land.features import Layer

    files = [member for source in sources for member in _members(source)]
    layers = [_read(file, files) for file in files if _suffix(file) not in _BESIDE_SHP]
    name = next((s.name for s in sources if _suffix(s) not in _BESIDE_SHP), sources[0].name)
    if not layers:
        raise InputError(f"{name}: holds no outline; give a KML, GeoJSON, .shp or .gpkg file")
    formats = " and ".join(dict.fromkeys(layer.format for layer in layers))
    features = [feature for layer in layers for feature in layer.features]
    return Layer(
        name, formats, features, [it for layer in layers for it in layer.warnings]
    ).checked()


def _suffix(source: Source) -> str:
    return PurePosixPath(source.name).suffix.lower()


def _members(source: Source) -> list[Source]:
    if not source.data.startswith(_ZIP):
        return [source]
    wanted = (".kml", ".geojson", ".gpkg", ".shp", *_BESIDE_SHP)
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            refuse_above(source.name, len(archive.infolist()), MOST_FILES, "files")
            own = [
                info
                for info in archive.infolist()
                if info.filename.lower().endswith(wanted)
                and not any(map(is_clutter, info.filename.split("/")))
            ]
            size = sum(info.file_size for info in own)
            refuse_above(source.name, size, MOST_LAND_BYTES, "bytes unpacked")
            return [Source(f"{source.name}/{info.filename}", archive.read(info)) for info in own]
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(f"{source.name}: cannot be unpacked ({error}); save it again") from None


def _read(file: Source, files: Sequence[Source]) -> "Layer":
    from ingest.land import geojson, gis, kml

    if file.data.startswith(_SHP):
        stem = file.name.rpartition(".")[0]
        beside = {_suffix(it): it.data for it in files if it.name.rpartition(".")[0] == stem}
        parts = {".shp": file.data} | {key: beside[key] for key in _BESIDE_SHP if key in beside}
        if ".shx" not in parts:
            raise InputError(f"{file.name}: keep its .shx, .dbf and .prj files beside it")
        return gis.read_gis(file.name, parts, PurePosixPath(stem).name)
    if file.data.startswith(_SQLITE) and file.data[68:70] == b"GP":
        return gis.read_gis(file.name, {".gpkg": file.data})
    first = to_utf8(file.data[:4000]).lstrip()[:1]
    if first == b"<":
        return kml.read_kml(file.name, file.data)
    if first == b"{":
        return geojson.read_geojson(file.name, file.data)
    fix = "it belongs under `terrain`" if is_terrain(file.data) else "export it as one of those"
    raise InputError(f"{file.name}: is no KML, KMZ, GeoJSON, Shapefile or GeoPackage; {fix}")
