"""What happens before the clock starts: the choice between a table and none, and compilation."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import aligned_empty
from kmedoids_core._support.memory import available_bytes
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.table import Allocator, CostTable, build_table, table_bytes
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem

# Fixed, so that the same command takes the same path on every machine with the memory for it.
LARGEST_DENSE = 20_000
_HEADROOM = 64 << 20  # For the search's own arrays and the compiler.

_warmed: set[tuple[Any, ...]] = set()


def table_fits(costs: CostSource, max_memory: int | None = None) -> bool:
    needed = table_bytes(costs)
    if max_memory is not None and needed > max_memory:
        return False
    return needed < _HEADROOM // 8 or needed + _HEADROOM <= available_bytes()


def runs_matrix_free(problem: Problem, algorithm: Algorithm, max_memory: int | None = None) -> bool:
    """Whether the search goes without a table. Refuses at once what the algorithm cannot take."""
    costs = problem.costs
    if not (costs.clients_are_sites or algorithm.separate_sites):
        raise ValueError(
            f"{algorithm.name} moves a medoid among the members of its cluster, so it needs the clients "
            "to be the sites. Use hybrid, exact, fasterpam or pam-classic"
        )
    fits, has_coordinates = table_fits(costs, max_memory), isinstance(costs, PointCosts)
    if algorithm.matrix_free and has_coordinates:
        return costs.n > LARGEST_DENSE or not fits
    if fits:
        return False
    allowed = min(available_bytes(), max_memory or available_bytes())
    on_points = "" if has_coordinates else " on the points themselves"
    raise ValueError(
        f"{algorithm.name} needs {_size(table_bytes(costs))} of memory for the distance matrix of {costs.n} "
        f"rows, and may use {_size(allowed)}. Use hybrid or fasterpam{on_points}: they need no matrix"
    )


def table_of(problem: Problem, threads: int = 1, allocate: Allocator = aligned_empty) -> CostTable:
    searched = problem.without_forbidden_pairs()
    return build_table(searched.costs, searched.weights, threads, allocate)


def warm_up(algorithm: Algorithm, problem: Problem, parameters: Mapping[str, Any] | None = None) -> None:
    """Compile or load all that a run needs, by running the algorithm on a miniature."""
    if not algorithm.builtin:
        _ = problem.distances
    problem.costs.between([0], [0])
    if problem.matrix_free and algorithm.warm_up:  # There the kernels depend on the data's shape.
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


def _size(count: int) -> str:
    return f"{count / 2**30:.1f} GiB" if count >= 2**30 else f"{count / 2**20:.3g} MiB"
