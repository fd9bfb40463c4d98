"""`solve`: from data to a checked result."""

import numbers
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.algorithms.evolution import DEFAULT_BOUND_SHARE
from kmedoids_core.algorithms.hybrid import check_values
from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.bounds.escort import search_with_bound
from kmedoids_core.budget import Budget
from kmedoids_core.distances.memory import needs_matrix_free
from kmedoids_core.distances.space import Space
from kmedoids_core.distances.table import CostTable, build_table
from kmedoids_core.problem import Problem
from kmedoids_core.result import Result
from kmedoids_core.runner import run_algorithm, warm_up
from kmedoids_core.team import run_team

Progress = Callable[[float, float], None]


def solve(
    X: Any,
    k: int,
    *,
    metric: str = "euclidean",
    algorithm: str = "hybrid",
    budget: float | None = None,
    iterations: int | None = None,
    seed: int | None = 0,
    weights: ArrayLike | None = None,
    init: ArrayLike | None = None,
    fixed: ArrayLike | None = None,
    jobs: int = 1,
    bound: float = DEFAULT_BOUND_SHARE,
    max_memory: int | None = None,
    categorical: Sequence[int] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Choose `k` rows of `X` as medoids, so that the weighted sum of distances to the nearest is least.

    `budget` is in seconds of search. With neither it nor `iterations`, the search ends after a count of
    fruitless work, so that a `seed` gives the same answer however fast the machine is. `init` is a first
    solution, and `fixed` are rows that must be medoids. `bound` is the share of the work spent on a lower
    bound; 0 turns it off. `max_memory` is in bytes. `categorical` lists category columns for `gower`.
    `progress(seconds, best_objective)` is called during the search. Bad input raises a ValueError.
    """
    solver = Solver(Space(X, metric, weights, categorical), max_memory, jobs)
    return solver.solve(
        k,
        algorithm=algorithm,
        budget=budget,
        iterations=iterations,
        seed=seed,
        init=init,
        fixed=fixed,
        bound=bound,
        progress=progress,
    )


class Solver:
    """Solves problems on one space, whose table it builds once."""

    def __init__(self, space: Space, max_memory: int | None = None, jobs: int = 1) -> None:
        self.space, self.jobs = space, _whole("jobs", jobs, least=1)
        self.max_memory = None if max_memory is None else _whole("max_memory", max_memory, least=1)
        self.matrix_free = needs_matrix_free(space, self.max_memory)
        self._table: CostTable | None = None

    def solve(
        self,
        k: int,
        *,
        algorithm: str = "hybrid",
        budget: float | None = None,
        iterations: int | None = None,
        seed: int | None = 0,
        init: ArrayLike | None = None,
        fixed: ArrayLike | None = None,
        bound: float = DEFAULT_BOUND_SHARE,
        progress: Progress | None = None,
    ) -> Result:
        # Everything is checked before the table is built.
        entry = get_algorithm(algorithm)
        check_values({"bound": bound})
        seeds = np.random.SeedSequence(None if seed is None else _whole("seed", seed, least=0))
        limits = Budget(budget, iterations)
        limits.on_record = progress
        problem = Problem(self.space, k, None, fixed, init, threads=self.jobs, max_memory=self.max_memory)
        if not (self.matrix_free and entry.matrix_free):
            problem = Problem(self.space, k, self._table_for(entry), fixed, init)
        parameters = {"bound": float(bound)} if entry.name == "hybrid" else {}
        warm_up(entry, problem, parameters)

        def search() -> Result:
            if self.jobs > 1 and entry.builtin and not problem.matrix_free:
                return run_team(entry, problem, limits, seeds, parameters, self.jobs)
            return run_algorithm(entry, problem, limits, seeds, parameters)

        needs_a_bound = bound and not parameters and not problem.matrix_free
        return search_with_bound(search, problem, limits, bound) if needs_a_bound else search()

    def _table_for(self, entry: Algorithm) -> CostTable:
        if self._table is None:
            entry.check_fits(self.space, self.max_memory)
            self._table = build_table(self.space, self.jobs)
        return self._table


def _whole(name: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0 or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)  # type: ignore[call-overload]
