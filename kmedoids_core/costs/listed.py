"""Costs that the caller lists pair by pair. A pair that is not listed is forbidden."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.matrix import columns_of
from kmedoids_core.costs.matrix_checks import NO_ALLOWED_SITE
from kmedoids_core.costs.source import CostSource, ListedPairs
from kmedoids_core.costs.validation import CellError, is_whole


class PairTable(NamedTuple):
    """Checked pairs, each of them once."""

    clients: Integers
    sites: Integers
    costs: Floats
    shape: tuple[int, int]


class ListedCosts(CostSource):
    """Its memory follows the pairs. Where the clients are the sites, each must be listed with itself."""

    def __init__(self, table: PairTable, clients_are_sites: bool) -> None:
        self.clients_are_sites = clients_are_sites
        self.metric = "precomputed" if clients_are_sites else "costs"
        n, self._n_sites = table.shape
        self.values = np.empty((n, 0))
        allowed = np.flatnonzero(np.isfinite(table.costs))
        order = allowed[np.lexsort((table.sites[allowed], table.costs[allowed], table.clients[allowed]))]
        starts = _starts(table.clients[order], n)
        for row in np.flatnonzero(np.diff(starts) == 0)[:1]:
            raise CellError(int(row), None, NO_ALLOWED_SITE)
        self._pairs = ListedPairs(starts, table.sites[order].astype(np.int32), table.costs[order])
        self.forbids_pairs = len(order) < n * self._n_sites
        self.whole = is_whole(self._pairs.costs)

    @property
    def n_sites(self) -> int:
        return self._n_sites

    def listed(self) -> ListedPairs:
        return self._pairs

    def costs_to(self, sites: ArrayLike) -> Callable[[Integers], Floats]:
        wanted = np.asarray(sites, np.intp)
        by_clients = _spread(*self._pairs, self.n_sites, wanted)

        def costs_of(clients: Integers) -> Floats:
            # Asking many clients about a few sites would walk nearly every list.
            if len(clients) > self.n // 4 and len(wanted) < self.n_sites // 16:
                return np.ascontiguousarray(_spread(*self._by_site, self.n, clients)(wanted).T)
            return by_clients(clients)

        return costs_of

    def subset(self, clients: ArrayLike) -> Self:
        kept = np.asarray(clients, np.intp)
        rows, entries = _entries(self._pairs.starts, kept)
        sites, costs, n_sites = self._pairs.sites[entries], self._pairs.costs[entries], self.n_sites
        if self.clients_are_sites:
            sites, n_sites = _places(kept, self.n)[sites], len(kept)
        stays = sites >= 0
        table = PairTable(rows[stays], sites[stays], costs[stays], (len(kept), n_sites))
        return type(self)(table, self.clients_are_sites)

    def at_sites(self, sites: Integers) -> Callable[[Any], Floats]:
        return partial(columns_of_either, sites=sites, n_sites=self.n_sites)

    def largest_allowed(self) -> Floats:
        return self._pairs.costs[self._pairs.starts[1:] - 1]

    def largest_cost(self) -> float:
        return float(self._pairs.costs.max())

    @cached_property
    def _by_site(self) -> tuple[Integers, Integers, Floats]:
        starts, sites, costs = self._pairs
        order = np.argsort(sites, kind="stable")
        clients = np.repeat(np.arange(self.n, dtype=np.int32), np.diff(starts))
        return _starts(sites, self.n_sites), clients[order], costs[order]


def columns_of_either(X: Any, sites: Integers, n_sites: int) -> Floats:
    """As `columns_of`, for a matrix or a table of pairs."""
    if not isinstance(X, PairTable):
        return columns_of(X, sites, n_sites)
    if X.shape[1] != n_sites:
        raise ValueError(f"expected a column for each of the {n_sites} sites, not {X.shape[1]} columns")
    block, columns = np.full((X.shape[0], len(sites)), np.inf), _places(sites, n_sites)[X.sites]
    found = columns >= 0
    block[X.clients[found], columns[found]] = X.costs[found]
    return block


def _spread(
    starts: Integers, members: Integers, costs: Floats, width: int, wanted: Integers
) -> Callable[[Integers], Floats]:
    """A function from some of the lists to their costs at the `wanted` members, as a dense block."""
    place = _places(wanted, width)
    repeats = place[wanted]
    has_repeats = not np.array_equal(repeats, np.arange(len(wanted)))

    def block_of(lists: Integers) -> Floats:
        rows, entries = _entries(starts, lists)
        columns = place[members[entries]]
        found = columns >= 0
        block = np.full((len(lists), len(wanted)), np.inf)
        block[rows[found], columns[found]] = costs[entries[found]]
        return block.take(repeats, axis=1) if has_repeats else block

    return block_of


def _starts(owners: Integers, count: int) -> Integers:
    return np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=count))]).astype(np.int64)


def _places(chosen: Integers, count: int) -> Integers:
    """Where each of 0..count-1 stands in `chosen`, or -1."""
    place = np.full(count, -1, np.intp)
    place[chosen] = np.arange(len(chosen))
    return place


def _entries(starts: Integers, lists: Integers) -> tuple[Integers, Integers]:
    """Every entry of these lists: its list's place in `lists`, and its own number."""
    lengths = starts[lists + 1] - starts[lists]
    owners = np.repeat(np.arange(len(lists)), lengths)
    return owners, np.arange(len(owners)) + (starts[lists] - (np.cumsum(lengths) - lengths))[owners]
