"""Problems for the tests of the paper's algorithms."""

import numpy as np
from hypothesis import strategies

from kmedoids_core.algorithms.paper import ALGORITHMS
from kmedoids_core.algorithms.paper.search import Search
from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.costs import cost_source
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.solver import table_of
from kmedoids_core.solver.run import run_algorithm

NAMES = [algorithm.name for algorithm in ALGORITHMS]
KINDS = ["grid", "equal points", "asymmetric", "continuous"]
WHOLE_KINDS = KINDS[:3]


def make_problem(values, k, metric="manhattan", weights=None, **options):
    values = np.asarray(values, float)
    space = cost_source(values.reshape(len(values), -1), metric)
    problem = Problem(space, k, weights=weights, **options)
    return problem.prepared(table_of(problem))


def random_problem(seed, kind, n, k, weighted=False, fixed=0):
    """All kinds but the continuous one are full of ties."""
    rng = np.random.default_rng(seed)
    options = {"fixed": rng.permutation(n)[:fixed]}
    if weighted:
        options["weights"] = rng.uniform(0.1, 5, n) if kind == "continuous" else rng.integers(1, 6, n)
    if kind == "asymmetric":
        return make_problem(rng.integers(0, 12, (n, n)) * (1 - np.eye(n)), k, "precomputed", **options)
    if kind == "continuous":
        return make_problem(rng.normal(size=(n, 3)), k, "euclidean", **options)
    return make_problem(rng.integers(0, 3 if kind == "equal points" else 12, (n, 2)), k, **options)


@strategies.composite
def problems(draw, kinds=KINDS):
    n = draw(strategies.sampled_from([1, 2, 5, 15, 16, 17, 33, 48, 70, 110]))
    k = draw(strategies.integers(1, min(n, 9)))
    fixed = draw(strategies.sampled_from([0, 0, 1, k // 2]))
    kind, weighted = draw(strategies.sampled_from(kinds)), draw(strategies.booleans())
    return random_problem(draw(strategies.integers(0, 10**6)), kind, n, k, weighted, fixed)


def new_search(problem, seed=0, budget=None):
    return Search(problem, budget or Budget(), np.random.default_rng(seed))


def run(name, problem, budget=None, seed=0, **parameters):
    return run_algorithm(get_algorithm(name), problem, budget or Budget(iterations=5), seed, parameters)
