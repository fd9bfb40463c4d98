"""Seeded data for every metric, and slow references."""

import numpy as np

from kmedoids_core import Problem
from kmedoids_core.costs import cost_source
from kmedoids_core.model.budget import Budget
from kmedoids_core.search.matrix_free.assignment import Assignment
from kmedoids_core.search.matrix_free.workers import Workers

METRICS = [
    *("euclidean", "sqeuclidean", "manhattan", "chebyshev", "minkowski:3", "minkowski:0.5", "cosine"),
    *("correlation", "hamming", "jaccard", "haversine", "gower", "euclidean-floor"),
]
SHAPES = {
    "blobs": lambda rng, columns: blobs(rng, 700, columns) * 50,
    "ties": lambda rng, columns: rng.integers(1, 4, (700, columns)),
    "copies": lambda rng, columns: rng.random((5, columns))[rng.integers(5, size=700)],
    "offset": lambda rng, columns: 1e9 + rng.random((700, columns)) * 1e-3,
    "tiny": lambda rng, columns: rng.random((700, columns)) * 1e-20,
    "huge": lambda rng, columns: rng.random((700, columns)) * 1e30,
    "outliers": lambda rng, columns: (
        rng.random((700, columns)) * np.where(np.arange(700) < 690, 1e-15, 1e25)[:, None]
    ),
}
NO_ROWS = np.empty(0, np.int64)


def blobs(rng, n, columns=2, centres=12, spread=0.04):
    return rng.random((centres, columns))[rng.integers(centres, size=n)] + rng.normal(0, spread, (n, columns))


def space_for(metric, rng, n):
    values = blobs(rng, n, {"haversine": 2, "hamming": 12, "jaccard": 12}.get(metric, 4)) * 60
    if metric in ("hamming", "jaccard"):
        values = values > 30
    if metric == "gower":
        values[:, 0] = values[:, 0] // 15
        values[rng.random(n) < 0.2, 1] = np.nan
    return cost_source(values, metric, [0] if metric == "gower" else None)


def some_weights(rng, n):
    return rng.random(n) * (rng.random(n) < 0.8)


def slow_two_nearest(space, rows, medoids):
    costs = space.between(rows, medoids)
    order = np.argsort(costs, axis=1, kind="stable")
    least = np.take_along_axis(costs, order, axis=1)
    return order[:, 0], least[:, 0], order[:, 1], least[:, 1]


def slow_objective(space, medoids, weights=1.0):
    return (weights * space.between(np.arange(space.n), medoids).min(axis=1)).sum()


def assignment(space, medoids, fixed=NO_ROWS, weights=None):
    problem = Problem(space, len(medoids), fixed=fixed, weights=weights)
    return Assignment.of_all(problem, np.array(medoids), Workers(Budget()))
