"""`solve`: from data to a checked result."""

import math
import time
import warnings
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.costs.choice import DEFAULT_METRIC, Metric, read_data
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.result import Result
from kmedoids_core.model.tracker import Tracker
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE
from kmedoids_core.solver.assembly import Solver
from kmedoids_core.solver.settings import Settings


def solve(
    X: Any,
    k: int,
    *,
    metric: Metric = DEFAULT_METRIC,
    sites: Any = None,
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
    categorical: Any = None,
    progress: Callable[[float, float], None] | None = None,
    **parameters: Any,
) -> Result:
    """Choose `k` medoids, so that the weighted sum of each row's cost at its nearest medoid is least.

    Parameters
    ----------
    X : an array, nested lists, a DataFrame or a sparse matrix, with a row for each client. Under
        `precomputed` and `costs`, `X[i, j]` is the cost of serving client i from site j, and `inf` or an
        entry that a sparse matrix does not store forbids that pair.
    k : the number of medoids.
    metric : a name of gmed's or scipy's, or a function of two rows that returns their cost.
    sites : candidate medoids apart from the rows, with the columns of `X`. With them, and under `costs`,
        `init`, `fixed` and the result's `medoids` are site numbers.
    algorithm : `hybrid`, `exact`, `fasterpam`, `pam-classic`, one of the paper's, or a registered one.
    budget, iterations : limits in seconds and in work. With neither, the search ends after a count of work
        without a gain, so that a `seed` gives the same answer however fast the machine is.
    gap : stop once the lower bound is within this share of the objective.
    seed : a whole number, or None for a fresh one.
    weights : one for each row, none negative.
    init, fixed : the medoids to start from, and those that every solution must have.
    jobs : the number of cores.
    bound : the share of the work that is spent on a lower bound; 0 turns it off.
    max_memory : in bytes. A distance matrix that would be larger is not built.
    categorical : under `gower`, the columns that hold categories: numbers, names or a mask.
    progress : called often with the seconds elapsed and the best objective. While a function's costs are
        being computed there is no solution yet, and the objective is `inf`.
    **parameters : the algorithm's own, such as `restart=True` for `pam-vns1`.

    Returns
    -------
    A `Result`, with the medoids, labels, objective and lower bound. Its `notes` tell of the search, such as
    why there is no bound.

    Raises
    ------
    ValueError : for bad input, naming the cause and, for a cell, its row and column.
    UnservedError : a ValueError, if forbidden pairs leave clients unserved by the best solution found.

    Warns
    -----
    UserWarning : if the data is not read literally, or looks like another kind than the metric takes.

    Examples
    --------
    >>> result = solve([0, 1, 2, 10, 11, 12], k=2)
    >>> result.medoids.tolist(), result.objective, result.optimal
    ([1, 4], 4.0, True)
    """
    settings = Settings(get_algorithm(algorithm), budget, iterations, seed, bound, gap, parameters)
    solver, watcher = Solver(jobs, max_memory), _Watcher(progress) if progress else None
    data = read_data(X, metric, categorical, sites, watcher.on_pairs if watcher else None)
    for message in data.warnings:
        warnings.warn(message, stacklevel=2)
    problem = Problem(data.costs, k, fixed=fixed, init=init, weights=weights)
    return solver.solve(problem, settings, Tracker(watcher.on_search) if watcher else None)


class _Watcher:
    """Tells `progress` of a function's costs and then of the search, on one clock that never runs back."""

    def __init__(self, progress: Callable[[float, float], None]) -> None:
        self._progress, self._started, self._before_search = progress, time.perf_counter(), 0.0

    def on_pairs(self) -> None:
        self._before_search = time.perf_counter() - self._started
        self._progress(self._before_search, math.inf)

    def on_search(self, seconds: float, tracker: Tracker) -> None:
        self._progress(self._before_search + seconds, tracker.best)
