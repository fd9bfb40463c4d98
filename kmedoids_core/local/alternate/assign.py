"""Keeping every point's two nearest medoids up to date, a block at a time.

`medoids` is always sorted by data row, so that the first of equals is the lowest row.
"""

import numpy as np

from kmedoids_core._support import lanes
from kmedoids_core._support.arrays import BLOCK, Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.local.alternate.state import NOBODY, SLICE, Floors, Groups, Instance, TwoNearest

_MOST_CHANGES = 128  # With more, looking for the blocks they reach would overrun a slice.
_CROWDED = 32


@kernel
def replace_medoids(costs: Instance, assignment: TwoNearest, old: Integers, new: Integers) -> None:
    """Mark as stale each block in which a medoid that comes or goes is among some point's two nearest."""
    is_medoid, stale = assignment.is_medoid, assignment.stale
    kept = 0
    for medoid in new:
        kept += is_medoid[medoid]
    everywhere = len(old) + len(new) - 2 * kept > min(len(new) // 3, _MOST_CHANGES)
    if everywhere:
        for block in range(len(stale)):
            stale[block] = True
    for medoid in new:
        if not (everywhere or is_medoid[medoid]):
            _mark_reach(costs.by_candidate[medoid], assignment)
        is_medoid[medoid] = False
    for medoid in old:
        if not everywhere and is_medoid[medoid]:
            _mark_reach(costs.by_candidate[medoid], assignment)
        is_medoid[medoid] = False
    for medoid in new:
        is_medoid[medoid] = True


@kernel(inline=True)
def _mark_reach(row: Floats, assignment: TwoNearest) -> None:
    stale, reach = assignment.stale, assignment.second_distance
    for block in range(len(stale)):
        stale[block] |= lanes.at_most(lanes.load(row, block), lanes.load(reach, block)) != 0


@kernel
def assign(costs: Instance, floors: Floors, assignment: TwoNearest, medoids: Integers) -> bool:
    """Bring stale blocks up to date for one slice. True when none is left."""
    n, work = len(costs.rows), 0
    nearest, second = assignment.nearest, assignment.second
    # A point has about 2n / K others closer than its second medoid, against K medoids to try.
    crowded = len(medoids) ** 2 > _CROWDED * n
    for block in range(len(assignment.stale)):
        if not assignment.stale[block]:
            continue
        if work > SLICE:
            return False
        if crowded:
            for point in range(block * BLOCK, min(n, (block + 1) * BLOCK)):
                work += _search_outwards(costs, floors, assignment, point)
        else:
            _try_all(costs.by_candidate, assignment, medoids, block)
            work += len(medoids)
        assignment.stale[block] = False
    for medoid in medoids:
        if nearest[medoid] != medoid:  # It lost a tie to an equal point, but belongs to its own cluster.
            nearest[medoid], second[medoid] = medoid, nearest[medoid]
    for padding in range(n, len(assignment.stale) * BLOCK):
        assignment.distance[padding] = assignment.second_distance[padding] = -1
    return True


@kernel(inline=True)
def _try_all(by_candidate: Floats, assignment: TwoNearest, medoids: Integers, block: int) -> None:
    least = next_least = lanes.spread(np.float32(np.inf))
    first = runner_up = lanes.spread(np.int32(NOBODY))
    for medoid in medoids:
        cost, label = lanes.load(by_candidate[np.uint32(medoid)], block), lanes.spread(medoid)
        loser_cost = lanes.where_less(cost, least, least, cost)
        runner_up = lanes.where_less(cost, next_least, label, runner_up)
        runner_up = lanes.where_less(cost, least, first, runner_up)
        first = lanes.where_less(cost, least, label, first)
        next_least = lanes.minimum(loser_cost, next_least)
        least = lanes.minimum(cost, least)
    lanes.store(assignment.nearest, block, first)
    lanes.store(assignment.second, block, runner_up)
    lanes.store(assignment.distance, block, least)
    lanes.store(assignment.second_distance, block, next_least)


@kernel(inline=True)
def _search_outwards(costs: Instance, floors: Floors, assignment: TwoNearest, point: int) -> int:
    """Read a point's blocks, nearest first, until none can hold one of its two medoids. Returns the work."""
    row, rows, work = costs.by_point[point], costs.rows, 0
    least = next_least = np.float32(np.inf)
    first = runner_up = NOBODY
    for rank, block in enumerate(floors.blocks[point]):
        if floors.values[point, rank] > next_least:
            break
        work += BLOCK // 2
        for medoid in range(block * BLOCK, min(len(rows), (block + 1) * BLOCK)):
            cost = row[medoid]
            if cost > next_least or not assignment.is_medoid[medoid]:
                continue
            if cost < least or (cost == least and rows[medoid] < rows[first]):
                first, least, runner_up, next_least = medoid, cost, first, least
            elif cost < next_least or rows[medoid] < rows[runner_up]:
                runner_up, next_least = medoid, cost
    assignment.nearest[point], assignment.second[point] = first, runner_up
    assignment.distance[point], assignment.second_distance[point] = least, next_least
    return work


@kernel
def group(points: Integers, labels: Integers, medoids: Integers, groups: Groups) -> None:
    """A stable counting sort of `points` by their labels, all of which are among `medoids`."""
    grouped, start, stop = groups
    for medoid in medoids:
        stop[medoid] = 0
    for point in points:
        stop[np.uint32(labels[np.uint32(point)])] += 1
    offset = 0
    for medoid in medoids:
        start[medoid] = offset
        offset += stop[medoid]
        stop[medoid] = start[medoid]
    for point in points:
        label = np.uint32(labels[np.uint32(point)])
        grouped[np.uint32(stop[label])] = point
        stop[label] += 1


@kernel(inline=True)
def span(groups: Groups, medoid: int) -> slice:
    return slice(groups.start[medoid], groups.stop[medoid])


@kernel
def weighted_total(weights: Floats, distances: Floats) -> float:
    running = lanes.spread(0.0)
    for block in range(len(weights) // BLOCK):
        running = lanes.add_product(
            running, lanes.load(weights, block), lanes.widen(lanes.load(distances, block))
        )
    return lanes.total(running)
