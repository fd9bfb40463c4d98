"""What the paper's algorithms share in one run: Algorithms 1 and 2, random starts and the best solution."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from kmedoids_core.local.alternate.clustering import Clusters, OutOfTime, Rows
from kmedoids_core.local.eliminate.elimination import Elimination, Scored
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.tracker import RELATIVE_TOLERANCE


def is_better(one: Scored, other: Scored) -> bool:
    return one.objective < other.objective * (1 - RELATIVE_TOLERANCE)


class Search:
    """One run. Its steps raise `OutOfTime` when the clock ends them, which `run` catches."""

    def __init__(self, problem: Problem, budget: Budget, rng: np.random.Generator) -> None:
        self.n, self.k = problem.n, problem.k
        self.budget = budget
        self.rng = rng
        self.fixed: list[int] = problem.fixed.tolist()
        self.free = np.delete(np.arange(self.n), problem.fixed)
        self.init = None if problem.init is None else tuple(sorted(problem.init.tolist()))
        self.clustering = Clusters(problem.table, self.fixed, budget.out_of_time)
        self.best = Scored(math.inf, ())
        self._unused_init = self.init

    def run(self, strategy: Callable[["Search"], None]) -> Rows:
        """The best k medoids that `strategy` offers, or a valid set if it has no time to offer any."""
        with suppress(OutOfTime):
            if self.k in (1, self.n, len(self.fixed)):
                # There is one cluster, whose best member Algorithm 1 finds, or there is no choice.
                self.offer(self.improve(self.start()))
                self.budget.tick()
                self.budget.finish("optimal")
            else:
                strategy(self)
        return self.best.medoids or self._unfinished()

    def offer(self, solution: Scored) -> Scored:
        """Keep a solution of k medoids if it is the best so far."""
        self.budget.record(solution.objective)
        if is_better(solution, self.best):
            self.best = solution
            if solution.objective == 0:
                self.budget.finish("optimal")
        return solution

    def start(self) -> Rows:
        """The caller's starting medoids the first time, and after that random ones."""
        init, self._unused_init = self._unused_init, None
        return init or self.random_medoids(self.k)

    def random_medoids(self, size: int) -> Rows:
        """The fixed medoids, and random others up to `size`."""
        drawn = self.rng.choice(self.free, max(0, size - len(self.fixed)), replace=False)
        return tuple(sorted(self.fixed + drawn.tolist()))

    def evaluate(self, medoids: Rows) -> Scored:
        self.clustering.place(self.clustering.positions_of(medoids))
        return Scored(self.clustering.objective, medoids)

    def improve(self, medoids: Rows) -> Scored:
        """Algorithm 1."""
        self.clustering.place(self.clustering.positions_of(medoids))
        self.clustering.improve()
        return Scored(self.clustering.objective, self.clustering.rows)

    def eliminate(self, base: Rows, extra: Rows) -> Scored:
        """Algorithm 2 on the union. The result is offered, so that an interrupted search loses no gain."""
        return self.offer(self.elimination.from_union(base, extra))

    @cached_property
    def elimination(self) -> Elimination:
        return Elimination(self.clustering, self.k)

    def _unfinished(self) -> Rows:
        """The medoids in place. Of too many, those at even steps in the table, where neighbours adjoin."""
        clustering = self.clustering
        if len(clustering.medoids) == self.k:
            return clustering.rows
        if self.init or len(clustering.medoids) < self.k:
            return self.init or self.random_medoids(self.k)
        free = np.sort(clustering.medoids[~clustering.costs.fixed[clustering.medoids]])
        wanted = self.k - len(self.fixed)
        kept = free[(2 * np.arange(wanted) + 1) * len(free) // (2 * wanted)]
        return tuple(sorted(self.fixed + clustering.costs.rows[kept].tolist()))
