"""Clients and candidate sites that are rows of two tables, under one metric."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.source import CostSource


class SiteCosts(CostSource):
    """`stacked` holds the `n` clients and then the sites, so what a metric fits to data is fitted to both."""

    clients_are_sites = False

    def __init__(self, stacked: CostSource, n: int) -> None:
        self.stacked, self._n = stacked, n
        self.metric, self.whole = stacked.metric, stacked.whole
        self.values, self.site_values = stacked.values[:n], stacked.values[n:]

    @property
    def n_sites(self) -> int:
        return self.stacked.n - self._n

    def costs_to(self, sites: ArrayLike) -> Callable[[Integers], Floats]:
        return self.stacked.costs_to(np.asarray(sites, np.intp) + self._n)

    def subset(self, clients: ArrayLike) -> Self:
        kept = np.asarray(clients, np.intp)
        rows = np.concatenate([kept, np.arange(self._n, self.stacked.n)])
        return type(self)(self.stacked.subset(rows), len(kept))

    def at_sites(self, sites: Integers) -> Callable[[Any], Floats]:
        return self.stacked.at_sites(sites + self._n)
