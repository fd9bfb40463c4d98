"""Fewer points and fewer candidates that stand for a region too large for a table."""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.search.matrix_free.assignment import Assignment
from kmedoids_core.search.matrix_free.cells import Cells, merge_into_cells
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.sampling import thin

_WITHOUT_MEANS = (pairwise.UNEQUAL, pairwise.JACCARD, pairwise.GOWER)


def summarise_points(
    region: Assignment, candidates: Integers, count: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The coordinates and weights of at most `count` points, whose cost approximates the region's."""
    if _has_cells(region.space) and np.count_nonzero(region.weights) > count:
        cells = _cells(region, np.arange(len(region.rows)), count, rng)
        return cells.centres, cells.masses
    points, weights = thin(region.weights, region.nearest.first_cost, count, rng)
    rows = region.rows[points]
    if 4 * len(candidates) < len(region.rows):
        # A candidate serves itself for nothing, but not the others that it would stand for.
        weights = np.where(np.isin(rows, candidates), region.weights[points], weights)
    return region.space.coordinates.take(rows, axis=0), weights


def choose_candidates(region: Assignment, points: Integers, count: int, rng: np.random.Generator) -> Integers:
    """The rows of at most `count` of `points`, spread over them."""
    if len(points) <= count:
        return region.rows[points]
    if not region.weights[points].any():
        return region.rows[rng.choice(points, count, replace=False)]
    if _has_cells(region.space):
        return region.rows[_cells(region, points, count, rng).members]
    # In many dimensions a few central rows are near all the others, and a low cost gives them away.
    costs = region.nearest.first_cost[points]
    typical = region.cluster_costs() / np.maximum(region.cluster_sums(region.weights), 1e-300)
    relative = np.where(costs > 0, costs / np.maximum(typical[region.nearest.first[points]], 1e-300), np.inf)
    central = np.argpartition(relative, count // 4)[: count // 4]
    drawn = thin(region.weights[points], costs, count - len(central), rng)[0]
    return region.rows[points[np.union1d(central, drawn)]]


def _has_cells(space: PointCosts) -> bool:
    return (
        space.coordinates.shape[1] <= MATRIX_FREE.most_cell_columns
        and space.geometry.formula not in _WITHOUT_MEANS
    )


def _cells(region: Assignment, points: Integers, count: int, rng: np.random.Generator) -> Cells:
    """Cells of some of the region's points. Their `members` are points of the region."""
    region.workers.check()
    most = min(MATRIX_FREE.points_per_cell * count, MATRIX_FREE.most_merged)
    kept, weights = thin(region.weights[points], region.nearest.first_cost[points], most, rng)
    region.workers.check()
    coordinates = region.space.coordinates.take(region.rows[points[kept]], axis=0)
    # A count that varies gives other cells each time, so that no error of theirs lasts.
    cells = merge_into_cells(coordinates, weights, int(count * rng.uniform(0.8, 1.0)) + 1, region.workers)
    return cells._replace(members=points[kept[cells.members]])
