"""The default solver, as the registry sees it. `evolution` is the search itself."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from kmedoids_core.algorithms import evolution
from kmedoids_core.algorithms.evolution import DEFAULT_BOUND_SHARE
from kmedoids_core.arrays import Integers
from kmedoids_core.budget import Budget
from kmedoids_core.problem import Problem

_LARGEST_BOUND_SHARE = 0.9


def hybrid(
    problem: Problem, budget: Budget, rng: np.random.Generator, bound: float = DEFAULT_BOUND_SHARE
) -> Integers:
    if problem.matrix_free:
        from kmedoids_core.large import search as large

        return large.hybrid(problem, budget, rng)
    table = problem.table
    start = None if problem.init is None else table.positions[problem.init]
    fixed = table.positions[problem.fixed]
    return table.rows[evolution.evolve(table, problem.k, fixed, start, budget, rng, bound_share=bound)]


def check_values(parameters: Mapping[str, Any]) -> None:
    share = parameters["bound"]
    if (
        isinstance(share, bool)
        or not isinstance(share, numbers.Real)
        or not 0 <= float(share) <= _LARGEST_BOUND_SHARE
    ):
        raise ValueError(f"bound must be a share of the work from 0 to {_LARGEST_BOUND_SHARE}, not {share!r}")


def warm_up(problem: Problem) -> None:
    if problem.matrix_free:
        from kmedoids_core.large import search as large

        large.warm_up(problem)
    else:
        evolution.warm_up(problem.table)
