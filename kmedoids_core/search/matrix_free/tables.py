"""The dense table of a region, and how large it may be."""

import copy
import math
from collections.abc import Callable

import numpy as np

from kmedoids_core._support.arrays import BLOCK, Floats, Integers
from kmedoids_core._support.memory import available_bytes
from kmedoids_core.costs.nearest.products import ProductFinder, suits_products
from kmedoids_core.costs.nearest.scan import STEP_WORK, pair_work
from kmedoids_core.costs.ordering import locality_order
from kmedoids_core.costs.points import PointCosts, as_points
from kmedoids_core.costs.table import CostTable, build_partial_table
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free.assignment import Assignment, find_nearest
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.workers import Workers, spans

_ENTRY_BYTES = 24  # The float64 costs, both float32 sides, and the engine's own arrays.
_ROW_BYTES = 160  # An assignment, a region's copy of it, and a planned change.


class Room:
    """How many entries a table may have, and how many tables there may be at once."""

    def __init__(self, problem: Problem) -> None:
        space = as_points(problem.costs)
        work = space.coordinates.shape[1] / 50 if suits_products(space) else pair_work(space)
        wanted = MATRIX_FREE.most_entries / max(1.0, work / MATRIX_FREE.cheap_pair_work) ** 0.75
        memory = min(available_bytes() // 2, problem.max_memory or math.inf)
        spare = max(memory - _ROW_BYTES * space.n, memory / 4)
        self.entries = int(max(MATRIX_FREE.shortest_side**2, min(wanted, spare / _ENTRY_BYTES)))
        self.tables = max(1, int(spare / (self.entries * _ENTRY_BYTES + _ROW_BYTES * space.n / 2)))

    def entries_within(self, seconds: float) -> int:
        return int(
            max(MATRIX_FREE.shortest_side**2, min(self.entries, seconds * MATRIX_FREE.entries_per_second))
        )


def table_side(space: PointCosts, entries: int) -> int:
    """The side of a square table, allowing for its points' and candidates' coordinates as entries."""
    columns = space.coordinates.shape[1]
    return max(MATRIX_FREE.shortest_side, math.isqrt(columns**2 + entries) - columns)


def table_height(space: PointCosts, entries: int, candidates: int) -> int:
    """How many points fit beside `candidates`."""
    columns = space.coordinates.shape[1]
    return min(
        max(MATRIX_FREE.shortest_side, (entries - candidates * columns) // (candidates + columns)),
        MATRIX_FREE.most_points,
    )


def region_table(region: Assignment, points: Floats, weights: Floats, candidates: Integers) -> CostTable:
    """The costs of `points`, given by coordinates, at `candidates`, capped by the region's fixed medoids."""
    space, workers = copy.copy(region.space), region.workers
    others = space.coordinates.take(np.concatenate([candidates, region.medoids]), axis=0)
    space.values = space.coordinates = np.vstack([points, others])
    *sides, medoids = np.split(np.arange(space.n), np.cumsum([len(points), len(candidates)]))
    sources, targets = (_neighbours_together(space, rows, medoids, workers) for rows in sides)
    fixed = medoids[~region.movable]
    caps = (
        find_nearest(space, sources, fixed, workers).first_cost
        if len(fixed)
        else np.full(len(sources), np.inf)
    )
    costs_of: Callable[[Integers], Floats]
    if suits_products(space):
        finder = ProductFinder(space, targets)
        costs_of, step = finder.estimate, finder.step
    else:
        costs_of, step = space.costs_to(targets), int(STEP_WORK / 8 / (len(targets) * pair_work(space)))
    costs = np.empty((len(sources), len(targets)))

    def fill(part: slice) -> float:
        return float(np.minimum(costs_of(sources[part]), caps[part, None], out=costs[part]).max())

    largest = max(workers.map(fill, spans(len(sources), step)))
    unit = 2.0 ** max(math.frexp(largest)[1] - 20, -1000)
    workers.check()
    return build_partial_table(
        costs, weights[sources] / weights.max(), candidates[targets - len(points)], unit
    )


def _neighbours_together(space: PointCosts, rows: Integers, medoids: Integers, workers: Workers) -> Integers:
    workers.check()
    if pair_work(space) < MATRIX_FREE.ordered_pair_work:
        return locality_order(space, rows, BLOCK)
    # Halving would take long, and in many dimensions it finds no more than the clusters.
    return rows[np.argsort(find_nearest(space, rows, medoids, workers).first, kind="stable")]
