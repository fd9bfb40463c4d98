"""Coordinates in which `seuclidean` and `mahalanobis` are plain Euclidean distances."""

from collections.abc import Callable
from functools import partial

import numpy as np

from kmedoids_core._support.arrays import Floats

_LEAST_EIGENVALUE = 1e-12  # Of the correlations, relative to the largest. Below it, round-off would decide.


def fit_whitening(values: Floats, metric: str) -> Callable[[Floats], Floats]:
    """With the sample variances or covariances of `values`, as in scipy."""
    for column in np.flatnonzero(values.max(axis=0) == values.min(axis=0))[:1]:
        raise ValueError(f"column {column} is constant, and {metric} divides by its variance: leave it out")
    centre = values.mean(axis=0)
    span = np.abs(values - centre).max(axis=0)  # Dividing by it first keeps the squares in range.
    deviation = span * ((values - centre) / span).std(axis=0, ddof=1)
    standardise = partial(_whitened, centre=centre, deviation=deviation)
    if metric == "seuclidean":
        return standardise
    standard = standardise(values)
    spreads, axes = np.linalg.eigh(standard.T @ standard / (len(values) - 1))
    if spreads[0] <= _LEAST_EIGENVALUE * spreads[-1]:
        raise ValueError(
            f"the covariance of {len(values)} rows in {values.shape[1]} columns is singular, so there is no "
            "mahalanobis distance: it needs more rows than columns, and no column that follows from others"
        )
    return partial(standardise, rotation=axes / np.sqrt(spreads))


def _whitened(values: Floats, centre: Floats, deviation: Floats, rotation: Floats | None = None) -> Floats:
    standard = (values - centre) / deviation
    # Not a BLAS product, whose rounding depends on a row's place: equal rows must stay equal.
    return standard if rotation is None else np.einsum("ij,jk->ik", standard, rotation, order="C")
