"""Costs from a few candidates to many rows, in blocks."""

from collections.abc import Iterator

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.nearest.products import suits_products
from kmedoids_core.costs.nearest.scan import STEP_WORK, by_column, pair_work
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.search.matrix_free.workers import Workers, spans

BLOCK_ENTRIES = 1 << 16


def cost_blocks(
    space: PointCosts, candidates: Integers, rows: Integers, workers: Workers
) -> Iterator[tuple[slice, Floats]]:
    """Parts of `rows`, each with its costs[candidate, row], right up to the order of their sums."""
    geometry, sources = space.geometry, space.coordinates.take(candidates, axis=0)
    pairs, has_long_rows = min(BLOCK_ENTRIES, int(STEP_WORK / pair_work(space))), suits_products(space)
    workers.count(len(rows) * (20 + len(sources) * (1 + pair_work(space))) + 100_000)
    for part in spans(len(rows), max(16, min(pairs // len(sources), BLOCK_ENTRIES // sources.shape[1]))):
        workers.check()
        if has_long_rows:  # They fill the vectors as they lie, and transposing would be most of the work.
            costs = np.empty((len(sources), len(rows[part])))
            for source, gaps in zip(sources, costs, strict=True):
                square_gaps(space.coordinates, rows[part], source, gaps)
            yield (
                part,
                geometry.factor * (np.sqrt(costs) if geometry.formula == pairwise.EUCLIDEAN else costs),
            )
        else:
            yield part, geometry.costs(sources, by_column(space.coordinates, rows[part]))


def total_costs(
    space: PointCosts, candidates: Integers, rows: Integers, weights: Floats, workers: Workers
) -> Floats:
    """What each candidate would cost as the only medoid of `rows`."""
    totals = np.zeros(len(candidates))
    for part, costs in cost_blocks(space, candidates, rows, workers):
        totals += costs @ weights[part]
    return totals


@kernel(fastmath=True)
def square_gaps(coordinates: Floats, rows: Integers, centre: Floats, gaps: Floats) -> None:
    for i in range(len(rows)):
        point, total = coordinates[rows[i]], 0.0
        for column in range(len(centre)):
            total += (point[column] - centre[column]) ** 2
        gaps[i] = total
