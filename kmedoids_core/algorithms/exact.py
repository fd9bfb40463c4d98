"""`hybrid` for the solution, then branch and bound for the proof."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.algorithms import hybrid
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.exact import prover
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE
from kmedoids_core.search.population import PopulationSearch


class _OnTable:
    """The population search in the problem's own numbers."""

    def __init__(self, problem: Problem, budget: Budget, rng: np.random.Generator) -> None:
        table = self._table = problem.table
        start = None if problem.init is None else table.positions[problem.init]
        self._search = PopulationSearch(table, problem.k, table.positions[problem.fixed], start, budget, rng)
        self.work = 0

    @property
    def medoids(self) -> Integers:
        return self._table.rows[self._search.best]

    def advance(self, work: float, bound_share: float) -> None:
        search, before = self._search, self._search.work
        search.bound_share = bound_share
        search.advance(work)
        self.work += max(
            search.work - before, int(work)
        )  # A search with nothing left to try still takes its turn.

    def offer(self, medoids: Integers) -> None:
        self._search.offer(self._table.positions[medoids])


def exact(
    problem: Problem, budget: Budget, rng: np.random.Generator, bound: float = DEFAULT_BOUND_SHARE
) -> Integers:
    return prover.prove_optimal(problem, budget, _OnTable(problem, budget, rng))


def _check_bound(parameters: Mapping[str, Any]) -> None:
    hybrid.check_bound_share(parameters)
    if not parameters["bound"]:
        raise ValueError("exact proves its answer by the lower bound, so that cannot be turned off")


def warm_up(problem: Problem) -> None:
    hybrid.warm_up(problem)
    prover.warm_up(problem)


ALGORITHM = Algorithm(
    "exact",
    "hybrid, then branch and bound until the answer is proven optimal",
    "new",
    exact,
    separate_sites=True,
    gives_bound=True,
    uses_threads=True,
    ends_with_proof=True,
    check_values=_check_bound,
    warm_up=warm_up,
)
