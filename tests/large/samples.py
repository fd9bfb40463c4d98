"""Seeded data for every metric, and slow references."""

import itertools

import numpy as np

from kmedoids_core import Problem
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.listed import ListedCosts, PairTable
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


def listed_costs(rng, n, sites, density):
    """Whole costs with most pairs forbidden, as a source and as a matrix."""
    matrix = np.where(rng.random((n, sites)) < density, rng.integers(0, 30, (n, sites)), np.inf)
    matrix[np.arange(n), rng.integers(sites, size=n)] = rng.integers(0, 30, n)
    pairs = np.nonzero(np.isfinite(matrix))
    return ListedCosts(PairTable(*pairs, matrix[pairs], matrix.shape), clients_are_sites=False), matrix


def all_costs(source):
    return source.between(np.arange(source.n), np.arange(source.n_sites))


def brute_force(matrix, k, weights, fixed=()):
    """The optimum, which is infinite if no solution serves every client."""
    free = np.setdiff1d(np.arange(matrix.shape[1]), fixed)
    solutions = np.array([[*fixed, *rest] for rest in itertools.combinations(free, k - len(fixed))], int)
    costs = matrix[:, solutions].min(axis=2)
    return (weights @ costs[:, np.isfinite(costs).all(axis=0)]).min(initial=np.inf)


def slow_bound(matrix, k, weights, fixed, multipliers):
    with np.errstate(invalid="ignore"):
        gains = np.fmax(multipliers[:, None] - weights[:, None] * matrix, 0).sum(axis=0)
    free = np.sort(np.delete(gains, fixed))[::-1]
    return multipliers.sum() - gains[fixed].sum() - free[: k - len(fixed)].sum()
