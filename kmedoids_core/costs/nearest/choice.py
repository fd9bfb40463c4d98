"""The choice of a finder of nearest medoids."""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.nearest.listed import ListedFinder, listed_pairs
from kmedoids_core.costs.nearest.placement import placement_of
from kmedoids_core.costs.nearest.products import ProductFinder
from kmedoids_core.costs.nearest.scan import Nearest, ScanFinder
from kmedoids_core.costs.nearest.tree import TreeFinder
from kmedoids_core.costs.source import CostSource

# Below this many terms in all, loading a finder's kernels costs more than it saves.
_FINDER_TERMS = 1 << 25


def has_finders(costs: CostSource) -> bool:
    """Whether near pairs can be found without a table of them all."""
    return bool(placement_of(costs) or listed_pairs(costs))


def nearest_medoids(costs: CostSource, medoids: Integers) -> tuple[Integers, Floats]:
    """For each client, the first of the nearest `medoids` and the cost there."""
    labels, distances, placement = np.empty(costs.n, np.intp), np.empty(costs.n), placement_of(costs)
    terms = costs.n * len(medoids) * (placement.columns if placement else 1)
    if terms >= _FINDER_TERMS and has_finders(costs):
        _fill_by_finder(costs, medoids, labels, distances)
    else:
        for clients, block in costs.blocks(medoids):
            labels[clients] = block.argmin(axis=1)
            distances[clients] = block[np.arange(len(clients)), labels[clients]]
    return labels, distances


def _fill_by_finder(costs: CostSource, medoids: Integers, labels: Integers, distances: Floats) -> None:
    from threadpoolctl import threadpool_limits

    finder = choose_finder(costs, medoids, costs.n)
    # The products are small: on a busy machine BLAS's threads would mostly wait for each other.
    with threadpool_limits(1, user_api="blas"):
        for start in range(0, costs.n, finder.step):
            rows = np.arange(start, min(start + finder.step, costs.n))
            found = Nearest.empty(len(rows))
            finder.find(rows, found)
            labels[rows], distances[rows] = found.first, found.first_cost


def choose_finder(costs: CostSource, medoids: Integers, queries: int) -> ScanFinder | ListedFinder:
    """The fastest way to look up `queries` clients. Every finder gives the same answer, bit for bit."""
    placement = placement_of(costs)
    if placement is None:
        return ListedFinder(costs, medoids)
    kinds = (
        kind for kind in (TreeFinder, ProductFinder) if kind.pays(placement.space, len(medoids), queries)
    )
    return next(kinds, ScanFinder)(placement.space, medoids + placement.first_site)
