"""The nearest medoid of every row, exactly, without a distance matrix."""

from typing import TYPE_CHECKING

import numpy as np

from kmedoids_core.arrays import Floats, Integers

if TYPE_CHECKING:
    from kmedoids_core.distances.space import Space

_BLOCK_ENTRIES = 1 << 17


def nearest_medoids(space: "Space", medoids: Integers) -> tuple[Integers, Floats]:
    """For each row, the first of the nearest `medoids` and the cost there."""
    labels, distances = np.empty(space.n, np.intp), np.empty(space.n)
    costs_of = space.costs_to(medoids)
    step = max(1, _BLOCK_ENTRIES // len(medoids))
    for start in range(0, space.n, step):
        rows = np.arange(start, min(start + step, space.n))
        costs = costs_of(rows)
        labels[rows] = costs.argmin(axis=1)
        distances[rows] = costs[np.arange(len(rows)), labels[rows]]
    distances[medoids] = 0.0
    return labels, distances
