"""`solve`: from data to a checked result."""

from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.costs.choice import cost_source
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.result import Result
from kmedoids_core.model.tracker import Tracker
from kmedoids_core.search.population import DEFAULT_BOUND_SHARE
from kmedoids_core.solver.assembly import Solver
from kmedoids_core.solver.settings import Settings


def solve(
    X: Any,
    k: int,
    *,
    metric: str = "euclidean",
    algorithm: str = "hybrid",
    budget: float | None = None,
    iterations: int | None = None,
    gap: float | None = None,
    seed: int | None = 0,
    weights: ArrayLike | None = None,
    init: ArrayLike | None = None,
    fixed: ArrayLike | None = None,
    jobs: int = 1,
    bound: float = DEFAULT_BOUND_SHARE,
    max_memory: int | None = None,
    categorical: Sequence[int] | None = None,
    progress: Callable[[float, float], None] | None = None,
    **parameters: Any,
) -> Result:
    """Choose `k` rows of `X` as medoids, so that the weighted sum of distances to the nearest is least.

    `budget` is in seconds of search. With neither it nor `iterations`, the search ends after a count of
    work without a gain, so that a `seed` gives the same answer however fast the machine is. It also ends
    once the lower bound is within `gap` of the objective. `init` is a first solution, and `fixed` are rows
    that must be medoids. `bound` is the share of the work spent on a lower bound; 0 turns it off.
    `max_memory` is in bytes. `categorical` lists category columns for `gower`.
    `progress(seconds, best_objective)` is called during the search. Any other argument is a parameter of
    the algorithm, such as `restart=True` for `pam-vns1`. Bad input raises a ValueError.
    """
    settings = Settings(get_algorithm(algorithm), budget, iterations, seed, bound, gap, parameters)
    problem = Problem(cost_source(X, metric, categorical), k, fixed=fixed, init=init, weights=weights)
    tracker = Tracker(lambda seconds, reached: progress(seconds, reached.best)) if progress else None
    return Solver(jobs, max_memory).solve(problem, settings, tracker)
