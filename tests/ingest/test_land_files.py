"""Outlines and terrain, however they were saved."""

import csv
import io
import json
import zipfile
from http.server import BaseHTTPRequestHandler

import numpy as np
import pytest
import shapely
from pyproj import Geod, Transformer

from ingest import inspection
from ingest.land import files
from ingest.land.terrain import read_terrain
from ingest.sources import Source
from model.errors import InputError
from model.siting.frame import Frame
from model.study.land import Slopes
from tests.land_files import geojson, in_degrees, kml, placemark, rectangle, write_terrain
from tests.servers import serving

FIELD = rectangle(400, 250)
PLAIN = kml(placemark("Añón", FIELD))


@pytest.fixture
def seen(tmp_path):
    def inspect(content, name="land.kml"):
        (path := tmp_path / name).write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return inspection.inspect([str(path)], None, {})

    return inspect


def areas(summary):
    return {parcel["name"]: parcel["area_ha"] for parcel in summary.parcels}


def zipped(members):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def in_utm():
    to_utm = Transformer.from_crs(4326, 25831, always_xy=True).transform
    shape = shapely.transform(in_degrees(FIELD), to_utm, interleaved=False)
    return {"type": "Feature", "properties": {"NAME": "Añón"}, "geometry": shape.__geo_interface__}


SAVED = {
    "plain": PLAIN,
    "windows": b"\xef\xbb\xbf" + PLAIN.replace("\n", "\r\n").encode(),
    "utf-16": PLAIN.encode("utf-16"),
    "latin, undeclared": PLAIN.encode("cp1252"),
    "latin, declared": PLAIN.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "blank line first": "\n" + PLAIN,
    "spaces after commas": PLAIN.replace(",", ", "),
    "no heights": PLAIN.replace(",0 ", " ").replace(",0<", "<"),
    "undeclared prefix": PLAIN.replace("<Document>", '<Document xsi:schemaLocation="x"><gx:Tour/>'),
    "clockwise": kml(placemark("Añón", FIELD, slice(None, None, -1))),
    "kmz": zipped({"doc.kml": PLAIN, "__MACOSX/._doc.kml": "x", "files/icon.png": "x"}),
    "geojson": geojson({"Añón": FIELD}),
    "geojson in utm": json.dumps(
        in_utm() | {"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25831"}}}
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_one_outline_however_it_was_saved(seen, name):
    found = seen(SAVED[name], "land.kmz" if name == "kmz" else "land.txt")
    assert (found.kind, found.warnings) == ("land", [])
    assert areas(found) == {"Añón": pytest.approx(10, rel=1e-5)}


@pytest.mark.parametrize("centre", [(0, 0), (18, 69), (-70, -33), (180, -17), (-179.999, 52)])
def test_areas_are_geodesic_anywhere(seen, centre):
    shape = rectangle(3000, 2000)
    square_m, _ = Geod(ellps="WGS84").geometry_area_perimeter(in_degrees(shape, *centre))
    assert areas(seen(geojson({"a": shape}, *centre))) == {
        "a": pytest.approx(square_m / 1e4, rel=1e-6)
    }


def test_halves_cut_at_the_date_line_are_one_piece(seen):
    halves = [
        shapely.box(179.998, -17, 180, -16.998),
        shapely.box(-180, -17.001, -179.998, -16.997),
    ]
    [parcel] = seen(json.dumps(shapely.MultiPolygon(halves).__geo_interface__), "a.geojson").parcels
    assert parcel["parts"] == 1


def test_open_and_crossed_rings_are_repaired_with_a_warning(seen):
    bow = shapely.Polygon([(0, 0), (200, 100), (200, 0), (0, 100)])
    found = seen(kml(placemark("open", FIELD, slice(-1)), placemark("bow", bow)))
    assert areas(found) == pytest.approx({"open": 10, "bow": 1}, rel=1e-5)
    assert [
        "in open, an open ring" in found.warnings[0],
        "in bow, a ring crosses" in found.warnings[1],
    ] == [True] * 2


