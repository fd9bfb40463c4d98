"""The arguments of `sklearn_extra.cluster.KMedoids` and `kmedoids.KMedoids`, in this library's terms."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.names import unknown_name
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.algorithms.single_descent import ALTERNATE, NO_DESCENT, STEEPEST
from kmedoids_core.algorithms.starts import STARTS
from kmedoids_core.costs.blockwise import BlockMetric, scipy_metric
from kmedoids_core.costs.choice import DEFAULT_METRIC, Metric, ReadData, metric_name
from kmedoids_core.costs.metric_names import GIVEN
from kmedoids_core.costs.reading.advice import has_distance_layout
from kmedoids_core.costs.validation import as_rows
from kmedoids_core.model.problem import Problem, check_whole
from kmedoids_core.solver import Settings, Solver

_METHODS = {"alternate": ALTERNATE, "pam": STEEPEST, "fastpam1": STEEPEST, "fasterpam": None}
_SILHOUETTE_METHODS = ("fastermsc", "fastmsc", "dynmsc", "pamsil", "pammedsil")
_FITTED = {"seuclidean": "V", "mahalanobis": "VI"}
READ_AS_DISTANCES = (
    "The table is read as a distance matrix, as in the kmedoids package. "
    "Give the metric 'precomputed' to confirm, or 'euclidean' to cluster it as coordinates."
)


def search_of(
    method: str | None, max_iter: int | None, algorithm: str, iterations: int | None
) -> tuple[Algorithm, int | None]:
    """The algorithm to run, and the limit on its iterations."""
    chosen = get_algorithm(algorithm)
    if method in _SILHOUETTE_METHODS:
        raise ValueError(
            f"method {method!r} maximises a silhouette, and gmed only minimises the sum of distances: "
            f"use one of {', '.join(_METHODS)}, or leave method out"
        )
    if method is not None and method not in list(_METHODS):
        raise ValueError(unknown_name("method", method, _METHODS))
    if method is not None and chosen.name != "hybrid":
        raise ValueError(f"give method ({method!r}) or algorithm ({algorithm!r}), not both")
    if max_iter is not None:
        limit = check_whole("max_iter", max_iter, least=0)
        iterations = limit if iterations is None else min(limit, check_whole("iterations", iterations, 1))
        if not limit:
            return NO_DESCENT, None
    if method is None:
        return chosen, iterations
    descent = _METHODS[method]
    return (descent, iterations) if descent else (get_algorithm("fasterpam"), 1)


def metric_of(metric: Metric, parameters: Mapping[str, Any] | None) -> Metric:
    """`metric`, with the keyword arguments of `metric_params`."""
    if isinstance(metric, str) and metric == "nan_euclidean" and not parameters:
        return BlockMetric(metric, _nan_euclidean, allows_empty_cells=True)
    if not (parameters is None or isinstance(parameters, Mapping)):
        raise ValueError(f"metric_params must be a dict, not {parameters!r:.60}")
    if not parameters:
        return metric
    if callable(metric):
        return partial(metric, **parameters)
    name = "minkowski" if metric == "minkowski" else metric_name(metric)
    if name == "minkowski" and set(parameters) == {"p"}:
        return f"minkowski:{parameters['p']}"
    if name == "euclidean" and set(parameters) == {"squared"}:
        return "sqeuclidean" if parameters["squared"] else "euclidean"
    if name in (*GIVEN, "gower", "haversine", "euclidean-floor") or ":" in name:
        raise ValueError(f"the metric {name} takes no metric_params")
    if name in _FITTED and parameters.get(_FITTED[name]) is None:
        raise ValueError(f"the metric_params of {name} must hold {_FITTED[name]}")
    return scipy_metric("cityblock" if name == "manhattan" else name, **parameters)


def implies_precomputed(method: str | None, metric: Metric, X: Any) -> bool:
    """Only the `kmedoids` package has these methods, and it takes distances unless it is given a metric."""
    if method not in ("fasterpam", "fastpam1") or metric is not DEFAULT_METRIC:
        return False
    try:
        values = as_rows(X)
    except ValueError:  # Reading the data says why.
        return False
    return has_distance_layout(values)


def holds_centres(init: Any) -> bool:
    """Whether `init` is rows of data, as in scikit-learn-extra, rather than row numbers."""
    if isinstance(init, list | tuple):
        return any(np.iterable(each) and not isinstance(each, str) for each in init)
    return len(getattr(init, "shape", ())) > 1


def sites_nearest(centres: Any, data: ReadData) -> Integers:
    """A site of its own for each centre. A centre that is a row of the data gets that row."""
    try:
        costs = data.at_sites(np.arange(data.costs.n_sites))(centres)
        if len(costs) > data.costs.n_sites:
            raise ValueError(f"there are {len(costs)} centres, but only {data.costs.n_sites} candidates")
        return linear_sum_assignment(costs)[1]
    except ValueError as error:
        raise ValueError(f"init: {error}") from None


def named_start(name: str, problem: Problem, solver: Solver, seed: int) -> Integers:
    if name not in STARTS:
        raise ValueError(unknown_name("init", name, STARTS))
    if name == "build":  # The solver keeps the table for the search.
        searched = solver.prepare(problem, Settings(replace(NO_DESCENT, name="init='build'"), bound=0))
    else:
        searched = problem.without_forbidden_pairs()
    return STARTS[name](searched, np.random.default_rng(seed))


def _nan_euclidean(first: Floats, second: Floats) -> Floats:
    """Over the columns that both rows have, scaled up to all columns."""
    costs = np.empty((len(first), len(second)))
    for row, values in enumerate(first):
        squares = (second - values) ** 2
        with np.errstate(invalid="ignore"):
            costs[row] = np.nansum(squares, axis=1) / (~np.isnan(squares)).sum(axis=1)
    return np.sqrt(costs * first.shape[1])
