"""`pam-classic` where only some pairs are listed, and no table is built."""

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.costs.nearest.listed import listed_pairs
from kmedoids_core.costs.penalised import PenalisedCosts
from kmedoids_core.local.listed_pam import ListedPam
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free.choice import most_pairs
from kmedoids_core.search.matrix_free.compiling import compile_matrix_free
from kmedoids_core.search.matrix_free.progress import Progress
from kmedoids_core.search.matrix_free.workers import working

_PAIR_WORK = 3  # Of one listed pair, in each search for the best swap.
_BUILD_PASSES = 100  # BUILD on listed pairs takes about as long as this many of those.


def build_and_swap(
    problem: Problem, budget: Budget, rng: np.random.Generator, most_swaps: int | None
) -> tuple[Integers, int, bool]:
    medoids, swaps, finished = _descend(problem, budget, rng, most_swaps)
    _bound(problem, budget, rng, medoids, swaps)
    return medoids, swaps, finished


def warm_up(problem: Problem) -> None:
    _search(problem).swap()
    compile_matrix_free(problem)


def _descend(
    problem: Problem, budget: Budget, rng: np.random.Generator, most_swaps: int | None
) -> tuple[Integers, int, bool]:
    search, swaps = _search(problem), 0
    added = [] if problem.init is None else np.setdiff1d(problem.init, problem.fixed).tolist()
    greedy, missing = search.greedy_sites(), problem.k - len(problem.fixed)
    while len(added) < missing and not budget.out_of_time():
        if (site := next(greedy)) is not None:
            added.append(site)
    search.open(np.array(added, np.int64))
    if len(added) < missing:
        closed = np.setdiff1d(np.arange(problem.n_sites), search.medoids)
        search.open(rng.choice(closed, missing - len(added), replace=False))
    budget.record(search.objective)
    while not budget.out_of_time():
        if swaps == most_swaps or not search.swap():
            return search.medoids, swaps, True
        swaps += 1
        budget.record(search.objective)
    return search.medoids, swaps, False


def _bound(problem: Problem, budget: Budget, rng: np.random.Generator, medoids: Integers, swaps: int) -> None:
    """Without a table, each search gives the lower bound its share itself."""
    with working(budget, problem.threads) as workers:
        progress = Progress(problem, workers, rng, budget.tracker.bound_share, most_pairs(problem, True))
        workers.count((_BUILD_PASSES + swaps) * _PAIR_WORK * listed_pairs(problem.costs))
        progress.bounding.finish(medoids)
    progress.bounding.explain()


def _search(problem: Problem) -> ListedPam:
    pairs = problem.costs.listed()
    if pairs is None or not isinstance(problem.costs, PenalisedCosts):
        raise ValueError("pam-classic needs a distance matrix, or a list that leaves pairs out")
    return ListedPam(pairs, problem.n_sites, problem.costs.penalty, problem.fixed)
