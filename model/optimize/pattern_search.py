"""A direct search, for values that are not concave. It finds a good point, and proves nothing."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations

import numpy as np

from model.calendar import Floats
from model.errors import InfeasibleError

# Far enough past an edge to clear any tolerance on it, and too near to cost anything.
JUST_ABOVE = 1 + 1e-6
# Steps are shares of a coordinate's range.
COARSE_STEP, LEAST_STEP = 1 / 8, 1e-10
# Those of a polish are shares of the coordinate's own value.
FIRST_POLISH, LAST_POLISH = 0.1, 2e-3
# Fewer evaluations than this say too little about the whole box to be worth spending.
LEAST_SURVEY = 100


def pattern_search(
    value: Callable[[Floats], float],
    lower: Floats,
    upper: Floats,
    *,
    sizes: int,
    edges: Sequence[float],
    evaluations: int,
    starts: Sequence[Floats] = (),
) -> Floats:
    """The best point seen in the box, in at most `evaluations` calls.

    `value` is -inf where a limit is broken. The first `sizes` coordinates add up to a total, and
    `edges` are the totals at which the value jumps or a limit lies. `starts` are tried first.
    """
    search = _Search(value, lower, upper, sizes, edges, evaluations)
    search.at(search.lower)
    if [start for start in starts if search.at(start) > -np.inf]:
        search.polish(min(evaluations, max(evaluations // 3, LEAST_SURVEY)))
        if search.left < LEAST_SURVEY:
            return search.best()
    if len(search.free) > 1 or np.any(search.free >= sizes):
        points = [search.lower, *starts, *search.survey(search.left // 4)]
        search.refine(points, COARSE_STEP, search.left * 2 // 3)
    # Small teeth show only in a fine scan, which is affordable along one mix.
    best, count = search.best(), max(2, search.left // (2 if len(search.free) == 1 else 4))
    low, high = search.lower[:sizes], search.upper[:sizes]
    peaks = search.scan([low, best[:sizes], high], best[sizes:], count)
    search.refine([best, *peaks], 1 / count, search.left)
    if search.at(search.best()) == -np.inf:
        raise InfeasibleError("no size that was tried meets every limit; relax one")
    return search.best()


class _Search:
    def __init__(
        self,
        value: Callable[[Floats], float],
        lower: Floats,
        upper: Floats,
        sizes: int,
        edges: Sequence[float],
        evaluations: int,
    ) -> None:
        self.value, self.sizes, self.left = value, sizes, evaluations
        self.lower, self.upper = np.array(lower, float), np.array(upper, float)
        self.span = self.upper - self.lower
        self.free = np.flatnonzero(self.span)
        self.edges = [total for edge in edges for total in (edge, edge * JUST_ABOVE)]
        self.seen: dict[bytes, float] = {}

    def at(self, point: Floats) -> float:
        """Once the evaluations are spent no new point is better, so every loop runs out."""
        key = point.tobytes()
        if key not in self.seen and self.left > 0:
            self.left -= 1
            found = self.value(point.copy())
            self.seen[key] = -np.inf if np.isnan(found) else found
        return self.seen.get(key, -np.inf)

    def best(self) -> Floats:
        return np.frombuffer(max(self.seen, key=self.seen.__getitem__)).copy()

    def survey(self, evaluations: int) -> list[Floats]:
        """The peaks along each sensible mix of candidates, and a scatter over the box."""
        n = self.sizes
        low, high = self.lower[:n], self.upper[:n]
        shares = (0.0, 0.1, 0.5, 1.0) if self.span[n:].any() else (0.0,)
        count = max(3, evaluations // (len(shares) + n + 2))
        found = []
        for share in shares:
            found += self.scan([low, high], self.lower[n:] + share * self.span[n:], count)
        rest = self.best()[n:]
        merit = {}
        for part in self.free[self.free < n]:
            alone = np.where(np.arange(n) == part, high, low)
            found += self.scan([low, alone], rest, count)
            # Every candidate is judged at the same size, so that a large roof does not win by area.
            alone[part] = low[part] + self.span[self.free[self.free < n]].min() / 2
            merit[part] = self.at(np.append(alone, rest))
        corners = [low]
        for part in sorted(merit, key=lambda part: -merit[part]):
            corners.append(np.where(np.arange(n) == part, high, corners[-1]))
        found += self.scan(corners, rest, 2 * count)
        # With nothing feasible yet, there is nothing better to spend on.
        scatter = count if found else self.left // 2
        even = np.random.default_rng(0).random((scatter, len(self.span)))
        return found + list(self.lower + self.span * even)

    def scan(self, corners: list[Floats], rest: Floats, count: int) -> list[Floats]:
        """The feasible peaks on a path through `corners`, along which the total rises."""
        totals = np.array([corner.sum() for corner in corners])
        edges = [edge for edge in self.edges if totals[0] <= edge <= totals[-1]]
        along = np.unique([*np.linspace(totals[0], totals[-1], count), *totals, *edges])
        parts = [np.interp(along, totals, column) for column in np.transpose(corners)]
        points = np.column_stack([*parts, np.tile(rest, (len(along), 1))])
        points = points.clip(self.lower, self.upper)
        for k in np.searchsorted(along, edges):
            self._land(points[k], along[k])
        values = np.array([-np.inf, *map(self.at, points), -np.inf])
        return list(points[(values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])])

    def polish(self, evaluations: int) -> None:
        """From the best point, move each way in turn to the top of a parabola through three."""
        stop, parts = self.left - evaluations, self.free[self.free < self.sizes].tolist()
        ways: list[tuple[int, int | None]] = [(axis, None) for axis in self.free.tolist()]
        shares = dict.fromkeys([*ways, *combinations(parts, 2)], FIRST_POLISH)
        while shares and self.left > max(stop, 0):
            for (axis, giver), share in list(shares.items()):
                point = self.best()
                reach = point[axis] - self.lower[axis] or FIRST_POLISH * self.span[axis]
                stride = share * max(reach, point[axis]) / self.span[axis]
                self._to_the_top(point, axis, giver, stride)
                moved = abs(self.best()[axis] - point[axis]) / self.span[axis] / stride
                shares[axis, giver] = share * min(max(moved, 0.2), 2)
                if shares[axis, giver] < LAST_POLISH:
                    del shares[axis, giver]

    def _to_the_top(self, point: Floats, axis: int, giver: int | None, stride: float) -> None:
        def shifted(by: float) -> Floats:
            """The point with more of `axis`, or less. With a `giver`, their total stays."""
            if giver is None or by > 0:
                return max(self._moved(point, axis, by, giver), key=self.at)
            # Less of the axis is more of the giver, whose moves are shares of its own span.
            to_giver = -by * self.span[axis] / self.span[giver]
            return max(self._moved(point, giver, to_giver, axis), key=self.at)

        points = [shifted(-stride), point, shifted(stride)]
        places, values = [each[axis] for each in points], [self.at(each) for each in points]
        if np.isfinite(values).all() and places[0] < places[1] < places[2]:
            bend, slope, _ = np.polyfit(
                (np.array(places) - point[axis]) / self.span[axis], values, 2
            )
            top = -slope / (2 * bend) if bend < 0 else np.sign(slope) * np.inf
            shifted(float(np.clip(top, -3 * stride, 3 * stride)))

    def refine(self, points: list[Floats], step: float, evaluations: int) -> None:
        """A pattern search from the best of `points`, dropping the worst as the step halves."""
        stop = self.left - evaluations
        # A poll costs up to this, and a start lasts for several of them.
        poll = 2 * len(self.free) + self.sizes * (self.sizes - 1) // 2
        keep = max(1, evaluations // (12 * max(poll, 1) * max(len(self.free), 1)))
        while step > LEAST_STEP and self.left > stop:
            distinct = {point.tobytes(): point for point in points if self.at(point) > -np.inf}
            points = sorted(distinct.values(), key=self.at, reverse=True)[:keep]
            points = [self._ascend(point, step, stop) for point in points]
            step, keep = step / 2, max(min(keep, 3), keep * 3 // 4)

    def _ascend(self, point: Floats, step: float, stop: int) -> Floats:
        """Take each move that gains, with a doubling stride, until none does."""
        parts = self.free[self.free < self.sizes]
        moves: list[tuple[int, int, int | None]]
        moves = [(axis, sign, None) for axis in self.free.tolist() for sign in (1, -1)]
        moves += [(axis, 1, giver) for axis, giver in permutations(parts, 2)]
        before = None
        while point is not before:
            before = point
            for axis, sign, giver in moves:
                stride = sign * step
                while self.left > stop:
                    tried = max(point, *self._moved(point, axis, stride, giver), key=self.at)
                    if tried is point:
                        break
                    point, stride = tried, 2 * stride
        return point

    def _moved(
        self, point: Floats, axis: int, stride: float, giver: int | None
    ) -> Iterator[Floats]:
        """A stride along `axis` and each edge on its way, or the same taken from `giver`."""
        total, moved = point[: self.sizes].sum(), point.copy()
        moved[axis] += stride * self.span[axis]
        if giver is not None:
            moved[axis] = min(moved[axis], point[axis] + (point[giver] - self.lower[giver]))
        moved = moved.clip(self.lower, self.upper)
        if giver is not None and moved[axis] != point[axis]:
            moved[giver] = max(point[giver] - (moved[axis] - point[axis]), self.lower[giver])
            self._land(moved, total)
        yield moved
        least, most = sorted((total, moved[: self.sizes].sum()))
        for edge in self.edges:
            if giver is None and least < edge < most:
                landed = point.copy()
                landed[axis] += edge - total
                self._land(landed, edge)
                yield landed.clip(self.lower, self.upper)

    def _land(self, point: Floats, total: float) -> None:
        """Remove the rounding that would put the sum on the wrong side of `total`."""
        parts = point[: self.sizes]
        low, high = self.lower[: self.sizes], self.upper[: self.sizes]
        k = np.minimum(parts - low, high - parts).argmax()
        parts[k] = np.clip(parts[k] + (total - parts.sum()), low[k], high[k])
        if parts.sum() > total:
            k = (parts - low).argmax()
            parts[k] = max(parts[k] - 2 * (parts.sum() - total), low[k])
