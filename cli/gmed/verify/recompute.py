"""The objective and the lower bound from their definitions, for `gmed verify`.

This module imports numpy alone. It shares no code with the search, so that a fault there cannot vouch for
itself, and it is short enough for a second party to read.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

Array = np.ndarray

NAMED_METRICS = (
    *("euclidean", "sqeuclidean", "manhattan", "chebyshev", "euclidean-floor", "cosine", "correlation"),
    *("hamming", "jaccard", "haversine", "gower", "precomputed"),
)
_EARTH_DIAMETER_KM = 2 * 6371.0088
_BLOCK_ENTRIES = 1 << 16


class Bound(NamedTuple):
    formula: float  # As evaluated in float64.
    proven: float  # Less its possible round-off, then rounded up if all costs are whole numbers.


class Costs:
    """The weighted cost of serving each row from another."""

    def __init__(self, values: Array, metric: str, weights: Array | None, categorical: Sequence[int]) -> None:
        self.n, self.metric, self.categorical = len(values), metric, set(categorical)
        self.weights = np.ones(self.n) if weights is None else weights
        self.unit = 1.0
        if metric in ("cosine", "correlation"):
            values = values - values.mean(axis=1, keepdims=True) if metric == "correlation" else values
            values = values / np.abs(values).max(axis=1, keepdims=True)
            values = values / np.linalg.norm(values, axis=1, keepdims=True)
        elif metric == "gower":
            self.ranges = np.fmax.reduce(values) - np.fmin.reduce(values)
        elif metric in ("euclidean", "euclidean-floor"):
            # Dividing by a power of two is exact, and keeps the squares within float64's range.
            self.unit = 2.0 ** math.frexp(np.ptp(values, axis=0).max())[1]
        self.columns = values.T if metric == "precomputed" else np.ascontiguousarray(values.T)

    def objective(self, medoids: Array) -> float:
        return math.fsum(
            self._weighted(rows, medoids).min(axis=1).sum() for rows in self._blocks(len(medoids))
        )

    def bound(self, multipliers: Array, k: int, fixed: Array) -> Bound:
        """The sum of the multipliers, plus the k smallest rho, those of the fixed medoids among them."""
        everyone, rho = np.arange(self.n), np.zeros(self.n)
        drift = 0.0  # No objective is further than this from a whole number.
        for rows in self._blocks(self.n):
            costs = self._weighted(rows, everyone)
            rho += np.minimum(0.0, costs - multipliers[rows, None]).sum(axis=0)
            if drift < 1:
                drift += np.abs(costs - np.rint(costs)).max(axis=1).sum()
        chosen = rho[fixed].sum() + np.sort(np.delete(rho, fixed))[: k - len(fixed)].sum()
        formula = float(multipliers.sum() + chosen)
        # Huge multipliers that cancel must not turn round-off into a proof.
        round_off = (self.n + 1000) * np.finfo(float).eps * (np.abs(multipliers).sum() - chosen)
        proven = formula - round_off
        if drift < 1:
            proven = max(proven, np.ceil(proven - drift) - drift)
        return Bound(formula, float(proven))

    def _blocks(self, width: int) -> list[Array]:
        return np.array_split(np.arange(self.n), min(self.n, 1 + self.n * width // _BLOCK_ENTRIES))

    def _weighted(self, rows: Array, medoids: Array) -> Array:
        return self.weights[rows, None] * self.between(rows, medoids)

    def between(self, rows: Array, medoids: Array) -> Array:
        """Entry [i, j] is the unweighted cost of serving rows[i] from medoids[j]."""
        metric = self.metric
        if metric == "precomputed":
            return np.where(rows[:, None] == medoids, 0.0, np.abs(self.columns.T[np.ix_(rows, medoids)]))
        pairs = ((column[rows, None], column[medoids]) for column in self.columns)
        total, counted = np.zeros((2, len(rows), len(medoids)))
        if metric == "haversine":
            (north, to_north), (east, to_east) = ((np.radians(a), np.radians(b)) for a, b in pairs)
            total = np.sin((east - to_east) / 2) ** 2 * np.cos(north) * np.cos(to_north)
            total += np.sin((north - to_north) / 2) ** 2
            return _EARTH_DIAMETER_KM * np.arcsin(np.sqrt(np.clip(total, 0, 1)))
        if metric == "gower":
            for number, (a, b) in enumerate(pairs):
                present = ~np.isnan(a - b)
                gap = a != b if number in self.categorical else np.abs(a - b) / (self.ranges[number] or 1)
                total += np.where(present, gap, 0.0)
                counted += present
            return np.where(counted > 0, total / np.maximum(counted, 1), 1.0)
        if metric == "jaccard":
            for a, b in pairs:
                total += (a != 0) != (b != 0)
                counted += (a != 0) | (b != 0)
            return total / np.maximum(counted, 1)
        if metric == "hamming":
            return sum((a != b for a, b in pairs), total) / len(self.columns)
        if metric == "manhattan":
            return sum((np.abs(a - b) for a, b in pairs), total)
        if metric == "chebyshev" or metric.startswith("minkowski:"):
            for a, b in pairs:
                np.maximum(total, np.abs(a - b), out=total)
            if metric == "chebyshev":
                return total
            power, largest = float(metric.partition(":")[2]), np.where(total > 0, total, 1.0)
            shares = (np.abs(column[rows, None] - column[medoids]) / largest for column in self.columns)
            return total * sum(share**power for share in shares) ** (1 / power)
        for a, b in pairs:
            total += (a / self.unit - b / self.unit) ** 2
        if metric in ("cosine", "correlation"):
            return total / 2  # For unit vectors this is 1 minus their dot product.
        if metric == "sqeuclidean":
            return total
        return self.unit * np.sqrt(total) if metric == "euclidean" else np.floor(self.unit * np.sqrt(total))
