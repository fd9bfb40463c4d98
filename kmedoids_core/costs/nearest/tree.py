"""The two nearest of many medoids in few dimensions, through a k-d tree."""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.nearest.kd import (
    KdTree,
    box_gap,
    build_tree,
    gap_limit,
    next_leaf,
    price_leaf,
    suits_tree,
)
from kmedoids_core.costs.nearest.scan import Nearest, ScanFinder, pair_work
from kmedoids_core.costs.points import PointCosts

_MOST_COLUMNS = 6
_LEAF_SIZE = 16
_MEDOID_WORK = 300  # Of building the tree.


def _query_work(columns: int) -> float:
    return 200 * 1.6**columns


class TreeFinder(ScanFinder):
    @staticmethod
    def pays(space: PointCosts, medoids: int, queries: int) -> bool:
        columns = space.coordinates.shape[1]
        if not suits_tree(space.geometry) or columns > _MOST_COLUMNS:
            return False
        return queries * (medoids * pair_work(space) - _query_work(columns)) > medoids * _MEDOID_WORK

    def __init__(self, space: PointCosts, medoids: Integers) -> None:
        super().__init__(space, medoids)
        self.tree = build_tree(self.geometry, self.medoids, _LEAF_SIZE)
        self.row_work = _query_work(self.medoids.shape[1])

    def find(self, rows: Integers, out: Nearest) -> None:
        costs = np.empty((1, self.tree.leaves.shape[2]))
        _find_two(self.tree, self.coordinates.take(rows, axis=0), costs, out)


@kernel
def _find_two(tree: KdTree, points: Floats, costs: Floats, out: Nearest) -> None:
    for i in range(len(points)):
        point, node = points[i], 1
        while node < len(tree.leaves):  # The likeliest leaf comes first, as its costs rule most others out.
            node = 2 * node + (box_gap(tree, 2 * node + 1, point) < box_gap(tree, 2 * node, point))
        home = leaf = node - len(tree.leaves)
        first, first_cost, second, second_cost, walked = 0, np.inf, 0, np.inf, -1
        while leaf >= 0:
            for j in range(price_leaf(tree, leaf, points[i : i + 1], costs)):
                cost = costs[0, j]
                if cost <= second_cost:
                    place = tree.order[tree.starts[leaf] + j]
                    if cost < first_cost or (cost == first_cost and place < first):
                        first, first_cost, second, second_cost = place, cost, first, first_cost
                    elif cost < second_cost or place < second:
                        second, second_cost = place, cost
            limit = gap_limit(tree, second_cost)
            walked = next_leaf(tree, walked, point, limit)
            leaf = walked = next_leaf(tree, walked, point, limit) if walked == home else walked
        out.first[i], out.first_cost[i] = first, first_cost
        out.second[i], out.second_cost[i] = second, second_cost
