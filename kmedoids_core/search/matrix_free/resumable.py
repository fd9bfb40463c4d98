"""The matrix-free `hybrid` in stretches, for a caller that does work of its own in between."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free import strategies as on_clusters
from kmedoids_core.search.matrix_free.choice import most_pairs, suits_lists
from kmedoids_core.search.matrix_free.lists import strategies as on_lists
from kmedoids_core.search.matrix_free.progress import Progress
from kmedoids_core.search.matrix_free.workers import OutOfTimeError, Workers, working


class ResumableSearch:
    """It never stalls. Objectives, and proofs with their multipliers, go to the budget's tracker."""

    def __init__(self, problem: Problem, workers: Workers, rng: np.random.Generator, bound: float) -> None:
        uses_lists = suits_lists(problem, workers.budget, is_long=True)
        self._progress = Progress(problem, workers, rng, bound, most_pairs(problem, uses_lists))
        self._progress.may_stall = False
        self._stretches = (on_lists if uses_lists else on_clusters).hybrid(self._progress)
        self.work = 0

    @property
    def medoids(self) -> Integers:
        return self._progress.medoids

    def advance(self, work: float, bound_share: float) -> None:
        """At least `work`, in rough nanoseconds, unless the budget ends first."""
        progress = self._progress
        progress.bounding.share, before = bound_share, progress.work
        with suppress(OutOfTimeError):
            for _ in self._stretches:
                if progress.work - before >= work:
                    break
            else:  # With nothing left to try, the turn is the bound's.
                progress.workers.count(work)
                progress.finish()
        self.work += max(progress.work - before, int(work))

    def offer(self, medoids: Integers) -> None:
        """A solution for the next stretch to take up, or to take the better parts of."""
        self._progress.offered = np.array(medoids, np.int64)


@contextmanager
def resumable_hybrid(
    problem: Problem, budget: Budget, rng: np.random.Generator, bound: float
) -> Iterator[ResumableSearch]:
    with working(budget, problem.threads) as workers:
        yield ResumableSearch(problem, workers, rng, bound)
