"""Each client's cheap sites in a list, with a promise about those that are left out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.nearest.pairs import PairFinder
from kmedoids_core.costs.nearest.within import pair_finder
from kmedoids_core.costs.source import CostSource

_SAMPLE = 512  # Clients whose pairs are counted for an estimate.


class NeighbourLists(NamedTuple):
    """The pairs of client i are at `starts[i]:starts[i + 1]`, cheapest first. Costs are exact, unweighted."""

    starts: Integers
    sites: Integers
    costs: Floats
    reach: Floats  # [client]: no pair that is left out costs less


def lists_within(
    source: CostSource, radii: Floats, sites: Integers | None = None, check: Callable[[], object] = bool
) -> NeighbourLists:
    """Every pair that costs less than its client's radius; of `sites` alone, if they are given.

    `check` is called every few milliseconds, and may raise.
    """
    finder = pair_finder(source, sites, check=check)
    lists = find_lists(finder, np.arange(source.n), radii, check)
    return lists._replace(sites=finder.sites.astype(np.int32)[lists.sites])


def find_lists(
    finder: PairFinder, clients: Integers, radii: Floats, check: Callable[[], object] = bool
) -> NeighbourLists:
    """As `lists_within`, for `clients` in that order, and with places in `finder.sites` for sites."""
    starts, buckets = np.zeros(len(clients) + 1, np.int64), np.empty(len(finder.sites) + 1, np.int64)
    places, costs, size = np.empty(0, np.int32), np.empty(0), 0
    for pairs in finder.pairs(clients, radii):
        check()
        starts[1:][pairs.part] = pairs.counts
        stop = size + len(pairs.places)
        if stop > len(places):  # Large arrays are remapped, not copied.
            for array in (places, costs):
                array.resize(stop + min(stop, 1 << 20), refcheck=False)
        _sort_each(pairs.counts, pairs.places, pairs.costs, buckets, places[size:stop], costs[size:stop])
        size = stop
    finder.work += 15 * size
    return NeighbourLists(np.cumsum(starts), places[:size], costs[:size], finder.reach(clients, radii))


def count_pairs(source: CostSource, radii: Floats, sites: Integers | None = None) -> int:
    """How many pairs `lists_within` would hold: exact for a few hundred clients, estimated for more."""
    return estimate_pairs(pair_finder(source, sites), np.arange(source.n), radii)


def estimate_pairs(
    finder: PairFinder, clients: Integers, radii: Floats, check: Callable[[], object] = bool
) -> int:
    sample, found = np.linspace(0, len(clients) - 1, min(len(clients), _SAMPLE)).astype(np.int64), 0
    for pairs in finder.pairs(clients[sample], radii[sample]):
        check()
        found += len(pairs.places)
    return found * len(clients) // len(sample)


@kernel
def _sort_each(
    counts: Integers, places: Integers, costs: Floats, buckets: Integers, out_places: Integers, out: Floats
) -> None:
    """Deal each client's pairs into as many buckets by cost, then finish with Shell's sort."""
    start = 0
    for count in counts:
        stop, largest, fullest = start + count, 1e-290, 0
        for pair in range(start, stop):
            largest = max(largest, costs[pair])
        scale = (count - 1) / largest
        for bucket in range(count + 1):
            buckets[bucket] = 0
        for pair in range(start, stop):
            buckets[np.uint64(costs[pair] * scale) + np.uint64(1)] += 1
        for bucket in range(count):
            fullest = max(fullest, buckets[bucket + 1])
            buckets[bucket + 1] += buckets[bucket]
        for pair in range(start, stop):
            home = np.uint64(costs[pair] * scale)
            out_places[start + buckets[home]], out[start + buckets[home]] = places[pair], costs[pair]
            buckets[home] += 1
        gap = 1
        while 16 * gap < fullest:
            gap = 3 * gap + 1
        while gap:
            for pair in range(start + gap, stop):
                place, cost, slot = out_places[pair], out[pair], pair
                while slot - gap >= start and out[np.uint64(slot - gap)] > cost:
                    out_places[slot], out[slot] = out_places[slot - gap], out[slot - gap]
                    slot -= gap
                out_places[slot], out[slot] = place, cost
            gap //= 3
        start = stop
