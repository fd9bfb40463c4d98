"""Neighbour tables for one problem, each within a limit on its pairs."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.nearest.choice import choose_finder
from kmedoids_core.costs.nearest.kd import build_tree
from kmedoids_core.costs.nearest.pairs import PairFinder
from kmedoids_core.costs.nearest.placement import placement_of
from kmedoids_core.costs.nearest.scan import Nearest
from kmedoids_core.costs.nearest.within import TreePairFinder, pair_finder
from kmedoids_core.costs.neighbour_table import NeighbourTable, build_neighbour_table
from kmedoids_core.costs.neighbours import estimate_pairs
from kmedoids_core.costs.source import CostSource

_FACTORS = (2.0, 1.5, 1.3, 1.2, 1.1, 1.05, 1.02)  # For radii. The more dimensions, the smaller the one used.


class NeighbourBuilder:
    """A point is a place in `clients`, an order that keeps neighbours together in memory.

    `labels` gives each client's cluster in some fair solution. `check` is called often, and may raise.
    """

    def __init__(
        self,
        source: CostSource,
        weights: Floats,
        labels: Integers,
        most_pairs: int,
        check: Callable[[], object],
    ) -> None:
        self.source, self.labels, self.most_pairs, self.check = source, labels, most_pairs, check
        self._placement = placement = placement_of(source)
        if placement and TreePairFinder.suits(placement):
            space = placement.space
            self.clients = build_tree(space.geometry, space.coordinates[: source.n], 32, check).order
        else:
            self.clients = np.argsort(labels, kind="stable")
        self.weights = weights[self.clients]
        self.work = 300 * source.n
        self.is_complete = True  # Whether the last table had all the sites that were wanted.
        self._site_order = self.clients if source.clients_are_sites else np.arange(source.n_sites)
        self._typical = source.n_sites / (labels.max() + 1)
        self._all_sites: PairFinder | None = None

    def all_sites(self) -> PairFinder:
        self._all_sites = self._all_sites or pair_finder(
            self.source, self._site_order, self._typical, self.check
        )
        return self._all_sites

    def table(
        self, priority: Floats, radii: Floats, growth: float = 1.0, most_pairs: float = math.inf
    ) -> NeighbourTable:
        """The pairs within `radii`, and about `growth` times as many, at sites of non-negative `priority`.

        If they would be too many, each cluster keeps its sites of highest priority, and all of infinite.
        """
        radii = np.where(self.weights > 0, radii, 0.0)
        sites = self._site_order[priority[self._site_order] >= 0]
        finder, pairs = self._finder(sites, radii)
        self.is_complete, most_pairs = True, min(most_pairs, self.most_pairs)
        while pairs * growth > 1.2 * most_pairs and self._placement:
            fewer = self._thinned(sites, priority, most_pairs / (pairs * growth))
            if len(fewer) == len(sites):
                break
            sites, self.is_complete = fewer, False
            finder, pairs = self._finder(sites, radii)
        before = finder.work
        if growth > 1:
            allowed = growth * max(pairs, len(radii))
            fits = (
                f for f in _FACTORS if estimate_pairs(finder, self.clients, f * radii, self.check) <= allowed
            )
            radii = radii * next(fits, 1.0)
        table = build_neighbour_table(finder, self.clients, self.weights, radii, self.check)
        self.work += finder.work - before
        return table

    def _finder(self, sites: Integers, radii: Floats) -> tuple[PairFinder, int]:
        share = len(sites) / self.source.n_sites
        finder = (
            self.all_sites()
            if share == 1
            else pair_finder(self.source, sites, share * self._typical, self.check)
        )
        before = finder.work if share == 1 else 0
        pairs = estimate_pairs(finder, self.clients, radii, self.check)
        self.work += finder.work - before
        return finder, pairs

    @cached_property
    def _hosts(self) -> Integers:
        """For each site a client near it, whose cluster it counts in."""
        source, rows = self.source, np.arange(self.source.n_sites)
        if source.clients_are_sites or not self._placement:
            return rows
        some, found = (
            self.clients[:: 1 + source.n // (20 * (self.labels.max() + 1))],
            Nearest.empty(len(rows)),
        )
        finder = choose_finder(self._placement.space, some, len(rows))
        for part in (slice(start, start + finder.step) for start in rows[:: finder.step]):
            self.check()
            finder.find(rows[part] + self._placement.first_site, found.at(part))
        return some[found.first]

    def _thinned(self, sites: Integers, priority: Floats, share: float) -> Integers:
        """The same quota of sites for each cluster, such that about `share` of the pairs is left."""
        labels, sizes = self.labels[self._hosts[sites]], np.bincount(self.labels)
        counts = np.bincount(labels, minlength=len(sizes))
        low, high = 1, int(counts.max())
        while high - low > 1:
            quota = (low + high) // 2
            fits = sizes @ np.minimum(counts, quota) <= share * (sizes @ counts)
            low, high = (quota, high) if fits else (low, quota)
        self.check()
        order = np.argsort(-priority[sites], kind="stable")
        self.check()
        order = order[np.argsort(labels[order], kind="stable")]
        kept = priority[sites] == np.inf
        kept[order] |= np.arange(len(sites)) - np.repeat(np.cumsum(counts) - counts, counts) < low
        self.work += 200 * len(sites)
        return sites[kept]
