"""Perturbing a solution in one place, so that a descent can find something new there."""

import numpy as np

from kmedoids_core._support import lanes
from kmedoids_core._support.arrays import BLOCK, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.descent import known_loss
from kmedoids_core.local.swap.parameters import SWAP
from kmedoids_core.local.swap.state import NONE, Solution, Worklist, random_below
from kmedoids_core.local.swap.update import add, drop


@kernel(inline=True)
def _point_near(table: CostTable, candidate: int) -> int:
    start = table.candidate_blocks[candidate, 0] * BLOCK
    point = start
    while table.by_candidate[candidate, point] > table.candidate_floors[candidate, 0]:
        point += 1
    return point


@kernel(inline=True)
def _random_lane(worklist: Worklist, bits: int) -> int:
    turn = random_below(worklist, BLOCK)
    return (lanes.first((bits | bits << BLOCK) >> turn) + turn) % BLOCK


@kernel(inline=True)
def _random_difference(child: Solution, worklist: Worklist, donor: Integers) -> int:
    """A medoid that only the donor has, or NONE."""
    count = 0
    for block in range(len(donor)):
        worklist.touched[count] = block
        count += donor[block] & ~child.chosen[block] != 0
    worklist.counters[0].work += len(donor)
    if not count:
        return NONE
    block = worklist.touched[random_below(worklist, count)]
    return block * BLOCK + _random_lane(worklist, np.int64(donor[block] & ~child.chosen[block]))


@kernel(inline=True)
def _borrow(table: CostTable, child: Solution, donor: Integers, first: int, found: Integers) -> int:
    """Fill `found` with `first` and the donor's medoids near it."""
    found[0], count = first, 1
    for block in table.point_blocks[_point_near(table, first)]:
        bits = np.int64(donor[block] & ~child.chosen[block])
        while bits and count < len(found):
            found[count] = block * BLOCK + lanes.first(bits)
            count += found[count] != first
            bits &= bits - 1
        if count == len(found):
            break
    return count


@kernel(inline=True)
def _draw_near(table: CostTable, child: Solution, worklist: Worklist, medoid: int, found: Integers) -> int:
    """Fill `found` with random candidates from about as far around a medoid as its neighbours lie."""
    point, count = _point_near(table, medoid), 0
    wanted = 3 * len(table.rows) * (child.size[medoid] + 1) // (len(table.weights) * BLOCK) + 2
    for _ in range(len(found)):
        block = table.point_blocks[point, random_below(worklist, min(wanted, len(child.chosen)))]
        found[count] = block * BLOCK + random_below(worklist, BLOCK)
        count += found[count] < len(table.rows)
    return count


@kernel(inline=True)
def _drop_cheapest_nearby(
    table: CostTable, child: Solution, worklist: Worklist, since: int, spared: Integers
) -> None:
    best, least = np.int64(NONE), np.inf
    for place in range(since, worklist.counters[0].tail):
        medoid = np.int64(worklist.queue[place & (len(worklist.queue) - 1)])
        free = child.slot[medoid] != NONE and not worklist.fixed[medoid]
        for newcomer in spared:
            free &= medoid != newcomer
        if free and known_loss(table, child, worklist, medoid) < least:
            best, least = medoid, child.loss[medoid]
    if best != NONE:
        drop(table, child, worklist, best)


@kernel(nested=True)
def perturb(table: CostTable, child: Solution, worklist: Worklist, donor: Integers, room: Integers) -> None:
    """Greedy crossover with the donor or with random medoids, or one medoid more or fewer.

    `donor` has the form of `Solution.chosen`, and `room` holds SWAP.most_borrowed numbers.
    """
    kind, since = random_below(worklist, 100), worklist.counters[0].tail
    medoid = np.int64(child.medoids[random_below(worklist, child.totals[0].count)])
    if kind >= SWAP.addition_lots:
        rival = np.int64(child.medoids[random_below(worklist, child.totals[0].count)])
        if known_loss(table, child, worklist, rival) < known_loss(table, child, worklist, medoid):
            medoid = rival
        if child.totals[0].count > 1 and not worklist.fixed[medoid]:
            drop(table, child, worklist, medoid)
        return
    grows = kind >= SWAP.mutation_lots
    borrows = kind < SWAP.crossover_lots or (grows and kind % 2 == 0)
    first = _random_difference(child, worklist, donor) if borrows else NONE
    wanted = (
        1 if grows else 1 + random_below(worklist, SWAP.most_random if first == NONE else SWAP.most_borrowed)
    )
    if first == NONE:
        newcomers = room[: _draw_near(table, child, worklist, medoid, room[:wanted])]
    else:
        newcomers = room[: _borrow(table, child, donor, first, room[:wanted])]
    added = 0
    for candidate in newcomers:
        if child.slot[candidate] == NONE:
            add(table, child, worklist, candidate)
            added += 1
    for _ in range(0 if grows else added):
        _drop_cheapest_nearby(table, child, worklist, since, newcomers)