def test_a_closed_path_is_an_outline_and_other_lines_are_not(seen):
    found = seen(kml(placemark("fence", FIELD.boundary), placemark("gate", shapely.Point(0, 0))))
    assert (areas(found), found.lines_and_points) == (
        {"fence": pytest.approx(10, rel=1e-5)},
        ["gate"],
    )
    assert "closed path" in found.warnings[0]


def test_exclusions_count_once_and_only_on_the_land(seen):
    ponds = placemark("a", rectangle(100, 100)) + placemark("b", rectangle(100, 100, x=50))
    edge = placemark("Keep-out 1", rectangle(100, 100, x=-200))
    found = seen(
        kml(placemark("field", FIELD), f"<Folder><name>Exclusions</name>{ponds}</Folder>", edge)
    )
    assert areas(found) == {"field": pytest.approx(10 - 1.5 - 0.5, rel=1e-5)}


def test_a_name_that_only_mentions_exclusions_is_land(seen):
    shapes = placemark("Field A (pond excluded)", FIELD)
    found = seen(kml(f"<Folder><name>Boundary and exclusions</name>{shapes}</Folder>"))
    assert list(areas(found)) == ["Field A (pond excluded)"]


@pytest.mark.parametrize(("gap_m", "is_doubted"), [(0.01, False), (0.05, True), (3, False)])
def test_a_sliver_between_neighbours_is_closed_or_said(seen, gap_m, is_doubted):
    found = seen(kml(placemark("a", FIELD), placemark("a", rectangle(400, 250, x=400 + gap_m))))
    assert found.parcels[0]["parts"] == 1 + (gap_m > 0.01)
    assert ["snap their edges" in said for said in found.warnings] == [True] * is_doubted


