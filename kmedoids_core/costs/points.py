"""Costs that a metric computes from coordinates."""

import copy
from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.metric_names import canonical_metric
from kmedoids_core.costs.metrics import fit_geometry
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.validation import as_table, is_whole

KEEP_WHOLE = ("manhattan", "chebyshev", "sqeuclidean")  # Whole coordinates give whole costs.


class PointCosts(CostSource):
    """Checked rows under a metric, each a client and a site. Building one computes no distance."""

    symmetric = True

    def __init__(self, X: Any, metric: str, categorical: Sequence[int] = ()) -> None:
        self.metric = canonical_metric(metric)
        self.values = as_table(X, allow_empty_cells=self.metric == "gower")
        self.geometry = fit_geometry(self.metric, self.values, categorical)
        self.coordinates = self.geometry.embed(self.values)
        self.whole = self.metric == "euclidean-floor" or (self.metric in KEEP_WHOLE and is_whole(self.values))

    def costs_to(self, sites: ArrayLike) -> Callable[[Integers], Floats]:
        targets = np.ascontiguousarray(self.coordinates[np.asarray(sites, np.intp)].T)
        return lambda clients: self.geometry.costs(self.coordinates[clients], targets)

    def from_new(self, X: Any, sites: ArrayLike) -> Floats:
        values = as_table(X, allow_empty_cells=self.metric == "gower")
        if values.shape[1] != self.values.shape[1]:
            raise ValueError(f"expected {self.values.shape[1]} columns, not {values.shape[1]}")
        sources = np.array(self.geometry.embed(values), order="C")
        targets = np.ascontiguousarray(self.coordinates[np.asarray(sites, np.intp)].T)
        return self.geometry.costs(sources, targets)

    def subset(self, clients: ArrayLike) -> Self:
        kept, part = np.asarray(clients, np.intp), copy.copy(self)
        part.values = self.values[kept]
        part.coordinates = part.values if self.coordinates is self.values else self.coordinates[kept]
        return part


def as_points(costs: CostSource) -> PointCosts:
    if not isinstance(costs, PointCosts):
        raise ValueError(f"{costs.metric} costs have no coordinates to search without a matrix")
    return costs
