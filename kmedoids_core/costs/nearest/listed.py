"""Near pairs and nearest medoids among listed pairs, in time proportional to those."""

import math

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.nearest.pairs import BUFFER, PairFinder, Step, Visit
from kmedoids_core.costs.nearest.scan import STEP_WORK, Nearest
from kmedoids_core.costs.penalised import PenalisedCosts
from kmedoids_core.costs.source import CostSource, ListedPairs


def listed_pairs(source: CostSource) -> int:
    """How many pairs are listed; 0 for a source of another kind."""
    pairs = (source.source if isinstance(source, PenalisedCosts) else source).listed()
    return len(pairs.costs) if pairs else 0


def _with_places(source: CostSource, sites: Integers) -> tuple[ListedPairs, Integers, float]:
    """The pairs, each site's first place in `sites` or -1, and the cost of a pair that is not listed."""
    pairs, places = source.listed(), np.full(source.n_sites, -1, np.int32)
    assert pairs
    places[sites[::-1]] = np.arange(len(sites))[::-1]
    return pairs, places, float(source.penalty) if isinstance(source, PenalisedCosts) else math.inf


class ListedPairFinder(PairFinder):
    def __init__(self, source: CostSource, sites: Integers) -> None:
        super().__init__(source, sites)
        self._pairs, self._places, self.ceiling = _with_places(source, sites)
        if not (source.forbids_pairs or isinstance(source, PenalisedCosts)):  # Every pair is listed.
            self.ceiling = 2 * source.largest_cost() + 1
        self.work = len(self._pairs.costs)

    def reach(self, clients: Integers, radii: Floats) -> Floats:
        dearest = self._pairs.costs[self._pairs.starts[clients + 1] - 1]
        return np.where(radii > dearest, self.ceiling, super().reach(clients, radii))

    def _stepper(self) -> tuple[Step, int]:
        return lambda visit: _walk_lists(self._pairs, self._places, visit), BUFFER + len(self.sites)


class ListedFinder:
    """The two nearest of `medoids`, as a `ScanFinder` gives them."""

    def __init__(self, source: CostSource, medoids: Integers) -> None:
        self._pairs, self._places, self._unlisted = _with_places(source, medoids)
        self.row_work = 30 + 2 * len(self._pairs.costs) / source.n
        self.step = max(1, int(STEP_WORK / self.row_work))

    def find(self, rows: Integers, out: Nearest) -> None:
        _find_two(self._pairs, self._places, self._unlisted, rows, out)


@kernel
def _walk_lists(pairs: ListedPairs, places: Integers, visit: Visit) -> tuple[int, int, float]:
    served = found = work = 0
    while served < len(visit.clients) and found < BUFFER and work < STEP_WORK:
        client, before = visit.clients[served], found
        for pair in range(pairs.starts[client], pairs.starts[client + 1]):
            place, cost = places[pairs.sites[pair]], pairs.costs[pair]
            if cost >= visit.radii[served]:
                break
            work += 3
            if place >= 0 and len(visit.gains):
                visit.gains[place] += max(visit.multipliers[served] - visit.weights[served] * cost, 0.0)
            elif place >= 0:
                visit.places[found], visit.costs[found] = place, cost
                found += 1
        visit.counts[served] = found - before
        served, work = served + 1, work + 20
    return served, found, work


@kernel
def _find_two(pairs: ListedPairs, places: Integers, unlisted: float, rows: Integers, out: Nearest) -> None:
    for i in range(len(rows)):
        first, first_cost, second, second_cost = 0, unlisted, 0, unlisted
        for pair in range(pairs.starts[rows[i]], pairs.starts[rows[i] + 1]):
            place, cost = places[pairs.sites[pair]], pairs.costs[pair]
            if cost > second_cost:
                break
            if place < 0:
                continue
            if cost < first_cost or (cost == first_cost and place < first):
                first, first_cost, second, second_cost = place, cost, first, first_cost
            elif cost < second_cost or place < second:
                second, second_cost = place, cost
        out.first[i], out.first_cost[i] = first, first_cost
        out.second[i], out.second_cost[i] = second, second_cost
