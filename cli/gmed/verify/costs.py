"""The weighted costs of a problem, and the pairs among them that are cheap enough to matter."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gmed.verify.metrics import Array, Metric

_BLOCK_ENTRIES = 1 << 16
_GROUP = 64  # Neighbouring clients that share one look-up in the k-d tree.
_MOST_TREE_COLUMNS = 12
_FEWEST_TREE_PAIRS = 1 << 22
_MARGIN = 1 + 1e-9  # Far more than the k-d tree's sums and ours can differ by.


class CheapPairs(NamedTuple):
    clients: Array
    sites: Array
    costs: Array


class WeightedCosts(ABC):
    """A forbidden pair costs infinity, whatever its client's weight."""

    def __init__(self, n: int, n_sites: int, weights: Array | None) -> None:
        self.n, self.n_sites = n, n_sites
        self.weights = np.ones(n) if weights is None else weights

    @abstractmethod
    def within(self, radii: Array, sites: Array) -> Iterator[CheapPairs]:
        """In pieces, all the pairs of `sites` that cost less than their client's radius."""

    @abstractmethod
    def objective(self, medoids: Array) -> float: ...

    @cached_property
    def drift(self) -> float:
        """No objective is further than this from a whole number. It is only counted up to 1."""
        drift = 0.0
        for clients, _, costs in self.within(np.full(self.n, np.inf), np.arange(self.n_sites)):
            firsts = np.flatnonzero(np.diff(clients, prepend=-1))
            drift += np.maximum.reduceat(np.abs(costs - np.rint(costs)), firsts).sum() if len(costs) else 0.0
            if drift >= 1:
                break
        return drift

    def rounded_up(self, bound: float) -> float:
        return max(bound, float(np.ceil(bound - self.drift)) - self.drift) if self.drift < 1 else bound


class FromList(WeightedCosts):
    """The allowed pairs, sorted by client."""

    def __init__(
        self, clients: Array, sites: Array, costs: Array, shape: tuple[int, int], weights: Array | None
    ) -> None:
        super().__init__(*shape, weights)
        self._pairs = CheapPairs(clients, sites, self.weights[clients] * costs)

    def within(self, radii: Array, sites: Array) -> Iterator[CheapPairs]:
        kept = (self._pairs.costs < radii[self._pairs.clients]) & np.isin(self._pairs.sites, sites)
        yield CheapPairs(*(each[kept] for each in self._pairs))

    def objective(self, medoids: Array) -> float:
        least = np.full(self.n, np.inf)
        for clients, _, costs in self.within(least, medoids):
            np.minimum.at(least, clients, costs)
        return math.fsum(least)


class _InBlocks(WeightedCosts):
    separate_sites: bool

    @abstractmethod
    def _unweighted(self, clients: Array, sites: Array) -> Array: ...

    def between(self, clients: Array, sites: Array) -> Array:
        costs = self._unweighted(clients, sites)
        if not self.separate_sites:
            costs[clients[:, None] == sites] = 0.0
        return np.multiply(costs, self.weights[clients, None], out=costs, where=costs < np.inf)

    def within(self, radii: Array, sites: Array) -> Iterator[CheapPairs]:
        for clients, near in self._blocks(radii, sites):
            costs = self.between(clients, near)
            rows, columns = np.nonzero(costs < radii[clients, None])
            yield CheapPairs(clients[rows], near[columns], costs[rows, columns])

    def objective(self, medoids: Array) -> float:
        blocks = self._blocks(self._ceilings(medoids), medoids)
        return math.fsum(self.between(clients, near).min(axis=1).sum() for clients, near in blocks)

    def _ceilings(self, medoids: Array) -> Array:
        """More than each client's least cost."""
        return np.full(self.n, np.inf)

    def _blocks(self, radii: Array, sites: Array) -> Iterator[tuple[Array, Array]]:
        """The clients that have a radius, each with at least the sites within it."""
        return _in_pieces(np.flatnonzero(radii > 0), sites)


class FromMatrix(_InBlocks):
    def __init__(self, matrix: Array, separate_sites: bool, weights: Array | None) -> None:
        super().__init__(len(matrix), matrix.shape[1], weights)
        self._matrix, self.separate_sites = matrix, separate_sites

    def _unweighted(self, clients: Array, sites: Array) -> Array:
        return np.abs(self._matrix[np.ix_(clients, sites)])


class FromPoints(_InBlocks):
    """Where the metric is a norm in few columns, a k-d tree leaves out the pairs that cannot matter."""

    def __init__(self, metric: Metric, n: int, weights: Array | None) -> None:
        """The clients are the first `n` rows of `metric`. Any further rows are the sites."""
        rows = metric.columns.shape[1]
        self._metric, self.separate_sites, self._offset = metric, rows > n, n % rows
        super().__init__(n, rows - self._offset, weights)
        is_worth_it = n * self.n_sites >= _FEWEST_TREE_PAIRS and len(metric.columns) <= _MOST_TREE_COLUMNS
        self._norm = metric.as_norm() if is_worth_it else None
        if metric.is_whole() and not (self.weights % 1).any():
            self.drift = 0.0

    def _unweighted(self, clients: Array, sites: Array) -> Array:
        return self._metric.between(clients, sites + self._offset)

    def _ceilings(self, medoids: Array) -> Array:
        if self._norm is None:
            return super()._ceilings(medoids)
        points, power, _ = self._norm
        near = medoids[_tree(points[medoids + self._offset]).query(points[: self.n], p=power)[1]]
        groups = np.array_split(np.arange(self.n), 1 + self.n // _GROUP)
        costs = np.concatenate([np.diagonal(self.between(group, near[group])) for group in groups])
        return np.where(self.weights > 0, np.nextafter(costs * _MARGIN, np.inf), 0.0)

    def _blocks(self, radii: Array, sites: Array) -> Iterator[tuple[Array, Array]]:
        if self._norm is None or not len(sites):
            yield from super()._blocks(radii, sites)
            return
        (points, power, span), clients = self._norm, np.flatnonzero(radii > 0)
        clients = clients[_tree(points[clients]).indices]  # Neighbours together.
        tree = _tree(points[sites + self._offset])
        for start in range(0, len(clients), _GROUP):
            group = clients[start : start + _GROUP]
            centre, reach = points[group].mean(axis=0), span(radii[group] / self.weights[group])
            radius = (np.linalg.norm(points[group] - centre, power, axis=1) + reach).max() * _MARGIN
            near = sites[tree.query_ball_point(centre, radius, p=power)] if radius < 1e150 else sites
            yield from _in_pieces(group, near)


def _tree(points: Array) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points)


def _in_pieces(clients: Array, sites: Array) -> Iterator[tuple[Array, Array]]:
    step = max(1, _BLOCK_ENTRIES // max(1, len(sites)))
    for start in range(0, len(clients), step):
        yield clients[start : start + step], sites
