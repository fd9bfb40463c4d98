"""The search beside a tree, for a problem that has a table."""

import math

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.bounds.working_set import WorkingSetBound
from kmedoids_core.costs.nearest.placement import placement_of
from kmedoids_core.costs.neighbour_builder import NeighbourBuilder
from kmedoids_core.exact.parameters import EXACT
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free.assignment import find_nearest
from kmedoids_core.search.matrix_free.workers import Workers
from kmedoids_core.search.population import PopulationSearch


def suits_a_working_set(problem: Problem) -> bool:
    """Whether about 2 / k of all pairs, as lie within the multipliers, are many."""
    is_large = 2 * problem.n * problem.n_sites / problem.k > EXACT.cheap_pairs
    return is_large and placement_of(problem.costs) is not None


class TableSearch:
    """The population search in the problem's own numbers.

    Its own bound is quick but converges slowly. Where large clusters keep too many pairs in question after
    that, a working set of sites takes over.
    """

    def __init__(self, problem: Problem, budget: Budget, rng: np.random.Generator) -> None:
        table = problem.table
        start = None if problem.init is None else table.positions[problem.init]
        self._search = PopulationSearch(table, problem.k, table.positions[problem.fixed], start, budget, rng)
        self._problem, self._budget, self._rng = problem, budget, rng
        self._bound: WorkingSetBound | None = None
        self.work = 0

    @property
    def medoids(self) -> Integers:
        return self._problem.table.rows[self._search.best]

    def advance(self, work: float, bound_share: float) -> None:
        search, before = self._search, self._search.work
        if bound_share and self.work and suits_a_working_set(self._problem):
            spent = self._raise_bound(work * bound_share)
            self.work, work = self.work + spent, work * (1 - bound_share if spent else 1)
            bound_share = 0.0 if spent else bound_share
        search.bound_share = bound_share
        search.advance(work)
        self.work += max(search.work - before, int(work))  # Even with nothing left to try, it took its turn.

    def offer(self, medoids: Integers) -> None:
        self._search.offer(self._problem.table.positions[medoids])

    def _raise_bound(self, work: float) -> int:
        """Returns the work done, which is none once the working set has converged."""
        problem, budget = self._problem, self._budget
        if self._bound is None:
            workers = Workers(budget)
            nearest = find_nearest(problem.costs, np.arange(problem.n), self.medoids, workers)
            pairs = min(EXACT.working_pairs_a_client * problem.n, (problem.max_memory or math.inf) / 500)
            builder = NeighbourBuilder(
                problem.costs, problem.weights, nearest.first, int(pairs), workers.check
            )
            self._bound = WorkingSetBound(problem, builder, self.medoids, nearest, self._rng)
        bound, before = self._bound, self._bound.work
        while bound.work - before < 2 * work and not (bound.converged or budget.out_of_time()):
            budget.tracker.record_proof(bound.advance(budget.best, lambda spent: math.inf))
        if (suggested := bound.rounded()) is not None:
            self.offer(suggested)
        return (bound.work - before) // 2  # It counts twice as finely as the population search.
