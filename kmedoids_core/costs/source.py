"""The cost of serving each client from each site, wherever it comes from."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers

_BLOCK_ENTRIES = 1 << 17


class ListedPairs(NamedTuple):
    """The allowed pairs of client i are at `starts[i]:starts[i + 1]`, cheapest first."""

    starts: Integers
    sites: Integers
    costs: Floats


class CostSource(ABC):
    """Exact, unweighted float64 costs, none of them negative. An infinite one forbids its pair."""

    metric: str
    values: Floats  # The checked data, a row for each client.
    clients_are_sites = True  # Then site i is client i, and serves it for nothing.
    symmetric = False  # Known to be, without looking at the costs.
    whole = False  # Likewise: every finite cost is a whole number.
    forbids_pairs = False

    @property
    def n(self) -> int:
        """The number of clients."""
        return len(self.values)

    @property
    def n_sites(self) -> int:
        return self.n

    @abstractmethod
    def costs_to(self, sites: ArrayLike) -> Callable[[Integers], Floats]:
        """A function from clients to a new array of their costs at `sites`, for walking them in blocks."""

    def subset(self, clients: ArrayLike) -> Self:
        """Some of the clients, at unchanged costs. Separate sites are all kept."""
        raise ValueError(f"{self.metric} costs cannot be resampled")

    def listed(self) -> ListedPairs | None:
        """The allowed pairs, if the costs are held as a list of them."""
        return None

    def from_new(self, X: Any, sites: ArrayLike) -> Floats:
        """As `between`, for unseen rows."""
        raise ValueError(f"{self.metric} costs cannot measure new rows")

    def at_sites(self, sites: Integers) -> Callable[[Any], Floats]:
        """A function from unseen rows to their costs at `sites`. It pickles, and holds no other row."""
        return partial(self.subset(sites).from_new, sites=np.arange(len(sites)))

    def between(self, clients: ArrayLike, sites: ArrayLike) -> Floats:
        """Entry [i, j] is the cost of serving clients[i] from sites[j]."""
        return self.costs_to(sites)(np.asarray(clients, np.intp))

    def blocks(self, sites: Integers) -> Iterator[tuple[Integers, Floats]]:
        """Every client in turn, a few at a time, with their costs at `sites`."""
        costs_of, step = self.costs_to(sites), max(1, _BLOCK_ENTRIES // max(1, len(sites)))
        for start in range(0, self.n, step):
            clients = np.arange(start, min(start + step, self.n))
            yield clients, costs_of(clients)

    def largest_allowed(self) -> Floats:
        """Each client's largest finite cost."""
        blocks = self.blocks(np.arange(self.n_sites))
        return np.concatenate(
            [costs.max(axis=1, where=np.isfinite(costs), initial=0.0) for _, costs in blocks]
        )

    def largest_cost(self) -> float:
        """Roughly: it only chooses a unit."""
        return float(self.between(np.linspace(0, self.n - 1, 5), np.arange(self.n_sites)).max())
