"""What happens before the clock starts: building the table, and compilation."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import aligned_empty
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.table import Allocator, CostTable, build_table
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem

_warmed: set[tuple[Any, ...]] = set()


def table_of(
    problem: Problem, threads: int = 1, allocate: Allocator = aligned_empty, approximate: bool = False
) -> CostTable:
    searched = problem.without_forbidden_pairs()
    return build_table(searched.costs, searched.weights, threads, allocate, approximate)


def warm_up(algorithm: Algorithm, problem: Problem, parameters: Mapping[str, Any] | None = None) -> None:
    """Compile or load all that a run needs, by running the algorithm on a miniature."""
    if not algorithm.builtin:
        _ = problem.distances
    problem.costs.between([0], [0])
    if algorithm.warm_up and (problem.matrix_free or algorithm.ends_with_proof):  # It depends on the data.
        algorithm.warm_up(problem)
        return
    key = (algorithm.function, repr(parameters))
    if key in _warmed or not algorithm.builtin:
        return
    costs = PointCosts(np.random.default_rng(0).random((60, 2)), "euclidean")
    miniature = Problem(costs, 6, build_table(costs))
    if algorithm.warm_up:
        algorithm.warm_up(miniature)
    else:
        algorithm.function(miniature, Budget(iterations=4), np.random.default_rng(0), **(parameters or {}))
    _warmed.add(key)
