"""Small seeded problems with ties, equal points, weights, asymmetry and fixed medoids, and plain answers."""

import itertools
from typing import NamedTuple

import numpy as np

from kmedoids_core.costs import cost_source
from kmedoids_core.costs.matrix import MatrixCosts
from kmedoids_core.model.problem import Problem
from kmedoids_core.solver import table_of

KINDS = ("plane", "grid", "asymmetric", "scales", "forbidden")


class Case(NamedTuple):
    problem: Problem
    exact: np.ndarray  # [row, row], float64
    stored: np.ndarray  # [point, candidate], as the search sees it
    rng: np.random.Generator


def make_case(seed, sizes=(2, 70), most_medoids=12, least_medoids=1):
    rng = np.random.default_rng(seed)
    n, kind = int(rng.integers(*sizes)), KINDS[seed % len(KINDS)]
    weights = [None, rng.integers(0, 4, n) + np.eye(n)[0], rng.random(n) * 10][rng.integers(3)]
    if kind == "plane":
        space = cost_source(rng.random((n, 2)), "euclidean")
    elif kind == "grid":
        space = cost_source(rng.integers(0, 5, (n, 2)), "manhattan")
    elif kind == "scales":
        space = cost_source(rng.normal(size=(n, 2)) * 10.0 ** rng.integers(-4, 4, (n, 1)), "sqeuclidean")
    else:
        costs = rng.integers(0, 30, (n, n)).astype(float)
        if kind == "forbidden":
            costs[rng.random((n, n)) < 0.4] = 1e25
        np.fill_diagonal(costs, 0)
        space = cost_source(costs, "precomputed")
    k = int(rng.integers(min(least_medoids, n), min(n, most_medoids) + 1))
    fixed = rng.choice(n, rng.integers(k + 1) if rng.random() < 0.4 else 0, replace=False)
    problem = with_table(Problem(space, k, fixed=fixed, weights=weights))
    everyone = np.arange(n)
    stored = problem.table.by_point[:, :n].astype(np.float64)
    return Case(problem, space.between(everyone, everyone), stored, rng)


def make_rectangle(seed, most_clients=40, most_sites=12, most_medoids=5):
    """Clients apart from the sites."""
    rng = np.random.default_rng(seed)
    n, sites = int(rng.integers(1, most_clients)), int(rng.integers(1, most_sites))
    costs = rng.integers(0, 20, (n, sites)).astype(float)
    if seed % 2:
        costs = np.linalg.norm(rng.random((n, 1, 2)) - rng.random((sites, 2)), axis=2)
    weights = [None, rng.integers(0, 4, n) + np.eye(n)[0], rng.random(n) * 10][rng.integers(3)]
    k = int(rng.integers(1, min(sites, most_medoids) + 1))
    fixed = rng.choice(sites, rng.integers(k + 1) if rng.random() < 0.3 else 0, replace=False)
    problem = with_table(
        Problem(MatrixCosts(costs, clients_are_sites=False), k, fixed=fixed, weights=weights)
    )
    return Case(problem, costs, problem.table.by_point[:, :sites].astype(np.float64), rng)


def with_table(problem):
    return problem.prepared(table_of(problem))


def plain_objective(costs, weights, medoids):
    return float(weights @ costs[:, list(medoids)].min(axis=1))


def brute_force(case):
    problem = case.problem
    free = np.setdiff1d(np.arange(problem.n_sites), problem.fixed)
    choices = itertools.combinations(free, problem.k - len(problem.fixed))
    return min(plain_objective(case.exact, problem.weights, [*problem.fixed, *chosen]) for chosen in choices)


def plain_best_swap(costs, weights, medoids, fixed):
    """The objective after the best swap, with the candidate and the medoid; of equals, the lowest."""
    return min(
        (
            (plain_objective(costs, weights, {*medoids, candidate} - {medoid}), candidate, medoid)
            for medoid in set(medoids) - set(fixed)
            for candidate in set(range(costs.shape[1])) - set(medoids)
        ),
        default=(np.inf, None, None),
    )
