"""Visiting the pairs that cost less than their client's radius, a few milliseconds of work at a time."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.nearest.placement import placement_of
from kmedoids_core.costs.nearest.scan import STEP_WORK, pair_work
from kmedoids_core.costs.source import CostSource

BUFFER = 1 << 15  # Pairs handed over at once: they stay in the second-level cache.
_SCAN_ROWS = 16  # Clients that share one reading of the sites' coordinates.


class Pairs(NamedTuple):
    """The pairs of a run of clients, one client after another. The next run overwrites them."""

    part: slice  # Of the clients that were asked for.
    counts: Integers
    places: Integers  # In the finder's `sites`.
    costs: Floats


class Visit(NamedTuple):
    """The clients still to be served, and what becomes of their pairs: listed, or added to any `gains`."""

    clients: Integers
    radii: Floats
    weights: Floats
    multipliers: Floats
    counts: Integers
    places: Integers
    costs: Floats
    gains: Floats


Step = Callable[[Visit], tuple[int, int, float]]  # Serves the first clients: how many, the pairs, the work.


class PairFinder:
    """Tries every pair, which serves any source. `work` counts rough nanoseconds, never the clock."""

    ceiling = math.inf  # Pairs that cost this much are never found, whatever the radius.

    def __init__(self, source: CostSource, sites: Integers) -> None:
        self.source, self.sites, self.work = source, sites, 0

    def pairs(self, clients: Integers, radii: Floats) -> Iterator[Pairs]:
        """`radii` has one entry for each of `clients`."""
        return self._visit(clients, radii, radii, radii, np.empty(0))

    def gains(
        self, clients: Integers, weights: Floats, multipliers: Floats, check: Callable[[], object]
    ) -> Floats:
        """For each site of the source, the sum over `clients` of max(0, multiplier - weight * cost).

        No multiplier may exceed its weight times the `ceiling`, so a weight of 0 needs a multiplier of 0.
        """
        with np.errstate(over="ignore"):
            radii = np.divide(multipliers, weights, out=np.zeros(len(weights)), where=weights > 0)
        by_place, gains = np.zeros(len(self.sites)), np.zeros(self.source.n_sites)
        for _ in self._visit(
            clients, np.nextafter(radii, np.inf) * (radii > 0), weights, multipliers, by_place
        ):
            check()
        gains[self.sites] = by_place
        return gains

    def reach(self, clients: Integers, radii: Floats) -> Floats:
        """The least that a pair can cost which is not found within these radii."""
        return np.ceil(radii) if self.source.whole else np.array(radii, np.float64)

    def _visit(
        self, clients: Integers, radii: Floats, weights: Floats, multipliers: Floats, gains: Floats
    ) -> Iterator[Pairs]:
        numbers = np.array(clients, np.int64), *np.array([radii, weights, multipliers], np.float64)
        (step, room), counts, done = self._stepper(), np.empty(len(clients), np.int64), 0
        places, costs = np.empty(room + 1, np.int32), np.empty(room + 1)
        while done < len(clients):
            left = (each[done:] for each in (*numbers, counts))
            served, found, work = step(Visit._make([*left, places, costs, gains]))
            self.work += int(work + found)
            part = slice(done, done + served)
            yield Pairs(part, counts[part], places[:found], costs[:found])
            done += served

    def _stepper(self) -> tuple[Step, int]:
        """A step, and the most pairs that it finds."""
        width, costs_of = max(1, len(self.sites)), self.source.costs_to(self.sites)
        row_work = width * work_per_pair(self.source)
        rows = max(BUFFER // width, min(_SCAN_ROWS, int(5 * STEP_WORK / row_work), (1 << 21) // width), 1)

        def step(visit: Visit) -> tuple[int, int, float]:
            block = np.ascontiguousarray(costs_of(visit.clients[:rows]))
            return len(block), _scan_block(block, visit), len(block) * row_work

        return step, rows * width


def work_per_pair(source: CostSource) -> float:
    placement = placement_of(source)
    return 0.3 + (pair_work(placement.space) if placement else 2.0)


@kernel(inline=True)
def take_row(visit: Visit, client: int, row: Floats, start: int, found: int) -> int:
    """Handle a client's costs at the places from `start` on. Returns the pairs listed so far."""
    if len(visit.gains):
        gains, weight, multiplier = visit.gains[start:], visit.weights[client], visit.multipliers[client]
        for j in range(len(row)):
            gain = multiplier - weight * row[j]
            gains[j] += gain if gain > 0 else 0.0
        return found
    radius = visit.radii[client]
    for j in range(len(row)):
        visit.places[np.uint64(found)], visit.costs[np.uint64(found)] = start + j, row[j]
        found += row[j] < radius
    return found


@kernel
def _scan_block(block: Floats, visit: Visit) -> int:
    found = 0
    for client in range(len(block)):
        before, found = found, take_row(visit, client, block[client], np.int64(0), np.int64(found))
        visit.counts[client] = found - before
    return found
