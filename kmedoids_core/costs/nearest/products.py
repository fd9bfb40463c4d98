"""The two nearest medoids in many dimensions: matrix products rule most out, exact sums decide."""

import math

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.nearest.scan import Nearest, ScanFinder, offer
from kmedoids_core.costs.points import PointCosts

_FEWEST_COLUMNS = 32
_FEWEST_MEDOIDS = 10
_FEWEST_QUERIES = 32
FLOAT32_ROUNDING = 2.0**-24


def suits_products(space: PointCosts) -> bool:
    squares = space.geometry.formula in (pairwise.SQUARED, pairwise.EUCLIDEAN)
    return squares and space.coordinates.shape[1] >= _FEWEST_COLUMNS


class ProductFinder(ScanFinder):
    @staticmethod
    def pays(space: PointCosts, medoids: int, queries: int) -> bool:
        return suits_products(space) and medoids >= _FEWEST_MEDOIDS and queries >= _FEWEST_QUERIES

    def __init__(self, space: PointCosts, medoids: Integers) -> None:
        super().__init__(space, medoids)
        # Centred and scaled, float32 loses nothing to an offset and stays in range.
        self.centre = self.medoids.mean(axis=0)
        extent = max(
            (self.medoids.max(axis=0) - self.centre).max(), (self.centre - self.medoids.min(axis=0)).max()
        )
        self.scale = 1 / max(float(extent), 1e-140)
        self.narrow, squares = self.narrowed(medoids)
        self.squares = squares.astype(np.float32)
        self.longest = math.sqrt(max(squares.max(), 1.0))
        columns = self.medoids.shape[1]
        self.row_work = 3 * columns + len(medoids) * (1.5 + columns / 50)

    def find(self, rows: Integers, out: Nearest) -> None:
        products, squares = self._products(rows)
        # Twice the worst error of one estimate, whatever the order of BLAS's sum.
        slack = 2 * (len(self.centre) + 8) * FLOAT32_ROUNDING * (np.sqrt(squares) + self.longest) ** 2
        slack[squares > 1e60] = math.inf  # The products may have overflowed.
        root, factor = self.geometry.formula == pairwise.EUCLIDEAN, float(self.geometry.factor)
        _decide(products, self.squares, slack, self.coordinates, rows, self.medoids, root, factor, out)

    def estimate(self, rows: Integers) -> Floats:
        """The costs from `rows` to every medoid, as accurate as float32 is across their spread."""
        products, squares = self._products(rows)
        with np.errstate(all="ignore"):
            costs = np.fmax(squares[:, None] + (self.squares - 2 * products), 0.0)
        if self.geometry.formula == pairwise.EUCLIDEAN:
            return np.sqrt(costs) * (self.geometry.factor / self.scale)
        return costs * (self.geometry.factor / self.scale / self.scale)

    def _products(self, rows: Integers) -> tuple[Floats, Floats]:
        narrow, squares = self.narrowed(rows)
        with np.errstate(all="ignore"):
            return narrow @ self.narrow.T, squares

    def narrowed(self, rows: Integers) -> tuple[Floats, Floats]:
        narrow, squares = np.empty((len(rows), len(self.centre)), np.float32), np.empty(len(rows))
        _narrow(self.coordinates, rows, self.centre, self.scale, narrow, squares)
        return narrow, squares


@kernel(fastmath=True)
def _narrow(
    coordinates: Floats, rows: Integers, centre: Floats, scale: float, out: Floats, squares: Floats
) -> None:
    for i in range(len(rows)):
        source, target, total = coordinates[rows[i]], out[i], 0.0
        for column in range(len(source)):
            value = (source[column] - centre[column]) * scale
            target[column] = value
            total += value * value
        squares[i] = total


@kernel
def _decide(
    products: Floats,
    squares: Floats,
    slack: Floats,
    coordinates: Floats,
    rows: Integers,
    medoids: Floats,
    root: bool,
    factor: float,
    out: Nearest,
) -> None:
    """Price exactly every medoid whose estimate is within `slack` of the second best."""
    for i in range(len(rows)):
        estimates, point = products[i], coordinates[rows[i]]
        for j in range(len(estimates)):
            estimates[j] = squares[j] - (estimates[j] + estimates[j])
        best = runner_up = np.float32(np.inf)
        for j in range(len(estimates)):
            if estimates[j] < runner_up:
                best, runner_up = min(best, estimates[j]), max(best, estimates[j])
        limit = runner_up + slack[i]
        out.first[i] = out.second[i] = 0
        out.first_cost[i] = out.second_cost[i] = np.inf
        for j in range(len(estimates)):
            if not estimates[j] > limit:
                medoid, total = medoids[j], 0.0
                for column in range(len(point)):  # In the order of `pairwise.fill_folded`, so equal to it.
                    difference = point[column] - medoid[column]
                    total += difference * difference
                offer(out, i, j, factor * (math.sqrt(total) if root else total))
