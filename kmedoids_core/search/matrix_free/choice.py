"""Whether a matrix-free search runs on lists or on clusters, and how many pairs it may hold."""

import math

from kmedoids_core._support.memory import available_bytes
from kmedoids_core.costs.nearest.within import pass_work
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free.lists.parameters import LISTS
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE

_PAIR_BYTES = 56  # A table both ways, and the reduced copies of a dive.
_ROW_BYTES = 600  # The relaxation's iterates and a few solutions.


def needs_lists(problem: Problem) -> bool:
    """Only among points that are all sites can a medoid be sought within its cluster."""
    return not isinstance(problem.costs, PointCosts)


def lists_fit(problem: Problem) -> bool:
    size = problem.n / problem.k
    fits = LISTS.pairs_a_member * size * problem.n <= most_pairs(problem, uses_lists=True)
    return problem.k > 1 and size <= LISTS.largest_cluster and fits


def suits_lists(problem: Problem, budget: Budget, is_long: bool = False) -> bool:
    """Whether clusters are small enough for their pairs to be kept, and to be read many times over.

    `is_long` says that without a limit of time the search will go on past the default stop.
    """
    if needs_lists(problem) or not lists_fit(problem):
        return needs_lists(problem)
    size = problem.n / problem.k
    seconds = budget.seconds or (math.inf if is_long else 0.0)
    # The search on clusters passes over the medoids hundreds of times, and spends Python's time on each.
    on_clusters = 100 * pass_work(problem.costs, problem.k, problem.k) + 1e6 * problem.k
    affordable = max(on_clusters / 10, seconds / MATRIX_FREE.seconds_per_work) if seconds else on_clusters
    needed = LISTS.passes_needed * pass_work(problem.costs, problem.k, problem.n)
    if size > LISTS.small_cluster:
        needed += LISTS.work_a_member * size * problem.n
    return needed <= affordable


def most_pairs(problem: Problem, uses_lists: bool) -> int:
    wanted = max(MATRIX_FREE.list_bytes, MATRIX_FREE.list_bytes_per_row * problem.n)
    memory = min(wanted, available_bytes() // 2, problem.max_memory or math.inf)
    pairs = max(memory - _ROW_BYTES * problem.n, 0) / _PAIR_BYTES
    if uses_lists:
        return int(pairs)
    in_step = pass_work(problem.costs, problem.k, problem.n_sites) / MATRIX_FREE.steps_per_pass
    return int(min(pairs, max(MATRIX_FREE.bound_pairs * problem.n, in_step, MATRIX_FREE.least_bound_pairs)))
