"""The estimator itself."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.costs.choice import DEFAULT_METRIC, Metric, metric_name, read_data
from kmedoids_core.costs.metric_names import GIVEN
from kmedoids_core.costs.sparse import SPARSE_METRICS
from kmedoids_core.costs.validation import CellError, as_weights, is_sparse
from kmedoids_core.model.problem import Problem
from kmedoids_core.sklearn.conventions import checked, jobs_of, rows_of, seed_of
from kmedoids_core.solver import DEFAULT_BOUND_SHARE, Settings, Solver

_BLOCK_ENTRIES = 1 << 20


class KMedoids(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """Chooses `n_clusters` medoids, to minimise the weighted sum of distances to the nearest one."""

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        metric: Metric = DEFAULT_METRIC,
        sites: Any = None,
        algorithm: str = "hybrid",
        parameters: Mapping[str, Any] | None = None,
        budget: float | None = None,
        iterations: int | None = None,
        gap: float | None = None,
        init: Any = None,
        fixed: ArrayLike | None = None,
        bound: float = DEFAULT_BOUND_SHARE,
        categorical: Any = None,
        max_memory: int | None = None,
        n_jobs: int | None = None,
        random_state: Any = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.metric = metric
        self.sites = sites
        self.algorithm = algorithm
        self.parameters = parameters
        self.budget = budget
        self.iterations = iterations
        self.gap = gap
        self.init = init
        self.fixed = fixed
        self.bound = bound
        self.categorical = categorical
        self.max_memory = max_memory
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> "KMedoids":
        """Find the medoids. `y` is ignored."""
        metric = metric_name(self.metric)
        settings = Settings(
            get_algorithm(self.algorithm),
            self.budget,
            self.iterations,
            seed_of(self.random_state),
            self.bound,
            self.gap,
            self.parameters or {},
        )
        X = checked(self, X, metric, reset=True)
        data = read_data(X, self.metric, self.categorical, self.sites)
        for message in data.warnings:
            warnings.warn(message, stacklevel=2)
        problem = Problem(
            data.costs, self.n_clusters, fixed=self.fixed, init=self.init, weights=sample_weight
        )
        result = Solver(jobs_of(self.n_jobs), self.max_memory).solve(problem, settings)

        medoids = self.medoid_indices_ = result.medoids
        self.labels_, self.inertia_ = result.labels, result.objective
        self.lower_bound_, self.optimal_, self.nodes_ = result.lower_bound, result.optimal, result.nodes
        self._n_features_out = len(medoids)
        # Only the medoids are kept, so that a fitted estimator does not carry its training data.
        self.cluster_centers_ = rows_of(X if self.sites is None else self.sites, medoids, metric)
        self._metric_name, self._costs_of = metric, data.at_sites(medoids)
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
            metric = metric_name(self.metric)
        except ValueError:  # `fit` refuses it.
            metric = ""
        tags.input_tags.pairwise = metric == "precomputed"
        tags.input_tags.positive_only = metric in GIVEN
        tags.input_tags.allow_nan = metric == "gower"
        tags.input_tags.sparse = metric in (*SPARSE_METRICS, *GIVEN, "function")
        tags.non_deterministic = self.budget is not None
        return tags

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
