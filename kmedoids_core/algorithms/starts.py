"""First solutions by name, as other k-medoids libraries offer them."""

import math

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.algorithms.classic import build_and_swap
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem


def _random(problem: Problem, rng: np.random.Generator) -> Integers:
    return _filled_up(problem, rng.choice(problem.n_sites, problem.k, replace=False))


def _first(problem: Problem, rng: np.random.Generator) -> Integers:
    return _filled_up(problem, np.arange(problem.k))


def _most_central(problem: Problem, rng: np.random.Generator) -> Integers:
    """Park and Jun's rule: the sites that would serve everyone most cheaply alone."""
    return _filled_up(problem, np.argsort(_sums(problem), kind="stable"))


def _spread(problem: Problem, rng: np.random.Generator) -> Integers:
    """Greedy k-means++: of a few clients drawn by their squared cost, the site of the one that gains most."""
    costs, weights, clients = problem.costs, problem.weights, np.arange(problem.n)
    unit, draws = costs.largest_cost() or 1.0, 2 + int(math.log(problem.k))
    medoids = problem.fixed.tolist() or [int(rng.integers(problem.n_sites))]
    squares = (problem.assign(medoids)[1] / unit) ** 2
    while len(medoids) < problem.k and (chances := weights * squares).any():
        drawn = rng.choice(problem.n, draws, p=chances / chances.sum())
        if not costs.clients_are_sites:
            to_sites = costs.between(drawn, np.arange(problem.n_sites))
            to_sites[:, medoids] = np.inf
            drawn = to_sites.argmin(axis=1)
        trials = np.minimum((costs.between(clients, drawn) / unit) ** 2, squares[:, None])
        best = int((weights @ trials).argmin())
        medoids.append(int(drawn[best]))
        squares = trials[:, best]
    return _filled_up(problem, np.concatenate([medoids, np.arange(problem.k)]))


def _greedy(problem: Problem, rng: np.random.Generator) -> Integers:
    """Kaufman and Rousseeuw's BUILD. It needs the problem's table."""
    return build_and_swap(problem, Budget(), rng, most_swaps=0)[0]


def _sums(problem: Problem) -> Floats:
    blocks = problem.costs.blocks(np.arange(problem.n_sites))
    return sum((problem.weights[clients] @ costs for clients, costs in blocks), np.zeros(problem.n_sites))


def _filled_up(problem: Problem, preferred: Integers) -> Integers:
    """The fixed medoids, and then those of `preferred` in order, up to k."""
    return np.array(list(dict.fromkeys([*problem.fixed.tolist(), *preferred.tolist()]))[: problem.k])


STARTS = {
    "random": _random,
    "first": _first,
    "heuristic": _most_central,
    "k-medoids++": _spread,
    "build": _greedy,
}
