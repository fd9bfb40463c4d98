"""Eager swap descents from random starts."""

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.local.swap.search import SwapSearch
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free import search as matrix_free
from kmedoids_core.search.matrix_free.compiling import compile_matrix_free


def fasterpam(problem: Problem, budget: Budget, rng: np.random.Generator) -> Integers:
    if problem.matrix_free:
        return matrix_free.fasterpam(problem, budget, rng, budget.tracker.bound_share)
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
        compile_matrix_free(problem)
    else:
        fasterpam(problem, Budget(iterations=1), np.random.default_rng(0))


ALGORITHM = Algorithm(
    "fasterpam",
    "Eager swap descents from random starts",
    "known",
    fasterpam,
    matrix_free=True,
    separate_sites=True,
    warm_up=warm_up,
)
