"""Costs that the caller gives as a matrix."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.matrix_checks import check_costs, check_distances, check_new_costs
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.validation import as_rows, is_whole


class MatrixCosts(CostSource):
    """Clients by sites. Under `precomputed` they are the same, so the diagonal is zero.

    `precision` is the machine epsilon of the type in which the distances were computed, if that is coarser
    than float64.
    """

    def __init__(self, X: Any, clients_are_sites: bool = True, precision: float = 0.0) -> None:
        self.clients_are_sites = clients_are_sites
        self.metric = "precomputed" if clients_are_sites else "costs"
        self.values = as_rows(X)
        if clients_are_sites:
            check_distances(self.values, precision)
        else:
            check_costs(self.values)
        self.forbids_pairs = bool(self.values.max() == np.inf)
        self.whole = is_whole(self.values)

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

    def at_sites(self, sites: Integers) -> Callable[[Any], Floats]:
        return partial(columns_of, sites=sites, n_sites=self.n_sites)

    def largest_cost(self) -> float:
        return float(self.largest_allowed().max() if self.forbids_pairs else self.values.max())


def columns_of(X: Any, sites: Integers, n_sites: int) -> Floats:
    """From new rows' costs at every site, those at `sites`."""
    costs = as_rows(X)
    if costs.shape[1] != n_sites:
        raise ValueError(f"expected a cost at each of the {n_sites} sites, not {costs.shape[1]} columns")
    check_new_costs(costs)
    return np.abs(costs[:, sites])
