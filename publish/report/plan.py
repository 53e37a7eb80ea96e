"""The plan of the parcels, as SVG, with the tables that go with it."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from markupsafe import Markup

from publish.formatting import number
from publish.formatting import plan as words
from publish.report.grid import MOST_ROWS, Grid, cut_note
from publish.report.palette import layer_colour
from publish.report.view import ReportView

WIDTH, MOST_HEIGHT, MARGIN = 800, 620, 34
# Parcels share a picture while it is at most this many times as wide as they are together.
SPARSE = 2.5
MOST_PICTURES, MOST_FITS = 6, 8


@dataclass(frozen=True)
class Picture:
    """In its own units, with y running down."""

    height: float
    # The layer, the colour and the outline of each shape.
    paths: list[tuple[str, str, Markup]]
    labels: list[tuple[str, float, float]]
    bar_length: float
    bar_text: str


def pictures(run: ReportView) -> list[Picture]:
    import shapely

    from model.siting.frame import Frame

    plan = run.own("plan")
    outlines = dict(plan.filter(layer="outline")["parcel", "wkt"].rows())
    points = [shapely.get_coordinates(shapely.from_wkt(text)) for text in outlines.values()]
    frame = Frame.around(np.concatenate(points))
    own_m = sum(np.ptp(frame.to_metres(each), axis=0).max() for each in points)
    if np.ptp(frame.to_metres(np.concatenate(points)), axis=0).max() <= SPARSE * own_m:
        return [_picture(run, plan)]
    return [_picture(run, plan.filter(parcel=name)) for name in list(outlines)[:MOST_PICTURES]]


def _picture(run: ReportView, plan: pl.DataFrame) -> Picture:
    import shapely

    from model.siting.frame import Frame

    shapes = shapely.from_wkt(plan["wkt"].to_list())
    shapes = shapely.transform(shapes, Frame.around(shapely.get_coordinates(shapes)).to_metres)
    west, south, east, north = shapely.total_bounds(shapes)
    scale = min((WIDTH - 4 * MARGIN) / (east - west), (MOST_HEIGHT - 2 * MARGIN) / (north - south))
    corner = np.array([(west + east - WIDTH / scale) / 2, north + MARGIN / 2 / scale])
    shapes = shapely.transform(shapes, lambda metres: (metres - corner) * [scale, -scale])
    paths, labels = [], []
    for row, shape in zip(plan.to_dicts(), shapes, strict=True):
        points, ring = shapely.get_coordinates(
            shapely.get_rings(shapely.get_parts(shape)), return_index=True
        )
        moves = np.where(np.diff(ring, prepend=-1), "M", " ")
        path = "".join(
            f"{m}{x:.2f} {y:.2f}" for m, (x, y) in zip(moves, points.tolist(), strict=True)
        )
        paths.append((row["layer"], _colour(run, row["layer"], row["name"]), Markup(path)))
        if row["layer"] == "outline" and run.own("plan")["parcel"].n_unique() > 1:
            largest = max(shapely.get_parts(shape), key=shapely.area)
            labels.append((row["name"], *largest.point_on_surface().coords[0]))
    # The boundary once more, over everything.
    paths += [("boundary", "none", path) for layer, _, path in paths if layer == "outline"]
    most_m = WIDTH / 5 / scale
    bar_m = max(m for step in (1, 2, 5) if (m := step * 10 ** np.floor(np.log10(most_m))) <= most_m)
    height = (north - south) * scale + 2 * MARGIN
    return Picture(max(height, 120), paths, labels, bar_m * scale, f"{bar_m:,g} m")


def _colour(run: ReportView, layer: str, name: str) -> str:
    return run.colour(name) if layer == "tables" else layer_colour(run.own("plan"), layer, name)


def legend(run: ReportView) -> list[tuple[str, str, str]]:
    rows = run.own("plan").drop("wkt").filter(pl.col("layer") != "outline").to_dicts()
    rows.sort(key=lambda row: row["layer"] != "tables")
    keys = {words.layer(it, run.layouts): _colour(run, it["layer"], it["name"]) for it in rows}
    return [("area", colour, name) for name, colour in keys.items()]


def blocks(run: ReportView) -> Grid:
    own, keys = run.own("blocks"), ("pitch_m", "tables", "modules", "chosen_mw", "drawn_mw")
    rows = [
        (
            row["parcel"],
            run.layouts.words[row["candidate"]],
            *run.labels.cells("blocks", row, *keys),
        )
        for row in own.head(MOST_ROWS).to_dicts()
    ]
    sums = run.labels.cells("blocks", {key: own[key].sum() for key in keys}, *keys[1:])
    return Grid(
        ["Parcel", "Layout", *run.labels.headings("blocks", *keys)],
        rows,
        (0, 1),
        total=("Total", "", "", *sums) if len(rows) > 1 else (),
        note=cut_note(len(rows), len(own), "the first", "blocks"),
    )


def left_out(run: ReportView) -> Grid:
    """Each outline down to what may be built on. Slopes and roads are parts of that."""
    plan = run.own("plan").drop("wkt").filter(pl.col("layer") != "tables")
    areas = plan.with_columns(name=pl.when(pl.col("layer") != "road").then("name"))
    areas = areas.group_by("parcel", "layer", "name", maintain_order=True).agg(pl.sum("area_ha"))
    rows = []
    for own in areas.partition_by("parcel"):
        lines = [
            (it["layer"], words.layer(it, run.layouts), it["area_ha"]) for it in own.to_dicts()
        ]
        taken = [(name, -ha) for layer, name, ha in lines if layer in ("exclusion", "setback")]
        rows += [
            lines[0][1:],
            *taken,
            ("Left to build on", lines[0][2] + sum(ha for _, ha in taken)),
        ]
        within = [(name, ha) for layer, name, ha in lines if layer in ("slope", "road")]
        rows += [(f"– of which {name[0].lower()}{name[1:]}", ha) for name, ha in within]
    shown = [(name, number(ha)) for name, ha in rows[:MOST_ROWS]]
    return Grid(
        ["The land", "ha"], shown, note=cut_note(len(shown), len(rows), "the first", "plan")
    )


def fits(run: ReportView) -> Grid:
    """The built candidates, and the densest of each other configuration."""
    owners = run.own("capacity").select("candidate", "configuration", "capacity_mw")
    own = (
        run.own("land_fit")
        .group_by("candidate", maintain_order=True)
        .agg(
            pl.sum("fit_mw"),
            fill_factor=pl.sum("fit_mw")
            / (pl.col("fit_mw") / pl.col("fill_factor")).fill_nan(0).sum(),
        )
    )
    own = (
        own.fill_nan(0)
        .join(owners, "candidate")
        .sort("capacity_mw", "fit_mw", "candidate", descending=True)
    )
    shown = own.filter((pl.col("capacity_mw") > 0) | pl.col("configuration").is_first_distinct())
    keys = ("fit_mw", "fill_factor")
    rows = [
        (run.layouts.words[row["candidate"]], *run.labels.cells("land_fit", row, *keys))
        for row in shown.head(MOST_FITS).to_dicts()
    ]
    note = "Fill is the modules' area, over the ground cover ratio times the land less exclusions."
    return Grid(["Each layout alone", *run.labels.headings("land_fit", *keys)], rows, note=note)
