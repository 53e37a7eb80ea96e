"""Divides a parcel into a block for each layout, and draws their tables.

A block is cut from what is left, starting at a side or a corner. Of those cuts it takes the most
compact that leaves room for the later blocks. This is a search, with no proof.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations, product
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from model.calendar import Floats
from model.siting.fill import OFFSETS, Tables, count_modules, place, turned
from model.siting.ground import Ground, edges_of, polygons
from model.siting.rows import Rows

# They include those at which the parcel was filled, so a layout alone gets no fewer tables.
FINE_OFFSETS = 4 * OFFSETS
# The best offset for a whole parcel need not be the best for a block, and these find others.
OFFSET_COUNTS = (FINE_OFFSETS, 1, 3, 7)
# A cut counts as leaving room if the later blocks need at most this share of what they can have.
ROOMY = 0.95
# Other orders and offsets are tried while more than this share of the modules is missing.
CLOSE_ENOUGH, MOST_ORDERS = 0.01, 6
# The least space between tables of two blocks.
CLEARANCE_M = 1.0


class Wanted(NamedTuple):
    rows: Rows
    modules: float


class Block(NamedTuple):
    rows: Rows
    tables: Tables

    @property
    def modules(self) -> int:
        return int(self.tables.modules(self.rows).sum())

    @property
    def centres(self) -> Floats:
        return self.tables.corners(self.rows).mean(axis=1)

    def extent(self, aisle_m: float) -> Geometry:
        """Each row from its first table to its last, with this aisle before and behind it."""
        (along, across, size), rows = self.tables, self.rows
        fronts, row = np.unique(across, return_inverse=True)
        starts, ends = np.full(len(fronts), np.inf), np.full(len(fronts), -np.inf)
        np.minimum.at(starts, row, along)
        np.maximum.at(ends, row, along + np.array(rows.lengths_m)[size])
        # No other block may come between its own rows.
        aisle_m = max(aisle_m, 0.51 * (rows.pitch_m - rows.depth_m))
        end_m = max(min(rows.gap_m, aisle_m), CLEARANCE_M)
        boxes = shapely.box(
            starts - end_m, fronts - aisle_m, ends + end_m, fronts + rows.depth_m + aisle_m
        )
        return _on_the_map(boxes, rows)


def _on_the_map(boxes: Floats, rows: Rows) -> Geometry:
    return polygons(
        shapely.transform(shapely.union_all(boxes), lambda at: turned(at, -rows.across_deg))
    )


def draw(ground: Ground, wanted: Sequence[Wanted]) -> list[Block]:
    """In the order of `wanted`. One block may have a table too many, but their sum does not."""
    shares = [each.modules / max(ground.modules(each.rows), 1) for each in wanted]
    orders = list(islice(permutations(np.argsort(shares).tolist()), MOST_ORDERS))
    total, table = sum(it.modules for it in wanted), min(it.rows.modules[-1] for it in wanted)
    best: dict[int, Block] = {}
    most = -1
    for offsets, order in product(OFFSET_COUNTS[: 1 if len(wanted) == 1 else None], orders):
        blocks = _in_turn(ground, [wanted[at] for at in order], offsets)
        if (modules := sum(block.modules for block in blocks)) > most:
            best, most = dict(zip(order, blocks, strict=True)), modules
        if total - most <= max(CLOSE_ENOUGH * total, table) or sum(shares) > 1 + CLOSE_ENOUGH:
            break
    return [best[at] for at in range(len(wanted))]


def roads_of(ground: Ground, block: Block, others: Sequence[Block]) -> Geometry:
    """Those that cross the block."""
    if not (grid := ground.road_grid(block.rows)) or not block.modules:
        return shapely.Polygon()
    along, across, _ = block.tables
    starts = np.arange(grid.origin_m + grid.block_m, along.max(), grid.block_m + grid.width_m)
    boxes = shapely.box(
        starts, across.min(), starts + grid.width_m, across.max() + block.rows.depth_m
    )
    roads = _on_the_map(boxes, block.rows)
    own = block.extent(block.rows.pitch_m / 2) & ground.usable(block.rows.structure)
    theirs = [shapely.polygons(it.tables.corners(it.rows)) for it in others]
    return polygons(
        polygons(roads & polygons(own)) - shapely.union_all(np.concatenate([[], *theirs]))
    )


def _in_turn(ground: Ground, wanted: list[Wanted], offsets: int) -> list[Block]:
    # The aisle between two blocks is the narrowest that any of them has.
    aisle_m = max(min(each.rows.pitch_m - each.rows.depth_m for each in wanted), CLEARANCE_M)
    free = {each.rows.structure: ground.usable(each.rows.structure) for each in wanted}
    blocks: list[Block] = []
    for at, (rows, modules) in enumerate(wanted):
        edges, later = edges_of(free[rows.structure]), wanted[at + 1 :]
        whole = Block(
            rows, place(edges, rows, ground.road_grid(rows), offsets if later else FINE_OFFSETS)
        )
        # It may round up with what the earlier blocks fell short by.
        short = sum(it.modules for it in wanted[:at]) - sum(block.modules for block in blocks)
        modules += min(short, rows.modules[0] - 1)
        cuts = sorted(_cuts(whole, modules, later), key=_spread)
        loads = []
        for cut in cuts if later else ():
            taken = cut.extent(aisle_m)
            loads.append(sum(_load(ground, free[it.rows.structure] - taken, it) for it in later))
            if loads[-1] <= ROOMY:
                break
        blocks.append(cuts[int(np.argmin(loads or [0]))])
        if later:
            taken = blocks[-1].extent(aisle_m)
            free = {structure: polygons(shape - taken) for structure, shape in free.items()}
    return blocks


def _load(ground: Ground, free: Geometry, wanted: Wanted) -> float:
    room = count_modules(edges_of(free), wanted.rows, ground.road_grid(wanted.rows))
    return wanted.modules / max(room, 1)


def _spread(block: Block) -> float:
    return float(block.centres.var(axis=0).sum()) if block.modules else 0.0


def _cuts(whole: Block, modules: float, later: list[Wanted]) -> Iterator[Block]:
    """Ways to keep only this many modules."""
    # Half a module makes up for the rounding of MW.
    counts, most = whole.tables.modules(whole.rows), modules + 0.5
    if counts.sum() <= most:
        yield whole
        return
    for distance in _distances(whole, later):
        order = distance.argsort(kind="stable")
        yield Block(whole.rows, whole.tables.where(order[counts[order].cumsum() <= most]))


def _distances(whole: Block, later: list[Wanted]) -> Iterator[Floats]:
    """Each table's distance from a side, or in a square from a point."""
    centres, own_deg = whole.centres, whole.rows.across_deg
    bearings = {own_deg + 22.5 * step for step in range(16)}
    bearings |= {each.rows.across_deg + 90 * step for each in later for step in range(4)}
    for bearing_deg in sorted({round(bearing % 360, 6) for bearing in bearings}):
        along, across = turned(centres, bearing_deg).T
        # A row that is cut short is filled from one end.
        yield across + 1e-6 * along
    points = turned(centres, own_deg)
    low, high = points.min(axis=0), points.max(axis=0)
    for corner in np.ndindex(3, 3):
        apart = abs(points - low - (high - low) * corner / 2)
        yield apart.max(axis=1) + 1e-6 * apart.min(axis=1)
