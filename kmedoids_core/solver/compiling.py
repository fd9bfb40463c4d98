"""Compiling every kernel ahead of time, by solving a small problem of each kind."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from kmedoids_core._support.kernel_cache import cache_folders, writable_folder
from kmedoids_core.algorithms.registry import all_algorithms, get_algorithm
from kmedoids_core.costs.choice import cost_source
from kmedoids_core.costs.source import CostSource
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.cores import compile_cores
from kmedoids_core.solver.assembly import Solver
from kmedoids_core.solver.prepare import table_of
from kmedoids_core.solver.settings import Settings

_ROWS = 1100  # Enough for the table's tiles.
_METRICS = ("euclidean", "manhattan", "chebyshev", "minkowski:3", "jaccard")  # One for each kernel.


def compile_kernels(report: Callable[[str], None] | None = None) -> Path:
    """Fill the kernel cache, so that no later call compiles, and return its folder.

    `report` is told of each part as it starts.
    """
    folder = writable_folder()
    if folder is None:
        raise PermissionError(
            f"cannot write to {' or '.join(map(str, cache_folders()))}; name another in NUMBA_CACHE_DIR"
        )
    tell, rng = report or (lambda part: None), np.random.default_rng(0)
    small, hybrid = Problem(cost_source(rng.random((60, 2))), 6), get_algorithm("hybrid")
    for algorithm in sorted(all_algorithms(), key=lambda each: each is not hybrid):
        if algorithm.builtin:
            tell(algorithm.name)
            Solver().solve(small, Settings(algorithm, iterations=4))
    compile_cores(table_of(small))
    tell("each kind of cost, with a matrix and without")
    for costs in _sources(rng):
        problem, settings = Problem(costs, 12), Settings(hybrid, iterations=1)
        Solver().solve(problem, settings)
        if costs.metric in _METRICS and costs.clients_are_sites:
            Solver().prepare(problem, settings, matrix_free=True)
    _compile_for_sparse_input(rng)
    return folder


def _compile_for_sparse_input(rng: np.random.Generator) -> None:
    from scipy.sparse import csr_array

    matrix = csr_array(np.triu(1 + rng.random((60, 60))))
    cost_source(matrix).between([0], [0])
    Solver().prepare(Problem(cost_source(matrix, "costs"), 6), Settings(get_algorithm("pam-classic")), True)


def _sources(rng: np.random.Generator) -> Iterator[CostSource]:
    for writable in (True, False):  # An array that may not be written is another type to the compiler.
        for metric, columns in [*((metric, 2) for metric in _METRICS), ("euclidean", 40)]:
            values = rng.random((_ROWS, columns))
            values.flags.writeable = writable
            yield cost_source(values, metric)
