"""k-medoids as a scikit-learn estimator."""

import numbers
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

try:
    from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
    from sklearn.utils import check_random_state
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError("KMedoids needs scikit-learn 1.6 or later: install gmed's `sklearn` extra") from error

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.validation import CellError, as_table, as_weights, encode_categories
from kmedoids_core.solver import DEFAULT_BOUND_SHARE
from kmedoids_core.solver.api import solve

__all__ = ["KMedoids"]

_BLOCK_ENTRIES = 1 << 20
_UNSEEN = -1.0  # The code of a category that no medoid has.
_ROUND_OFF = 1e-6


class KMedoids(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """Chooses `n_clusters` rows as medoids, to minimise the weighted sum of distances to the nearest one.

    The parameters are those of `kmedoids_core.solve`, with `n_clusters` for `k`, `random_state` for `seed`
    and `n_jobs` for `jobs`. Under `metric="gower"` a DataFrame may hold text and empty cells. Under
    `metric="precomputed"`, `predict` and `transform` take each new row's costs to all the rows of `fit`.

    Attributes
    ----------
    medoid_indices_ : sorted row numbers of the medoids.
    cluster_centers_ : those rows; None under `precomputed`.
    labels_ : each row's place in `medoid_indices_`.
    inertia_ : the objective.
    lower_bound_ : no solution has a lower objective than this; None if no bound was computed.
    optimal_ : whether the bound proves the solution optimal.
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        metric: str = "euclidean",
        algorithm: str = "hybrid",
        budget: float | None = None,
        iterations: int | None = None,
        init: ArrayLike | None = None,
        fixed: ArrayLike | None = None,
        bound: float = DEFAULT_BOUND_SHARE,
        categorical: Sequence[int] | None = None,
        max_memory: int | None = None,
        n_jobs: int | None = None,
        random_state: Any = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.metric = metric
        self.algorithm = algorithm
        self.budget = budget
        self.iterations = iterations
        self.init = init
        self.fixed = fixed
        self.bound = bound
        self.categorical = categorical
        self.max_memory = max_memory
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> "KMedoids":
        """Find the medoids. `y` is ignored."""
        codes, text_columns = encode_categories(X) if self._uses("gower") else (X, [])
        if text_columns:
            validate_data(self, X, skip_check_array=True)
        values = codes if text_columns else self._numbers(X, reset=True)
        categorical = [*(() if self.categorical is None else self.categorical), *text_columns]
        result = solve(
            values,
            self.n_clusters,
            metric=self.metric,
            algorithm=self.algorithm,
            budget=self.budget,
            iterations=self.iterations,
            seed=_seed(self.random_state),
            weights=sample_weight,
            init=self.init,
            fixed=self.fixed,
            jobs=_jobs(self.n_jobs),
            bound=self.bound,
            max_memory=self.max_memory,
            categorical=categorical,
        )
        medoids = self.medoid_indices_ = result.medoids
        self.labels_, self.inertia_ = result.labels, result.objective
        self.lower_bound_, self.optimal_ = result.lower_bound, result.optimal
        self._n_features_out = len(medoids)

        # Only the medoids are kept, so that a fitted estimator does not carry its training data.
        self._medoids: PointCosts | None = None
        self.cluster_centers_ = None
        if not self._uses("precomputed"):
            self._medoids = PointCosts(values, self.metric, categorical).subset(medoids)
            self.cluster_centers_ = X.iloc[medoids].to_numpy(object) if text_columns else values[medoids]
        self._codes = {
            column: dict(zip(X.iloc[medoids, column], values[medoids, column], strict=True))
            for column in text_columns
        }
        return self

    def predict(self, X: Any) -> Integers:
        """The cluster of each row: that of its nearest medoid, the first in a tie."""
        return np.concatenate([costs.argmin(axis=1) for costs in self._cost_blocks(X)])

    def transform(self, X: Any) -> Floats:
        """The cost of each row at each medoid."""
        return np.concatenate(list(self._cost_blocks(X)))

    def score(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> float:
        """The objective of the fitted medoids on `X`, negated so that higher is better."""
        nearest = np.concatenate([costs.min(axis=1) for costs in self._cost_blocks(X)])
        return -float((as_weights(sample_weight, len(nearest)) * nearest).sum())

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self._uses("precomputed")
        tags.input_tags.allow_nan = self._uses("gower")
        tags.non_deterministic = self.budget is not None
        return tags

    def _uses(self, metric: str) -> bool:
        return str(self.metric).strip().lower() == metric

    def _numbers(self, X: Any, reset: bool) -> Floats:
        # Empty and infinite cells are left to the library, whose message names the row and the column.
        return validate_data(self, X, reset=reset, dtype=np.float64, order="C", ensure_all_finite=False)

    def _cost_blocks(self, X: Any) -> Iterator[Floats]:
        check_is_fitted(self, "medoid_indices_")
        values = self._encoded(X) if self._codes else self._numbers(X, reset=False)
        if self._medoids is None:
            yield _stored_costs(as_table(values), self.medoid_indices_)
            return
        step = max(1, _BLOCK_ENTRIES // self._medoids.n)
        for start in range(0, len(values), step):
            try:
                yield self._medoids.from_new(values[start : start + step], np.arange(self._medoids.n))
            except CellError as error:
                raise CellError(start + error.row, error.column, error.cause) from None

    def _encoded(self, X: Any) -> Floats:
        """A DataFrame with its text columns in the codes of `fit`."""
        if not hasattr(X, "iloc"):
            raise ValueError("this estimator was fitted on a DataFrame with text columns, so it needs one")
        validate_data(self, X, reset=False, skip_check_array=True)
        cells = X.to_numpy(object, copy=True)
        for column, codes in self._codes.items():
            cells[:, column] = [codes.get(cell, _UNSEEN) for cell in cells[:, column]]
        cells[X.isna().to_numpy()] = np.nan
        return as_table(cells, allow_empty_cells=True)


def _stored_costs(costs: Floats, medoids: Integers) -> Floats:
    row, column = divmod(int(costs.argmin()), costs.shape[1])
    if costs[row, column] < -_ROUND_OFF * costs.max():
        raise CellError(row, column, f"the distance {costs[row, column]:g} is negative")
    return np.abs(costs[:, medoids])


def _seed(random_state: Any) -> int:
    """A whole number is the seed itself, so that the estimator, `solve` and the command line agree."""
    if isinstance(random_state, numbers.Integral):
        return int(random_state)
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(2**31))
    return int(check_random_state(random_state).randint(2**31 - 1))


def _jobs(n_jobs: int | None) -> int:
    """scikit-learn's convention: None is one core, -1 all of them, -2 all but one."""
    if isinstance(n_jobs, int) and n_jobs < 0:
        from joblib import cpu_count

        return max(1, cpu_count() + 1 + n_jobs)
    return 1 if n_jobs is None else n_jobs
