"""Swap descent. Swapping medoid m for candidate c saves gain[c] - loss[m] + refund[m, c].

No table of refunds is kept: one medoid's row is summed when its cluster has changed.
"""

import numpy as np

from kmedoids_core._support import lanes
from kmedoids_core._support.arrays import BLOCK
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.state import NONE, UNKNOWN, Solution, Worklist, dequeue, enqueue
from kmedoids_core.local.swap.update import (
    BLOCK_WORK,
    POINT_WORK,
    add,
    drop,
    prefetch_block_list,
    settle_gains,
    spread_savings,
)

TOLERANCE = 1e-11  # A move must save this share of the objective, or round-off could make it cycle.
_LEAST_SINGLE, _LARGEST_SINGLE = float(np.finfo(np.float32).tiny), float(np.finfo(np.float32).max)

# How far a descent looks.
NEARBY = 0  # Changed clusters, and candidates close to them.
ANYWHERE = 1  # Changed clusters and the cheapest medoid, and every candidate.
EXHAUSTIVE = 2  # Until no swap at all gains.
BOLD = 4  # Added to a scope: of the swaps that gain, take the one that reaches furthest into other clusters.


@kernel(inline=True)
def _fallback_cost(table: CostTable, solution: Solution, point: int) -> float:
    """The second cost, but no more than would by itself forbid a swap: huge costs would drown the sums."""
    share = 2 * solution.totals[0].objective / table.weights[point]
    forbidding = np.float32(min(max(share, _LEAST_SINGLE), _LARGEST_SINGLE))
    return max(solution.nearest_cost[point], min(solution.second_cost[point], forbidding))  # type: ignore[return-value]


@kernel(inline=True)
def gather_cluster(table: CostTable, solution: Solution, worklist: Worklist, medoid: int) -> int:
    """List the medoid's points of any weight in `worklist.members`, set its loss, and return their count."""
    missing, count, loss, place = solution.size[medoid], 0, 0.0, 0
    blocks = table.candidate_blocks[medoid]
    while missing:
        block = blocks[np.uint64(place)]
        bits = lanes.equal(lanes.load(solution.nearest, block), lanes.spread(np.int32(medoid)))
        place += 1
        while bits:
            point = np.uint64(block * BLOCK + lanes.first(bits))
            bits &= bits - 1
            missing -= 1
            if table.weights[point] > 0:
                worklist.members[count] = point
                count += 1
                rise = np.float64(_fallback_cost(table, solution, point)) - solution.nearest_cost[point]
                loss += table.weights[point] * rise
    solution.loss[medoid] = loss
    worklist.counters[0].work += 30 + 2 * place + 4 * count
    return count


@kernel
def known_loss(table: CostTable, solution: Solution, worklist: Worklist, medoid: int) -> float:
    if solution.loss[medoid] == UNKNOWN:
        gather_cluster(table, solution, worklist, medoid)
    return solution.loss[medoid]


@kernel(nested=True)
def cheapest_medoid(table: CostTable, solution: Solution, worklist: Worklist) -> int:
    """The free medoid whose removal costs least, or NONE."""
    best, least = NONE, np.inf
    for slot in range(solution.totals[0].count):
        medoid = solution.medoids[slot]
        if solution.loss[medoid] == UNKNOWN:
            known_loss(table, solution, worklist, np.int64(medoid))
        if solution.loss[medoid] < least and not worklist.fixed[medoid]:
            best, least = medoid, solution.loss[medoid]
    worklist.counters[0].work += 2 * solution.totals[0].count
    return best


@kernel(inline=True)
def _sum_refunds(table: CostTable, solution: Solution, worklist: Worklist, work_limit: int) -> bool:
    counters, members = worklist.counters[0], worklist.members
    touched, work, scanned, last = counters.touched, counters.work, counters.scanned, counters.members - 1
    while scanned <= last and work < work_limit:
        point, upcoming = np.uint32(members[scanned]), members[min(scanned + 2, last)]
        prefetch_block_list(table, members[min(scanned + 4, last)])
        scanned += 1
        low, high = solution.nearest_cost[point], _fallback_cost(table, solution, point)
        if low == high:
            continue
        read = spread_savings(table, point, upcoming, low, high, table.weights[point], worklist.refund)
        for block in table.point_blocks[point][:read]:
            if not worklist.is_touched[block]:
                worklist.is_touched[block] = 1
                worklist.touched[touched] = block
                touched += 1
        work += POINT_WORK + BLOCK_WORK * read
    counters.touched, counters.work, counters.scanned = touched, work, scanned
    return scanned == counters.members


