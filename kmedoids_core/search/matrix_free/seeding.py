"""A first solution, spread over the data as k-medoids++ would spread it."""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.points import as_points
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free.assignment import find_nearest
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.sampling import thin
from kmedoids_core.search.matrix_free.workers import Workers


def fill_at_random(medoids: Integers, k: int, n: int, rng: np.random.Generator) -> Integers:
    """`medoids`, followed by other rows up to k in all."""
    drawn = rng.choice(n, k, replace=False)
    return np.concatenate([medoids, drawn[~np.isin(drawn, medoids)]])[:k]


def draw_sample(problem: Problem, rng: np.random.Generator) -> tuple[Integers, Floats]:
    """The rows and weights on which to find a first solution."""
    return thin(
        problem.weights, None, max(MATRIX_FREE.least_sample, MATRIX_FREE.sample_per_medoid * problem.k), rng
    )


def spread_seeds(
    problem: Problem, rows: Integers, weights: Floats, workers: Workers, rng: np.random.Generator
) -> Integers:
    """The fixed medoids, and rows of a sample drawn in proportion to their cost so far.

    A round draws many, to need few rounds, but one to a cluster, so that they are not each other's copies.
    """
    space, k = as_points(problem.costs), problem.k
    medoids = problem.fixed[:0]
    newcomers = problem.fixed if len(problem.fixed) else rows[rng.integers(len(rows), size=1)]
    labels, costs = np.zeros(len(rows), np.int64), np.full(len(rows), np.inf)
    while len(newcomers):
        found = find_nearest(space, rows, newcomers, workers)
        nearer = found.first_cost < costs
        labels[nearer], costs[nearer] = found.first[nearer] + len(medoids), found.first_cost[nearer]
        medoids = np.concatenate([medoids, newcomers])
        count = min(1 + len(medoids) // 4, k - len(medoids))
        # The largest of these keys are a weighted draw without replacement.
        keys = weights * costs / rng.exponential(size=len(rows))
        drawn = np.argpartition(-keys, min(4 * count, len(keys) - 1))[: 4 * count]
        drawn = drawn[np.argsort(-keys[drawn], kind="stable")]
        drawn = drawn[keys[drawn] > 0]
        newcomers = rows[drawn[np.sort(np.unique(labels[drawn], return_index=True)[1])][:count]]
    return fill_at_random(medoids, k, space.n, rng)
