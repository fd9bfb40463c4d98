"""The best solution so far, the search that improves it, and the bound that would prove it."""

import math
from typing import Protocol

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.proof import OPTIMAL_GAP

_LARGEST_WHOLE = 1e9  # Above it, one is less than the round-off that a checker allows for.


class Heuristic(Protocol):
    """A search that can be taken up again. It tells the budget's tracker of its solutions and bounds."""

    @property
    def work(self) -> int: ...

    @property
    def medoids(self) -> Integers: ...

    def advance(self, work: float, bound_share: float) -> None: ...

    def offer(self, medoids: Integers) -> None:
        """A start for it to try."""


class UpperBound:
    def __init__(self, problem: Problem, budget: Budget, heuristic: Heuristic) -> None:
        self.problem, self.budget, self.heuristic = problem, budget, heuristic
        self.medoids: Integers = np.empty(0, np.int64)
        self.objective = math.inf
        self.work_at_last_gain = 0
        self._whole = problem.is_whole if problem.matrix_free else problem.table.whole
        self._last_seen: Integers = self.medoids

    @property
    def whole(self) -> bool:
        """Whether a bound may be rounded up."""
        return self._whole and self.objective < _LARGEST_WHOLE

    @property
    def tolerance(self) -> float:
        """How far below the objective a bound may stay, and still end the run."""
        share = max(0.4 * OPTIMAL_GAP, self.budget.tracker.target_gap - OPTIMAL_GAP)
        return max(share * min(self.objective, self._infeasible), 0.999 if self.whole else 0.0)

    @property
    def cutoff(self) -> float:
        return min(self.objective - self.tolerance, self._infeasible)

    @property
    def _infeasible(self) -> float:
        """A bound this high shows that no solution serves every client."""
        return 1.25 * self.budget.tracker.ceiling or 0.5

    def search(self, work: float, bound_share: float) -> None:
        self.heuristic.advance(work, bound_share)
        if not np.array_equal(self._last_seen, self.heuristic.medoids):
            self._last_seen = self.heuristic.medoids.copy()
            self.consider(self._last_seen)

    def consider(self, medoids: Integers) -> bool:
        objective = self.problem.objective(medoids)
        improved = objective < self.objective
        if improved:
            self.medoids, self.objective, self.work_at_last_gain = medoids, objective, self.heuristic.work
            self.budget.record(objective)
        return improved
