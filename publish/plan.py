"""A case's plan as GeoJSON and KML."""

import io
import json
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely
from shapely import Geometry
from shapely.affinity import translate

from model.errors import InputError
from publish.formatting import plan as words
from publish.formatting.layouts import Layouts
from publish.report import palette
from publish.view import RunView

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def render_plan(run: RunView, suffix: str) -> bytes:
    if not len(run.own("plan")):
        raise InputError(
            f"case {run.case['case_id']} has no plan; give a parcel under limits.parcels a `file` "
            "with its outline, and run the study again"
        )
    if suffix == ".kmz":
        with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("doc.kml", _kml(run))
        return out.getvalue()
    return _kml(run) if suffix == ".kml" else _geojson(run)


def _shapes(run: RunView) -> Iterator[tuple[dict[str, Any], list[Geometry]]]:
    """Each row of the plan with its words and colour, and its polygons."""
    layouts, colours = Layouts(run), dict(zip(run.built_mw, palette.CANDIDATES, strict=False))
    for row in run.own("plan").to_dicts():
        parts = shapely.get_parts(shapely.from_wkt(row["wkt"]))
        about = {key: row[key] for key in ("parcel", "layer", "name")}
        about["description"] = words.layer(row, layouts)
        about["fill"] = palette.layer_colour(run.own("plan"), row["layer"], row["name"])
        if modules := row["modules_each"]:
            about["fill"] = colours.get(row["name"], about["fill"])
            about |= {
                "candidate": row["name"],
                "modules": modules,
                "kwp": modules * run.study["module"]["watts"] / 1000,
            }
        yield about, [_cut_at_date_line(part) for part in shapely.orient_polygons(parts)]


def _cut_at_date_line(polygon: Geometry) -> Geometry:
    west, _, east, _ = polygon.bounds
    if west >= -180 and east <= 180:
        return polygon
    world, whole = shapely.box(-180, -90, 180, 90), shapely.make_valid(polygon)
    parts = shapely.get_parts([translate(whole, turn) & world for turn in (-360, 0, 360)])
    return shapely.orient_polygons(shapely.MultiPolygon([it for it in parts if it.area]))


def _geojson(run: RunView) -> bytes:
    """A feature for each table, and one for each other layer."""
    features = []
    for about, shapes in _shapes(run):
        if about["layer"] != "tables":
            shapes = [shapely.multipolygons(shapely.get_parts(shapes))]
        properties = json.dumps(about)
        features += [
            f'{{"type": "Feature", "properties": {properties}, "geometry": {geometry}}}'
            for geometry in shapely.to_geojson(shapes)
        ]
    return (
        '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
    ).encode()


def _kml(run: RunView) -> bytes:
    """A folder for each parcel. A block is one placemark, as thousands would slow Google Earth."""

    def add(parent: Element, path: str, text: str | None = None, **keys: str) -> Element:
        for tag in path.split("/"):
            parent = SubElement(parent, tag, keys)
        parent.text = text and _NOT_IN_XML.sub("", text)
        return parent

    root, folders = Element("kml", xmlns="http://www.opengis.net/kml/2.2"), {}
    add(document := add(root, "Document"), "name", run.about["study"])
    for about, shapes in _shapes(run):
        if about["parcel"] not in folders:
            folders[about["parcel"]] = add(document, "Folder")
            add(folders[about["parcel"]], "name", about["parcel"])
        add(mark := add(folders[about["parcel"]], "Placemark"), "name", about.pop("description"))
        colour = about.pop("fill")
        # KML writes a colour as opacity, blue, green and red.
        colour, is_outline = colour[5:7] + colour[3:5] + colour[1:3], about["layer"] == "outline"
        line = add(style := add(mark, "Style"), "LineStyle")
        add(line, "color", "ffffffff" if is_outline else f"ff{colour}")
        add(line, "width", "2" if is_outline else "0.5")
        opacity = {"outline": "00", "tables": "ff"}.get(about["layer"], "90")
        add(style, "PolyStyle/color", opacity + colour)
        data = add(mark, "ExtendedData")
        for key, value in about.items():
            add(add(data, "Data", name="item" if key == "name" else key), "value", str(value))
        geometry = add(mark, "MultiGeometry")
        for part in shapely.get_parts(shapes):
            polygon = add(geometry, "Polygon")
            for at, ring in enumerate(shapely.get_rings(part)):
                points = " ".join(
                    f"{x:.8f},{y:.8f}" for x, y in shapely.get_coordinates(ring).tolist()
                )
                add(
                    polygon,
                    f"{'inner' if at else 'outer'}BoundaryIs/LinearRing/coordinates",
                    points,
                )
    return tostring(root, encoding="utf-8", xml_declaration=True)
