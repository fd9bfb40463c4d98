"""A k-d tree over sites. It only rules sites out: the metric's own kernel prices the rest, bit for bit."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.metrics import Geometry

# Each of these costs rises with the difference in every column.
_NORMS = (
    *(pairwise.SQUARED, pairwise.EUCLIDEAN, pairwise.FLOORED),
    *(pairwise.ARC, pairwise.ABSOLUTE, pairwise.LARGEST),
)
_MARGIN = 1 + 1e-9  # Far more than the round-off of undoing a metric's last step.


class KdTree(NamedTuple):
    """Node 1 is the root, and node t has the children 2t and 2t + 1. All leaves are equally deep."""

    formula: int
    factor: float
    order: Integers  # Leaf l holds the points order[starts[l]:starts[l + 1]].
    starts: Integers
    boxes: Floats  # [node, column, low or high]
    leaves: Floats  # [leaf, column, point], as `pairwise` takes its targets


def suits_tree(geometry: Geometry) -> bool:
    return geometry.formula in _NORMS


def build_tree(
    geometry: Geometry, points: Floats, leaf_size: int, check: Callable[[], object] = bool
) -> KdTree:
    """Halve the points across their widest column until no part has more than `leaf_size`."""
    count, columns = points.shape
    depth = (-(-count // leaf_size) - 1).bit_length()
    points, order = np.array(points, np.float64, order="C"), np.arange(count)
    boxes = np.empty((2 << depth, columns, 2))
    for level in range(depth + 1):
        check()
        _halve(points, order, boxes, level, level < depth)
    starts = np.arange((1 << depth) + 1) * count >> depth
    places = np.minimum(starts[:-1, None] + np.arange(np.diff(starts).max()), count - 1)
    leaves = np.ascontiguousarray(points.take(places, axis=0).transpose(0, 2, 1))
    return KdTree(geometry.formula, float(geometry.factor), order, starts, boxes, leaves)


@kernel
def _halve(points: Floats, order: Integers, boxes: Floats, level: int, cuts: bool) -> None:
    for part in range(1 << level):
        start, stop = part * len(order) >> level, (part + 1) * len(order) >> level
        box, widest = boxes[(1 << level) + part], 0
        for column in range(points.shape[1]):
            low, high = np.inf, -np.inf
            for i in range(start, stop):
                low, high = min(low, points[i, column]), max(high, points[i, column])
            box[column, 0], box[column, 1] = low, high
            if high - low > box[widest, 1] - box[widest, 0]:
                widest = column
        if cuts:
            _select(points, order, widest, start, stop - 1, (2 * part + 1) * len(order) >> (level + 1))


@kernel(inline=True)
def _select(points: Floats, order: Integers, column: int, first: int, last: int, rank: int) -> None:
    """Hoare's selection, with pivots from scattered places so that no order of the rows makes it slow."""
    while first < last:
        pivot = points[first + (first * 7919 + last * 104_729 + rank) % (last - first + 1), column]
        left, right = first, last
        while left <= right:
            while points[left, column] < pivot:
                left += 1
            while points[right, column] > pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                for each in range(points.shape[1]):
                    points[left, each], points[right, each] = points[right, each], points[left, each]
                left, right = left + 1, right - 1
        first, last = (left if right < rank else first), (right if rank < left else last)


@kernel(inline=True)
def gap_limit(tree: KdTree, cost: float) -> float:
    """The largest `box_gap` of a node that holds a point at `cost` or less."""
    limit = (np.floor(cost) + 1 if tree.formula == pairwise.FLOORED else cost) / tree.factor
    if tree.formula == pairwise.ARC:
        limit = 2 * math.sin(limit) if limit < 1.5 else np.inf
    if pairwise.SQUARED < tree.formula <= pairwise.ARC:
        limit *= limit
    return limit * _MARGIN + 1e-300


@kernel(inline=True)
def box_gap(tree: KdTree, node: int, point: Floats) -> float:
    """The metric's sum over the columns, from `point` to the nearest place in the node's box."""
    box, total = tree.boxes[np.uint64(node)], 0.0
    for column in range(len(point)):
        gap = max(box[column, 0] - point[column], point[column] - box[column, 1], 0.0)
        if tree.formula <= pairwise.ARC:
            total += gap * gap
        else:
            total = total + gap if tree.formula == pairwise.ABSOLUTE else max(total, gap)
    return total


@kernel(inline=True)
def next_leaf(tree: KdTree, leaf: int, point: Floats, limit: float) -> int:
    """The first leaf after `leaf` whose gap is within `limit`, or -1. A walk starts from -1 too."""
    node, enters = (1, True) if leaf < 0 else (len(tree.leaves) + leaf, False)
    while True:
        if not enters:
            while node & 1:
                node >>= 1
            if node == 0:
                return -1
            node += 1
        enters = box_gap(tree, node, point) <= limit
        if enters:
            if node >= len(tree.leaves):
                return node - len(tree.leaves)
            node *= 2


@kernel(inline=True)
def price_leaf(tree: KdTree, leaf: int, source: Floats, costs: Floats) -> int:
    """Fill costs[0] from the one row of `source`. Returns the number of points in the leaf."""
    pairwise.fill_folded(tree.formula, tree.factor, source, tree.leaves[leaf], costs)
    return tree.starts[leaf + 1] - tree.starts[leaf]
