"""Adding and dropping medoids, revisiting only the points that a move affects."""

import numpy as np

from kmedoids_core.arrays import Floats, Integers
from kmedoids_core.distances.table import BLOCK, CostTable
from kmedoids_core.jit import kernel
from kmedoids_core.moves.lanes import (
    add_savings,
    clear_lanes,
    first_lane,
    lanes_below,
    lanes_holding,
    largest_lane,
    prefetch,
)
from kmedoids_core.moves.state import NONE, UNKNOWN, Agenda, Solution, enqueue

# Up to this many medoids, reading all their rows beats walking a point's own blocks.
FEW_MEDOIDS = 64
POINT_WORK, BLOCK_WORK = 30, 7
_DRIFT_LIMIT = 1e3


@kernel(inline=True)
def prefetch_block_list(table: CostTable, point: int) -> None:
    prefetch(table.point_floors, point * table.point_blocks.shape[1])
    prefetch(table.point_blocks, point * table.point_blocks.shape[1])


@kernel(inline=True)
def spread_savings(
    table: CostTable, point: int, upcoming: int, low: float, high: float, weight: float, sums: Floats
) -> int:
    """Add weight * (high - clip(cost, low, high)) to each candidate's sum. Returns the blocks read.

    The scan waits on memory, so it fetches the same blocks for an `upcoming` point, a likely neighbour.
    """
    row, upcoming_row = point * table.by_point.shape[1], upcoming * table.by_point.shape[1]
    floors, blocks = table.point_floors[np.uint64(point)], table.point_blocks[np.uint64(point)]
    place = 0
    while place < len(blocks) and floors[np.uint64(place)] < high:
        start = blocks[np.uint64(place)] * BLOCK
        prefetch(table.by_point, upcoming_row + start)
        add_savings(sums, start, table.by_point, row + start, low, high, weight)
        place += 1
    return place


@kernel(inline=True)
def _nearest_but(table: CostTable, solution: Solution, point: int, excluded: int) -> tuple[int, float]:
    best, best_cost = NONE, np.float32(np.inf)
    if solution.totals[0].count <= FEW_MEDOIDS:
        for slot in range(solution.totals[0].count):
            medoid = solution.medoids[slot]
            cost = table.by_candidate[np.uint32(medoid), np.uint64(point)]
            if (cost < best_cost) & (medoid != excluded):
                best, best_cost = medoid, cost
        return best, best_cost  # type: ignore[return-value]
    for place in range(table.point_blocks.shape[1]):
        if table.point_floors[point, place] >= best_cost:
            break
        block = table.point_blocks[point, place]
        lanes = np.int64(solution.chosen[block])
        while lanes:
            medoid = block * BLOCK + first_lane(lanes)
            lanes &= lanes - 1
            cost = table.by_point[point, np.uint64(medoid)]
            if (cost < best_cost) & (medoid != excluded):
                best, best_cost = medoid, cost
    return best, best_cost  # type: ignore[return-value]


@kernel(inline=True)
def _cluster_changed(solution: Solution, agenda: Agenda, medoid: int) -> None:
    solution.loss[medoid] = UNKNOWN
    enqueue(agenda, medoid)


@kernel(inline=True)
def _reassign(
    table: CostTable, solution: Solution, agenda: Agenda, point: int, medoid: int, cost: float
) -> None:
    old_cost, totals, counters = solution.nearest_cost[point], solution.totals[0], agenda.counters[0]
    if agenda.credited[point] == UNKNOWN:
        agenda.credited[point] = old_cost
        agenda.pending[counters.pending] = point
        counters.pending += 1
    totals.objective += table.weights[point] * (np.float64(cost) - old_cost)
    solution.size[solution.nearest[point]] -= 1
    solution.size[medoid] += 1
    solution.nearest[point], solution.nearest_cost[point] = medoid, cost


