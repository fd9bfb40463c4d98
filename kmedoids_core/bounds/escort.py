"""A lower bound beside an algorithm that computes none of its own."""

import dataclasses
from collections.abc import Callable

from kmedoids_core.bounds.prove import prove, warm_up
from kmedoids_core.budget import Budget
from kmedoids_core.problem import Problem
from kmedoids_core.result import Result, with_bound

# Such algorithms do not count their work, so an iteration is taken for one swap descent.
_ITERATION_WORK_A_POINT = 2000
_LEAST_SEARCH = 40_000_000  # The default share of this proves most small problems.


def search_with_bound(search: Callable[[], Result], problem: Problem, limits: Budget, share: float) -> Result:
    """Run `search`, which obeys `limits`, and give the bound its `share`."""
    if limits.seconds is not None and limits.iteration_limit is None:
        return _bound_first(search, problem, limits, limits.seconds, share)
    if limits.seconds is not None:
        warm_up()
    result = search()
    searched = max(result.iterations, 1) * _ITERATION_WORK_A_POINT * problem.n
    work = max(searched, _LEAST_SEARCH) * share / (1 - share)
    seconds = None if limits.seconds is None else max(limits.seconds - result.seconds, 1e-6)
    return with_bound(result, prove(problem, seconds, work, result.medoids))


def _bound_first(
    search: Callable[[], Result], problem: Problem, limits: Budget, seconds: float, share: float
) -> Result:
    """So that the search can stop as soon as it meets the bound."""
    warm_up()
    limits.start()
    limits.record_bound(prove(problem, share * seconds))
    spent = limits.elapsed
    limits.seconds = max(seconds - spent, 1e-6)
    result = search()
    return dataclasses.replace(
        result,
        seconds=result.seconds + spent,
        seconds_to_best=result.seconds_to_best + spent,
        trace=[(when + spent, objective) for when, objective in result.trace],
    )
