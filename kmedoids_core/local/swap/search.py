"""The swap search as plain Python sees it. All numbers are candidate numbers of the table."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Integers
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap import descent, update
from kmedoids_core.local.swap.parameters import SWAP
from kmedoids_core.local.swap.state import Incumbent, Solution, new_solution, new_worklist
from kmedoids_core.model.problem import Problem

QUOTA = 2_000_000  # Work between two looks at the clock.


class SwapSearch:
    """One solution of about `k` medoids, among them all of `fixed`, and the moves on it."""

    def __init__(self, table: CostTable, k: int, fixed: ArrayLike, rng: np.random.Generator) -> None:
        self.table, self.k, self.rng = table, k, rng
        self.fixed = np.asarray(fixed, np.int64)
        self.worklist = new_worklist(table, self.fixed, rng)
        self.solution = new_solution(table)

    @classmethod
    def for_problem(cls, problem: Problem, rng: np.random.Generator) -> "SwapSearch":
        return cls(problem.table, problem.k, problem.table.positions[problem.fixed], rng)

    @property
    def has_one_local_optimum(self) -> bool:
        """Whether every solution is one swap away from every other."""
        return min(self.k - len(self.fixed), len(self.table.rows) - self.k) <= 1

    @property
    def medoids(self) -> Integers:
        return medoids_of(self.solution)

    @property
    def objective(self) -> float:
        return objective_of(self.solution) * self.table.unit

    @property
    def work(self) -> int:
        return int(self.worklist.counters["work"][0])

    def incumbent(self) -> Incumbent:
        solution, n = self.solution, len(self.table.weights)
        costs = solution.nearest_cost[:n].astype(np.float64), solution.second_cost[:n].copy()
        best_gain = max(float(solution.gain.max()), 0.0)
        return Incumbent(self.medoids, objective_of(solution), solution.nearest[:n].copy(), *costs, best_gain)

    def completed_at_random(self, medoids: Integers) -> Integers:
        """`medoids` and as many other candidates as make k."""
        drawn = self.rng.choice(len(self.table.rows), self.k, replace=False)
        return np.concatenate([medoids, drawn[~np.isin(drawn, medoids)]])[: self.k]

    def reset(self, medoids: ArrayLike | None = None) -> None:
        """Start from `medoids`, or at random."""
        start = self.completed_at_random(self.fixed) if medoids is None else np.array(medoids, np.int64)
        update.reset(self.table, self.solution, self.worklist, start)

    def add(self, candidate: int) -> None:
        update.add(self.table, self.solution, self.worklist, int(candidate))

    def drop(self, medoid: int) -> None:
        update.drop(self.table, self.solution, self.worklist, int(medoid))

    def swap(self, medoid: int, candidate: int) -> None:
        self.add(candidate)
        self.drop(medoid)

    def descend(self, out_of_time: Callable[[], bool] = bool) -> bool:
        """Swap until nothing gains. If time runs out first, return False; only `reset` may follow that."""
        opening = descent.ANYWHERE | descent.BOLD if self.k >= SWAP.bold_from else descent.NEARBY
        for scope in (opening, descent.EXHAUSTIVE):
            while not descent.descend(self.table, self.solution, self.worklist, scope, self.work + QUOTA):
                if out_of_time():
                    return False
        return True


def medoids_of(solution: Solution) -> Integers:
    return solution.medoids[: solution.totals["count"][0]].astype(np.int64)


def objective_of(solution: Solution) -> float:
    """In the table's own unit."""
    return float(solution.totals["objective"][0])
