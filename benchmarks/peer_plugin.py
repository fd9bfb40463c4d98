"""FasterPAM of the `kmedoids` package as a plug-in, so that it can stand in any table:

gmed run beyond --plugin benchmarks/peer_plugin.py --algorithms hybrid,peer-fasterpam

That package is under the GPL, which is why this file is not part of gmed itself.
"""

import kmedoids
import numpy as np

from kmedoids_core import Budget, Problem, register
from kmedoids_core._support.arrays import Floats, Integers

_PASSES = 1000  # Its own limit of 100 could end a descent early.


@register("peer-fasterpam", role="known")
def peer_fasterpam(problem: Problem, budget: Budget, rng: np.random.Generator) -> Integers:
    """Restarts of kmedoids.fasterpam on one thread. A descent in progress ends past the budget."""
    costs = _best_layout(problem)
    best = None
    while best is None or not budget.exhausted():
        start = rng.choice(problem.n, problem.k, replace=False)
        seed = int(rng.integers(2**31 - 1))
        medoids = kmedoids.fasterpam(costs, start, max_iter=_PASSES, random_state=seed, n_cpu=1).medoids
        if budget.record(costs[:, medoids].min(axis=1).sum(dtype=np.float64)):
            best = medoids
        budget.tick()
    return best


def _best_layout(problem: Problem) -> Floats:
    """The peer is fastest on float32 columns. A symmetric matrix has that layout once transposed."""
    if (problem.weights != 1).any():
        raise ValueError("the kmedoids package takes no weights")
    distances = problem.distances
    return np.asfortranarray(distances) if problem.metric == "precomputed" else distances.T
