"""Every metric from its definition.

Like the rest of the arithmetic here, it shares no code with the search, so that a fault there cannot vouch
for itself, and it is short enough for a second party to read.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

Array = np.ndarray

FORMAT_1_METRICS = (
    *("euclidean", "sqeuclidean", "manhattan", "chebyshev", "euclidean-floor", "cosine", "correlation"),
    *("hamming", "jaccard", "haversine", "gower", "precomputed"),
)
_ON_PRESENCE = ("dice", "rogerstanimoto", "russellrao", "sokalsneath", "yule")
_FROM_SCIPY = ("braycurtis", "canberra", "jensenshannon", *_ON_PRESENCE)
NAMED_METRICS = (*FORMAT_1_METRICS, "costs", "seuclidean", "mahalanobis", *_FROM_SCIPY)
_EARTH_DIAMETER_KM = 2 * 6371.0088


class Metric:
    """Distances between the rows of one table, which holds the clients and then any separate sites."""

    def __init__(self, values: Array, name: str, categorical: Sequence[int] = ()) -> None:
        self.name, self.categorical, self.unit = name, set(categorical), 1.0
        if name in ("cosine", "correlation"):
            values = values - values.mean(axis=1, keepdims=True) if name == "correlation" else values
            values = values / np.abs(values).max(axis=1, keepdims=True)
            values = values / np.linalg.norm(values, axis=1, keepdims=True)
        elif name == "gower":
            self.ranges = np.fmax.reduce(values) - np.fmin.reduce(values)
        elif name in ("seuclidean", "mahalanobis"):
            values = (values - values.mean(axis=0)) / np.ptp(values, axis=0)
            values = values / values.std(axis=0, ddof=1)
            if name == "mahalanobis":  # The left singular vectors have the identity for their covariance.
                values = np.linalg.svd(values, full_matrices=False)[0] * math.sqrt(len(values) - 1)
            self.name = "euclidean"
        if self.name in ("euclidean", "euclidean-floor"):
            # Dividing by a power of two is exact, and keeps the squares within float64's range.
            self.unit = 2.0 ** math.frexp(np.ptp(values, axis=0).max())[1]
        self.columns = np.ascontiguousarray(values.T)

    def is_whole(self) -> bool:
        """Whether every distance is sure to be a whole number."""
        keeps_whole = self.name in ("manhattan", "chebyshev", "sqeuclidean")
        return self.name == "euclidean-floor" or (keeps_whole and not (self.columns % 1).any())

    def as_norm(self) -> tuple[Array, float, Callable[[Array], Array]] | None:
        """Points and a Minkowski power, and how far apart the points are at most below a given distance."""
        name, points = self.name, self.columns.T
        if name == "haversine":  # The chord is shorter than the arc.
            north, east = np.radians(self.columns)
            points = np.column_stack(
                [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
            )
            return points, 2, lambda distance: 2 * distance / _EARTH_DIAMETER_KM + 1e-14
        if name in ("sqeuclidean", "cosine", "correlation"):
            return points, 2, lambda distance: np.sqrt(distance if name == "sqeuclidean" else 2 * distance)
        if name in ("euclidean", "euclidean-floor"):
            return points / self.unit, 2, lambda distance: (distance + (name != "euclidean")) / self.unit
        if name in ("manhattan", "chebyshev") or name.startswith("minkowski:"):
            return points, 1 if name == "manhattan" else math.inf, np.asarray
        return None

    def between(self, rows: Array, others: Array) -> Array:
        """Entry [i, j] is the distance of rows[i] from others[j]."""
        name = self.name
        if name in _FROM_SCIPY:
            from scipy.spatial.distance import cdist

            a, b = (self.columns[:, each].T for each in (rows, others))
            distances = cdist(*((a != 0, b != 0) if name in _ON_PRESENCE else (a, b)), name)
            return np.nan_to_num(distances, nan=0.0, posinf=np.inf)  # 0 / 0, of two equal rows.
        pairs = ((column[rows, None], column[others]) for column in self.columns)
        total, counted = np.zeros((2, len(rows), len(others)))
        if name == "haversine":
            (north, to_north), (east, to_east) = ((np.radians(a), np.radians(b)) for a, b in pairs)
            total = np.sin((east - to_east) / 2) ** 2 * np.cos(north) * np.cos(to_north)
            total += np.sin((north - to_north) / 2) ** 2
            return _EARTH_DIAMETER_KM * np.arcsin(np.sqrt(np.clip(total, 0, 1)))
        if name == "gower":
            for number, (a, b) in enumerate(pairs):
                present = ~np.isnan(a - b)
                gap = a != b if number in self.categorical else np.abs(a - b) / (self.ranges[number] or 1)
                total += np.where(present, gap, 0.0)
                counted += present
            return np.where(counted > 0, total / np.maximum(counted, 1), 1.0)
        if name == "jaccard":
            for a, b in pairs:
                total += (a != 0) != (b != 0)
                counted += (a != 0) | (b != 0)
            return total / np.maximum(counted, 1)
        if name == "hamming":
            return sum((a != b for a, b in pairs), total) / len(self.columns)
        if name == "manhattan":
            return sum((np.abs(a - b) for a, b in pairs), total)
        if name == "chebyshev" or name.startswith("minkowski:"):
            for a, b in pairs:
                np.maximum(total, np.abs(a - b), out=total)
            if name == "chebyshev":
                return total
            power, largest = float(name.partition(":")[2]), np.where(total > 0, total, 1.0)
            shares = (np.abs(column[rows, None] - column[others]) / largest for column in self.columns)
            return total * sum(share**power for share in shares) ** (1 / power)
        for a, b in pairs:
            total += (a / self.unit - b / self.unit) ** 2
        if name in ("cosine", "correlation"):
            return total / 2  # For unit vectors this is 1 minus their dot product.
        if name == "sqeuclidean":
            return total
        return self.unit * np.sqrt(total) if name == "euclidean" else np.floor(self.unit * np.sqrt(total))
