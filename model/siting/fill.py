"""Fills land with rows of tables.

Strips one table deep are laid a pitch apart. Each edge of the land that enters a strip blocks a
stretch of it, and what lies between two stretches is wholly on the land or wholly off it. So the
work grows with the length of the edges, and no table is tested against the outline.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from model.calendar import Floats, Ints
from model.siting.rows import Rows
from model.study.land import Roads

# The first row is tried at this many places within a pitch, and the best is kept.
OFFSETS = 10
# A run is filled with the longest tables, but for an end as long as this many, which gets any mix.
MIXED_TABLES = 4
# A table may touch the edge, and fill its run to the end.
TOUCH_M = 1e-7


class Runs(NamedTuple):
    """Stretches whose whole depth is on the land, in the axes of `turned`."""

    strip: Ints
    across_m: Floats
    start_m: Floats
    end_m: Floats


class Tables(NamedTuple):
    """Each one's first corner in the axes of `turned`, and its place among the rows' sizes."""

    along_m: Floats
    across_m: Floats
    size: Ints

    def where(self, kept: Ints) -> "Tables":
        return Tables(self.along_m[kept], self.across_m[kept], self.size[kept])

    def modules(self, rows: Rows) -> Ints:
        return np.array(rows.modules)[self.size]

    def corners(self, rows: Rows) -> Floats:
        """By [table, corner, east or north], counterclockwise."""
        along = self.along_m[:, None] + np.array(rows.lengths_m)[self.size, None] * [0, 1, 1, 0]
        across = self.across_m[:, None] + rows.depth_m * np.array([0, 0, 1, 1])
        return turned(np.stack([along, across], axis=-1), -rows.across_deg)


class RoadGrid(NamedTuple):
    """Along the rows, from `origin_m`: a block of tables, then a road, and so on."""

    origin_m: float
    block_m: float
    width_m: float


def turned(points: Floats, across_deg: float) -> Floats:
    """From [east, north] to [along the rows, across them]."""
    sin, cos = np.sin(np.radians(across_deg)), np.cos(np.radians(across_deg))
    return points @ np.array([[cos, sin], [-sin, cos]])


def road_grid(edges: Floats, rows: Rows, roads: Roads | None) -> RoadGrid | None:
    if not (roads and len(edges)):
        return None
    step_m = rows.lengths_m[0] + rows.gap_m
    count = max((roads.every_m + rows.gap_m) // step_m, 1)
    first_m = float(turned(edges, rows.across_deg)[..., 0].min())
    return RoadGrid(first_m, count * step_m - rows.gap_m, max(roads.width_m, rows.gap_m))


def count_modules(edges: Floats, rows: Rows, roads: RoadGrid | None) -> int:
    """`edges` is by [edge, its two ends, east or north]."""
    return int(_by_offset(_runs(edges, rows, roads, OFFSETS), rows, OFFSETS).max())


def place(edges: Floats, rows: Rows, roads: RoadGrid | None, offsets: int = OFFSETS) -> Tables:
    runs = _runs(edges, rows, roads, offsets)
    is_best = runs.strip % offsets == _by_offset(runs, rows, offsets).argmax()
    start_m, across_m, parts = runs.start_m[is_best], runs.across_m[is_best], []
    for size, counts in enumerate(_counts(runs.end_m[is_best] - start_m, rows)):
        step_m, (run, nth) = rows.lengths_m[size] + rows.gap_m, _numbered(counts)
        parts.append((start_m[run] + nth * step_m, across_m[run], np.full(len(run), size)))
        start_m = start_m + counts * step_m
    return Tables(*map(np.concatenate, zip(*parts, strict=True)))


def _by_offset(runs: Runs, rows: Rows, offsets: int) -> Floats:
    modules = np.array(rows.modules) @ _counts(runs.end_m - runs.start_m, rows)
    return np.bincount(runs.strip % offsets, modules, offsets).astype(float)


def _counts(run_m: Floats, rows: Rows) -> Ints:
    """By [size, run]: the tables that give each run the most modules."""
    steps_m = tuple(length_m + rows.gap_m for length_m in rows.lengths_m)
    room_m, (needs_m, mixes) = run_m + rows.gap_m + TOUCH_M, _mixes(steps_m, rows.modules)
    longest = (room_m // steps_m[0] - (MIXED_TABLES - 1)).clip(0).astype(int)
    counts = mixes[needs_m.searchsorted(room_m - longest * steps_m[0], "right") - 1].T
    counts[0] += longest
    return counts


@lru_cache(64)
def _mixes(steps_m: tuple[float, ...], modules: tuple[int, ...]) -> tuple[Floats, Ints]:
    """The shortest mix of sizes for each number of modules, where no shorter one has more."""
    shortest = {0: (0.0, np.zeros(len(modules), int))}
    for total in range(MIXED_TABLES * modules[0]):
        for size, step_m in enumerate(steps_m) if total in shortest else ():
            need_m, more = shortest[total][0] + step_m, total + modules[size]
            if need_m < shortest.get(more, (np.inf,))[0] - TOUCH_M:
                shortest[more] = need_m, shortest[total][1] + (np.arange(len(modules)) == size)
    needs_m, mixes = map(np.array, zip(*(shortest[it] for it in sorted(shortest)), strict=True))
    is_useful = needs_m <= np.minimum.accumulate(needs_m[::-1])[::-1]
    return needs_m[is_useful], mixes[is_useful]


def _numbered(counts: Ints) -> tuple[Ints, Ints]:
    """For counts such as [2, 1]: each item's owner, [0, 0, 1], and its place there, [0, 1, 0]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]


