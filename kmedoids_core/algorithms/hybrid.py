"""The default solver, as the registry sees it. `population` is the search itself."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core._support.memory import available_bytes
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.costs.table import table_bytes
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.compiling import compile_search
from kmedoids_core.search.cores import core_bytes, core_size, open_on_cores
from kmedoids_core.search.matrix_free import search as matrix_free
from kmedoids_core.search.matrix_free.compiling import compile_matrix_free
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE
from kmedoids_core.search.population import PopulationSearch, breeders_for

_LARGEST_BOUND_SHARE = 0.9


def hybrid(
    problem: Problem, budget: Budget, rng: np.random.Generator, bound: float = DEFAULT_BOUND_SHARE
) -> Integers:
    if problem.matrix_free:
        return matrix_free.hybrid(problem, budget, rng, bound)
    table, k, threads = problem.table, problem.k, problem.threads
    start = None if problem.init is None else table.positions[problem.init]
    fixed, opening = table.positions[problem.fixed], None
    if budget.iteration_limit is None and (size := _affordable_core(problem)):
        opening = open_on_cores(table, k, fixed, start, budget, rng, size, threads)
    if opening:
        start = opening.best.medoids
        if budget.out_of_time():
            return table.rows[start]
    breeders = breeders_for(budget, threads)
    search = PopulationSearch(
        table,
        k,
        fixed,
        start,
        budget,
        rng,
        bound_share=bound,
        threads=threads,
        breeders=breeders,
        opening=opening,
    )
    search.advance(until_stalled=budget.open_ended)
    if search.bound:
        budget.tracker.record_proof(search.bound.last_proof(problem.costs))
    return table.rows[search.finish()]


def _affordable_core(problem: Problem) -> int | None:
    size = core_size(problem.table, problem.k)
    if size is None:
        return None
    allowed = math.inf if problem.max_memory is None else problem.max_memory - table_bytes(problem.costs)
    return size if core_bytes(problem.table, size) <= min(allowed, available_bytes() / 2) else None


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
