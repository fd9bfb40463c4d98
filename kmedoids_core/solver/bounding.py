"""A lower bound beside an algorithm that computes none of its own."""

from collections.abc import Callable

from kmedoids_core._support.arrays import Integers
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.proving import prove
from kmedoids_core.solver.run import check_answer

# Such algorithms do not count their work, so an iteration is taken for one swap descent.
_ITERATION_WORK_A_POINT = 2000
_LEAST_SEARCH = 40_000_000  # The default share of this proves most small problems.


def search_with_bound(
    search: Callable[[], Integers], problem: Problem, budget: Budget, share: float
) -> tuple[Integers, float]:
    """Run `search`, which obeys `budget`, and give the bound its `share`. Returns its seconds too."""
    tracker = budget.tracker

    def work_beside(iterations: float) -> float:
        return max(iterations * _ITERATION_WORK_A_POINT * problem.n, _LEAST_SEARCH) * share / (1 - share)

    # Where the bound comes first, the search can stop as soon as it meets it.
    if budget.seconds is not None and budget.iteration_limit is None:
        tracker.record_proof(prove(problem, share * budget.seconds))
    elif tracker.target_gap:
        seconds = None if budget.seconds is None else share * budget.seconds
        tracker.record_proof(prove(problem, seconds, work_beside(budget.iteration_limit or budget.patience)))
    medoids, spent = check_answer(search(), problem), budget.elapsed
    if tracker.proof is None:
        seconds = None if budget.seconds is None else max(budget.remaining, 1e-6)
        tracker.record_proof(prove(problem, seconds, work_beside(max(budget.iterations, 1)), medoids))
    return medoids, spent
