"""Weighted points under a metric: the exact, float64 source of every cost."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core.arrays import Floats, Integers
from kmedoids_core.distances.metrics import Geometry, canonical_metric, fit_geometry
from kmedoids_core.distances.nearest import nearest_medoids
from kmedoids_core.distances.validation import (
    CellError,
    as_table,
    as_weights,
    check_cost_matrix,
    encode_categories,
)

__all__ = ["CellError", "Space"]


class Space:
    """Checked data, a metric and weights. Building one computes no distance."""

    def __init__(
        self, X: Any, metric: str, weights: ArrayLike | None = None, categorical: Sequence[int] | None = None
    ) -> None:
        self.metric = canonical_metric(metric)
        categories = list(categorical) if categorical is not None else []
        if self.metric == "gower":
            X, text_columns = encode_categories(X)
            categories += text_columns
        elif categories:
            raise ValueError(f"categorical columns need the gower metric, not {self.metric}")
        self.values = as_table(X, allow_empty_cells=self.metric == "gower")
        for column in categories:
            if not isinstance(column, int | np.integer) or not 0 <= column < self.values.shape[1]:
                raise ValueError(f"categorical column {column!r} is not in 0..{self.values.shape[1] - 1}")
        self.geometry: Geometry | None = None
        if self.metric == "precomputed":
            check_cost_matrix(self.values)
            self.coordinates = self.values
        else:
            self.geometry = fit_geometry(self.metric, self.values, categories)
            self.coordinates = self.geometry.embed(self.values)
        self.weights = as_weights(weights, self.n)

    @property
    def n(self) -> int:
        return len(self.values)

    def costs_to(self, medoids: ArrayLike) -> Callable[[Integers], Floats]:
        """A function from rows to their costs at `medoids`, for walking many rows in blocks."""
        columns = np.asarray(medoids, np.intp)
        geometry = self.geometry
        if geometry is None:
            return lambda rows: self._stored_costs(rows, columns)
        targets = np.ascontiguousarray(self.coordinates[columns].T)
        return lambda rows: geometry.costs(self.coordinates[rows], targets)

    def between(self, rows: ArrayLike, medoids: ArrayLike) -> Floats:
        """Entry [i, j] is the unweighted cost of serving rows[i] from medoids[j]."""
        return self.costs_to(medoids)(np.asarray(rows, np.intp))

    def from_new(self, X: Any, medoids: ArrayLike) -> Floats:
        """As `between`, for unseen rows. Under `precomputed` these are their costs to all known rows."""
        values = as_table(X, allow_empty_cells=self.metric == "gower")
        if values.shape[1] != self.values.shape[1]:
            raise ValueError(f"expected {self.values.shape[1]} columns, not {values.shape[1]}")
        columns = np.asarray(medoids, np.intp)
        if self.geometry is None:
            return values[:, columns]
        sources = np.array(self.geometry.embed(values), order="C")
        return self.geometry.costs(sources, np.ascontiguousarray(self.coordinates[columns].T))

    def assign(self, medoids: ArrayLike) -> tuple[Integers, Floats]:
        """Each row's place in `medoids` and its cost there.

        A tie goes to the lowest row number, except that a medoid is always in its own cluster.
        """
        rows = np.asarray(medoids, np.intp)
        order = np.argsort(rows)
        nearest, distances = nearest_medoids(self, rows[order])
        labels = order[nearest]
        labels[rows] = np.arange(len(rows))
        return labels, distances

    def objective(self, medoids: ArrayLike) -> float:
        return self.total(self.assign(medoids)[1])

    def total(self, distances: Floats) -> float:
        # Not a dot product, whose rounding would depend on the number of BLAS threads.
        return float((self.weights * distances).sum())

    def subset(self, rows: ArrayLike, weights: ArrayLike | None = None) -> "Space":
        """Some of the rows, with unchanged costs between them."""
        kept = np.asarray(rows, np.intp)
        part = copy.copy(self)
        if self.geometry is None:
            part.values = part.coordinates = self._stored_costs(kept, kept)
        else:
            part.values = self.values[kept]
            part.coordinates = part.values if self.coordinates is self.values else self.coordinates[kept]
        part.weights = self.weights[kept] if weights is None else as_weights(weights, len(kept))
        return part

    def _stored_costs(self, rows: Integers, columns: Integers) -> Floats:
        if len(columns) > self.n // 2:
            costs = self.values[rows].take(columns, axis=1)
        else:
            costs = self.values[np.ix_(rows, columns)]
        costs[rows[:, None] == columns] = 0.0
        return np.abs(costs, out=costs)  # Round-off may have left tiny negative entries.
