"""The choice of a finder."""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.nearest.products import ProductFinder
from kmedoids_core.costs.nearest.scan import Nearest, ScanFinder
from kmedoids_core.costs.nearest.tree import TreeFinder
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.source import CostSource

_FINDER_TERMS = 1 << 25  # Below this many terms in all, loading a finder's kernels costs more than it saves.


def nearest_medoids(costs: CostSource, medoids: Integers) -> tuple[Integers, Floats]:
    """For each client, the first of the nearest `medoids` and the cost there."""
    labels, distances = np.empty(costs.n, np.intp), np.empty(costs.n)
    if isinstance(costs, PointCosts) and costs.coordinates.size * len(medoids) >= _FINDER_TERMS:
        _fill_by_finder(costs, medoids, labels, distances)
    else:
        for clients, block in costs.blocks(medoids):
            labels[clients] = block.argmin(axis=1)
            distances[clients] = block[np.arange(len(clients)), labels[clients]]
    return labels, distances


def _fill_by_finder(space: PointCosts, medoids: Integers, labels: Integers, distances: Floats) -> None:
    from threadpoolctl import threadpool_limits

    finder = choose_finder(space, medoids, space.n)
    # The products are small: on a busy machine BLAS's threads would mostly wait for each other.
    with threadpool_limits(1, user_api="blas"):
        for start in range(0, space.n, finder.step):
            rows = np.arange(start, min(start + finder.step, space.n))
            found = Nearest.empty(len(rows))
            finder.find(rows, found)
            labels[rows], distances[rows] = found.first, found.first_cost


def choose_finder(space: PointCosts, medoids: Integers, queries: int) -> ScanFinder:
    """The fastest way to look up `queries` rows. Every finder gives the same answer, bit for bit."""
    for kind in (TreeFinder, ProductFinder):
        if kind.pays(space, len(medoids), queries):
            return kind(space, medoids)
    return ScanFinder(space, medoids)