def _runs(edges: Floats, rows: Rows, roads: RoadGrid | None, offsets: int) -> Runs:
    """Those of all offsets at once: strip k belongs to offset k modulo `offsets`."""
    if not len(edges):
        return Runs(np.zeros(0, int), *np.zeros((3, 0)))
    ends = turned(edges, rows.across_deg)
    origin = ends.reshape(-1, 2).min(axis=0)
    ends = np.where((ends[:, 0, 1] > ends[:, 1, 1])[:, None, None], ends[:, ::-1], ends) - origin
    # An upright table has no depth, yet must stand on the land.
    step_m, depth_m = rows.pitch_m / offsets, max(rows.depth_m, 4 * TOUCH_M)
    first = np.ceil((ends[:, 0, 1] - depth_m + TOUCH_M) / step_m).clip(0).astype(int)
    last = np.floor((ends[:, 1, 1] - TOUCH_M) / step_m).astype(int)
    edge, nth = _numbered((last - first + 1).clip(0))
    strip = first[edge] + nth
    (along_0, low), (along_1, high) = ends[edge].transpose(1, 2, 0)
    front, rise = strip * step_m, np.maximum(high - low, 1e-12)
    enters, leaves = (
        along_0 + (along_1 - along_0) * ((side - low) / rise).clip(0, 1)
        for side in (front, front + depth_m)
    )
    # Strips are laid end to end, so that one sort and one running maximum serve them all.
    shift = strip * (ends[..., 0].max() + 1)
    start, end = np.minimum(enters, leaves) + shift, np.maximum(enters, leaves) + shift
    order, middle = start.argsort(), front + depth_m / 2
    # A line along a strip's middle goes on or off the land at each edge that it crosses.
    is_on_land = ((low <= middle) & (middle < high))[order].cumsum() % 2 == 1
    free_from, free_to = np.maximum.accumulate(end[order])[:-1], start[order][1:]
    is_run = is_on_land[:-1] & (free_to - free_from >= rows.lengths_m[-1] - TOUCH_M)
    own = order[:-1][is_run]
    back_m = origin[0] - shift[own]
    runs = Runs(
        strip[own], origin[1] + front[own], free_from[is_run] + back_m, free_to[is_run] + back_m
    )
    return _between(runs, roads) if roads else runs


def _between(runs: Runs, roads: RoadGrid) -> Runs:
    period_m = roads.block_m + roads.width_m
    first, last = (
        ((at - roads.origin_m) // period_m).astype(int) for at in (runs.start_m, runs.end_m)
    )
    run, nth = _numbered(last - first + 1)
    from_m = roads.origin_m + (first[run] + nth) * period_m
    start_m = np.maximum(runs.start_m[run], from_m)
    end_m = np.minimum(runs.end_m[run], from_m + roads.block_m)
    return Runs(runs.strip[run], runs.across_m[run], start_m, np.maximum(end_m, start_m))
