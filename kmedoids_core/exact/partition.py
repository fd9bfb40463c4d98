"""Sites and clients in parts that can be bounded apart, and which parts to merge where that loses too much.

A client pays its cheapest open site in its own part, or its cap if that is less. Each open site of another
part earns a bonus: what it would save the client against that cap. Their sum is never above the true cost.
"""

from collections.abc import Callable

import numpy as np

from kmedoids_core._support.arrays import Flags, Floats, Integers, best_of_each
from kmedoids_core.bounds.sparse.problem import ListProblem
from kmedoids_core.exact.parameters import EXACT


class Partition:
    """At first, a part holds the sites that share clients in the linear relaxation, and those near them.

    Each client of `problem` has a pair. A part keeps its label, caps and bonuses until it is merged.
    """

    def __init__(
        self, problem: ListProblem, multipliers: Floats, shares: Floats, check: Callable[[], object]
    ) -> None:
        """`check` is called between passes over the pairs. If it raises, the partition is of no more use."""
        self._check = check
        self.problem, self._multipliers, self._firsts = problem, multipliers, problem.starts[:-1]
        self._clients = np.repeat(np.arange(len(multipliers)), np.diff(problem.starts))  # [pair]
        self.site_labels, self.client_labels = self._first_labels(shares)
        self._set_caps()

    def members(self) -> dict[int, tuple[Integers, Integers]]:
        """The clients and the sites of each label."""
        labels = np.unique(self.site_labels)
        clients, sites = _grouped(self.client_labels, labels), _grouped(self.site_labels, labels)
        return dict(zip(labels.tolist(), zip(clients, sites, strict=True), strict=True))

    def problem_of(self, clients: Integers, sites: Integers) -> ListProblem:
        """A part's own problem. Its k is left to the caller."""
        starts = self.problem.starts
        lengths = starts[clients + 1] - starts[clients]
        ends = np.cumsum(lengths)
        pairs = np.arange(lengths.sum()) + np.repeat(starts[clients + 1] - ends, lengths)
        kept = np.flatnonzero(self._is_own[pairs])
        places = sites.searchsorted(self.problem.sites[pairs[kept]]).astype(np.int32)
        costs, starts = self.problem.costs[pairs[kept]], kept.searchsorted(np.append(0, ends))
        return ListProblem(starts, places, costs, self.caps[clients], self._bonuses[sites], 0.0, 0)

    def merge_at_losses(self, is_open: Flags) -> bool:
        """Join each part with those that make its client's cost look lowest in this solution, if any do."""
        problem, clients, used = self.problem, self._clients, is_open[self.problem.sites]
        true = np.minimum(self._least(used), problem.caps)
        relaxed = np.minimum(self._least(used & self._is_own), self.caps)
        losses = true - relaxed + np.bincount(clients, self._savings * used, len(true))
        worst = best_of_each(self.client_labels, losses)
        is_worst = np.isin(np.arange(len(true)), worst[losses[worst] > 0])
        is_cause = (used & (self._savings > 0)) | (self._is_foreign & (problem.costs < true[clients]))
        pairs = np.flatnonzero(is_worst[clients] & is_cause)
        if not len(pairs):
            return False
        count = self.site_labels.max() + 1
        links = self.client_labels[clients[pairs]], self.site_labels[problem.sites[pairs]]
        groups = _components(*links, count)
        is_merged = np.bincount(groups)[groups] > 1
        labels = np.arange(count)
        labels[is_merged] = count + np.unique(groups[is_merged], return_inverse=True)[1]
        self.site_labels, self.client_labels = labels[self.site_labels], labels[self.client_labels]
        self._set_caps()
        return True

    def _first_labels(self, shares: Floats) -> tuple[Integers, Integers]:
        problem, clients, count = self.problem, self._clients, len(shares)
        has_share = shares > EXACT.least_part_share
        self._check()
        served = np.cumsum(shares[problem.sites]) - shares[problem.sites]  # By the cheaper sites.
        self._check()
        served -= served[self._firsts][clients]
        pairs = np.flatnonzero(has_share[problem.sites] & (served < 1 - 2 * EXACT.least_part_share))
        anchors = np.full(len(self._firsts), -1)
        anchors[clients[pairs[::-1]]] = problem.sites[pairs[::-1]]
        self._check()
        # A site without a share goes with the client that it would save most.
        idle = np.flatnonzero(~has_share[problem.sites] & (anchors[clients] >= 0))
        self._check()
        savings = self._multipliers[clients[idle]] - problem.costs[idle]
        self._check()
        pairs = np.concatenate([pairs, idle[best_of_each(problem.sites[idle], savings)]])
        self._check()
        labels = _components(anchors[clients[pairs]], problem.sites[pairs], count)
        labels[np.bincount(problem.sites, minlength=count) == 0] = count  # These need no tree.
        anchors = np.where(anchors >= 0, anchors, problem.sites[self._firsts])
        labels = self._with_their_fringes(labels, anchors)
        return labels, labels[anchors]

    def _with_their_fringes(self, labels: Integers, anchors: Integers) -> Integers:
        """Join parts that would give each other bonuses, where together they are hardly larger than one."""
        problem, count = self.problem, labels.max() + 1
        self._check()
        pairs = np.flatnonzero(problem.costs < self._multipliers[self._clients])
        groups = _components(labels[anchors[self._clients[pairs]]], labels[problem.sites[pairs]], count)
        sizes, largest = np.bincount(labels[anchors], minlength=count), np.zeros(count)
        np.maximum.at(largest, groups, sizes)
        is_compact = np.bincount(groups, sizes, count) <= EXACT.fringe * largest + EXACT.small_part
        return np.where(is_compact[groups[labels]], count + groups[labels], labels)

    def _set_caps(self) -> None:
        """A cap above the multiplier is a gain, for as long as it gives no other part a bonus."""
        problem, clients = self.problem, self._clients
        self._check()
        self._is_foreign = self.site_labels[problem.sites] != self.client_labels[clients]
        self.caps = np.minimum(np.maximum(self._multipliers, self._least(self._is_foreign)), problem.caps)
        self._is_own = ~self._is_foreign & (problem.costs < self.caps[clients])
        self._check()
        self._savings = np.maximum(self.caps[clients] - problem.costs, 0.0) * self._is_foreign
        self._bonuses = problem.bonuses + np.bincount(problem.sites, self._savings, len(problem.bonuses))

    def _least(self, among: Flags) -> Floats:
        self._check()
        return np.minimum.reduceat(np.where(among, self.problem.costs, np.inf), self._firsts)


def _components(first: Integers, second: Integers, count: int) -> Integers:
    from scipy.sparse import coo_array  # Slow to import, and few commands get here.
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def _grouped(labels: Integers, known: Integers) -> list[Integers]:
    order = np.argsort(labels, kind="stable")
    return np.split(order, labels[order].searchsorted(known[1:]))
