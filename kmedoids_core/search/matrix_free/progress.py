"""What every matrix-free search keeps, whichever way it searches."""

import math

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.costs.neighbour_builder import NeighbourBuilder
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free.assignment import find_nearest
from kmedoids_core.search.matrix_free.bounding import Bounding
from kmedoids_core.search.matrix_free.seeding import fill_at_random
from kmedoids_core.search.matrix_free.workers import Workers


class Progress:
    """The best medoids known, so that there is an answer whenever time runs out, and the bound."""

    def __init__(
        self, problem: Problem, workers: Workers, rng: np.random.Generator, share: float, most_pairs: int
    ) -> None:
        self.problem, self.workers, self.budget, self.rng = problem, workers, workers.budget, rng
        self.objective, self.worst, self._most_pairs = math.inf, 0.0, most_pairs
        start = problem.init
        self.medoids = (
            fill_at_random(problem.fixed, problem.k, problem.n_sites, rng) if start is None else start
        )
        self.bounding = Bounding(problem, workers, share, self.builder)
        self.may_stall = self.budget.open_ended
        self.offered: Integers | None = None  # A caller's solution, until the search takes it up.
        self._builder: NeighbourBuilder | None = None

    @property
    def work(self) -> int:
        return self.workers.work + self.bounding.work

    def take_offer(self) -> Integers | None:
        offered, self.offered = self.offered, None
        return offered

    def finish(self) -> None:
        """Give the bound the rest of its share. Its last solution may be the best."""
        problem, bounding = self.problem, self.bounding
        bounding.finish(self.medoids)
        if bounding.bound and (medoids := bounding.bound.rounded()) is not None:
            nearest = find_nearest(problem.costs, np.arange(problem.n), medoids, self.workers)
            self.note(medoids, problem.total(nearest.first_cost))

    def note(self, medoids: Integers, objective: float) -> None:
        """Hear of a solution and its exact objective."""
        self.worst = max(self.worst, objective)
        if objective <= self.objective:
            self.objective, self.medoids = objective, medoids
            self.budget.record(objective)
        if objective == 0 or self.problem.k in (len(self.problem.fixed), self.problem.n_sites):
            self.bounding.prove_trivially(medoids, objective)
            self.budget.finish("optimal")

    def builder(self, labels: Integers | None = None) -> NeighbourBuilder:
        """The one builder of lists. The first call must give each client's cluster; later ones may."""
        problem = self.problem
        if labels is not None:
            self._builder = self._builder or NeighbourBuilder(
                problem.costs, problem.weights, labels, self._most_pairs, self.workers.check
            )
            self._builder.labels = labels.copy()
        assert self._builder
        return self._builder
