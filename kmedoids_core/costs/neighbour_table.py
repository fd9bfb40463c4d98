"""Weighted neighbour lists over a working set of sites, in the form that searches and bounds read."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.nearest.within import PairFinder
from kmedoids_core.costs.neighbours import find_lists

_STEP_PAIRS = 1 << 20  # Between two looks at the clock.


class NeighbourTable(NamedTuple):
    """A point is a place in the clients that it was built for, and a candidate is a place in `sites`."""

    sites: Integers
    starts: Integers  # The pairs of point i are at starts[i]:starts[i + 1], cheapest first.
    candidates: Integers
    costs: Floats
    reach: Floats  # [point]: no pair with a candidate that is left out costs less


class SiteLists(NamedTuple):
    """The same pairs by candidate."""

    starts: Integers
    points: Integers
    costs: Floats


def build_neighbour_table(
    finder: PairFinder, clients: Integers, weights: Floats, radii: Floats, check: Callable[[], object] = bool
) -> NeighbourTable:
    """`weights` and the unweighted `radii` have an entry for each of `clients`."""
    lists = find_lists(finder, clients, radii, check)
    table = NeighbourTable(finder.sites, lists.starts, lists.sites, lists.costs, weights * lists.reach)
    for start, stop in even_spans(table.starts):
        check()
        _weigh(table, weights, start, stop)
    return table


def by_site(table: NeighbourTable, check: Callable[[], object] = bool) -> SiteLists:
    starts, spans = np.zeros(len(table.sites) + 2, np.int64), even_spans(table.starts)
    for start, stop in spans:
        check()
        _count(table, starts, start, stop)
    lists = SiteLists(np.cumsum(starts), np.empty_like(table.candidates), np.empty_like(table.costs))
    for start, stop in spans:
        check()
        _transpose(table, lists, start, stop)
    return lists._replace(starts=lists.starts[:-1])


def even_spans(starts: Integers) -> list[tuple[int, int]]:
    """Runs of lists that each take a few milliseconds to read."""
    count = len(starts) - 1
    if starts[-1] + 8 * count <= _STEP_PAIRS:
        return [(0, count)]
    by_pairs = starts.searchsorted(np.arange(0, starts[-1], _STEP_PAIRS))
    cuts = np.unique([*by_pairs, *range(0, count, _STEP_PAIRS // 8), count]).tolist()
    return list(pairwise(cuts))


@kernel
def _weigh(table: NeighbourTable, weights: Floats, start: int, stop: int) -> None:
    for point in range(start, stop):
        for pair in range(table.starts[point], table.starts[point + 1]):
            table.costs[pair] *= weights[point]


@kernel
def _count(table: NeighbourTable, starts: Integers, start: int, stop: int) -> None:
    for candidate in table.candidates[table.starts[start] : table.starts[stop]]:
        starts[candidate + 2] += 1


@kernel
def _transpose(table: NeighbourTable, lists: SiteLists, start: int, stop: int) -> None:
    """A counting sort. `lists.starts` comes in one place late, and leaves right."""
    for point in range(start, stop):
        for pair in range(table.starts[point], table.starts[point + 1]):
            slot = lists.starts[table.candidates[pair] + 1]
            lists.points[slot], lists.costs[slot] = point, table.costs[pair]
            lists.starts[table.candidates[pair] + 1] = slot + 1