@kernel(inline=True)
def _toggle(solution: Solution, candidate: int) -> None:
    solution.chosen[candidate // BLOCK] ^= 1 << (candidate % BLOCK)
    mixed = (np.int64(candidate) + 1) * 6364136223846793005
    solution.totals[0].signature ^= (mixed ^ (mixed >> 29)) * 1442695040888963407


@kernel(inline=True)
def _enlist(solution: Solution, agenda: Agenda, candidate: int) -> None:
    totals = solution.totals[0]
    solution.slot[candidate] = totals.count
    solution.medoids[totals.count] = candidate
    totals.count += 1
    _toggle(solution, candidate)
    _cluster_changed(solution, agenda, candidate)


@kernel(inline=True)
def _widest_reach(solution: Solution) -> float:
    widest, bits = np.int32(0), solution.reach.view(np.int32)
    for block in range(len(bits)):
        widest = max(widest, bits[block])  # Non-negative floats order as their bits, which vectorise.
    return np.int32(widest).view(np.float32)  # type: ignore[return-value]


@kernel
def add(table: CostTable, solution: Solution, agenda: Agenda, candidate: int) -> None:
    _enlist(solution, agenda, candidate)
    row, widest, work = candidate * table.by_candidate.shape[1], _widest_reach(solution), 150
    floors, blocks = table.candidate_floors[candidate], table.candidate_blocks[candidate]
    for place in range(len(blocks)):
        if floors[place] >= widest:
            break
        block = blocks[place]
        work += 1
        if floors[place] >= solution.reach[block]:
            continue
        lanes = lanes_below(table.by_candidate, row + block * BLOCK, solution.second_cost, block * BLOCK)
        while lanes:
            point = np.uint64(block * BLOCK + first_lane(lanes))
            lanes &= lanes - 1
            cost, nearest = table.by_candidate[candidate, point], solution.nearest[point]
            _cluster_changed(solution, agenda, nearest)
            if cost < solution.nearest_cost[point]:
                solution.second[point], solution.second_cost[point] = nearest, solution.nearest_cost[point]
                _reassign(table, solution, agenda, point, candidate, cost)
            else:
                solution.second[point], solution.second_cost[point] = candidate, cost
            work += 8
        solution.reach[block] = largest_lane(solution.second_cost, block * BLOCK)
        work += 8
    agenda.counters[0].work += work
    agenda.counters[0].moves += 1


@kernel
def drop(table: CostTable, solution: Solution, agenda: Agenda, medoid: int) -> None:
    """There must be another medoid."""
    totals = solution.totals[0]
    totals.count -= 1
    last = solution.medoids[totals.count]
    solution.medoids[solution.slot[medoid]] = last
    solution.slot[last] = solution.slot[medoid]
    solution.slot[medoid] = NONE
    _toggle(solution, medoid)
    widest, work = _widest_reach(solution), 150
    floors, blocks = table.candidate_floors[medoid], table.candidate_blocks[medoid]
    for place in range(len(blocks)):
        if floors[place] > widest:
            break
        block = blocks[place]
        work += 1
        if floors[place] > solution.reach[block]:
            continue
        lanes = lanes_holding(solution.nearest, block * BLOCK, medoid)
        lanes |= lanes_holding(solution.second, block * BLOCK, medoid)
        while lanes:
            point = block * BLOCK + first_lane(lanes)
            lanes &= lanes - 1
            if solution.nearest[point] == medoid:
                _reassign(table, solution, agenda, point, solution.second[point], solution.second_cost[point])
            second, cost = _nearest_but(table, solution, point, solution.nearest[point])
            solution.second[point], solution.second_cost[point] = second, cost
            solution.reach[block] = max(solution.reach[block], cost)
            _cluster_changed(solution, agenda, solution.nearest[point])
            work += 15 + min(totals.count, FEW_MEDOIDS)
    totals.peak = max(totals.peak, totals.objective)
    agenda.counters[0].work += work
    agenda.counters[0].moves += 1


@kernel(inline=True)
def _start_sums_afresh(table: CostTable, solution: Solution, agenda: Agenda) -> None:
    for start in range(0, len(solution.gain), BLOCK):
        clear_lanes(solution.gain, start)
    objective = 0.0
    for point in range(len(table.weights)):
        objective += table.weights[point] * solution.nearest_cost[point]
        agenda.credited[point] = 0.0
        agenda.pending[point] = point
    agenda.counters[0].pending = len(table.weights)
    solution.totals[0].objective = solution.totals[0].peak = objective


@kernel
def reset(table: CostTable, solution: Solution, agenda: Agenda, medoids: Integers) -> None:
    """Make `solution` that of `medoids`, and forget whatever was on the agenda."""
    counters = agenda.counters[0]
    counters.head = counters.tail = counters.touched = solution.totals[0].count = solution.totals[
        0
    ].signature = 0
    counters.medoid = NONE
    for candidate in range(len(solution.slot)):
        solution.slot[candidate], solution.size[candidate] = NONE, 0
        agenda.queued[candidate], agenda.refund[candidate] = False, 0.0
    for block in range(len(solution.chosen)):
        solution.chosen[block] = agenda.is_touched[block] = 0
    for slot in range(len(medoids)):
        _enlist(solution, agenda, medoids[slot])
    for point in range(len(solution.nearest)):
        nearest, second, nearest_cost, second_cost = NONE, NONE, np.float32(0), np.float32(0)
        if point < len(table.weights):
            nearest, nearest_cost = _nearest_but(table, solution, point, NONE)
            second, second_cost = _nearest_but(table, solution, point, nearest)
            solution.size[nearest] += 1
        solution.nearest[point], solution.nearest_cost[point] = nearest, nearest_cost
        solution.second[point], solution.second_cost[point] = second, second_cost
    for block in range(len(solution.reach)):
        solution.reach[block] = largest_lane(solution.second_cost, block * BLOCK)
    _start_sums_afresh(table, solution, agenda)
    counters.work += len(table.weights) * (15 + min(len(medoids), FEW_MEDOIDS))
    counters.moves += 1


@kernel(inline=True)
def settle_gains(table: CostTable, solution: Solution, agenda: Agenda, work_limit: int) -> bool:
    """Bring `gain` up to date. Put off until now, several moves cost a point one scan. False if cut short."""
    counters = agenda.counters[0]
    if solution.totals[0].peak > _DRIFT_LIMIT * solution.totals[0].objective:
        _start_sums_afresh(table, solution, agenda)  # Huge costs have passed through the sums.
    while counters.pending:
        if counters.work >= work_limit:
            return False
        counters.pending -= 1
        point = agenda.pending[counters.pending]
        old, new, weight = agenda.credited[point], solution.nearest_cost[point], table.weights[point]
        agenda.credited[point] = UNKNOWN
        if old != new:
            signed = weight if new > old else -weight
            prefetch_block_list(table, agenda.pending[max(counters.pending - 4, 0)])
            upcoming = agenda.pending[max(counters.pending - 2, 0)]
            read = spread_savings(table, point, upcoming, min(old, new), max(old, new), signed, solution.gain)
            counters.work += POINT_WORK + BLOCK_WORK * read
    return True
