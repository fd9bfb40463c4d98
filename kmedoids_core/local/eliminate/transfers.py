"""Where medoids would move after the removal of another: step 4.2 of Algorithm 2, for all removals at once.

A transfer is the part of one cluster that shares a second-nearest medoid, its receiver. If the cluster's
medoid is removed, the receiver takes it in. The clustering has converged, so only receivers can move.
"""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.local.alternate.assign import group, span
from kmedoids_core.local.alternate.footprint import charge, clear, cost_of_serving, lay_out
from kmedoids_core.local.alternate.state import (
    NOBODY,
    SLICE,
    Footprint,
    Groups,
    Instance,
    TwoNearest,
    filled,
    new_footprint,
    new_groups,
)
from kmedoids_core.local.alternate.sums import best_member

_MEMORY = 1 << 17


class Memory(NamedTuple):
    """The best medoid of enlarged clusters met before. One removal leaves most transfers as they were."""

    tags: Integers  # [point]: random. A set's key is the sum of its tags.
    keys: Integers
    medoids: Integers


class Transfers(NamedTuple):
    incoming: Groups  # By receiver, then by cluster.
    successor: Integers  # [first point of a transfer]: where its receiver would move. Else NOBODY.
    receiver_footprint: Footprint
    transfer_footprint: Footprint
    gained: Floats
    candidates: Integers
    values: Floats  # [candidate]: the cost of the enlarged cluster around it.
    cursor: Integers  # Where the transfer in hand starts in `incoming`, and its next point.


def new_memory(n: int) -> Memory:
    tags = np.random.PCG64(0).random_raw(n)
    return Memory(tags, np.zeros(_MEMORY, np.uint64), np.zeros(_MEMORY, np.int32))


def new_transfers(n: int) -> Transfers:
    return Transfers(
        incoming=new_groups(n),
        successor=np.zeros(n, np.int32),
        receiver_footprint=new_footprint(n),
        transfer_footprint=new_footprint(n),
        gained=filled(n, 0, np.float64),
        candidates=np.zeros(n, np.int32),
        values=np.zeros(n),
        cursor=np.zeros(2, np.int64),
    )


@kernel
def list_transfers(assignment: TwoNearest, members: Groups, transfers: Transfers, medoids: Integers) -> None:
    group(members.points, assignment.second, medoids, transfers.incoming)
    for point in range(len(transfers.successor)):
        transfers.successor[point] = NOBODY
    transfers.cursor[0] = transfers.cursor[1] = 0


@kernel
def find_successors(
    costs: Instance,
    assignment: TwoNearest,
    sums: Floats,
    members: Groups,
    transfers: Transfers,
    memory: Memory,
) -> bool:
    """Work for one slice. True when every transfer has been tried."""
    points, nearest = transfers.incoming.points, assignment.nearest
    start, keyed, laid_out = transfers.cursor[0], NOBODY, NOBODY
    work, receiver_key, block_count, runner_up = np.int64(0), np.uint64(0), np.int64(0), np.inf
    while start < len(points):
        source, receiver = nearest[points[start]], assignment.second[points[start]]
        inside = members.points[span(members, receiver)]
        if receiver != keyed:
            # The medoid counts twice in the key, as it wins ties.
            keyed, receiver_key, runner_up = receiver, memory.tags[receiver], np.inf
            for member in inside:
                receiver_key += memory.tags[np.uint32(member)]
                runner_up = min(runner_up, np.inf if member == receiver else sums[np.uint32(member)])
        stop, end, key, staying = start, transfers.incoming.stop[receiver], receiver_key, sums[receiver]
        while stop < end and nearest[np.uint32(points[np.uint64(stop)])] == source:
            point = np.uint32(points[np.uint64(stop)])
            key += memory.tags[point]
            staying += costs.weights[point] * assignment.second_distance[point]
            stop += 1
        if not (costs.fixed[source] or costs.fixed[receiver]):
            slot = key % np.uint64(_MEMORY)
            if memory.keys[slot] != key:
                if receiver != laid_out:
                    laid_out = receiver
                    block_count = lay_out(inside, costs.weights, transfers.receiver_footprint)
                # Often no member could beat the medoid even by serving the transfer for nothing.
                rivals = inside[: len(inside) if runner_up < staying else 0]
                transfers.cursor[0] = start
                best, work = _try_transfer(
                    costs, sums, transfers, receiver, rivals, block_count, stop - start, staying, work
                )
                if best == NOBODY:
                    return False
                memory.keys[slot], memory.medoids[slot] = key, best
            if memory.medoids[slot] != receiver:
                transfers.successor[points[start]] = memory.medoids[slot]
        start = stop
    return True


@kernel(inline=True)
def _try_transfer(
    costs: Instance,
    sums: Floats,
    transfers: Transfers,
    receiver: int,
    rivals: Integers,
    block_count: int,
    size: int,
    staying: float,
    work: int,
) -> tuple[int, int]:
    """Where `receiver` moves with the transfer at the cursor, or NOBODY if the slice ended; and the work.

    `staying` is what the enlarged cluster costs if it does not move.
    """
    own, other, values = transfers.receiver_footprint, transfers.transfer_footprint, transfers.values
    queue = transfers.incoming.points[transfers.cursor[0] :]
    arrivals, own_blocks = queue[:size], own.blocks[:block_count]
    other_blocks = other.blocks[: lay_out(arrivals, costs.weights, other)]
    if len(rivals) and transfers.cursor[1] == 0:
        clear(transfers.gained, own_blocks)
    for step in range(transfers.cursor[1], size):
        if work > SLICE:
            transfers.cursor[1] = step
            return NOBODY, work
        point = arrivals[step]
        row, upcoming = costs.by_candidate[point], costs.by_candidate[queue[min(step + 2, len(queue) - 1)]]
        values[point] = cost_of_serving(row, upcoming, own_blocks, own.weights)
        work += block_count
        if len(rivals):
            charge(costs.by_point[point], costs.weights[point], own_blocks, transfers.gained)
        if values[point] < staying:
            values[point] += cost_of_serving(row, upcoming, other_blocks, other.weights)
            work += len(other_blocks)
    transfers.cursor[1] = 0
    count = 0
    for point in rivals:
        value = sums[np.uint32(point)] + transfers.gained[np.uint32(point)]
        if value < staying:
            transfers.candidates[count], values[point] = point, value
            count += 1
    for point in arrivals:
        if values[point] < staying:
            transfers.candidates[count] = point
            count += 1
    values[receiver] = staying
    return best_member(costs, transfers.candidates[:count], values, receiver), work + len(rivals) // 4
