"""Algorithm 6, PAM-VNS. The step numbers and the names i, j, i_max and j_max are the paper's."""

import numpy as np

from kmedoids_core.algorithms.paper.neighbourhoods import add_all, add_each, add_subsets
from kmedoids_core.algorithms.paper.search import Search, is_better
from kmedoids_core.local.alternate.clustering import Rows
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem

NEIGHBOURHOODS = {1: add_each, 2: add_all, 3: add_subsets}  # Algorithms 3, 4 and 5.


def pam_vns(
    first_neighbourhood: int,
    random_size: bool,
    problem: Problem,
    budget: Budget,
    rng: np.random.Generator,
    restart: bool = False,
) -> Rows:
    def strategy(search: Search) -> None:
        algorithm_6(search, first_neighbourhood, random_size)
        while restart and not budget.exhausted():
            algorithm_6(search, first_neighbourhood, random_size)
        budget.finish("stalled")

    return Search(problem, budget, rng).run(strategy)


def algorithm_6(search: Search, first_neighbourhood: int, random_size: bool) -> None:
    i_max, j_max = 2 * search.k, 2
    solution = search.offer(search.improve(search.start()))  # 1
    neighbourhood = first_neighbourhood  # 2
    i = j = 0  # 3
    second = second_solution(search, random_size)  # 4
    while not search.budget.exhausted():  # 10, "other stop conditions"
        result = NEIGHBOURHOODS[neighbourhood](search, solution.medoids, second)  # 5
        search.budget.tick()
        if is_better(result, solution):  # 6
            solution = result
            i = j = 0
            continue
        i += 1  # 7
        if i < i_max:  # 8
            second = second_solution(search, random_size)  # 4
            continue
        i, j = 0, j + 1  # 9
        neighbourhood = neighbourhood % 3 + 1
        if j > j_max:  # 10
            return


def second_solution(search: Search, random_size: bool) -> Rows:
    size = int(search.rng.integers(2, min(2 * search.k, search.n) + 1)) if random_size else search.k
    return search.improve(search.random_medoids(size)).medoids
