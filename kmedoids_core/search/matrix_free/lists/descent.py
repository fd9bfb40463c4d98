"""Swap descent on lists that reach each client's second-nearest medoid, and are rebuilt as medoids move."""

import math

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.nearest.listed import listed_pairs
from kmedoids_core.costs.nearest.scan import Nearest
from kmedoids_core.costs.neighbour_builder import NeighbourBuilder
from kmedoids_core.costs.neighbour_table import NeighbourTable
from kmedoids_core.costs.penalised import PenalisedCosts
from kmedoids_core.local.lists.search import ListSearch
from kmedoids_core.search.matrix_free.assignment import find_nearest
from kmedoids_core.search.matrix_free.lists.parameters import LISTS
from kmedoids_core.search.matrix_free.progress import Progress
from kmedoids_core.search.matrix_free.seeding import fill_at_random


class Descent:
    """One solution, from `init` the first time if there is one, and otherwise from random rows."""

    def __init__(self, progress: Progress) -> None:
        self.progress, self.problem = progress, progress.problem
        is_given = self.problem.init is not None and progress.objective == math.inf
        self.move_to(progress.medoids if is_given else self._random_start())

    def move_to(self, medoids: Integers) -> None:
        problem, progress = self.problem, self.progress
        self.nearest: Nearest = find_nearest(problem.costs, np.arange(problem.n), medoids, progress.workers)
        if problem.k == 1:  # There is no second-nearest medoid to end the lists.
            self.nearest.second_cost[:] = 4 * self.nearest.first_cost.max() + 2 * problem.costs.whole
        self.medoids, self.objective = medoids, problem.total(self.nearest.first_cost)
        progress.note(medoids, self.objective)

    def descend(self, most_sweeps: float) -> bool:
        """Sweep one table. False if no swap gained, which on complete lists makes a local optimum."""
        progress, builder = self.progress, self.progress.builder(self.nearest.first)
        priority, built = progress.rng.random(self.problem.n_sites), builder.work
        priority[self.medoids] = np.inf
        radii = search_radii(builder, self.nearest.second_cost[builder.clients])
        table = builder.table(priority, radii, LISTS.descent_growth)
        search, before, sweeps = list_search(progress, table), self.objective, 0
        search.reset(np.flatnonzero(np.isin(table.sites, self.medoids)))
        while sweeps < most_sweeps and search.sweep():
            progress.note(table.sites[search.medoids], search.objective)
            sweeps += 1
        progress.workers.count(builder.work - built + search.work)
        if sweeps:
            self.move_to(table.sites[search.medoids])
        return self.objective < before * (1 - (1e-12 if builder.is_complete else 1e-5))

    def _random_start(self) -> Integers:
        problem, rng = self.problem, self.progress.rng
        drawn = problem.fixed
        if problem.costs.clients_are_sites:  # Where the weight is, or the lists there would be long.
            keys = problem.weights / rng.exponential(size=problem.n)
            keys[problem.fixed] = np.inf
            drawn = np.argpartition(-keys, problem.k - 1)[: problem.k]
        return drawn if len(drawn) == problem.k else fill_at_random(drawn, problem.k, problem.n_sites, rng)


def search_radii(builder: NeighbourBuilder, costs: Floats) -> Floats:
    """Radii that take in pairs of these costs. Listed pairs are all taken: beyond them lies the penalty."""
    return np.full(len(costs), np.inf) if listed_pairs(builder.source) else np.nextafter(costs, np.inf)


def list_search(progress: Progress, table: NeighbourTable) -> ListSearch:
    """A client beyond its list costs more than any move can gain, so the objective stays exact."""
    problem, builder = progress.problem, progress.builder()
    beyond = table.reach
    if not isinstance(problem.costs, PenalisedCosts):
        beyond = np.where(builder.weights > 0, 4 * progress.worst + beyond, 0.0)
    return ListSearch(table, problem.k, np.isin(table.sites, problem.fixed), beyond, builder.check)
