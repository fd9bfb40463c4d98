"""`hybrid` and `fasterpam` on clusters too large for lists. Each pauses after every stretch of work."""

import math
from collections.abc import Iterator

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.costs.points import as_points
from kmedoids_core.search.matrix_free.assignment import Assignment, find_nearest
from kmedoids_core.search.matrix_free.centring import centre_once, settle
from kmedoids_core.search.matrix_free.improver import Improver
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.progress import Progress
from kmedoids_core.search.matrix_free.relocation import relocate
from kmedoids_core.search.matrix_free.seeding import draw_sample, spread_seeds
from kmedoids_core.search.matrix_free.tables import Room


def hybrid(progress: Progress) -> Iterator[None]:
    """One solution, improved in rounds of global and local subproblems. An iteration is one subproblem."""
    if progress.problem.k == 1:
        _one_cluster(progress)
        return
    budget, room = progress.budget, Room(progress.problem)
    state = _start(progress, room)
    budget.patience = math.inf
    limit = budget.iteration_limit or math.inf

    def on_subproblem() -> None:
        budget.tick()
        progress.bounding.keep_in_step(state.medoids, state.nearest)

    improver = Improver(state, room, progress.rng, lambda: limit - budget.iterations, on_subproblem)
    progress.workers.check()
    improver.rough_out()
    yield
    improver.solve_globally(1)
    improver.solve_globally(1, pooled=True)
    settle(state, MATRIX_FREE.fine)
    improver.descend()
    stalled = 0
    while not budget.exhausted():
        yield
        before = state.objective
        _try(state, progress.take_offer())
        _try(state, progress.bounding.bound.rounded() if progress.bounding.bound else None)
        relocate(state, progress.rng)
        improver.solve_globally(2)
        improver.sweep()
        improver.solve_globally(1, pooled=True)
        stalled = 0 if state.objective < before * (1 - MATRIX_FREE.least_round_gain) else stalled + 1
        settle(state, MATRIX_FREE.finest if stalled else MATRIX_FREE.fine)
        if progress.may_stall and stalled >= MATRIX_FREE.stalled_rounds:
            return


def fasterpam(progress: Progress) -> Iterator[None]:
    """Swap descents from fresh starts. An iteration is one start."""
    if progress.problem.k == 1:
        _one_cluster(progress)
        return
    budget, room = progress.budget, Room(progress.problem)
    budget.patience = MATRIX_FREE.stalled_starts + 1  # The start that gained counts too.
    while True:
        state = _start(progress, room)
        improver = Improver(state, room, progress.rng)
        progress.workers.check()
        improver.rough_out()
        improver.solve_globally(1, evolving=False)
        improver.solve_globally(1, evolving=False, pooled=True)
        settle(state, MATRIX_FREE.rough)
        progress.bounding.keep_in_step(state.medoids, state.nearest)
        improver.descend()
        budget.tick()
        if budget.exhausted():
            return
        yield


def _try(state: Assignment, others: Integers | None) -> None:
    if others is not None:
        medoids = state.medoids.copy()  # Those that stay keep their slots.
        medoids[~np.isin(medoids, others)] = np.setdiff1d(others, medoids)
        state.improve(medoids)


def _one_cluster(progress: Progress) -> None:
    """With nothing to swap between, a long shortlist does all that a table could."""
    state = _start(progress, Room(progress.problem))
    for length in (MATRIX_FREE.shortlist, 16 * MATRIX_FREE.shortlist):
        state.unsettled[:] = True
        while centre_once(state, length):
            pass
    progress.budget.tick()


def _start(progress: Progress, room: Room) -> Assignment:
    """From `init` the first time if there is one, and otherwise from fresh seeds."""
    problem = progress.problem
    is_given = problem.init is not None or problem.k in (problem.n, len(problem.fixed))
    is_first = progress.objective == math.inf
    medoids = progress.medoids if is_given and is_first else _solve_sample(progress, room)
    state = Assignment.of_all(problem, np.array(medoids, np.int64), progress.workers)
    state.on_change = lambda changed: progress.note(changed.medoids, changed.objective)
    state.on_change(state)
    return state


def _solve_sample(progress: Progress, room: Room) -> Integers:
    def guess(medoids: Integers) -> None:
        if progress.objective == math.inf:
            progress.medoids = medoids

    problem, workers, space = progress.problem, progress.workers, as_points(progress.problem.costs)
    rows, weights = draw_sample(problem, progress.rng)
    medoids = spread_seeds(problem, rows, weights, workers, progress.rng)
    guess(medoids)
    if problem.n < MATRIX_FREE.worth_sampling * len(rows) or problem.k == 1:
        return medoids
    nearest, movable = find_nearest(space, rows, medoids, workers), ~np.isin(medoids, problem.fixed)
    sample = Assignment(
        space, workers, rows, weights, medoids, movable, nearest, lambda changed: guess(changed.medoids)
    )
    Improver(sample, room, progress.rng).rough_out()
    return sample.medoids
