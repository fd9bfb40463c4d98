"""Costs that the caller gives as a matrix."""

import copy
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.validation import as_table, check_cost_matrix


class MatrixCosts(CostSource):
    """Clients by sites. Under `precomputed` they are the same, so the diagonal is zero."""

    def __init__(self, X: Any, clients_are_sites: bool = True) -> None:
        self.clients_are_sites = clients_are_sites
        self.metric = "precomputed" if clients_are_sites else "costs"
        self.values = as_table(X) if clients_are_sites else np.array(X, np.float64)
        if clients_are_sites:
            check_cost_matrix(self.values)
        self.forbids_pairs = bool(np.isinf(self.values).any())

    @property
    def n_sites(self) -> int:
        return self.values.shape[1]

    def costs_to(self, sites: ArrayLike) -> Callable[[Integers], Floats]:
        columns = np.asarray(sites, np.intp)

        def costs_of(clients: Integers) -> Floats:
            if len(columns) > self.n_sites // 2:
                costs = self.values[clients].take(columns, axis=1)
            else:
                costs = self.values[np.ix_(clients, columns)]
            if self.clients_are_sites:
                costs[clients[:, None] == columns] = 0.0
            return np.abs(costs, out=costs)  # Round-off may have left tiny negative entries.

        return costs_of

    def subset(self, clients: ArrayLike) -> Self:
        part = copy.copy(self)
        part.values = self.between(clients, clients if self.clients_are_sites else np.arange(self.n_sites))
        return part

    def largest_cost(self) -> float:
        return float(self.values.max())
