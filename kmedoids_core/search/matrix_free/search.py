"""`hybrid` and `fasterpam` for problems without a distance matrix."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.costs.nearest.products import ProductFinder, suits_products
from kmedoids_core.costs.nearest.scan import Nearest
from kmedoids_core.costs.nearest.tree import TreeFinder
from kmedoids_core.costs.points import PointCosts, as_points
from kmedoids_core.costs.table import build_partial_table
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search import population
from kmedoids_core.search.matrix_free.assignment import Assignment, find_nearest
from kmedoids_core.search.matrix_free.centring import centre_once, settle
from kmedoids_core.search.matrix_free.improver import Improver
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.relocation import relocate
from kmedoids_core.search.matrix_free.seeding import draw_sample, fill_at_random, spread_seeds
from kmedoids_core.search.matrix_free.tables import Room
from kmedoids_core.search.matrix_free.workers import Workers, working

_TYPICAL_PASSES = 100


class _Search:
    """Keeps the best medoids known, so that there is an answer whenever time runs out."""

    def __init__(self, problem: Problem, workers: Workers, rng: np.random.Generator) -> None:
        self.problem, self.workers, self.budget, self.rng = problem, workers, workers.budget, rng
        self.room = Room(problem)
        self.objective = math.inf
        self.medoids = problem.init
        if self.medoids is None:
            self.medoids = fill_at_random(problem.fixed, problem.k, problem.n, rng)

    def start(self) -> Assignment:
        """From `init` the first time if there is one, and otherwise from fresh seeds."""
        problem = self.problem
        is_given = problem.init is not None or problem.k in (problem.n, len(problem.fixed))
        medoids = self.medoids if is_given and self.objective == math.inf else self._solve_sample()
        state = Assignment.of_all(problem, np.array(medoids, np.int64), self.workers)
        state.on_change = self._note
        self._note(state)
        return state

    def _solve_sample(self) -> Integers:
        problem, workers = self.problem, self.workers
        rows, weights = draw_sample(problem, self.rng)
        medoids = spread_seeds(problem, rows, weights, workers, self.rng)
        if self.objective == math.inf:
            self.medoids = medoids
        if problem.n < MATRIX_FREE.worth_sampling * len(rows) or problem.k == 1:
            return medoids
        nearest = find_nearest(as_points(problem.costs), rows, medoids, workers)
        movable = ~np.isin(medoids, problem.fixed)
        sample = Assignment(
            as_points(problem.costs), workers, rows, weights, medoids, movable, nearest, self._note_guess
        )
        Improver(sample, self.room, self.rng).rough_out()
        return sample.medoids

    def _note_guess(self, sample: Assignment) -> None:
        if self.objective == math.inf:
            self.medoids = sample.medoids

    def _note(self, state: Assignment) -> None:
        if state.objective < self.objective:
            self.objective, self.medoids = state.objective, state.medoids
            self.budget.record(state.objective)
        if state.objective == 0 or not state.movable.any():
            self.budget.finish("optimal")


def hybrid(problem: Problem, budget: Budget, rng: np.random.Generator) -> Integers:
    """One solution, improved in rounds of global and local subproblems. An iteration is one subproblem."""
    return _run(_hybrid, problem, budget, rng)


def fasterpam(problem: Problem, budget: Budget, rng: np.random.Generator) -> Integers:
    """Swap descents from fresh starts. An iteration is one start."""
    return _run(_fasterpam, problem, budget, rng)


def _run(
    strategy: Callable[[_Search], None], problem: Problem, budget: Budget, rng: np.random.Generator
) -> Integers:
    with working(budget, problem.threads) as workers:
        search = _Search(problem, workers, rng)
        (_one_cluster if problem.k == 1 else strategy)(search)
    return np.asarray(search.medoids)


def _hybrid(search: _Search) -> None:
    budget, state = search.budget, search.start()
    budget.patience = math.inf
    limit = budget.iteration_limit or math.inf
    improver = Improver(state, search.room, search.rng, lambda: limit - budget.iterations, budget.tick)
    search.workers.check()
    improver.rough_out()
    improver.solve_globally(1)
    improver.solve_globally(1, pooled=True)
    settle(state, MATRIX_FREE.fine)
    improver.descend()
    stalled = 0
    while not budget.exhausted():
        before = state.objective
        relocate(state, search.rng)
        improver.solve_globally(2)
        improver.sweep()
        improver.solve_globally(1, pooled=True)
        stalled = 0 if state.objective < before * (1 - MATRIX_FREE.least_round_gain) else stalled + 1
        settle(state, MATRIX_FREE.finest if stalled else MATRIX_FREE.fine)
        if budget.open_ended and stalled >= MATRIX_FREE.stalled_rounds:
            budget.finish("stalled")


def _fasterpam(search: _Search) -> None:
    budget = search.budget
    budget.patience = MATRIX_FREE.stalled_starts + 1  # The start that gained counts too.
    while True:
        improver = Improver(search.start(), search.room, search.rng)
        search.workers.check()
        improver.rough_out()
        improver.solve_globally(1, evolving=False)
        improver.solve_globally(1, evolving=False, pooled=True)
        settle(improver.state, MATRIX_FREE.rough)
        improver.descend()
        budget.tick()
        if budget.exhausted():
            return


def _one_cluster(search: _Search) -> None:
    """With nothing to swap between, a long shortlist does all that a table could."""
    state = search.start()
    for length in (MATRIX_FREE.shortlist, 16 * MATRIX_FREE.shortlist):
        state.unsettled[:] = True
        while centre_once(state, length):
            pass
    search.budget.tick()
    search.budget.finish("converged")


def warm_up(problem: Problem) -> None:
    """Compile or load all that a search of `problem` needs, by running each step on made-up points."""
    space = as_points(problem.costs)
    if TreeFinder.pays(space, problem.k, _TYPICAL_PASSES * space.n):
        TreeFinder(space, np.arange(1)).find(np.arange(1), Nearest.empty(1))
    space.between([0], [0])
    # An array that may not be written is another type to the compiler. Tables always use a writable copy.
    for writable in {True, space.coordinates.flags.writeable}:
        _warm_up_steps(writable)
        if suits_products(space):
            _warm_up_products(writable)


def _made_up(shape: tuple[int, int], writable: bool) -> PointCosts:
    values = np.random.default_rng(0).random(shape)
    values.flags.writeable = writable
    return PointCosts(values, "euclidean")


@cache
def _warm_up_steps(writable: bool) -> None:
    space, rng = _made_up((600, 2), writable), np.random.default_rng(0)
    hybrid(Problem(space, 1), Budget(), rng)
    fasterpam(Problem(space, 8, max_memory=1), Budget(iterations=1), rng)
    population.warm_up(build_partial_table(rng.random((40, 20)), np.ones(40), np.arange(20), 1.0))


@cache
def _warm_up_products(writable: bool) -> None:
    rows = np.arange(4)
    ProductFinder(_made_up((4, 2), writable), rows).find(rows, Nearest.empty(len(rows)))
