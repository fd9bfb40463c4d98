"""`hybrid` and `fasterpam` without a distance matrix: on neighbour lists where they pay, else on clusters."""

from collections.abc import Callable, Iterator

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free import strategies as on_clusters
from kmedoids_core.search.matrix_free.choice import most_pairs, suits_lists
from kmedoids_core.search.matrix_free.lists import strategies as on_lists
from kmedoids_core.search.matrix_free.progress import Progress
from kmedoids_core.search.matrix_free.workers import working

Strategy = Callable[[Progress], Iterator[None]]


def hybrid(problem: Problem, budget: Budget, rng: np.random.Generator, bound: float = 0.0) -> Integers:
    """One solution, improved again and again. `bound` is the share of the work for a lower bound."""
    return _search(on_lists.hybrid, on_clusters.hybrid, problem, budget, rng, bound)


def fasterpam(problem: Problem, budget: Budget, rng: np.random.Generator, bound: float = 0.0) -> Integers:
    """Swap descents from fresh starts."""
    return _search(on_lists.fasterpam, on_clusters.fasterpam, problem, budget, rng, bound)


def _search(
    with_lists: Strategy,
    without: Strategy,
    problem: Problem,
    budget: Budget,
    rng: np.random.Generator,
    bound: float,
) -> Integers:
    uses_lists = suits_lists(problem, budget)
    with working(budget, problem.threads) as workers:
        progress = Progress(problem, workers, rng, bound, most_pairs(problem, uses_lists))
        for _ in (with_lists if uses_lists else without)(progress):
            pass
        progress.finish()
        budget.finish("stalled" if problem.k > 1 else "converged")
    progress.bounding.explain()
    return progress.medoids
