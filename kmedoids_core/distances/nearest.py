"""The nearest medoids of rows, exactly, without a distance matrix."""

from typing import TYPE_CHECKING

import numpy as np

from kmedoids_core.arrays import Floats, Integers
from kmedoids_core.distances.nearest_products import ProductFinder
from kmedoids_core.distances.nearest_scan import Nearest, ScanFinder
from kmedoids_core.distances.nearest_tree import TreeFinder

if TYPE_CHECKING:
    from kmedoids_core.distances.space import Space

_BLOCK_ENTRIES = 1 << 17
_FINDER_TERMS = 1 << 25  # Below this many terms in all, loading a finder's kernels costs more than it saves.


def nearest_medoids(space: "Space", medoids: Integers) -> tuple[Integers, Floats]:
    """For each row, the first of the nearest `medoids` and the cost there."""
    labels, distances = np.empty(space.n, np.intp), np.empty(space.n)
    if space.geometry is not None and space.coordinates.size * len(medoids) >= _FINDER_TERMS:
        _fill_by_finder(space, medoids, labels, distances)
    else:
        costs_of = space.costs_to(medoids)
        step = max(1, _BLOCK_ENTRIES // len(medoids))
        for start in range(0, space.n, step):
            rows = np.arange(start, min(start + step, space.n))
            costs = costs_of(rows)
            labels[rows] = costs.argmin(axis=1)
            distances[rows] = costs[np.arange(len(rows)), labels[rows]]
    distances[medoids] = 0.0
    return labels, distances


def _fill_by_finder(space: "Space", medoids: Integers, labels: Integers, distances: Floats) -> None:
    from threadpoolctl import threadpool_limits

    finder = choose_finder(space, medoids, space.n)
    # The products are small: on a busy machine BLAS's threads would mostly wait for each other.
    with threadpool_limits(1, user_api="blas"):
        for start in range(0, space.n, finder.step):
            rows = np.arange(start, min(start + finder.step, space.n))
            found = Nearest.empty(len(rows))
            finder.find(rows, found)
            labels[rows], distances[rows] = found.first, found.first_cost


def choose_finder(space: "Space", medoids: Integers, queries: int) -> ScanFinder:
    """The fastest way to look up `queries` rows. Every finder gives the same answer, bit for bit."""
    for kind in (TreeFinder, ProductFinder):
        if kind.pays(space, len(medoids), queries):
            return kind(space, medoids)
    return ScanFinder(space, medoids)