@kernel(inline=True)
def best_candidate(
    table: CostTable, solution: Solution, worklist: Worklist, level: float, scope: int
) -> tuple[int, float]:
    """The candidate with the most gain plus refund, if that reaches `level`. Clears the refunds.

    A tie goes to the lowest row. A BOLD scope takes, of all that reach `level`, the one with the most gain.
    """
    counters, anywhere = worklist.counters[0], scope & (ANYWHERE | EXHAUSTIVE)
    best, best_score = NONE, -np.inf
    count = len(solution.chosen) if anywhere else counters.touched
    for place in range(count):
        block = place if anywhere else worklist.touched[place]
        savings = lanes.plus(lanes.load(solution.gain, block), lanes.load(worklist.refund, block))
        bits = lanes.at_most(lanes.spread(level), savings)
        while bits:
            candidate = block * BLOCK + lanes.first(bits)
            bits &= bits - 1
            if candidate >= len(table.rows) or solution.slot[candidate] != NONE:
                continue
            score = solution.gain[candidate] + (0.0 if scope & BOLD else worklist.refund[candidate])
            if score > best_score or (score == best_score and table.rows[candidate] < table.rows[best]):
                best, best_score = candidate, score
                level = level if scope & BOLD else score
    for place in range(counters.touched):
        lanes.store(worklist.refund, worklist.touched[place], lanes.spread(np.float64(0)))
        worklist.is_touched[worklist.touched[place]] = 0
    counters.work += 2 * count + 2 * counters.touched
    counters.touched = 0
    return best, best_score


@kernel(inline=True)
def best_swap(
    table: CostTable, solution: Solution, worklist: Worklist, medoid: int, scope: int, work_limit: int
) -> tuple[int, float]:
    """The medoid's best gainful replacement, or NONE, and unless BOLD its saving. Gains must be settled.

    If the work runs out, `counters.medoid` stays set, and the same call goes on from there.
    """
    counters = worklist.counters[0]
    if counters.medoid == NONE:
        counters.medoid, counters.scanned = medoid, 0
        counters.members = gather_cluster(table, solution, worklist, medoid)
    if not _sum_refunds(table, solution, worklist, work_limit):
        return NONE, 0.0
    counters.medoid = NONE
    loss = solution.loss[medoid]
    level = loss + TOLERANCE * solution.totals[0].objective + 1e-13 * loss
    candidate, saving = best_candidate(table, solution, worklist, level, scope)
    return (candidate, saving - loss) if solution.totals[0].objective > 0 else (NONE, 0.0)


@kernel(inline=True)
def _enqueue_unchecked(table: CostTable, solution: Solution, worklist: Worklist, scope: int) -> None:
    moves = worklist.counters[0].moves
    if scope & ANYWHERE:
        medoid = cheapest_medoid(table, solution, worklist)
        if medoid != NONE and worklist.checked_at[medoid] != moves:
            enqueue(worklist, medoid)
    elif scope & EXHAUSTIVE:
        for slot in range(solution.totals[0].count):
            medoid = solution.medoids[slot]
            if worklist.checked_at[medoid] != moves and not worklist.fixed[medoid]:
                enqueue(worklist, medoid)


@kernel
def descend(table: CostTable, solution: Solution, worklist: Worklist, scope: int, work_limit: int) -> bool:
    """Give each queued medoid its best swap until none gains. False if the work ran out first."""
    counters = worklist.counters[0]
    while counters.work < work_limit and settle_gains(table, solution, worklist, work_limit):
        medoid = counters.medoid
        if medoid == NONE:
            if counters.head == counters.tail:
                _enqueue_unchecked(table, solution, worklist, scope)
                if counters.head == counters.tail:
                    return True
            medoid = dequeue(worklist)
            if solution.slot[medoid] == NONE or worklist.fixed[medoid]:
                continue
        candidate, _ = best_swap(table, solution, worklist, medoid, scope, work_limit)
        if candidate != NONE:
            add(table, solution, worklist, candidate)
            drop(table, solution, worklist, np.int64(medoid))
            if solution.totals[0].signature == counters.home:
                return True
        elif counters.medoid == NONE and scope & (ANYWHERE | EXHAUSTIVE):
            worklist.checked_at[medoid] = counters.moves
    return False
