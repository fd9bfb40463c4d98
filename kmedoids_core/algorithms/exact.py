"""`hybrid` for the solution, then branch and bound for the proof."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.algorithms import hybrid
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.exact import prover
from kmedoids_core.exact.compiling import compile_prover
from kmedoids_core.exact.table_search import TableSearch
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free.resumable import resumable_hybrid
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE


def exact(
    problem: Problem, budget: Budget, rng: np.random.Generator, bound: float = DEFAULT_BOUND_SHARE
) -> Integers:
    if not problem.matrix_free:
        return prover.prove_optimal(problem, budget, TableSearch(problem, budget, rng))
    with resumable_hybrid(problem, budget, rng, bound) as search:
        return prover.prove_optimal(problem, budget, search)


def _check_bound(parameters: Mapping[str, Any]) -> None:
    hybrid.check_bound_share(parameters)
    if not parameters["bound"]:
        raise ValueError("exact proves its answer by the lower bound, so that cannot be turned off")


def warm_up(problem: Problem) -> None:
    hybrid.warm_up(problem)
    compile_prover(problem)


ALGORITHM = Algorithm(
    "exact",
    "hybrid, then branch and bound until the answer is proven optimal",
    "new",
    exact,
    matrix_free=True,
    separate_sites=True,
    gives_bound=True,
    uses_threads=True,
    ends_with_proof=True,
    check_values=_check_bound,
    warm_up=warm_up,
)
