"""Alternating steps: each medoid moves to the best of its cluster's shortlist, and points follow."""

import math

import numpy as np

from kmedoids_core.costs.nearest.scan import pair_work
from kmedoids_core.search.matrix_free.assignment import Assignment
from kmedoids_core.search.matrix_free.blocks import total_costs
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.shortlist import shortlist


def centre_once(state: Assignment, length: int = MATRIX_FREE.shortlist) -> float:
    """One step, over the clusters that changed since their last. Returns the gain."""
    slots = np.flatnonzero(state.unsettled & state.movable)
    if not len(slots):
        return 0.0
    space, workers, members = state.space, state.workers, state.clusters()
    taken = np.zeros(space.n, bool)
    taken[state.medoids] = True

    def best_row(slot: int) -> int:
        points, medoid = members(slot), int(state.medoids[slot])
        rows, weights, costs = state.rows[points], state.weights[points], state.nearest.first_cost[points]
        present = float(weights @ costs)
        if not present > 0:
            return medoid
        candidates = shortlist(space, medoid, rows, weights, costs, length, workers)
        candidates = candidates[~taken[candidates]]
        if not len(candidates):
            return medoid
        totals = total_costs(space, candidates, rows, weights, workers)
        best = totals.argmin()
        return int(candidates[best]) if totals[best] < present * (1 - 1e-12) else medoid

    is_heavy = len(state.rows) / len(state.medoids) * pair_work(space) > MATRIX_FREE.threaded_work
    medoids = state.medoids.copy()
    medoids[slots] = workers.map(best_row, slots.tolist(), None if is_heavy else 1)
    state.unsettled[:] = False
    return state.improve(medoids)


def settle(state: Assignment, tolerance: float, rival: float = math.inf) -> None:
    """Step until a step gains under `tolerance` of the objective, or `rival` looks out of reach."""
    while True:
        gain = centre_once(state)
        if gain <= tolerance * state.objective or state.objective - MATRIX_FREE.steps_ahead * gain > rival:
            return
