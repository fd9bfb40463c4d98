"""The two nearest medoids by trying them all, which serves every metric."""

import math
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.points import PointCosts

STEP_WORK = 2_000_000  # Work, in rough nanoseconds, between two looks at the clock.
_TILE_ROWS = 1024
_TILE_ENTRIES = 1 << 16
_TERM_WORK = {pairwise.POWER: 20.0, pairwise.JACCARD: 0.5, pairwise.GOWER: 0.5}


class Nearest(NamedTuple):
    """For each row, places in a list of medoids. With one medoid, the second is 0 at infinite cost."""

    first: Integers
    first_cost: Floats
    second: Integers
    second_cost: Floats

    @classmethod
    def empty(cls, count: int) -> "Nearest":
        return cls(np.empty(count, np.int32), np.empty(count), np.empty(count, np.int32), np.empty(count))

    def at(self, index: slice | Integers) -> "Nearest":
        return Nearest(self.first[index], self.first_cost[index], self.second[index], self.second_cost[index])

    def put(self, index: slice | Integers, values: "Nearest") -> None:
        for array, new in zip(self, values, strict=True):
            array[index] = new


def pair_work(space: PointCosts) -> float:
    """Roughly the nanoseconds that one cost takes. It sizes blocks and counts work, never the clock."""
    formula = space.geometry.formula
    finish = 10.0 if formula in (pairwise.ARC, pairwise.POWER) else 0.8
    return finish + space.coordinates.shape[1] * _TERM_WORK.get(formula, 0.12)


def by_column(coordinates: Floats, rows: Integers) -> Floats:
    """Some rows, transposed as `Geometry.costs` takes its targets."""
    out = np.empty((coordinates.shape[1], len(rows)))
    _gather_columns(coordinates, rows, out)
    return out


class ScanFinder:
    """Finds the two nearest of `medoids`; of equals, the earlier in the list. Threads may share it."""

    def __init__(self, space: PointCosts, medoids: Integers) -> None:
        self.geometry = space.geometry
        self.coordinates = space.coordinates
        self.medoids = space.coordinates.take(medoids, axis=0)
        self.row_work = 5 + self.medoids.shape[1] + len(medoids) * pair_work(space)

    @property
    def step(self) -> int:
        """How many rows to pass to `find` at once."""
        return max(16, int(STEP_WORK / self.row_work))

    def find(self, rows: Integers, out: Nearest) -> None:
        out.first[:] = out.second[:] = 0
        out.first_cost[:] = out.second_cost[:] = math.inf
        width = max(64, min(_TILE_ROWS, _TILE_ENTRIES // self.medoids.shape[1]))
        for start in range(0, len(rows), width):
            # Rows run along the vectors, so that few medoids fill them as well as many.
            targets = by_column(self.coordinates, rows[start : start + width])
            part = out.at(slice(start, start + width))
            height = _TILE_ENTRIES // targets.shape[1]
            for offset in range(0, len(self.medoids), height):
                _keep_two(self.geometry.costs(self.medoids[offset : offset + height], targets), offset, *part)


@kernel
def _gather_columns(coordinates: Floats, rows: Integers, out: Floats) -> None:
    for start in range(0, len(rows), 8):  # A cache line of the output at a time.
        for column in range(len(out)):
            for i in range(start, min(start + 8, len(rows))):
                out[column, np.uint64(i)] = coordinates[np.uint64(rows[np.uint64(i)]), column]


@kernel
def _keep_two(
    costs: Floats, offset: int, first: Integers, first_cost: Floats, second: Integers, second_cost: Floats
) -> None:
    for j in range(len(costs)):
        row, place = costs[j], np.int32(offset + j)
        for i in range(len(row)):
            cost = row[i]
            if cost < second_cost[i]:
                best, best_cost = first[i], first_cost[i]
                wins = cost < best_cost
                second[i] = best if wins else place
                second_cost[i] = best_cost if wins else cost
                first[i] = place if wins else best
                first_cost[i] = cost if wins else best_cost


@kernel(inline=True)
def offer(out: Nearest, i: int, place: int, cost: float) -> None:
    """Let row `i` consider one more medoid. An earlier offer wins a tie."""
    if cost < out.first_cost[i]:
        out.second[i], out.second_cost[i] = out.first[i], out.first_cost[i]
        out.first[i], out.first_cost[i] = place, cost
    elif cost < out.second_cost[i]:
        out.second[i], out.second_cost[i] = place, cost
