"""The paper's PAM row: Algorithm 1 from one random start after another."""

import numpy as np

from kmedoids_core.algorithms.paper.search import Search
from kmedoids_core.local.alternate.clustering import Rows
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem


def pam(problem: Problem, budget: Budget, rng: np.random.Generator) -> Rows:
    return Search(problem, budget, rng).run(_restart)


def _restart(search: Search) -> None:
    while not search.budget.exhausted():
        search.offer(search.improve(search.start()))
        search.budget.tick()
