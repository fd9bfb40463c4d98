"""Finding the pairs that cost less than their client's radius, a few milliseconds of work at a time."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.nearest.kd import KdTree, build_tree, gap_limit, next_leaf, price_leaf, suits_tree
from kmedoids_core.costs.nearest.scan import STEP_WORK, pair_work
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.source import CostSource

_BUFFER = 1 << 15  # Pairs handed over at once: they stay in the second-level cache.
_MOST_TREE_COLUMNS = 12  # With more, boxes seldom rule out enough to pay for their tests.
_FEWEST_TREE_PAIRS = 1 << 22  # With fewer in all, a scan is done before a tree's kernels are loaded.
_SCAN_ROWS = 16  # Clients that share one reading of the sites' coordinates.


class Pairs(NamedTuple):
    """The pairs of a run of clients, one client after another. The next run overwrites them."""

    part: slice  # Of the clients that were asked for.
    counts: Integers
    places: Integers  # In the finder's `sites`.
    costs: Floats


class PairFinder:
    """Tries every pair, which serves any source. `work` counts rough nanoseconds, never the clock."""

    ceiling = math.inf  # Pairs that cost this much are never found, whatever the radius.

    def __init__(self, source: CostSource, sites: Integers) -> None:
        self.source, self.sites, self.work = source, sites, 0
        self.pair_work = pair_work(source) if isinstance(source, PointCosts) else 2.0

    def pairs(self, clients: Integers, radii: Floats) -> Iterator[Pairs]:
        """`radii` has one entry for each of `clients`."""
        clients, radii = np.array(clients, np.int64), np.array(radii, np.float64)
        counts, done = np.empty(len(clients), np.int64), 0
        search, room = self._searcher()
        places, costs = np.empty(room + 1, np.int32), np.empty(room + 1)
        while done < len(clients):
            served, found, work = search(clients[done:], radii[done:], counts[done:], places, costs)
            self.work += int(work)
            yield Pairs(
                slice(done, done + served), counts[done : done + served], places[:found], costs[:found]
            )
            done += served

    def _searcher(self) -> tuple[Callable[..., tuple[int, int, float]], int]:
        """A function that serves the first few clients, and the most pairs that it finds at once."""
        width, costs_of = max(1, len(self.sites)), self.source.costs_to(self.sites)
        row_work = width * (self.pair_work + 0.7)
        step = max(_BUFFER // width, min(_SCAN_ROWS, int(5 * STEP_WORK / row_work), (1 << 21) // width), 1)

        def search(clients: Integers, radii: Floats, *out: Integers | Floats) -> tuple[int, int, float]:
            block = np.ascontiguousarray(costs_of(clients[:step]))
            return len(block), _keep_within(block, radii, *out), len(block) * row_work

        return search, step * width


class TreePairFinder(PairFinder):
    """Its `sites` are in the tree's order."""

    @staticmethod
    def suits(source: CostSource) -> bool:
        if not isinstance(source, PointCosts):
            return False
        return suits_tree(source.geometry) and source.coordinates.shape[1] <= _MOST_TREE_COLUMNS

    def __init__(
        self, source: PointCosts, sites: Integers, typical: float = 0, check: Callable[[], object] = bool
    ) -> None:
        """Long lists, of `typical` length, are found faster in large leaves."""
        size = int(np.clip(4 * math.sqrt(typical) * source.coordinates.shape[1] / 2, 16, 256))
        self.tree = build_tree(source.geometry, source.coordinates.take(sites, axis=0), size, check)
        self.coordinates = source.coordinates
        super().__init__(source, sites[self.tree.order])
        self.work = 300 * len(sites)

    def _searcher(self) -> tuple[Callable[..., tuple[int, int, float]], int]:
        row = np.empty((1, self.tree.leaves.shape[2]))
        leaf_work = 30 + 15 * self.coordinates.shape[1] + row.size * (self.pair_work + 0.7)

        def search(clients: Integers, radii: Floats, *out: Integers | Floats) -> tuple[int, int, float]:
            points = self.coordinates.take(clients[:2048], axis=0)
            served, found, leaves = _walk_tree(
                self.tree, points, radii, row, int(STEP_WORK / leaf_work), *out
            )
            return served, found, 150 * served + leaves * leaf_work

        return search, _BUFFER + len(self.sites)


def pair_finder(
    source: CostSource, sites: Integers | None = None, typical: float = 0, check: Callable[[], object] = bool
) -> PairFinder:
    """The fastest finder over `sites`, or all. `typical` is a guess at the pairs that a client will have."""
    sites = np.arange(source.n_sites) if sites is None else np.asarray(sites, np.int64)
    is_large = len(sites) > 64 and source.n * len(sites) >= _FEWEST_TREE_PAIRS
    if is_large and isinstance(source, PointCosts) and TreePairFinder.suits(source):
        return TreePairFinder(source, sites, typical, check)
    return PairFinder(source, sites)


@kernel
def _keep_within(block: Floats, radii: Floats, counts: Integers, places: Integers, costs: Floats) -> int:
    found = 0
    for i in range(len(block)):
        row, radius, before = block[i], radii[i], found
        for j in range(len(row)):
            places[np.uint64(found)], costs[np.uint64(found)] = j, row[j]
            found += row[j] < radius
        counts[i] = found - before
    return found


@kernel
def _walk_tree(
    tree: KdTree,
    points: Floats,
    radii: Floats,
    row: Floats,
    most_leaves: int,
    counts: Integers,
    places: Integers,
    costs: Floats,
) -> tuple[int, int, int]:
    served = found = leaves = 0
    while served < len(points) and found < _BUFFER and leaves <= most_leaves:
        point, radius, before = points[served], radii[served], found
        limit = gap_limit(tree, np.nextafter(radius, 0.0))
        leaf = next_leaf(tree, -1, point, limit) if radius > 0 else -1
        while leaf >= 0:
            start = tree.starts[leaf]
            for j in range(price_leaf(tree, leaf, points[served : served + 1], row)):
                places[np.uint64(found)], costs[np.uint64(found)] = start + j, row[0, j]
                found += row[0, j] < radius
            leaves += 1
            leaf = next_leaf(tree, leaf, point, limit)
        counts[served] = found - before
        served += 1
    return served, found, leaves
