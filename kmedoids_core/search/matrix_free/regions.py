"""Groups of neighbouring clusters, and the smaller problem that a group makes."""

import numpy as np

from kmedoids_core._support.arrays import Flags, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.nearest.scan import Nearest
from kmedoids_core.search.matrix_free.assignment import Assignment
from kmedoids_core.search.matrix_free.blocks import cost_blocks
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE


def nearest_slots(state: Assignment, slot: int, count: int) -> Integers:
    """The `count` movable slots nearest to a movable `slot`, in order, itself first."""
    blocks = cost_blocks(state.space, state.medoids[slot : slot + 1], state.medoids, state.workers)
    gaps = np.concatenate([costs[0] for _, costs in blocks])
    gaps[slot] = -1.0
    movable = np.flatnonzero(state.movable)
    if count < len(movable):
        movable = movable[np.argpartition(gaps[movable], count)[:count]]
    return movable[np.argsort(gaps[movable], kind="stable")]


def cut_region(state: Assignment, group: Integers) -> Assignment:
    """The group's points and those on its border, with the group in the first slots and the rest fixed.

    Whatever the region gains, the whole gains at least: points left out keep their medoid, and medoids
    left out can only lower a cost.
    """
    in_group = np.zeros(len(state.medoids), bool)
    in_group[group] = True
    inside, used = np.empty(len(state.rows), bool), np.zeros(len(state.medoids), bool)
    _mark(state.nearest, MATRIX_FREE.border, in_group, inside, used)
    points = np.flatnonzero(inside)
    rows = state.rows[points]
    used |= np.isin(state.medoids, rows, kind="table")  # Such a row must not be chosen a second time.
    slots = np.concatenate([group, np.flatnonzero(used & ~in_group)])
    places = np.zeros(len(state.medoids), np.int32)
    places[slots] = np.arange(len(slots))
    state.workers.check()
    old = state.nearest.at(points)
    nearest = old._replace(first=places[old.first], second=places[old.second])
    region = Assignment(
        state.space,
        state.workers,
        rows,
        state.weights[points],
        state.medoids[slots],
        in_group[slots],
        nearest,
    )
    region.unsettled = state.unsettled[slots]
    return region


@kernel
def _mark(nearest: Nearest, border: float, in_group: Flags, inside: Flags, used: Flags) -> None:
    for i in range(len(inside)):
        first, second = nearest.first[i], nearest.second[i]
        borders = in_group[second] & (nearest.second_cost[i] <= border * nearest.first_cost[i])
        inside[i] = in_group[first] | borders
        if inside[i]:
            used[first] = used[second] = True
