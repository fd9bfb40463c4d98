"""One solution on neighbour lists, and adding, dropping and pricing a medoid in it."""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Flags, Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.neighbour_table import NeighbourTable, SiteLists

WORK, COUNT, RANDOM = range(3)  # The places in `ListSolution.counters`.


class ListSolution(NamedTuple):
    """One more candidate than the table has stands for all that lie beyond a point's list. It is fixed."""

    table: NeighbourTable
    by_site: SiteLists
    beyond: Floats  # [point]: its cost there, at least its reach
    counters: Integers
    chosen: Flags  # [candidate]
    nearest: Integers  # [point, first or second]
    costs: Floats  # [point, first or second]
    loss: Floats  # [candidate]: what dropping this medoid would cost; infinite if it is fixed
    refund: Floats  # [candidate]: zero between two moves


@kernel(inline=True)
def _second_of(solution: ListSolution, point: int, first: int) -> tuple[int, float]:
    table = solution.table
    for pair in range(table.starts[point], table.starts[point + 1]):
        candidate = np.uint32(table.candidates[np.uint64(pair)])
        if solution.chosen[candidate] and candidate != first:
            return np.int64(candidate), table.costs[np.uint64(pair)]  # type: ignore[return-value]
    return len(table.sites), solution.beyond[point]


@kernel
def assign_points(solution: ListSolution, start: int, stop: int) -> None:
    """Find the two nearest medoids of these points, and add to the losses."""
    nearest, costs = solution.nearest, solution.costs
    for point in range(start, stop):
        nearest[point, 0], costs[point, 0] = _second_of(solution, point, -1)
        nearest[point, 1], costs[point, 1] = _second_of(solution, point, np.int64(nearest[point, 0]))
        solution.loss[nearest[point, 0]] += costs[point, 1] - costs[point, 0]
    solution.counters[WORK] += (
        30 * (stop - start) + solution.table.starts[stop] - solution.table.starts[start]
    )


@kernel
def add_medoid(solution: ListSolution, candidate: int) -> None:
    lists, nearest, costs, loss = solution.by_site, solution.nearest, solution.costs, solution.loss
    solution.chosen[candidate], loss[candidate] = True, 0.0
    for pair in range(lists.starts[candidate], lists.starts[candidate + 1]):
        point, cost = np.uint32(lists.points[np.uint64(pair)]), lists.costs[np.uint64(pair)]
        first, low, high = np.uint32(nearest[point, 0]), costs[point, 0], costs[point, 1]
        if cost < low:
            loss[first] -= high - low
            loss[candidate] += low - cost
            nearest[point, 0], costs[point, 0], nearest[point, 1], costs[point, 1] = (
                candidate,
                cost,
                first,
                low,
            )
        elif cost < high:
            loss[first] -= high - cost
            nearest[point, 1], costs[point, 1] = candidate, cost
    solution.counters[COUNT] += 1
    solution.counters[WORK] += 20 + 6 * (lists.starts[candidate + 1] - lists.starts[candidate])


@kernel
def drop_medoid(solution: ListSolution, medoid: int) -> None:
    lists, nearest, costs, work = solution.by_site, solution.nearest, solution.costs, 20
    solution.chosen[medoid] = False
    for pair in range(lists.starts[medoid], lists.starts[medoid + 1]):
        point = np.int64(lists.points[np.uint64(pair)])
        work += 3
        if nearest[point, 0] == medoid:
            nearest[point, 0], costs[point, 0] = nearest[point, 1], costs[point, 1]
            before = costs[point, 0]
        elif nearest[point, 1] == medoid:
            before = costs[point, 1]
        else:
            continue
        nearest[point, 1], costs[point, 1] = _second_of(solution, point, np.int64(nearest[point, 0]))
        solution.loss[np.uint32(nearest[point, 0])] += costs[point, 1] - before
        work += 15 + solution.table.starts[point + 1] - solution.table.starts[point]
    solution.counters[COUNT] -= 1
    solution.counters[WORK] += work


@kernel(inline=True)
def price_candidate(solution: ListSolution, candidate: int) -> tuple[float, int, float]:
    """What adding it would save; the nearby medoid that would then be cheapest to drop; and at what cost."""
    lists, nearest, costs, refund = solution.by_site, solution.nearest, solution.costs, solution.refund
    first, last, gain = np.uint64(lists.starts[candidate]), np.uint64(lists.starts[candidate + 1]), 0.0
    for pair in range(first, last):
        point, cost = np.uint32(lists.points[pair]), lists.costs[pair]
        low, high = costs[point, 0], costs[point, 1]
        gain += max(low - cost, 0.0)
        refund[np.uint32(nearest[point, 0])] += high - min(max(cost, low), high)
    cheapest, least = np.int64(-1), np.inf
    for pair in range(first, last):
        medoid = np.uint32(nearest[np.uint32(lists.points[pair]), 0])
        loss, refund[medoid] = solution.loss[medoid] - refund[medoid], 0.0
        cheapest, least = (np.int64(medoid) if loss < least else cheapest), min(loss, least)
    solution.counters[WORK] += 30 + 4 * np.int64(last - first)
    return gain, int(cheapest), least
