"""A lower bound for a problem on its own, with no search around it."""

import math

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.bounds.dense import DenseBound
from kmedoids_core.local.swap.search import SwapSearch
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.proof import Proof

_STEPS_A_DESCENT = 100


def prove(
    problem: Problem, seconds: float | None = None, work: float = math.inf, start: Integers | None = None
) -> Proof:
    """Raise the bound until it converges, or `seconds` or `work` are spent. `start` is a good solution."""
    budget, rng = Budget(seconds), np.random.default_rng(0)
    search = SwapSearch.for_problem(problem, rng)
    search.reset(None if start is None else problem.table.positions[start])
    search.descend(budget.out_of_time)
    relaxation, next_descent = DenseBound(search.table, search.fixed, search.incumbent()), _STEPS_A_DESCENT
    while not (relaxation.converged or budget.out_of_time() or relaxation.work >= work):
        relaxation.advance()
        if relaxation.steps >= next_descent:  # A better solution sizes the steps better.
            next_descent = relaxation.steps + _STEPS_A_DESCENT
            search.reset(search.completed_at_random(relaxation.sample(rng)))
            if search.descend(budget.out_of_time) and relaxation.outgrown_by(search.objective):
                relaxation.restart(search.incumbent())
                next_descent = _STEPS_A_DESCENT
            relaxation.aim_at(search.objective)
    return relaxation.last_proof(problem.costs)
