"""Step 4 of Algorithm 1: each cluster's best member, from sums updated by the points that came and went."""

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
    Sums,
    TwoNearest,
    filled,
    new_footprint,
    new_groups,
)

# A sum from which this many times its value was subtracted has too few digits left.
_MOST_CANCELLATION = 1e3


class Update(NamedTuple):
    """An update of the sums in progress. One cluster can take many slices."""

    everyone: Integers
    movers: Integers
    departures: Groups
    footprint: Footprint
    gained: Floats
    lost: Floats
    cursor: Integers  # The cluster in hand, and the next step in it.


def new_update(n: int) -> Update:
    everyone, movers = np.arange(n, dtype=np.int32), np.zeros(n, np.int32)
    gained, lost = filled(n, 0, np.float64), filled(n, 0, np.float64)
    return Update(everyone, movers, new_groups(n), new_footprint(n), gained, lost, np.zeros(2, np.int64))


@kernel
def begin_update(
    assignment: TwoNearest, sums: Sums, members: Groups, update: Update, medoids: Integers
) -> None:
    """List each cluster's members, and the points that it lost."""
    group(update.everyone, assignment.nearest, medoids, members)
    count = 0
    for point in range(len(sums.cluster)):
        before = sums.cluster[point]
        if before != assignment.nearest[point] and before != NOBODY and assignment.is_medoid[before]:
            update.movers[count] = point
            count += 1
    group(update.movers[:count], sums.cluster, medoids, update.departures)
    update.cursor[0] = update.cursor[1] = 0


@kernel
def update_sums(costs: Instance, sums: Sums, members: Groups, update: Update, medoids: Integers) -> bool:
    """Work for one slice. True when all sums are those of the present clusters."""
    work = np.int64(0)  # A literal 0 would compile the helper twice.
    while update.cursor[0] < len(medoids):
        medoid = medoids[update.cursor[0]]
        inside = members.points[span(members, medoid)]
        departed = update.departures.points[span(update.departures, medoid)]
        stayed = 0
        for point in inside:
            stayed += sums.cluster[np.uint32(point)] == medoid
        if len(departed) or stayed < len(inside):
            work = _update_cluster(costs, sums, update, medoid, inside, departed, stayed, work)
            if work > SLICE:
                return False
        update.cursor[0] += 1
    return True


@kernel(inline=True)
def _update_cluster(
    costs: Instance,
    sums: Sums,
    update: Update,
    medoid: int,
    inside: Integers,
    departed: Integers,
    stayed: int,
    work: int,
) -> int:
    """Returns the work so far, which is above a slice only if the cluster is unfinished."""
    blocks = update.footprint.blocks[: lay_out(inside, costs.weights, update.footprint)]
    size, weights = len(inside), update.footprint.weights
    afresh = stayed <= len(departed)  # Then a correction would read more rows than it saves.
    corrections = 0 if afresh else size + len(departed)
    if update.cursor[1] == 0:
        clear(update.gained, blocks)
        clear(update.lost, blocks)
    for step in range(update.cursor[1], corrections + size):
        if work > SLICE:
            update.cursor[1] = step
            return work
        if step >= corrections:
            point = inside[step - corrections]
            if not afresh:
                sums.subtracted[point] += update.lost[point]
                if sums.cluster[point] != medoid:
                    sums.subtracted[point] = 0.0
                    continue
                sums.value[point] += update.gained[point] - update.lost[point]
                if sums.subtracted[point] <= _MOST_CANCELLATION * sums.value[point]:
                    continue
            upcoming = costs.by_candidate[inside[min(step - corrections + 1, size - 1)]]
            sums.value[point] = cost_of_serving(costs.by_candidate[point], upcoming, blocks, weights)
            sums.subtracted[point] = 0.0
        elif step >= size:
            point = departed[step - size]
            charge(costs.by_point[point], costs.weights[point], blocks, update.lost)
        elif sums.cluster[inside[step]] != medoid:
            point, row = inside[step], costs.by_candidate[inside[step]]
            charge(costs.by_point[point], costs.weights[point], blocks, update.gained)
            sums.value[point] = cost_of_serving(row, row, blocks, weights)
        else:
            continue
        work += len(blocks)
    for point in inside:
        sums.cluster[np.uint32(point)] = medoid
    update.cursor[1] = 0
    return min(work, SLICE)


@kernel
def move_medoids(costs: Instance, sums: Sums, members: Groups, medoids: Integers, moved: Integers) -> bool:
    """Write each cluster's best member to `moved`. True if any is not its medoid."""
    any_moved = False
    for place, medoid in enumerate(medoids):
        inside = members.points[span(members, medoid)]
        best = medoid if costs.fixed[medoid] else best_member(costs, inside, sums.value, medoid)
        moved[place] = best
        if best != medoid:
            any_moved = True
            for point in inside:
                sums.cluster[np.uint32(point)] = best
    return any_moved


@kernel
def best_member(costs: Instance, points: Integers, values: Floats, medoid: int) -> int:
    """`medoid` unless one of `points` has a strictly lower value; else the lowest row among the best."""
    least = values[medoid]
    for point in points:
        if values[np.uint32(point)] < least:
            least = values[np.uint32(point)]
    good_enough = least * costs.tie
    if values[medoid] <= good_enough:
        return medoid
    best = NOBODY
    for point in points:
        if values[np.uint32(point)] <= good_enough and (
            best == NOBODY or costs.rows[point] < costs.rows[best]
        ):
            best = point
    return best
