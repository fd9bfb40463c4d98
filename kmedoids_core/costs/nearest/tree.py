"""The two nearest of many medoids in few dimensions, through a k-d tree."""

import math
import sys

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.nearest.scan import Nearest, ScanFinder, by_column, pair_work
from kmedoids_core.costs.points import PointCosts

# Each of these costs rises with a Minkowski distance between the coordinates.
_NORMS = {
    pairwise.SQUARED: 2.0,
    pairwise.EUCLIDEAN: 2.0,
    pairwise.FLOORED: 2.0,
    pairwise.ARC: 2.0,
    pairwise.ABSOLUTE: 1.0,
    pairwise.LARGEST: math.inf,
}
_MOST_COLUMNS = 6
_IMPORT_WORK = 300_000_000
_MEDOID_WORK = 300  # Of building the tree.
_CLEAR_LEAD = 1 + 1e-9  # Far more than the tree's sums and ours can differ by.


def _query_work(columns: int) -> float:
    return 350 * 1.6**columns


class TreeFinder(ScanFinder):
    """The tree names three medoids. Rows whose second and third are all but tied are scanned instead."""

    @staticmethod
    def pays(space: PointCosts, medoids: int, queries: int) -> bool:
        columns = space.coordinates.shape[1]
        if space.geometry.formula not in _NORMS or columns > _MOST_COLUMNS or medoids < 3:
            return False
        saved = queries * (medoids * pair_work(space) - _query_work(columns))
        return saved > medoids * _MEDOID_WORK + (0 if "scipy.spatial" in sys.modules else _IMPORT_WORK)

    def __init__(self, space: PointCosts, medoids: Integers) -> None:
        from scipy.spatial import KDTree

        super().__init__(space, medoids)
        self.tree = KDTree(self.medoids)
        self.row_work = _query_work(self.medoids.shape[1])

    def find(self, rows: Integers, out: Nearest) -> None:
        points = self.coordinates.take(rows, axis=0)
        named = self.tree.query(points, k=3, p=_NORMS[self.geometry.formula])[1].T
        # These costs depend on differences alone, so the metric's own kernel can price each pair.
        origin, columns = np.zeros((1, points.shape[1])), np.ascontiguousarray(points.T)
        a, b, c = (
            self.geometry.costs(origin, columns - by_column(self.medoids, np.ascontiguousarray(places)))[0]
            for places in named
        )
        turned = (b < a) | ((b == a) & (named[1] < named[0]))
        out.first[:], out.second[:] = np.where(turned, named[1::-1], named[:2])
        out.first_cost[:], out.second_cost[:] = np.minimum(a, b), np.maximum(a, b)
        # A floored cost needs a lead of two: rounding alone can make one.
        lead = 1.0 if self.geometry.formula == pairwise.FLOORED else 0.0
        doubtful = np.flatnonzero(c <= out.second_cost * _CLEAR_LEAD + lead)
        if len(doubtful):
            settled = Nearest.empty(len(doubtful))
            super().find(rows[doubtful], settled)
            out.put(doubtful, settled)
