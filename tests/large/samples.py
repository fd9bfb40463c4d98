"""Seeded data for every metric, and slow references."""

import numpy as np

from kmedoids_core.budget import Budget
from kmedoids_core.distances.space import Space
from kmedoids_core.large.assignment import Assignment
from kmedoids_core.large.workers import Workers

METRICS = [
    *("euclidean", "sqeuclidean", "manhattan", "chebyshev", "minkowski:3", "minkowski:0.5", "cosine"),
    *("correlation", "hamming", "jaccard", "haversine", "gower", "euclidean-floor"),
]
NO_ROWS = np.empty(0, np.int64)


def blobs(rng, n, columns=2, centres=12, spread=0.04):
    return rng.random((centres, columns))[rng.integers(centres, size=n)] + rng.normal(0, spread, (n, columns))


def space_for(metric, rng, n, weighted=False):
    values = blobs(rng, n, {"haversine": 2, "hamming": 12, "jaccard": 12}.get(metric, 4)) * 60
    if metric in ("hamming", "jaccard"):
        values = values > 30
    if metric == "gower":
        values[:, 0] = values[:, 0] // 15
        values[rng.random(n) < 0.2, 1] = np.nan
    weights = rng.random(n) * (rng.random(n) < 0.8) if weighted else None
    return Space(values, metric, weights, [0] if metric == "gower" else None)


def slow_two_nearest(space, rows, medoids):
    costs = space.between(rows, medoids)
    order = np.argsort(costs, axis=1, kind="stable")
    least = np.take_along_axis(costs, order, axis=1)
    return order[:, 0], least[:, 0], order[:, 1], least[:, 1]


def slow_objective(space, medoids):
    return space.weights @ space.between(np.arange(space.n), medoids).min(axis=1)


def assignment(space, medoids, fixed=NO_ROWS):
    return Assignment.of_all(space, np.array(medoids), fixed, Workers(Budget()))
