"""KML. Nothing that a file points to is fetched."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from ingest.land.features import KIND_KEYS, Feature, Layer
from ingest.text import to_utf8
from model.calendar import Floats
from model.errors import InputError


def read_kml(name: str, data: bytes) -> Layer:
    root = _parsed(name, _decoded(data))
    layer = Layer(name, "KML", [])
    if root.find(".//NetworkLink") is not None:
        layer.warnings.append(
            f"{name}: its network links are not followed; in Google Earth, save what they show "
            "as a file of its own"
        )
    for placemark, folders in _placemarks(root):
        fields = {
            str(it.get("name")).lower(): "".join(it.itertext()).strip()
            for tag in ("SimpleData", "Data")
            for it in placemark.iter(tag)
        }
        title = placemark.findtext("name") or fields.get("name", "")
        feature = Feature(title, (*folders, *(fields[key] for key in KIND_KEYS if key in fields)))
        try:
            _add_shapes(feature, placemark)
        except ValueError:
            raise InputError(
                f"{name}: the coordinates of {title or 'a placemark'} are damaged; each point is "
                "`longitude,latitude` with decimal points, and a space comes between two"
            ) from None
        layer.features.append(feature)
    return layer


def _decoded(data: bytes) -> str:
    """An editor may have saved it in another encoding than it declares."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    with suppress(UnicodeDecodeError):
        if b"\0" not in data[:200]:
            return data.decode("utf-8-sig")
    with suppress(LookupError, UnicodeError):
        if declared and not codecs.lookup(declared[1].decode()).name.startswith("utf"):
            return data.decode(declared[1].decode())
    return to_utf8(data).decode()


def _parsed(name: str, text: str) -> Element:
    """Without namespaces, since Google Earth writes prefixes that it does not declare."""

    def refuse(*_: object) -> None:
        raise InputError(f"{name}: declares XML entities, which KML does not need; remove them")

    tree, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text, parser.EntityDeclHandler = True, refuse
    parser.StartElementHandler = lambda tag, keys: tree.start(tag.rpartition(":")[2], keys)
    parser.EndElementHandler = lambda tag: tree.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = tree.data
    try:
        parser.Parse(text.strip("\ufeff\x1a\0 \t\r\n"), True)
    except expat.ExpatError as error:
        raise InputError(f"{name}: is damaged KML ({error}); save it again") from None
    return tree.close()


def _placemarks(root: Element) -> Iterator[tuple[Element, tuple[str, ...]]]:
    waiting: list[tuple[Element, tuple[str, ...]]] = [(root, ())]
    while waiting:
        element, folders = waiting.pop()
        if element.tag == "Placemark":
            yield element, folders
            continue
        if element.tag == "Folder":
            # An outer folder is often a project's title, which may mention its exclusions.
            folders = ((element.findtext("name") or "").strip(),)
        waiting += [(child, folders) for child in reversed(element)]


def _add_shapes(feature: Feature, placemark: Element) -> None:
    for polygon in placemark.iter("Polygon"):
        holes = [_points(it) for it in polygon.iterfind("innerBoundaryIs//coordinates")]
        outer = polygon.iterfind("outerBoundaryIs//coordinates")
        feature.areas += [[_points(ring), *holes] for ring in outer]
        polygon.clear()
    feature.areas += [[_points(it)] for it in placemark.iterfind(".//LinearRing/coordinates")]
    for tag in ("LineString", "Point"):
        feature.lines += map(_points, placemark.iterfind(f".//{tag}/coordinates"))


def _points(coordinates: Element) -> Floats:
    text = ",".join(part.strip() for part in (coordinates.text or "").split(","))
    points = [point.rstrip(",").split(",") for point in text.split()]
    if any(len(point) not in (2, 3) for point in points):
        raise ValueError
    return np.array([point[:2] for point in points], dtype=float).reshape(-1, 2)
