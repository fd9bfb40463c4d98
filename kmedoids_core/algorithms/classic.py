"""The textbook PAM: BUILD, then the best swap until none gains."""

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.algorithms import classic_listed
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.search import QUOTA, SwapSearch
from kmedoids_core.local.swap.steepest import SURVEY, build, descend_steepest
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem

_CHUNK_ENTRIES = 1 << 20


def pam_classic(problem: Problem, budget: Budget, rng: np.random.Generator) -> Integers:
    medoids, _, finished = build_and_swap(problem, budget, rng)
    budget.tick(int(finished))
    return medoids


def build_and_swap(
    problem: Problem, budget: Budget, rng: np.random.Generator, most_swaps: int | None = None
) -> tuple[Integers, int, bool]:
    """The medoids, the number of swaps, and whether the time sufficed. An `init` takes BUILD's place."""
    if problem.matrix_free:
        return classic_listed.build_and_swap(problem, budget, rng, most_swaps)
    table, search = problem.table, SwapSearch.for_problem(problem, rng)
    if problem.init is not None:
        search.reset(table.positions[problem.init])
    else:
        search.reset(search.fixed if len(search.fixed) else [_most_central(table, budget)])
    while not build(table, search.solution, search.worklist, problem.k, search.work + QUOTA):
        if budget.out_of_time():
            return table.rows[search.completed_at_random(search.medoids)], 0, False
    survey, finished = np.zeros(1, SURVEY), most_swaps == 0
    survey["most_swaps"] = most_swaps or 0
    budget.record(search.objective)
    while not finished and not budget.out_of_time():
        finished = descend_steepest(table, search.solution, search.worklist, survey, search.work + QUOTA)
        budget.record(search.objective)
    return table.rows[search.medoids], int(survey["swaps"][0]), finished


def _most_central(table: CostTable, budget: Budget) -> int:
    n = len(table.weights)
    sums, step = np.full(len(table.rows), np.inf), max(1, _CHUNK_ENTRIES // n)
    for start in range(0, len(sums), step):
        sums[start : start + step] = np.einsum(
            "ij,j->i", table.by_candidate[start : start + step, :n], table.weights
        )
        if budget.out_of_time():
            break
    equals = np.flatnonzero(sums <= sums.min() * (1 + 1e-14))
    return int(equals[table.rows[equals].argmax()])


def warm_up(problem: Problem) -> None:
    if problem.matrix_free:
        classic_listed.warm_up(problem)
    else:
        pam_classic(problem, Budget(), np.random.default_rng(0))


ALGORITHM = Algorithm(
    "pam-classic",
    "Kaufman and Rousseeuw's PAM: BUILD, then the best swap",
    "known",
    pam_classic,
    listed_pairs=True,
    separate_sites=True,
    warm_up=warm_up,
)
