"""The estimator itself."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.choice import DEFAULT_METRIC, Metric, ReadData, metric_name, read_data
from kmedoids_core.costs.metric_names import GIVEN
from kmedoids_core.costs.sparse import SPARSE_METRICS
from kmedoids_core.costs.validation import CellError, as_weights, is_sparse
from kmedoids_core.model.problem import Problem
from kmedoids_core.sklearn.conventions import checked, jobs_of, rows_of, seed_of
from kmedoids_core.sklearn.peers import (
    READ_AS_DISTANCES,
    holds_centres,
    implies_precomputed,
    metric_of,
    named_start,
    search_of,
    sites_nearest,
)
from kmedoids_core.solver import DEFAULT_BOUND_SHARE, Settings, Solver

_BLOCK_ENTRIES = 1 << 20


class KMedoids(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """Chooses `n_clusters` medoids, to minimise the weighted sum of distances to the nearest one.

    Parameters
    ----------
    n_clusters, random_state, n_jobs : `k`, `seed` and `jobs` of `kmedoids_core.solve`.
    metric, sites, algorithm, budget, iterations, gap, fixed, bound, categorical, max_memory : as in `solve`.
    parameters : a dict of the algorithm's own, such as `{"restart": True}` for `pam-vns1`.
    init : row numbers; an array of centres, one a row; or "build", "heuristic", "k-medoids++", "random" or
        "first".
    method : in place of `algorithm`, one descent of "alternate", "pam", "fastpam1" or "fasterpam", as in
        scikit-learn-extra and the `kmedoids` package.
    max_iter : the most steps of a `method`, or iterations of an `algorithm`. With 0 the start is the answer.
    metric_params : a dict of keyword arguments for a function, or for a metric of scipy's.

    Attributes
    ----------
    medoid_indices_ : sorted row numbers of the medoids, or site numbers.
    cluster_centers_ : those rows; None under `precomputed` and `costs`.
    labels_ : each row's place in `medoid_indices_`.
    inertia_ : the objective.
    lower_bound_ : no solution has a lower objective than this; None if no bound was computed.
    optimal_ : whether the bound proves the solution optimal.
    nodes_ : the size of the proof: 1 for a bound without branching, None without a bound.
    n_iter_ : the steps or iterations that were made.
    notes_ : what there is to tell of the search, such as why there is no bound.

    `fit` raises and warns as `solve` does. Under `precomputed` and `costs`, `predict` and `transform` take
    each new row's costs at all the columns of `fit`.

    Examples
    --------
    >>> model = KMedoids(2).fit([[0], [1], [2], [10], [11], [12]])
    >>> model.medoid_indices_.tolist(), model.predict([[9]]).tolist()
    ([1, 4], [1])
    """

    def __init__(
        self,
        n_clusters: int = 8,
        metric: Metric = DEFAULT_METRIC,
        method: str | None = None,
        init: Any = None,
        max_iter: int | None = None,
        random_state: Any = 0,
        *,
        metric_params: Mapping[str, Any] | None = None,
        sites: Any = None,
        algorithm: str = "hybrid",
        parameters: Mapping[str, Any] | None = None,
        budget: float | None = None,
        iterations: int | None = None,
        gap: float | None = None,
        fixed: ArrayLike | None = None,
        bound: float = DEFAULT_BOUND_SHARE,
        categorical: Any = None,
        max_memory: int | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.metric = metric
        self.method = method
        self.init = init
        self.max_iter = max_iter
        self.random_state = random_state
        self.metric_params = metric_params
        self.sites = sites
        self.algorithm = algorithm
        self.parameters = parameters
        self.budget = budget
        self.iterations = iterations
        self.gap = gap
        self.fixed = fixed
        self.bound = bound
        self.categorical = categorical
        self.max_memory = max_memory
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> "KMedoids":
        """Find the medoids. `y` is ignored."""
        metric, seed = metric_of(self.metric, self.metric_params), seed_of(self.random_state)
        algorithm, limit = search_of(self.method, self.max_iter, self.algorithm, self.iterations)
        settings = Settings(algorithm, self.budget, limit, seed, self.bound, self.gap, self.parameters or {})
        if implies_precomputed(self.method, metric, X) and self.sites is None:
            warnings.warn(READ_AS_DISTANCES, stacklevel=2)
            metric = "precomputed"
        solver, name = Solver(jobs_of(self.n_jobs), self.max_memory), metric_name(metric)
        X = checked(self, X, name, reset=True)
        data = read_data(X, metric, self.categorical, self.sites)
        for message in data.warnings:
            warnings.warn(message, stacklevel=2)
        result = solver.solve(self._problem(data, sample_weight, solver, seed), settings)
        if self.method not in (None, "fasterpam") and result.stop_reason == "iterations":
            warnings.warn(f"{self.method} stopped at its limit of {limit} steps", ConvergenceWarning, 2)

        medoids = self.medoid_indices_ = result.medoids
        self.labels_, self.inertia_ = result.labels, result.objective
        self.lower_bound_, self.optimal_, self.nodes_ = result.lower_bound, result.optimal, result.nodes
        self.n_iter_, self.notes_ = max(result.iterations, int(self.max_iter != 0)), result.notes
        self._n_features_out = len(medoids)
        # Only the medoids are kept, so that a fitted estimator does not carry its training data.
        self.cluster_centers_ = rows_of(X if self.sites is None else self.sites, medoids, name)
        self._metric_name, self._costs_of = name, data.at_sites(medoids)
        return self

    def predict(self, X: Any) -> Integers:
        """The cluster of each row: that of its nearest medoid, the first in a tie."""
        return self._nearest(X)[0]

    def transform(self, X: Any) -> Floats:
        """The cost of each row at each medoid."""
        check_is_fitted(self, "medoid_indices_")
        return self._costs_of(checked(self, X, self._metric_name, reset=False))

    def score(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> float:
        """The objective of the fitted medoids on `X`, negated so that higher is better."""
        nearest = self._nearest(X)[1]
        return -float((as_weights(sample_weight, len(nearest)) * nearest).sum())

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        try:
            metric = metric_name(metric_of(self.metric, self.metric_params))
        except ValueError:  # `fit` refuses it.
            metric = ""
        tags.input_tags.pairwise = metric == "precomputed"
        tags.input_tags.positive_only = metric in GIVEN
        tags.input_tags.allow_nan = metric in ("gower", "nan_euclidean")
        tags.input_tags.sparse = metric in (*SPARSE_METRICS, *GIVEN, "function")
        tags.non_deterministic = self.budget is not None
        return tags

    def _problem(self, data: ReadData, weights: ArrayLike | None, solver: Solver, seed: int) -> Problem:
        k, init = self.n_clusters, self.init
        if holds_centres(init):
            init = sites_nearest(init, data)
            if len(init) != k and self.fixed is None:
                k = len(init)
                warnings.warn(f"init holds {k} centres, which overrides n_clusters", stacklevel=3)
        elif isinstance(init, str):
            init = named_start(init, Problem(data.costs, k, fixed=self.fixed, weights=weights), solver, seed)
        return Problem(data.costs, k, fixed=self.fixed, init=init, weights=weights)

    def _nearest(self, X: Any) -> tuple[Integers, Floats]:
        check_is_fitted(self, "medoid_indices_")
        X = checked(self, X, self._metric_name, reset=False)
        labels, nearest = [], []
        for costs in self._cost_blocks(X):
            labels.append(costs.argmin(axis=1))
            nearest.append(costs.min(axis=1))
        costs = np.concatenate(nearest)
        for row in np.flatnonzero(np.isinf(costs))[:1]:
            raise CellError(int(row), None, "has a forbidden pair with every medoid, so it has no cluster")
        return np.concatenate(labels), costs

    def _cost_blocks(self, X: Any) -> Iterator[Floats]:
        """Many rows and many medoids would make a large matrix. Given costs are one already."""
        step = max(1, _BLOCK_ENTRIES // len(self.medoid_indices_))
        X = X.tocsr() if is_sparse(X) and self._metric_name not in GIVEN else X
        count = X.shape[0] if hasattr(X, "shape") else 0
        if self._metric_name in (*GIVEN, "function") or count <= step:
            yield self._costs_of(X)
            return
        for start in range(0, count, step):
            try:
                yield self._costs_of(getattr(X, "iloc", X)[start : start + step])
            except CellError as error:
                raise CellError(start + error.row, error.column, error.cause) from None