REFUSED = {
    "is damaged KML": PLAIN[:-30],
    "coordinates of Añón are damaged": PLAIN.replace("39.", "39,").replace("0.", "0,"),
    "has no shapes": kml(),
    "no longitude and latitude": json.dumps(in_utm()),
    "damaged JSON at line 1": geojson({"a": FIELD})[:-9],
    "not laid out as GeoJSON": '{"type": "FeatureCollection", "features": [[1]]}',
    "is no KML, KMZ": "a,b\n1,2\n",
    "holds no outline": zipped({"photo.png": "x"}),
    "has only lines": kml(placemark("gate", shapely.Point(0, 0))),
    "encloses no land": kml(placemark("a", FIELD, slice(2))),
    "over 50 km across": geojson({"a": rectangle(60_000, 100)}),
    "20,000 ha": geojson({"a": rectangle(15_000, 15_000)}),
    "100,000 vertices": geojson({"a": FIELD.segmentize(0.0129)}),
    "out of order": geojson(
        {"a": shapely.Polygon(np.random.default_rng(0).random((5000, 2)) * 900)}
    ),
    "50,000,000 bytes unpacked": zipped({"doc.kml": " " * 50_000_001}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_files_get_one_message(seen, message):
    with pytest.raises(InputError, match=rf"land\.kml.*{message}"):
        seen(REFUSED[message])


def test_a_large_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.kml").open("wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(InputError, match="50,000,000 bytes"):
        files.land_paths(str(path))


def test_nothing_is_fetched(seen):
    asked = []

    def note(handler):
        asked.append(handler.path)
        handler.send_error(404)

    with serving(
        type("Noting", (BaseHTTPRequestHandler,), {"do_GET": note, "do_HEAD": note})
    ) as host:
        url = f"http://{host}/land"
        link = f"<NetworkLink><Link><href>{url}</href></Link></NetworkLink>"
        assert "not followed" in seen(kml(link, placemark("a", FIELD))).warnings[0]
        assert areas(seen(PLAIN.replace("\n", f'<!DOCTYPE kml SYSTEM "{url}">', 1)))
        with pytest.raises(InputError, match="entities"):
            seen(PLAIN.replace("\n", f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{url}">]>', 1))
        source = (
            f"<OGRVRTLayer name='a'><SrcDataSource>/vsicurl/{url}</SrcDataSource></OGRVRTLayer>"
        )
        for name in ("land.shp", "land.gpkg"):
            with pytest.raises(InputError, match="has no shapes"):
                seen(f"<OGRVRTDataSource>{source}</OGRVRTDataSource>", name)
        with pytest.raises(InputError, match="no GeoTIFF"):
            read_terrain(
                Source("a.tif", f"<VRTDataset>{url}</VRTDataset>".encode()), Frame(0, 40), FIELD
            )
    assert asked == []


def test_a_shapefile_is_read_with_the_files_beside_it(tmp_path):
    from pyogrio.raw import write

    path, shape = tmp_path / "plots.shp", shapely.from_geojson(json.dumps(in_utm()))
    names = [np.array(["Añón"], dtype=object)]
    write(path, shapely.to_wkb([shape]), names, ["name"], crs="EPSG:25831", geometry_type="Polygon")
    assert areas(inspection.inspect([str(path)], None, {})) == {"Añón": pytest.approx(10, rel=1e-5)}
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match=r"keep its \.prj"):
        inspection.inspect([str(path)], None, {})


def terrain(tmp_path, height_of, **options):
    write_terrain(path := tmp_path / "heights.tif", height_of, **options)
    return read_terrain(Source(str(path), path.read_bytes()), Frame(0, 40), FIELD)


@pytest.mark.parametrize("cell_m", [2, 25])
def test_slopes_are_towards_true_east_and_north(tmp_path, cell_m):
    found = terrain(tmp_path, lambda x, y: 500 + 0.03 * x - 0.04 * y, cell_m=cell_m).figures()
    rises = found["mean_rise_east"], found["mean_rise_north"], found["steepest_slope"]
    assert rises == pytest.approx((0.03, -0.04, 0.05), abs=2e-5)


def test_a_limit_closes_the_ground_that_falls_its_way(tmp_path):
    # A ridge along the middle, which falls by 12 % to the north and by 6 % to the south.
    ridge = terrain(tmp_path, lambda _, y: 500 - np.where(y > 0, 0.12 * y, -0.06 * y))
    limits = (Slopes(north=0.1), Slopes(south=0.1), Slopes(south=0.05, east=0.01), 0.1, 0.2)
    steep = [ridge.too_steep(limit) & FIELD for limit in limits]
    assert [shape.area / 1e4 for shape in steep] == pytest.approx([5, 0, 5, 5, 0], abs=0.35)
    assert steep[0].centroid.y > 0 > steep[2].centroid.y


def test_holes_in_the_terrain_are_said_and_make_no_cliff(tmp_path):
    found = terrain(tmp_path, lambda x, y: np.where(np.hypot(x, y) < 30, -32768, 100.0))
    assert found.too_steep(0.01).is_empty
    assert "has no slope" in found.warnings[0]
    with pytest.raises(InputError, match="does not cover"):
        read_terrain(Source("h", (tmp_path / "heights.tif").read_bytes()), Frame(1, 40), FIELD)


def test_the_real_outlines_in_every_format(shared):
    folder = shared / "samples" / "parcels"
    rows = csv.DictReader((folder / "reference.csv").read_text().splitlines())
    wanted = {row["name"]: float(row["area_ha"]) for row in rows}
    wanted["Site Boundary 1"], count = wanted["saucats_net"], 0
    for path in (*folder.glob("farms_de*"), *folder.glob("saucats*")):
        for name, area_ha in areas(inspection.inspect([str(path)], None, {})).items():
            assert area_ha == pytest.approx(wanted[name], rel=1e-5), path.name
            count += 1
    assert count == 5 * 5 + 3


def test_the_real_terrain(shared):
    folder = shared / "samples" / "parcels"
    found = inspection.inspect([str(folder / "farms_de.kml"), str(folder / "*.tif")], None, {})
    keys = ("mean_slope", "steepest_slope", "mean_rise_east", "mean_rise_north")
    figures = [
        [it["cells"], it["mean_height_m"], *(100 * it[k] for k in keys)] for it in found.parcels[:3]
    ]
    wanted = [
        [58, 404.76, 2.65, 8.98, -0.16, 1.11],
        [35, 407.8, 2.04, 3.32, -0.28, -1.37],
        [22, 473.68, 6.44, 12.97, -0.95, 3.06],
    ]
    assert np.array(figures) == pytest.approx(np.array(wanted), abs=0.03)
