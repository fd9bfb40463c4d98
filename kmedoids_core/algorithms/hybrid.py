"""The default solver, as the registry sees it. `population` is the search itself."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.compiling import compile_search
from kmedoids_core.search.matrix_free import search as matrix_free
from kmedoids_core.search.matrix_free.compiling import compile_matrix_free
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE
from kmedoids_core.search.population import evolve

_LARGEST_BOUND_SHARE = 0.9


def hybrid(
    problem: Problem, budget: Budget, rng: np.random.Generator, bound: float = DEFAULT_BOUND_SHARE
) -> Integers:
    if problem.matrix_free:
        return matrix_free.hybrid(problem, budget, rng, bound)
    table = problem.table
    start = None if problem.init is None else table.positions[problem.init]
    fixed = table.positions[problem.fixed]
    best = evolve(table, problem.k, fixed, start, budget, rng, bound_share=bound, threads=problem.threads)
    return table.rows[best]


def check_bound_share(parameters: Mapping[str, Any]) -> None:
    share = parameters["bound"]
    if (
        isinstance(share, bool)
        or not isinstance(share, numbers.Real)
        or not 0 <= float(share) <= _LARGEST_BOUND_SHARE
    ):
        raise ValueError(f"bound must be a share of the work from 0 to {_LARGEST_BOUND_SHARE}, not {share!r}")


def warm_up(problem: Problem) -> None:
    if problem.matrix_free:
        compile_matrix_free(problem)
    else:
        compile_search(population=True)


ALGORITHM = Algorithm(
    "hybrid",
    "A population over swap descent, with greedy crossover and fresh solutions",
    "new",
    hybrid,
    matrix_free=True,
    separate_sites=True,
    gives_bound=True,
    uses_threads=True,
    check_values=check_bound_share,
    warm_up=warm_up,
)
