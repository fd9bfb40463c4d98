"""Many swaps at once: medoids that are hardly missed move to the clusters that cost most."""

import numpy as np

from kmedoids_core.search.matrix_free.assignment import Assignment
from kmedoids_core.search.matrix_free.blocks import cost_blocks
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.sampling import draw_by_mass


def relocate(state: Assignment, rng: np.random.Generator) -> float:
    """Make the swaps whose gain within one cluster alone exceeds their loss. Returns the gain."""
    if len(state.medoids) < 2:
        return 0.0
    losses, costs, members = state.removal_losses(), state.cluster_costs(), state.clusters()
    givers, takers = np.argsort(losses, kind="stable"), np.argsort(-costs, kind="stable")
    hopeful = takers[: np.count_nonzero(costs[takers] > losses[givers])].tolist()
    offsets = rng.random(MATRIX_FREE.relocation_tries)

    def best_addition(slot: int) -> tuple[float, int]:
        points = members(slot)
        rows, weights, present = state.rows[points], state.weights[points], state.nearest.first_cost[points]
        candidates = rows[draw_by_mass(weights * present, offsets)[0]]
        gains = np.zeros(len(candidates))
        for part, offered in cost_blocks(state.space, candidates, rows, state.workers):
            gains += np.maximum(present[part] - offered, 0.0) @ weights[part]
        return float(gains.max()), int(candidates[gains.argmax()])

    medoids = state.medoids.copy()
    # The estimates add up as long as no medoid leaves that a dropped one's points fall back on.
    needed, gone = np.zeros(len(medoids), bool), np.zeros(len(medoids), bool)
    queue = iter(givers.tolist())
    for gain, row in sorted(state.workers.map(best_addition, hopeful, 1), reverse=True):
        for giver in queue:
            state.workers.check()
            if losses[giver] >= gain:
                return state.improve(medoids)
            heirs = state.nearest.second[members(giver)]
            if not needed[giver] and not gone[heirs].any():
                medoids[giver], gone[giver], needed[heirs] = row, True, True
                break
    return state.improve(medoids)
