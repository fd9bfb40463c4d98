"""One descent from the problem's `init`, whose iterations are its steps: what other libraries call a fit.

These are not in the registry. `pam` and `pam-classic` there count a whole descent as one iteration.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.algorithms.classic import ALGORITHM, build_and_swap
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.local.alternate.clustering import Clusters, OutOfTime
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem


def _stay(problem: Problem, budget: Budget, rng: np.random.Generator) -> Integers:
    return build_and_swap(problem, budget, rng, most_swaps=0)[0]


def _alternate(problem: Problem, budget: Budget, rng: np.random.Generator) -> Integers:
    start = tuple(sorted(_stay(problem, budget, rng).tolist()))
    clusters = Clusters(problem.table, problem.fixed.tolist(), budget.out_of_time)
    with suppress(OutOfTime):
        clusters.place(clusters.positions_of(start))
        while not budget.exhausted():
            budget.tick()
            if not clusters.step():
                break
            budget.record(clusters.objective)
    return np.array(clusters.rows)


def _swap_steepest(problem: Problem, budget: Budget, rng: np.random.Generator) -> Integers:
    medoids, swaps, finished = build_and_swap(problem, budget, rng, budget.iteration_limit)
    if swaps == budget.iteration_limit:
        budget.finish("iterations")
    budget.tick(swaps + (finished and swaps != budget.iteration_limit))  # The pass that finds no swap counts.
    return medoids


# `uses_threads`, because more threads would only repeat the one descent.
ALTERNATE = Algorithm("alternate", "Algorithm 1, once", "known", _alternate, uses_threads=True)
STEEPEST = replace(ALGORITHM, name="pam", function=_swap_steepest, uses_threads=True)
NO_DESCENT = replace(STEEPEST, name="max_iter=0", function=_stay)
