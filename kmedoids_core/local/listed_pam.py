"""PAM's two phases on listed pairs, in memory proportional to those. Ties fall as in `swap/steepest.py`."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.source import ListedPairs

_NONE = -1
_TOLERANCE = 1e-11  # A swap must save this share of the objective, or round-off could make it cycle.
_CLOSED, _OPEN, _FIXED = 0, 1, 2


class _Service(NamedTuple):
    """Who serves whom. A medoid's clients form a chain."""

    states: Integers  # [site]
    heads: Integers  # [site]: its first client
    links: Integers  # [client]: the next one
    first_costs: Floats  # [client]
    second_costs: Floats


class ListedPam:
    """`pairs` hold weighted costs, and any other pair costs `unlisted`."""

    def __init__(self, pairs: ListedPairs, n_sites: int, unlisted: float, fixed: Integers) -> None:
        n, self._pairs, self._unlisted = len(pairs.starts) - 1, pairs, float(unlisted)
        states, heads, links = (np.zeros(size, np.int64) for size in (n_sites, n_sites, n))
        states[fixed] = _FIXED
        self._service = _Service(states, heads, links, np.empty(n), np.empty(n))
        self.open(fixed)

    @property
    def medoids(self) -> Integers:
        return np.flatnonzero(self._service.states)

    def open(self, sites: Integers) -> None:
        states = self._service.states
        states[sites] = np.maximum(states[sites], _OPEN)
        self.objective = _serve(self._pairs, self._unlisted, self._service)

    def greedy_sites(self) -> Iterator[int | None]:
        """The closed sites in the order in which BUILD adds them, with None for a pause between two.

        A gain only ever falls, so only the site that seems best has to be priced again.
        """
        starts, sites, costs = self._pairs
        states, paid = self._service.states, self._service.first_costs.copy()
        order = np.argsort(sites, kind="stable")
        clients, costs = np.repeat(np.arange(len(paid), dtype=np.int32), np.diff(starts))[order], costs[order]
        ends = [0, *np.cumsum(np.bincount(sites, minlength=len(states))).tolist()]
        waiting = [(-np.inf, -site) for site in np.flatnonzero(states == _CLOSED)[::-1].tolist()]
        while waiting:
            site = -heapq.heappop(waiting)[1]
            served, offers = clients[ends[site] : ends[site + 1]], costs[ends[site] : ends[site + 1]]
            rank = -float(np.maximum(paid[served] - offers, 0.0).sum()), -site
            if waiting and rank > waiting[0]:
                heapq.heappush(waiting, rank)
                yield None
            else:
                paid[served] = np.minimum(paid[served], offers)
                yield site

    def swap(self) -> bool:
        """Make the best of all swaps. False if none gains."""
        states = self._service.states
        gains, refunds = np.zeros((2, len(states)))
        medoid, site = _best_swap(
            self._pairs, self._service, self.objective, gains, refunds, np.empty_like(states)
        )
        if medoid != _NONE:
            states[medoid] = _CLOSED
            self.open(np.array([site]))
        return medoid != _NONE


@kernel
def _serve(pairs: ListedPairs, unlisted: float, service: _Service) -> float:
    objective = 0.0
    for site in range(len(service.heads)):
        service.heads[site] = _NONE
    for client in range(len(service.links)):
        first, second, is_served = unlisted, unlisted, False
        for pair in range(pairs.starts[client], pairs.starts[client + 1]):
            site = pairs.sites[pair]
            if service.states[site] == _CLOSED:
                continue
            if is_served:
                second = pairs.costs[pair]
                break
            first, is_served = pairs.costs[pair], True
            service.links[client], service.heads[site] = service.heads[site], client
        service.first_costs[client], service.second_costs[client] = first, second
        objective += first
    return objective


@kernel
def _best_swap(
    pairs: ListedPairs, service: _Service, objective: float, gains: Floats, refunds: Floats, touched: Integers
) -> tuple[int, int]:
    """Swapping a medoid for a site saves the site's gain, less the medoid's loss, plus their refund."""
    states, most_gainful = service.states, _NONE
    for client in range(len(service.links)):
        for pair in range(pairs.starts[client], pairs.starts[client + 1]):
            if pairs.costs[pair] >= service.first_costs[client]:
                break
            gains[pairs.sites[pair]] += service.first_costs[client] - pairs.costs[pair]
    for site in range(len(states)):
        if states[site] == _CLOSED and (most_gainful == _NONE or gains[site] > gains[most_gainful]):
            most_gainful = site
    best_medoid, best_site, best_saving = _NONE, _NONE, _TOLERANCE * objective
    for medoid in range(len(states)):
        if states[medoid] != _OPEN or most_gainful == _NONE:
            continue
        client, loss, count = service.heads[medoid], 0.0, 0
        while client != _NONE:
            # No more than would by itself forbid the swap: a penalty would drown the sums.
            first, second = service.first_costs[client], min(service.second_costs[client], 2 * objective)
            loss += second - first
            for pair in range(pairs.starts[client], pairs.starts[client + 1]):
                site, refund = pairs.sites[pair], second - max(pairs.costs[pair], first)
                if refund <= 0:
                    break
                if states[site] == _CLOSED:
                    if refunds[site] == 0:
                        touched[count], count = site, count + 1
                    refunds[site] += refund
            client = service.links[client]
        touched[count] = most_gainful  # No other site without a refund can be better.
        for site in touched[: count + 1]:
            saving, refunds[site] = gains[site] + (refunds[site] - loss), 0.0
            if saving > best_saving or (saving == best_saving and site < best_site):
                best_medoid, best_site, best_saving = medoid, site, saving
    return best_medoid, best_site
