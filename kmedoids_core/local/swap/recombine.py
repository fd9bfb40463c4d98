"""Taking the best mix of two solutions.

Where they differ, the medoids fall into parts that no point links. Each part can be taken from either
solution at a known cost, so a knapsack finds the best choice that keeps the number of medoids.
"""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support import lanes
from kmedoids_core._support.arrays import BLOCK, Flags, Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.parameters import SWAP
from kmedoids_core.local.swap.state import NONE, Solution, Worklist
from kmedoids_core.local.swap.update import add, drop


class Parts(NamedTuple):
    differing: Integers  # The medoids that only one of the two has.
    leader: Integers  # [candidate]: a union-find forest over them
    change: Floats  # [leader]: the most that taking its part can add to the objective
    surplus: Integers  # [leader]: the medoids that taking its part adds
    taken: Flags  # [leader]
    uneven: Integers  # The leaders with a surplus or a deficit.
    least: Floats  # [turn, total surplus]: the knapsack's last two rows
    choices: Flags  # [place in uneven, total surplus]


def new_parts(table: CostTable) -> Parts:
    count, totals = len(table.rows), 2 * SWAP.most_surplus + 1
    return Parts(
        differing=np.empty(count, np.int32),
        leader=np.empty(count, np.int32),
        change=np.empty(count),
        surplus=np.empty(count, np.int32),
        taken=np.empty(count, np.bool_),
        uneven=np.empty(count, np.int32),
        least=np.empty((2, totals)),
        choices=np.empty((count, totals), np.bool_),
    )


@kernel(inline=True)
def _leader_of(parts: Parts, medoid: int) -> int:
    leader = parts.leader
    while leader[medoid] != medoid:
        leader[medoid] = leader[leader[medoid]]
        medoid = leader[medoid]
    return medoid


@kernel(inline=True)
def _find_parts(table: CostTable, own: Solution, other: Solution, parts: Parts) -> int:
    count = 0
    for block in range(len(own.chosen)):
        bits = np.int64(own.chosen[block] ^ other.chosen[block])
        while bits:
            medoid = block * BLOCK + lanes.first(bits)
            bits &= bits - 1
            parts.differing[count] = parts.leader[medoid] = medoid
            parts.change[medoid], parts.taken[medoid] = 0.0, False
            parts.surplus[medoid] = 1 if own.slot[medoid] == NONE else -1
            count += 1
    for block in range(len(own.reach) if count else 0):
        bits = lanes.unequal(lanes.load(own.nearest, block), lanes.load(other.nearest, block))
        while bits:
            point = block * BLOCK + lanes.first(bits)
            bits &= bits - 1
            leaving, coming = other.slot[own.nearest[point]] == NONE, own.slot[other.nearest[point]] == NONE
            if not (leaving or coming):
                continue  # A tie between two shared medoids.
            first = _leader_of(parts, own.nearest[point] if leaving else other.nearest[point])
            second = _leader_of(parts, other.nearest[point]) if coming else first
            if first != second:
                parts.leader[second] = first
                parts.change[first] += parts.change[second]
                parts.surplus[first] += parts.surplus[second]
            rise = np.float64(other.nearest_cost[point]) - own.nearest_cost[point]
            parts.change[first] += table.weights[point] * rise
    return count


@kernel(inline=True)
def _choose_uneven(parts: Parts, count: int, bonus: float) -> None:
    totals = parts.least.shape[1]
    for total in range(totals):
        parts.least[0, total] = 0.0 if total == SWAP.most_surplus else np.inf
    for place in range(count):
        leader, before, after = parts.uneven[place], parts.least[place % 2], parts.least[1 - place % 2]
        for total in range(totals):
            source = total - parts.surplus[leader]
            with_part = before[source] + parts.change[leader] - bonus if 0 <= source < totals else np.inf
            parts.choices[place, total] = with_part < before[total]
            after[total] = min(with_part, before[total])
    total = SWAP.most_surplus
    for place in range(count - 1, -1, -1):
        if parts.choices[place, total]:
            parts.taken[parts.uneven[place]] = True
            total -= parts.surplus[parts.uneven[place]]


@kernel
def absorb(table: CostTable, own: Solution, other: Solution, worklist: Worklist, parts: Parts) -> None:
    """Move `own` to the best mix with `other`."""
    count = _find_parts(table, own, other, parts)
    bonus = 1e-15 * own.totals[0].objective  # An equally good part is taken, to wander over plateaus.
    uneven = 0
    for medoid in parts.differing[:count]:
        if parts.leader[medoid] == medoid:
            if parts.surplus[medoid]:
                parts.uneven[uneven] = medoid
                uneven += 1
            else:
                parts.taken[medoid] = parts.change[medoid] <= bonus
    _choose_uneven(parts, np.int64(uneven), bonus)
    for medoid in parts.differing[:count]:
        if parts.taken[_leader_of(parts, medoid)] and other.slot[medoid] != NONE:
            add(table, own, worklist, np.int64(medoid))
    for medoid in parts.differing[:count]:
        if parts.taken[_leader_of(parts, medoid)] and other.slot[medoid] == NONE:
            drop(table, own, worklist, np.int64(medoid))
    worklist.counters[0].work += len(own.nearest) // 4 + 100 * count
