"""A lower bound for a problem on its own, with no search around it."""

import math

import numpy as np

from kmedoids_core.bounds.relaxation import Relaxation
from kmedoids_core.budget import Budget
from kmedoids_core.moves.swap import SwapSearch
from kmedoids_core.problem import Problem
from kmedoids_core.result import Bound

_WORK_A_POINT = 1_000_000
_STEPS_A_DESCENT = 100


def prove(problem: Problem, seconds: float | None = None, effort: float = 1.0) -> Bound:
    """Raise the bound until it converges or `seconds` pass. Without them, `effort` scales a count of work."""
    if seconds is not None:
        warm_up(problem)
    budget, rng = Budget(seconds), np.random.default_rng(0)
    work_limit = effort * _WORK_A_POINT * problem.n if seconds is None else math.inf
    search = SwapSearch.for_problem(problem, rng)
    search.reset()
    search.descend(budget.out_of_time)
    relaxation, next_descent = Relaxation(search, search.solution), _STEPS_A_DESCENT
    while not (relaxation.converged or budget.out_of_time() or relaxation.work >= work_limit):
        relaxation.advance()
        if relaxation.steps >= next_descent:  # A better solution sizes the steps better.
            next_descent = relaxation.steps + _STEPS_A_DESCENT
            search.reset(search.completed_at_random(relaxation.sample(rng)))
            search.descend(budget.out_of_time)
            relaxation.aim_at(search.objective)
    return relaxation.bound()


def warm_up(problem: Problem) -> None:
    """Compile or load the kernels."""
    search = SwapSearch.for_problem(problem, np.random.default_rng(0))
    search.reset()
    search.descend(lambda: True)
    Relaxation(search, search.solution).advance(1)
