"""FasterPAM of the `kmedoids` package at its best: shuffled, on a float32 matrix from matrix products."""

import time
from collections.abc import Iterator
from typing import Any

import kmedoids
import numpy as np
from scipy.spatial.distance import cdist

from kmedoids_core._support.arrays import Floats, Integers

_PASSES = 1000  # Its own limit of 100 could end a descent early.
_ROWS = 256  # At a time, so that the steps after the product stay in the cache.
_FEW_COLUMNS = 3  # There differences are as fast as products, whose round-off would mislead the peer.
_MANY_COLUMNS = 128  # From here BLAS's symmetric product, with half the sums, is faster.


def fast_matrix(points: Floats, metric: str) -> Floats:
    """For `euclidean`, `sqeuclidean`, `euclidean-floor` and `cosine`. Column-major, as the peer likes it."""
    n, columns = points.shape
    if metric == "cosine":
        vectors = points.astype(np.float32)
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    else:
        vectors = (points - points.mean(axis=0)).astype(np.float32)
    squares = np.einsum("ij,ij->i", vectors, vectors)[:, None]
    matrix = vectors @ vectors.T if columns >= _MANY_COLUMNS else np.empty((n, n), np.float32)
    if columns < _MANY_COLUMNS:
        ones = np.ones_like(squares)
        left, right = np.hstack([-2 * vectors, squares, ones]), np.hstack([vectors, ones, squares]).T.copy()
    for start in range(0, n, _ROWS):
        part = slice(start, start + _ROWS)
        block = matrix[part]
        if columns >= _MANY_COLUMNS and metric == "cosine":
            np.subtract(1, block, out=block)
        elif columns >= _MANY_COLUMNS:
            block *= -2
            block += squares[part]
            block += squares.T
        elif columns > _FEW_COLUMNS or metric == "cosine":
            np.matmul(left[part] / (2 if metric == "cosine" else 1), right, out=block)
        else:
            block[:] = cdist(points[part], points, "sqeuclidean")
        np.maximum(block, 0, out=block)
        if metric.startswith("euclidean"):
            np.sqrt(block, out=block)
        if metric == "euclidean-floor":
            np.floor(block, out=block)
    np.fill_diagonal(matrix, 0)
    return matrix.T


def descent(matrix: Floats, k: int, seed: int) -> Any:
    """From random medoids. A `random_state` also makes it visit the rows in a random order."""
    return kmedoids.fasterpam(matrix, k, max_iter=_PASSES, random_state=seed, n_cpu=1)


def restarts(matrix: Floats, k: int, seconds: float, seed: int) -> Iterator[tuple[float, Integers]]:
    """The time and the medoids of each descent that beats all before. The one under way at the end counts."""
    rng, started, best = np.random.default_rng(seed), time.perf_counter(), np.inf
    while best == np.inf or time.perf_counter() - started < seconds:
        result = descent(matrix, k, int(rng.integers(2**31 - 1)))
        if result.loss < best * (1 - 1e-7):
            best = result.loss
            yield time.perf_counter() - started, result.medoids
