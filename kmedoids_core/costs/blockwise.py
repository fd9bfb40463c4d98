"""Costs from another library's function of two blocks of rows, such as scipy's `cdist`."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.metric_names import ON_PRESENCE
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.validation import CellError, as_table


@dataclass(frozen=True)
class BlockMetric:
    """`between(A, B)[i, j]` is the symmetric distance of rows A[i] and B[j]."""

    name: str
    between: Callable[[Floats, Floats], Floats]
    allows_empty_cells: bool = False


def scipy_metric(name: str, **parameters: Any) -> BlockMetric:
    return BlockMetric(name, partial(_cdist, name=name, **parameters))


class BlockCosts(CostSource):
    """Rows from `first_site` on, if it is given, are separate sites. That only matters for naming a fault."""

    symmetric = True

    def __init__(self, X: Any, metric: BlockMetric, first_site: int | None = None) -> None:
        self.metric, self._metric, self._first_site = metric.name, metric, first_site
        self.values = self._checked(X)
        # Rows of zeros are the usual cause of a NaN, and are better named now than in mid-search.
        zeros = np.flatnonzero(~self.values.any(axis=1))
        split = 1 if first_site is None else np.searchsorted(zeros, first_site)
        if 0 < split < len(zeros):
            self.between(zeros[:1], zeros[split : split + 1])

    def costs_to(self, sites: ArrayLike) -> Callable[[Integers], Floats]:
        columns = np.asarray(sites, np.intp)
        targets = self.values[columns]

        def costs_of(clients: Integers) -> Floats:
            costs = self._metric.between(self.values[clients], targets)
            costs[clients[:, None] == columns] = 0.0
            return self._without_faults(costs, clients, lambda place: self._name(columns[place]))

        return costs_of

    def from_new(self, X: Any, sites: ArrayLike) -> Floats:
        costs = self._metric.between(self._checked(X), self.values[np.asarray(sites, np.intp)])
        return self._without_faults(costs, np.arange(len(costs)), "medoid {}".format)

    def subset(self, clients: ArrayLike) -> Self:
        part = copy.copy(self)
        part.values = self.values[np.asarray(clients, np.intp)]
        return part

    def _checked(self, X: Any) -> Floats:
        values = as_table(X, self._metric.allows_empty_cells)
        if self.metric == "jensenshannon":
            for row, column in np.argwhere(values < 0)[:1].tolist():
                raise CellError(row, column, f"{values[row, column]:g} is negative, so it is no probability")
            for row in np.flatnonzero(~values.any(axis=1))[:1]:
                raise CellError(int(row), None, "is all zeros, so it has no jensenshannon distance")
        return values

    def _name(self, row: int) -> str:
        return f"row {row}" if self._first_site is None else f"site {row - self._first_site}"

    def _without_faults(self, costs: Floats, rows: Integers, name: Callable[[int], str]) -> Floats:
        if costs.size and not 0 <= costs.min() <= costs.max() < np.inf:
            row, place = np.argwhere(~((costs >= 0) & (costs < np.inf)))[0].tolist()
            cause = f"and {name(place)} have no {self.metric} distance: it comes out as {costs[row, place]:g}"
            raise CellError(int(rows[row]), None, cause)
        return costs


def _cdist(first: Floats, second: Floats, name: str, **parameters: Any) -> Floats:
    from scipy.spatial.distance import cdist  # Slow to import, and seldom needed.

    rows = (first != 0, second != 0) if name in (*ON_PRESENCE, "jaccard") else (first, second)
    try:
        costs = cdist(*rows, name, **parameters)
    except TypeError:
        raise ValueError(f"scipy's {name} does not take the parameters {', '.join(parameters)}") from None
    # Between two distributions, NaN is the root of a negative round-off: they are equal.
    return np.nan_to_num(costs, copy=False, posinf=np.inf) if name == "jensenshannon" else costs
