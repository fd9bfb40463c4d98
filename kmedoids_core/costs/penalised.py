"""Finite costs that stand for those with forbidden pairs, so that no search has to know of infinity."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.source import CostSource, ListedPairs
from kmedoids_core.costs.validation import is_whole


class PenalisedCosts(CostSource):
    """Weighted costs, with `penalty` for a forbidden pair. A client of weight 0 must be served too.

    No solution that serves every client costs more than `ceiling`, and every other costs much more.
    """

    def __init__(self, source: CostSource, weights: Floats) -> None:
        self.source, self.weights = source, weights
        self.metric, self.values, self.clients_are_sites = (
            source.metric,
            source.values,
            source.clients_are_sites,
        )
        with np.errstate(over="ignore"):
            self.ceiling = float((weights * source.largest_allowed()).sum()) * (1 + 1e-6)
        if not self.ceiling * source.n < 1e300:
            raise ValueError("the costs are too large to stand beside forbidden pairs: write inf for those")
        self.whole = source.whole and is_whole(weights)
        self.penalty = 2.0 ** np.ceil(np.log2(2 * self.ceiling)) if self.ceiling else 1.0

    @property
    def n(self) -> int:
        return self.source.n

    @property
    def n_sites(self) -> int:
        return self.source.n_sites

    def costs_to(self, sites: ArrayLike) -> Callable[[Integers], Floats]:
        original = self.source.costs_to(sites)

        def costs_of(clients: Integers) -> Floats:
            costs = original(clients)
            allowed = np.isfinite(costs)
            np.multiply(costs, self.weights[clients, None], out=costs, where=allowed)
            costs[~allowed] = self.penalty
            return costs

        return costs_of

    def listed(self) -> ListedPairs | None:
        """With weighted costs. Every other pair costs `penalty`."""
        pairs = self.source.listed()
        if pairs is None:
            return None
        return pairs._replace(costs=pairs.costs * np.repeat(self.weights, np.diff(pairs.starts)))

    def largest_cost(self) -> float:
        return self.penalty
