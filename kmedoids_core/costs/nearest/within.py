"""The pairs within a radius through a k-d tree, and the choice among the finders of pairs."""

import math
from collections.abc import Callable

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.nearest.kd import KdTree, build_tree, gap_limit, next_leaf, price_leaf, suits_tree
from kmedoids_core.costs.nearest.listed import ListedPairFinder, listed_pairs
from kmedoids_core.costs.nearest.pairs import BUFFER, PairFinder, Step, Visit, take_row, work_per_pair
from kmedoids_core.costs.nearest.placement import Placement, placement_of
from kmedoids_core.costs.nearest.product_gains import ProductPairFinder
from kmedoids_core.costs.nearest.scan import STEP_WORK
from kmedoids_core.costs.source import CostSource

_MOST_TREE_COLUMNS = 12  # With more, boxes seldom rule out enough to pay for their tests.
_TREE_PAIRS = 1 << 22  # With fewer in all, a scan is done before a tree's kernels are loaded.


class TreePairFinder(PairFinder):
    """Its `sites` are in the tree's order."""

    @staticmethod
    def suits(placement: Placement) -> bool:
        return suits_tree(placement.space.geometry) and placement.columns <= _MOST_TREE_COLUMNS

    def __init__(
        self, source: CostSource, sites: Integers, typical: float = 0, check: Callable[[], object] = bool
    ) -> None:
        """Long lists, of `typical` length, are found faster in large leaves."""
        placement = placement_of(source)
        assert placement
        self.coordinates = placement.space.coordinates
        points = self.coordinates.take(sites + placement.first_site, axis=0)
        size = int(np.clip(2 * math.sqrt(typical) * placement.columns, 16, 256))
        self.tree = build_tree(placement.space.geometry, points, size, check)
        super().__init__(source, sites[self.tree.order])
        self.work = 300 * len(sites)

    def _stepper(self) -> tuple[Step, int]:
        row = np.empty((1, self.tree.leaves.shape[2]))
        leaf_work = 30 + 15 * self.coordinates.shape[1] + row.size * work_per_pair(self.source)

        def step(visit: Visit) -> tuple[int, int, float]:
            points = self.coordinates.take(visit.clients[:2048], axis=0)
            served, found, leaves = _walk_tree(self.tree, points, row, int(STEP_WORK / leaf_work), visit)
            return served, found, 150 * served + leaves * leaf_work

        return step, BUFFER + len(self.sites)


def pair_finder(
    costs: CostSource, sites: Integers | None = None, typical: float = 0, check: Callable[[], object] = bool
) -> PairFinder:
    """The fastest finder over `sites`, or all. `typical` is a guess at the pairs that a client will have."""
    sites, placement = (
        np.arange(costs.n_sites) if sites is None else np.asarray(sites, np.int64),
        placement_of(costs),
    )
    if (
        placement
        and TreePairFinder.suits(placement)
        and len(sites) > 64
        and costs.n * len(sites) >= _TREE_PAIRS
    ):
        return TreePairFinder(costs, sites, typical, check)
    if placement and ProductPairFinder.pays(placement, costs.n * len(sites)):
        return ProductPairFinder(costs, sites)
    return (ListedPairFinder if listed_pairs(costs) else PairFinder)(costs, sites)


def pass_work(costs: CostSource, k: int, sites: int) -> float:
    """Roughly the work of finding every client's pairs, with that many sites, within a k-th of the space."""
    if listed := listed_pairs(costs):
        return 100 * costs.n + 3 * listed
    tried, placement = float(sites), placement_of(costs)
    if placement and TreePairFinder.suits(placement):  # A ball fills ever less of the boxes that it touches.
        tried = min(tried, (sites / k + 30) * 1.45**placement.columns)
    return costs.n * (400 + tried * (work_per_pair(costs) + 0.5))


def pricing_work(costs: CostSource, k: int) -> float:
    """Roughly the work of every site's gain."""
    placement, pairs = placement_of(costs), costs.n * costs.n_sites
    if placement and ProductPairFinder.pays(placement, pairs):
        return pairs * ProductPairFinder.gain_work(placement)
    return pass_work(costs, k, costs.n_sites)


@kernel
def _walk_tree(
    tree: KdTree, points: Floats, row: Floats, most_leaves: int, visit: Visit
) -> tuple[int, int, int]:
    client = found = leaves = np.int64(0)
    while client < len(points) and found < BUFFER and leaves <= most_leaves:
        point, radius, before = points[client], visit.radii[client], found
        limit = gap_limit(tree, np.nextafter(radius, 0.0))
        leaf = next_leaf(tree, -1, point, limit) if radius > 0 else -1
        while leaf >= 0:
            count = price_leaf(tree, leaf, points[client : client + 1], row)
            found = take_row(visit, client, row[0][:count], tree.starts[leaf], found)
            leaves += 1
            leaf = next_leaf(tree, leaf, point, limit)
        visit.counts[client] = found - before
        client += 1
    return client, found, leaves  # type: ignore[return-value]
