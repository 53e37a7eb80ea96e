"""From a file of land to a plan that other programs read."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import yaml

import pvmix
from publish.plan import render_plan
from publish.view import RunView
from tests.land_files import (
    geojson,
    in_metres,
    kml,
    placemark,
    random_field,
    rectangle,
    write_terrain,
)
from tests.making import merged, write_study
from tests.pvmix.rich import ROOT

ROWS = {
    "a": {"structure": "fixed", "tilt_deg": 25, "gcr": 0.5, "area_ha_per_mw": None},
    "b": {"structure": "single_axis", "gcr": 0.35, "area_ha_per_mw": None},
}
LAND = {"configurations": ROWS, "limits": {"poi_mw": 100, "parcels": {"p": {"file": "land.kml"}}}}
CENTRES = [(11, 50), (-70, -33), (180, -17), (-179.9995, 52), (25, 69), (0, 0)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("land")
    shapes = placemark("field", rectangle(400, 250)), placemark("pond", rectangle(60, 60))
    (path / "land.kml").write_text(kml(*shapes), "utf-8")
    lines = {"line": shapely.LineString([(-900, 90), (900, 90)]), "far": shapely.Point(5000, 0)}
    (path / "grid.geojson").write_text(geojson(lines))
    write_terrain(path / "heights.tif", lambda x, y: 300 - 1e-4 * (3 * x**2 + 5 * y**2))
    return path


@pytest.fixture(scope="module")
def session(folder):
    return pvmix.Session(write_study(folder, **LAND))


def view(result):
    return RunView(type("Tables", (), {"results": lambda _, name, __: result.table(name)})(), "")


@pytest.mark.parametrize("seed", range(18))
def test_no_table_leaves_the_land_enters_an_exclusion_or_overlaps_another(session, tmp_path, seed):
    rng, centre = np.random.default_rng(seed), CENTRES[seed % len(CENTRES)]
    field = random_field(rng, radius_m := rng.uniform(120, 400))
    pond = shapely.Point(*rng.uniform(-0.5, 0.5, 2) * radius_m).buffer(radius_m / 6)
    (path := tmp_path / "land.geojson").write_text(
        geojson({"f": field, "exclusion": pond}, *centre)
    )
    parcel = {"file": str(path), "roads": {"width_m": 4, "every_m": 150} if seed % 3 == 0 else None}
    changes = {"limits.parcels.p": parcel, "configurations.a.azimuth_deg": rng.uniform(0, 360)}
    changes["configurations.a.max_mw"] = rng.uniform(0.1, 0.6) * field.area / 1e4
    if seed % 4 == 1:
        changes["configurations.b.max_mw"] = 0.1 * field.area / 1e4
    result = session.solve(changes)
    features = json.loads(render_plan(view(result), ".geojson"))["features"]
    shapes = np.array([shapely.geometry.shape(it["geometry"]) for it in features])
    assert abs(shapely.get_coordinates(shapes)[:, 0]).max() <= 180
    layers, shapes = (
        np.array([it["properties"]["layer"] for it in features]),
        in_metres(shapes, *centre),
    )
    tables = shapely.make_valid(shapes[layers == "tables"])
    allowed = field.buffer(-4.99, join_style="mitre") - pond.buffer(4.99)
    assert shapely.contains(allowed, tables).all()
    assert len(shapely.STRtree(tables).query(tables, "intersects")[0]) == len(tables)
    for road in shapes[layers == "road"]:
        assert shapely.area(shapely.intersection(shapely.make_valid(road), tables)).max() < 0.5
    [case] = result.to_dict()["cases"]
    drawn_mw = sum(it["properties"].get("kwp", 0) for it in features) / 1000
    assert (len(case["capacity_mw"]), case["drawn_mw"]) == (2, pytest.approx(drawn_mw))
    assert -1e-3 <= case["total_mw"] - drawn_mw <= max(0.02 * case["total_mw"], 84 * 665e-6)


def test_rows_face_their_azimuth_and_a_small_plant_is_one_compact_block(session):
    result = session.evaluate({"a": 1.0}, {"configurations.a.azimuth_deg": 150})
    tables = in_metres(shapely.from_wkt(result.table("plan").filter(layer="tables")["wkt"][0]))
    corners = np.array(tables.geoms[0].exterior.coords)
    east, north = max(np.diff(corners, axis=0), key=np.linalg.norm)
    assert np.degrees(np.arctan2(east, north)) % 180 == pytest.approx(60, abs=0.05)
    assert tables.convex_hull.length**2 / tables.convex_hull.area < 17
    # 53 tables of 28 modules, each of which earns 2 years × 365 days × 4 hours × 50.
    [case] = result.to_dict()["cases"]
    assert case["drawn_mw"] == pytest.approx(mw := 53 * 28 * 665e-6)
    assert case["drawn_npv"] == pytest.approx(mw * 46_000)


def test_each_key_changes_what_fits(session, folder):
    def fit_mw(changes):
        return session.solve(standing | changes).table("land_fit")["fit_mw"].to_list()

    line = {"file": str(folder / "grid.geojson"), "feature": "line", "buffer_m": 10}
    standing = {"limits.parcels.p.terrain": str(folder / "heights.tif")}
    fewer = {
        "limits.parcels.p.feature": "pond",
        "limits.parcels.p.setback_m": 20,
        "limits.parcels.p.exclusions.pond": {"feature": "pond"},
        "limits.parcels.p.exclusions.line": line,
        "limits.parcels.p.roads": {"width_m": 8, "every_m": 50},
        "module.watts": 600,
        "module.length_m": 2.6,
        "module.width_m": 1.5,
        "tables.fixed.modules": 200,
        "tables.fixed.module_gap_m": 0.2,
        "tables.fixed.drive_m": 3,
        "tables.fixed.gap_m": 3,
        "tables.fixed.max_slope": 0.1,
        **{f"tables.fixed.max_slope.{side}": 0.08 for side in ("north", "south", "east", "west")},
    }
    plain = fit_mw({})
    assert [key for key, value in fewer.items() if fit_mw({key: value})[0] >= plain[0]] == []
    for change in ({"tables.fixed.modules_up": 4}, {"tables.fixed.orientation": "landscape"}):
        fixed, tracker = fit_mw(change)
        assert (fixed != plain[0], tracker) == (True, plain[1])


def test_the_report_says_what_was_left_free_and_why(session, folder, tmp_path):
    line = {"file": str(folder / "grid.geojson"), "feature": "line", "buffer_m": 10}
    exclusions = {"<b>pond</b>": {"feature": "pond"}, "power line": line}
    result = session.solve({"limits.parcels.p.exclusions": exclusions})
    areas = dict(result.table("plan")["name", "area_ha"].rows())
    assert [areas[key] for key in ("p", *exclusions)] == pytest.approx([10, 0.36, 0.8], rel=1e-4)
    page = result.report(tmp_path / "report.html").read_text("utf-8")
    for words in (
        "Excluded: &lt;b&gt;pond",
        "drawing is not optimised",
        ">N</text>",
        ">50 m</text>",
    ):
        assert words in page
    assert "<b>pond" not in page
    names = ElementTree.fromstring(render_plan(view(result), ".kml")).iterfind(".//{*}name")
    assert "Excluded: <b>pond</b>" in [name.text for name in names]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"feature": "feild"}, "parcels.p: .*has no feature feild; did you mean field"),
        ({"file": "absent.kml"}, "parcels.p: .*no such file"),
        ({"area_ha": 5}, "either area_ha or a file"),
        (
            {"exclusions": {"x": {"file": "grid.geojson"}}},
            "has lines or points; give it a buffer_m",
        ),
        ({"terrain": "land.kml"}, "is no GeoTIFF"),
        ({"file": "heights.tif"}, "belongs under `terrain`"),
    ],
)
def test_a_fault_in_a_parcel_is_named_by_check(folder, monkeypatch, changes, message):
    monkeypatch.chdir(folder)
    study = yaml.safe_load(write_study(folder, **LAND).read_text())
    with pytest.raises(pvmix.InputError, match=message):
        pvmix.check(merged(study, {"limits": {"parcels": {"p": changes}}}))


def test_doubts_are_said(session, folder):
    far = {"file": str(folder / "grid.geojson"), "feature": "far", "buffer_m": 9}
    changes = {
        "site.latitude": 41,
        "limits.parcels.p.exclusions.mast": far,
        "site.land_overhead": 0.1,
    }
    changes |= {
        "limits.parcels.p.terrain": str(folder / "heights.tif"),
        "tables.fixed.max_slope": 0.1,
    }
    said = " ".join(session.solve(changes).warnings)
    for words in (
        "pond lies within field",
        "111 km from",
        "single_axis has no max_slope",
        "mast lies outside",
        "land_overhead changes no",
    ):
        assert words in said
    with pytest.raises(pvmix.InputError, match=r"p and q share 0\.36 ha"):
        session.solve({"limits.parcels.q": {"file": str(folder / "land.kml"), "feature": "pond"}})


def test_init_takes_the_site_from_an_outline(cli, tmp_path):
    (tmp_path / "my land.geojson").write_text(geojson({"Nº 1: a": rectangle(400, 250)}, -70, -33))
    [parcel] = cli("inspect", "my land.geojson", "--json").document["parcels"]
    assert (parcel["name"], parcel["area_ha"]) == ("Nº 1: a", pytest.approx(10))
    cli("init", "in/s.yaml", "--land", "my land.geojson", "--feature", "Nº 1: a", "--poi-mw", 8)
    study = yaml.safe_load((tmp_path / "in/s.yaml").read_text("utf-8"))
    assert (study["site"]["latitude"], study["site"]["longitude"]) == (-33, -70)
    assert cli("check", "in/s.yaml", "--json").document["warnings"] == []
    assert "--land" in cli("init", "--poi-mw", 8, code=2).stderr


def test_shape_changes_the_structure_and_gdal_reads_any_cases_plan(cli, tmp_path):
    from pyogrio.raw import read

    field, strip = cli("run", ROOT / "configs/parcels.yaml", "--json").document["cases"]
    assert field["land_ha"] == pytest.approx(strip["land_ha"], rel=1e-3)
    assert (list(field["capacity_mw"]), list(strip["capacity_mw"])) == (["tracker"], ["south-30"])
    page = (ROOT / "docs/land.md").read_text("utf-8")
    for case in (field, strip):
        assert f"{case['total_mw']:.2f} MWp" in page
        assert f"{case['npv'] / 1e6:.2f} M EUR" in page
    names = ("p.kml", "p.kmz", "p.geojson")
    cli("report", "--case", 1, *(f"--plan={name}" for name in names))
    tables = round(strip["total_mw"] / 665e-6 / 28)
    for name in names:
        shapes = shapely.from_wkb(read(tmp_path / name)[2])
        # The outline and the setback are one polygon each.
        assert len(shapely.get_parts(shapes)) == tables + 2
        assert shapely.is_valid(shapes).all()
