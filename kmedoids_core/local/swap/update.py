"""Adding and dropping medoids, revisiting only the points that a move affects."""

import numpy as np

from kmedoids_core._support import lanes
from kmedoids_core._support.arrays import BLOCK, Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.parameters import SWAP
from kmedoids_core.local.swap.state import NONE, UNKNOWN, Solution, Worklist, enqueue

POINT_WORK, BLOCK_WORK = 30, 7


@kernel(inline=True)
def prefetch_block_list(table: CostTable, point: int) -> None:
    lanes.prefetch(table.point_floors[np.uint64(point)], 0)
    lanes.prefetch(table.point_blocks[np.uint64(point)], 0)


@kernel(inline=True)
def spread_savings(
    table: CostTable, point: int, upcoming: int, low: float, high: float, weight: float, sums: Floats
) -> int:
    """Add weight * (high - clip(cost, low, high)) to each candidate's sum. Returns the blocks read.

    The scan waits on memory, so it fetches the same blocks for an `upcoming` point, a likely neighbour.
    """
    costs, upcoming_costs = table.by_point[np.uint64(point)], table.by_point[np.uint64(upcoming)]
    lows, highs, weights = lanes.spread(np.float32(low)), lanes.spread(np.float32(high)), lanes.spread(weight)
    floors, blocks = table.point_floors[np.uint64(point)], table.point_blocks[np.uint64(point)]
    place = 0
    while place < len(blocks) and floors[np.uint64(place)] < high:
        block = blocks[np.uint64(place)]
        lanes.prefetch(upcoming_costs, block)
        clipped = lanes.minimum(lanes.maximum(lanes.load(costs, block), lows), highs)
        saving = lanes.minus(lanes.widen(highs), lanes.widen(clipped))
        lanes.store(sums, block, lanes.add_product(lanes.load(sums, block), saving, weights))
        place += 1
    return place


@kernel(inline=True)
def _find_second(table: CostTable, solution: Solution, point: int) -> tuple[int, float]:
    best, best_cost = NONE, np.float32(np.inf)
    count, excluded = solution.totals[0].count, solution.nearest[point]
    # Reading every medoid's cost beats walking the point's own blocks, if that walk would be long.
    far_place = count // 6
    floors = table.point_floors[point]
    if count <= SWAP.few_medoids or (
        far_place < len(floors) and floors[far_place] < solution.second_cost[point]
    ):
        for slot in range(count):
            medoid = solution.medoids[slot]
            cost = table.by_candidate[np.uint32(medoid), np.uint64(point)]
            if (cost < best_cost) & (medoid != excluded):
                best, best_cost = medoid, cost
        return best, best_cost  # type: ignore[return-value]
    for place in range(table.point_blocks.shape[1]):
        if floors[place] >= best_cost:
            break
        block = table.point_blocks[point, place]
        bits = np.int64(solution.chosen[block])
        while bits:
            medoid = block * BLOCK + lanes.first(bits)
            bits &= bits - 1
            cost = table.by_point[point, np.uint64(medoid)]
            if (cost < best_cost) & (medoid != excluded):
                best, best_cost = medoid, cost
    return best, best_cost  # type: ignore[return-value]


@kernel(inline=True)
def _cluster_changed(solution: Solution, worklist: Worklist, medoid: int) -> None:
    solution.loss[medoid] = UNKNOWN
    enqueue(worklist, medoid)


@kernel(inline=True)
def _reassign(
    table: CostTable, solution: Solution, worklist: Worklist, point: int, medoid: int, cost: float
) -> None:
    old_cost, totals, counters = solution.nearest_cost[point], solution.totals[0], worklist.counters[0]
    if worklist.credited[point] == UNKNOWN:
        worklist.credited[point] = old_cost
        worklist.pending[counters.pending] = point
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
def _enlist(solution: Solution, worklist: Worklist, candidate: int) -> None:
    totals = solution.totals[0]
    solution.slot[candidate] = totals.count
    solution.medoids[totals.count] = candidate
    totals.count += 1
    _toggle(solution, candidate)
    _cluster_changed(solution, worklist, candidate)


@kernel(inline=True)
def _widest_reach(solution: Solution) -> float:
    whole_blocks, widest = len(solution.reach) // BLOCK, lanes.spread(np.float32(0))
    for block in range(whole_blocks):
        widest = lanes.maximum(widest, lanes.load(solution.reach, block))
    result = lanes.largest(widest)
    for place in range(whole_blocks * BLOCK, len(solution.reach)):
        result = max(result, solution.reach[place])
    return result


@kernel
def add(table: CostTable, solution: Solution, worklist: Worklist, candidate: int) -> None:
    _enlist(solution, worklist, candidate)
    costs, widest, work = table.by_candidate[candidate], _widest_reach(solution), 150
    floors, blocks = table.candidate_floors[candidate], table.candidate_blocks[candidate]
    for place in range(len(blocks)):
        if floors[place] >= widest:
            break
        block = blocks[place]
        work += 1
        if floors[place] >= solution.reach[block]:
            continue
        bits = lanes.below(lanes.load(costs, block), lanes.load(solution.second_cost, block))
        while bits:
            point = np.uint64(block * BLOCK + lanes.first(bits))
            bits &= bits - 1
            cost, nearest = costs[point], solution.nearest[point]
            _cluster_changed(solution, worklist, nearest)
            if cost < solution.nearest_cost[point]:
                solution.second[point], solution.second_cost[point] = nearest, solution.nearest_cost[point]
                _reassign(table, solution, worklist, point, candidate, cost)
            else:
                solution.second[point], solution.second_cost[point] = candidate, cost
            work += 8
        solution.reach[block] = lanes.largest(lanes.load(solution.second_cost, block))
        work += 8
    worklist.counters[0].work += work
    worklist.counters[0].moves += 1


