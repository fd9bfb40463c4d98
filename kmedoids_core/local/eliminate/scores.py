"""The true objective after removing a medoid and making the moves that its transfers cause."""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support import lanes
from kmedoids_core._support.arrays import BLOCK, Flags, Floats, Integers, padded
from kmedoids_core._support.jit import kernel
from kmedoids_core.local.alternate.assign import span, weighted_total
from kmedoids_core.local.alternate.footprint import LARGEST_COST
from kmedoids_core.local.alternate.state import NOBODY, SLICE, Groups, Instance, TwoNearest, filled


class Scores(NamedTuple):
    value: Floats  # [place among the medoids]; infinite for a fixed one.
    leaving: Integers  # The removed medoid, then the receivers that move.
    arriving: Integers  # Where those receivers move to.
    is_leaving: Flags
    distance: Floats
    orphaned: Flags  # [block]: one of its points loses both of its two nearest medoids.
    cursor: Integers


def new_scores(n: int) -> Scores:
    return Scores(
        value=np.zeros(n),
        leaving=np.zeros(n, np.int32),
        arriving=np.zeros(n, np.int32),
        is_leaving=np.zeros(n, np.bool_),
        distance=filled(n, 0, np.float32),
        orphaned=np.zeros(padded(n) // BLOCK, np.bool_),
        cursor=np.zeros(1, np.int64),
    )


@kernel
def score_removals(
    costs: Instance,
    assignment: TwoNearest,
    members: Groups,
    successor: Integers,
    scores: Scores,
    medoids: Integers,
) -> bool:
    """Work for one slice. True when every medoid has its score."""
    objective, work = weighted_total(costs.weights, assignment.distance), 0
    for place in range(scores.cursor[0], len(medoids)):
        if work > SLICE:
            scores.cursor[0] = place
            return False
        medoid, moves, loss = medoids[place], np.int64(0), 0.0
        scores.leaving[0] = medoid
        for member in members.points[span(members, medoid)]:
            point = np.uint32(member)
            farther = np.float64(assignment.second_distance[point]) - assignment.distance[point]
            loss += costs.weights[point] * farther
            if successor[point] != NOBODY:
                scores.arriving[moves], scores.leaving[moves + 1] = successor[point], assignment.second[point]
                moves += 1
        scores.value[place] = np.inf if costs.fixed[medoid] else objective + loss
        if moves:
            work += _distances_after(costs, assignment, members, scores, medoids, moves)
            scores.value[place] = weighted_total(costs.weights, scores.distance)
    scores.cursor[0] = 0
    return True


@kernel(inline=True)
def _distances_after(
    costs: Instance, assignment: TwoNearest, members: Groups, scores: Scores, medoids: Integers, moves: int
) -> int:
    """Fill `scores.distance` for the medoids that remain and those that arrive. Returns the work."""
    distance, is_leaving, orphaned = scores.distance, scores.is_leaving, scores.orphaned
    leaving, blocks = scores.leaving[: moves + 1], len(orphaned)
    for block in range(blocks):
        lanes.store(distance, block, lanes.load(assignment.distance, block))
    for medoid in leaving:
        is_leaving[medoid] = True
    for medoid in leaving:
        for member in members.points[span(members, medoid)]:
            point = np.uint32(member)
            distance[point] = assignment.second_distance[point]
            if is_leaving[np.uint32(assignment.second[point])]:
                orphaned[point // BLOCK] = True
    work = blocks * (moves + 1)
    for block in range(blocks):
        if orphaned[block]:
            least = lanes.spread(np.float32(LARGEST_COST))
            for medoid in medoids:
                if not is_leaving[np.uint32(medoid)]:
                    least = lanes.minimum(lanes.load(costs.by_candidate[np.uint32(medoid)], block), least)
            lanes.store(distance, block, least)
            orphaned[block] = False
            work += len(medoids)
    for medoid in scores.arriving[:moves]:
        row = costs.by_candidate[medoid]
        for block in range(blocks):
            lanes.store(distance, block, lanes.minimum(lanes.load(row, block), lanes.load(distance, block)))
    for medoid in leaving:
        is_leaving[medoid] = False
    return work


@kernel
def without_cheapest(scores: Floats, tie: float, medoids: Integers, remaining: Integers) -> None:
    """Copy all medoids but the first of those with the lowest score."""
    least = np.inf
    for place in range(len(medoids)):
        least = min(least, scores[place])
    removed = False
    for place in range(len(remaining)):
        removed |= scores[place] <= least * tie
        remaining[place] = medoids[place + removed]
