"""Algorithm 2: greedy elimination of medoids from a set that has too many."""

from collections import deque
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats
from kmedoids_core.local.alternate.clustering import Clusters, Rows
from kmedoids_core.local.eliminate.scores import new_scores, score_removals, without_cheapest
from kmedoids_core.local.eliminate.transfers import find_successors, list_transfers, new_memory, new_transfers

_REMEMBERED_MEDOIDS = 1 << 20
_REMEMBERED_STEPS = 128  # Of one elimination: its last, which others are the likeliest to meet.


class Scored(NamedTuple):
    objective: float
    medoids: Rows


class Elimination:
    """Reduces sets of medoids to `k`.

    Nothing in it is random, so it remembers where each set led, and stops as soon as it meets one again.
    """

    def __init__(self, clustering: Clusters, k: int) -> None:
        n = len(clustering.costs.rows)
        self.clustering = clustering
        self.k = k
        self._transfers = new_transfers(n)
        self._memory = new_memory(n)
        self._scores = new_scores(n)
        self._outcomes: dict[bytes, Scored] = {}

    def from_union(self, base: Rows, extra: Rows) -> Scored:
        """Algorithm 2 on the union. It is fastest when `base` is that of the previous call."""
        clustering = self.clustering
        clustering.check_time()
        union = clustering.positions_of(tuple(sorted({*base, *extra})))
        key = union.tobytes()
        if key in self._outcomes:
            return self._outcomes[key]
        clustering.return_to(base)
        clustering.place(union)
        solution = self._outcomes[key] = self.reduce()
        return solution

    def reduce(self) -> Scored:
        """Algorithm 2 on the medoids in place."""
        clustering = self.clustering
        path: deque[bytes] = deque(maxlen=_REMEMBERED_STEPS)
        if len(self._outcomes) * (self.k + 30) > _REMEMBERED_MEDOIDS:
            self._outcomes.clear()
        while True:
            clustering.improve()  # Steps 2 and 6.
            path.append(clustering.medoids.tobytes())
            if path[-1] in self._outcomes:
                solution = self._outcomes[path[-1]]
                break
            if len(clustering.medoids) == self.k:  # Step 3.
                solution = Scored(clustering.objective, clustering.rows)
                break
            remaining = np.empty(len(clustering.medoids) - 1, np.int32)
            without_cheapest(self.scores(), clustering.costs.tie, clustering.medoids, remaining)  # Step 5.
            clustering.place(remaining)
        self._outcomes.update(dict.fromkeys(path, solution))
        return solution

    def scores(self) -> Floats:
        """Step 4: for each medoid, the objective after its removal and one iteration, in table units.

        The clustering must just have been improved.
        """
        clustering, transfers = self.clustering, self._transfers
        costs, assignment = clustering.costs, clustering.assignment
        members, medoids = clustering.members, clustering.medoids
        list_transfers(assignment, members, transfers, medoids)
        sums = clustering.sums.value
        clustering.complete(find_successors, costs, assignment, sums, members, transfers, self._memory)
        clustering.complete(
            score_removals, costs, assignment, members, transfers.successor, self._scores, medoids
        )
        return self._scores.value[: len(medoids)]