@kernel
def drop(table: CostTable, solution: Solution, worklist: Worklist, medoid: int) -> None:
    """There must be another medoid."""
    totals = solution.totals[0]
    totals.count -= 1
    last = solution.medoids[totals.count]
    solution.medoids[solution.slot[medoid]] = last
    solution.slot[last] = solution.slot[medoid]
    solution.slot[medoid] = NONE
    _toggle(solution, medoid)
    dropped, widest, work = lanes.spread(np.int32(medoid)), _widest_reach(solution), 150
    floors, blocks = table.candidate_floors[medoid], table.candidate_blocks[medoid]
    for place in range(len(blocks)):
        if floors[place] > widest:
            break
        block = blocks[place]
        work += 1
        if floors[place] > solution.reach[block]:
            continue
        bits = lanes.equal(lanes.load(solution.nearest, block), dropped)
        bits |= lanes.equal(lanes.load(solution.second, block), dropped)
        while bits:
            point = block * BLOCK + lanes.first(bits)
            bits &= bits - 1
            if solution.nearest[point] == medoid:
                _reassign(
                    table, solution, worklist, point, solution.second[point], solution.second_cost[point]
                )
            second, cost = _find_second(table, solution, point)
            solution.second[point], solution.second_cost[point] = second, cost
            solution.reach[block] = max(solution.reach[block], cost)
            _cluster_changed(solution, worklist, solution.nearest[point])
            work += 15 + min(totals.count, 2 * SWAP.few_medoids)
    totals.peak = max(totals.peak, totals.objective)
    worklist.counters[0].work += work
    worklist.counters[0].moves += 1


@kernel(inline=True)
def _start_sums_afresh(table: CostTable, solution: Solution, worklist: Worklist) -> None:
    for candidate in range(len(solution.gain)):
        solution.gain[candidate] = 0.0
    objective = 0.0
    for point in range(len(table.weights)):
        objective += table.weights[point] * solution.nearest_cost[point]
        worklist.credited[point] = 0.0
        worklist.pending[point] = point
    worklist.counters[0].pending = len(table.weights)
    solution.totals[0].objective = solution.totals[0].peak = objective


@kernel
def reset(table: CostTable, solution: Solution, worklist: Worklist, medoids: Integers) -> None:
    """Make `solution` that of `medoids`, and forget whatever was on the worklist."""
    counters, first, n = worklist.counters[0], medoids[0], len(table.weights)
    counters.head = counters.tail = counters.touched = counters.home = 0
    counters.medoid = NONE
    solution.totals[0].count = solution.totals[0].signature = 0
    for candidate in range(len(solution.slot)):
        solution.slot[candidate], solution.size[candidate] = NONE, 0
        worklist.queued[candidate], worklist.refund[candidate] = False, 0.0
    for block in range(len(solution.chosen)):
        solution.chosen[block] = worklist.is_touched[block] = 0
    _enlist(solution, worklist, first)
    solution.size[first] = n
    for point in range(len(solution.nearest)):
        solution.nearest[point], solution.second[point] = first if point < n else NONE, NONE
        solution.nearest_cost[point] = table.by_candidate[first, point] if point < n else 0.0
        solution.second_cost[point] = solution.reach[point // BLOCK] = np.inf
    for point in range(n):
        worklist.credited[point] = 0.0  # Every point will be pending, so none needs listing on the way.
    for point in range(n, len(solution.nearest)):
        solution.second_cost[point] = 0.0
    # Coarse to fine, since medoids added in the table's order would each take over most points.
    stride = 1
    while stride * 2 < len(medoids):
        stride *= 2
    while stride:
        for place in range(stride, len(medoids), 2 * stride):
            add(table, solution, worklist, medoids[place])
        stride //= 2
    _start_sums_afresh(table, solution, worklist)
    counters.work += 5 * n
    counters.moves += 1


@kernel(inline=True)
def settle_gains(table: CostTable, solution: Solution, worklist: Worklist, work_limit: int) -> bool:
    """Bring `gain` up to date. Put off until now, several moves cost a point one scan. False if cut short."""
    counters = worklist.counters[0]
    if solution.totals[0].peak > SWAP.drift_limit * solution.totals[0].objective:
        _start_sums_afresh(table, solution, worklist)  # Huge costs have passed through the sums.
    while counters.pending:
        if counters.work >= work_limit:
            return False
        counters.pending -= 1
        point = worklist.pending[counters.pending]
        old, new, weight = worklist.credited[point], solution.nearest_cost[point], table.weights[point]
        worklist.credited[point] = UNKNOWN
        if old != new:
            signed = weight if new > old else -weight
            prefetch_block_list(table, worklist.pending[max(counters.pending - 4, 0)])
            upcoming = worklist.pending[max(counters.pending - 2, 0)]
            read = spread_savings(table, point, upcoming, min(old, new), max(old, new), signed, solution.gain)
            counters.work += POINT_WORK + BLOCK_WORK * read
    return True
