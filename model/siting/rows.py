"""A candidate's rows as seen from above."""

from math import cos, radians, sqrt
from typing import NamedTuple

from model.resource.candidates import Candidate
from model.study import Study
from model.study.land import Table, table_of

PEDESTALS = ("vertical_axis", "dual_axis")


class Rows(NamedTuple):
    """All that placing them depends on. Candidates with equal rows share that work."""

    structure: str
    # The compass bearing in which one row follows another.
    across_deg: float
    depth_m: float
    pitch_m: float
    gap_m: float
    # For each size of table, the longest first.
    lengths_m: tuple[float, ...]
    modules: tuple[int, ...]
    gcr: float


def rows_of(study: Study, candidates: tuple[Candidate, ...]) -> list[Rows]:
    structures = {candidate.layout.structure for candidate in candidates}
    tables = {name: table_of(study.tables, name) for name in structures}
    return [_rows(study, each, tables[each.layout.structure]) for each in candidates]


def rows_on_the_ground(study: Study, candidates: tuple[Candidate, ...]) -> dict[int, Rows]:
    """By position, for those of the field's candidates that are placed on outlines."""
    if not study.limits.outlines:
        return {}
    own = {j: it for j, it in enumerate(candidates) if not study.is_on_a_roof(it.configuration)}
    return dict(zip(own, rows_of(study, tuple(own.values())), strict=True))


def _rows(study: Study, candidate: Candidate, table: Table) -> Rows:
    layout, module = candidate.layout, study.module
    up_m, along_m = module.length_m, module.width_m
    if table.orientation == "landscape":
        up_m, along_m = along_m, up_m
    up, sides = table.modules_up or 1, 1 + (layout.structure == "east_west")
    counts, between_m = tuple(sorted(set(table.modules or ()), reverse=True)), table.module_gap_m
    slant_m = sides * (up * (up_m + between_m) - between_m)
    lengths_m = tuple(
        count / up / sides * (along_m + between_m) - between_m + (table.drive_m or 0.0)
        for count in counts
    )
    # Without a ground cover ratio, the hectares that the study gives its rows imply one.
    rows_m2_per_mw = 1e4 * candidate.area_ha_per_mw / (1 + study.site.land_overhead)
    gcr = layout.gcr or module.m2_per_mw / rows_m2_per_mw
    if layout.structure in PEDESTALS:
        # They stand on a square grid, and each is drawn as a square of its modules' area.
        side_m = sqrt(slant_m * lengths_m[0])
        pitch_m = side_m / sqrt(gcr)
        return Rows(
            layout.structure, 0.0, side_m, pitch_m, pitch_m - side_m, (side_m,), counts[:1], gcr
        )
    is_tracker = layout.structure == "single_axis"
    return Rows(
        layout.structure,
        (layout.azimuth_deg - 90 * is_tracker) % 180,
        slant_m if is_tracker else slant_m * cos(radians(layout.tilt_deg)),
        slant_m / gcr,
        table.gap_m or 0.0,
        lengths_m,
        counts,
        gcr,
    )
