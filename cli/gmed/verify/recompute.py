"""The Lagrangian bound from its definition."""

from collections.abc import Iterable

import numpy as np

from gmed.verify.costs import CheapPairs, WeightedCosts
from gmed.verify.metrics import Array

FREE, OPEN, CLOSED = range(3)


class Lagrangian:
    """The sum of the multipliers, less the gains of the open sites and of the best free ones."""

    def __init__(self, multipliers: Array, gains: Array, status: Array) -> None:
        self._paid, self._size = multipliers.sum(), np.abs(multipliers).sum()
        self._gains, self._error = gains, (len(multipliers) + 1000) * np.finfo(float).eps
        self._opened = np.count_nonzero(status == OPEN)
        self._ranked = np.sort(gains[status == FREE])[::-1]
        self._saved = gains[status == OPEN].sum() + np.append(0.0, np.cumsum(self._ranked))

    def formula(self, k: int) -> float:
        """As evaluated in float64. There must be a solution of `k` sites."""
        return float(self._paid - self._saved[k - self._opened])

    def by_count(self) -> Array:
        """The proven bound for each number of free sites."""
        return self._proven(self._saved)

    def bound(self, k: int) -> float:
        """Infinite if there is no solution of `k` sites."""
        free = k - self._opened
        return float(self._proven(self._saved[free])) if 0 <= free <= len(self._ranked) else np.inf

    def if_open(self, k: int, sites: Array) -> Array:
        """For each of some free `sites`, the bound on the solutions in which it is open."""
        free = k - self._opened
        if not 1 <= free <= len(self._ranked):
            return np.full(len(sites), np.inf)
        return self._proven(self._saved[free - 1] + np.minimum(self._gains[sites], self._ranked[free - 1]))

    def if_closed(self, k: int, sites: Array) -> Array:
        free = k - self._opened
        if not 0 <= free < len(self._ranked):
            return np.full(len(sites), np.inf)
        lost = np.maximum(self._gains[sites] - self._ranked[free], 0.0)
        return self._proven(self._saved[free]) + lost * (1 - self._error)

    def _proven(self, saved: Array) -> Array:
        """Less all possible round-off, so that huge multipliers which cancel cannot pass it for a proof."""
        bounds = self._paid - saved - self._error * (self._size + saved)
        return np.where(np.isfinite(bounds), bounds, -np.inf)


def sum_gains(pieces: Iterable[CheapPairs], multipliers: Array, n_sites: int) -> Array:
    """What each site would save the clients that pay more than it costs them."""
    gains = np.zeros(n_sites)
    for clients, sites, costs in pieces:
        savings = np.maximum(multipliers[clients] - costs, 0.0)
        if 8 * len(sites) < n_sites:
            np.add.at(gains, sites, savings)
        else:
            gains += np.bincount(sites, savings, n_sites)
    return gains


def first_status(n_sites: int, fixed: Array) -> Array:
    status = np.full(n_sites, FREE, np.int8)
    status[fixed] = OPEN
    return status


def plain_bound(costs: WeightedCosts, multipliers: Array, fixed: Array) -> Lagrangian:
    gains = sum_gains(costs.within(multipliers, np.arange(costs.n_sites)), multipliers, costs.n_sites)
    return Lagrangian(multipliers, gains, first_status(costs.n_sites, fixed))
