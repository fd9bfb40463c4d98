"""Eager swap descents from random starts."""

import numpy as np

from kmedoids_core.arrays import Integers
from kmedoids_core.budget import Budget
from kmedoids_core.moves.swap import SwapSearch
from kmedoids_core.problem import Problem


def fasterpam(problem: Problem, budget: Budget, rng: np.random.Generator) -> Integers:
    if problem.matrix_free:
        from kmedoids_core.large import search as large

        return large.fasterpam(problem, budget, rng)
    search = SwapSearch.for_problem(problem, rng)
    start = None if problem.init is None else problem.table.positions[problem.init]
    best = None
    while best is None or not budget.exhausted():
        search.reset(start)
        start = None
        finished = search.descend(budget.out_of_time)
        budget.tick(int(finished))
        if budget.record(search.objective) or best is None:
            best = search.medoids
        if finished and (search.has_one_local_optimum or search.objective == 0):
            budget.finish("converged")
    return problem.table.rows[best]


def warm_up(problem: Problem) -> None:
    if problem.matrix_free:
        from kmedoids_core.large import search as large

        large.warm_up(problem)
    else:
        fasterpam(problem, Budget(iterations=1), np.random.default_rng(0))
