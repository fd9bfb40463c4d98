"""Small problems whose linear relaxation has a gap, a search that finds nothing, and the checker."""

import base64
import itertools

import numpy as np

from gmed.verify.costs import FromMatrix
from gmed.verify.recompute import plain_bound
from gmed.verify.tree import TreeCheck
from gmed.verify.tree_format import StoredTree
from kmedoids_core import Budget, Problem
from kmedoids_core.costs.matrix import MatrixCosts
from kmedoids_core.exact.prover import prove_optimal
from kmedoids_core.solver import table_of
from kmedoids_core.solver.run import result_of

KINDS = ("ties", "real", "covering", "grid", "scales", "huge", "forbidden", "rectangle")


def make_problem(seed, most_sites=13, most_medoids=5):
    """The problem, and its costs."""
    rng = np.random.default_rng(seed)
    kind, n = KINDS[seed % len(KINDS)], int(rng.integers(2, most_sites + 1))
    shape = (int(rng.integers(1, 3 * most_sites)), n) if kind in ("rectangle", "covering") else (n, n)
    costs = rng.integers(0, 6, shape) * 1.0 if kind in ("ties", "rectangle") else 1 + rng.random(shape)
    if kind == "covering":
        costs = np.where(rng.random(shape) < 0.3, rng.integers(0, 3, shape), 50.0)
    elif kind == "grid":
        points = rng.integers(0, 4, (n, 2))
        costs = np.abs(points[:, None] - points).sum(axis=2) * 1.0
    elif kind == "scales":
        costs *= 10.0 ** rng.integers(-200, 200) * 10.0 ** rng.integers(-8, 8, (n, 1))
    elif kind == "huge":
        costs = np.where(
            rng.random(shape) < 0.3,
            10.0 ** rng.integers(8, 40),
            np.floor(costs * 10.0 ** rng.integers(1, 13)),
        )
    elif kind == "forbidden":
        costs[rng.random(shape) < 0.5] = np.inf
    clients_are_sites = kind not in ("rectangle", "covering")
    if clients_are_sites:
        np.fill_diagonal(costs, 0)
    count = len(costs)
    choices = (
        None,
        rng.integers(0, 4, count) + np.eye(count)[0],
        rng.random(count),
        10 ** rng.uniform(-12, 12, count),
    )
    k = int(rng.integers(1, min(n, most_medoids) + 1))
    fixed = rng.choice(n, rng.integers(k + 1) if rng.random() < 0.3 else 0, replace=False)
    source = MatrixCosts(costs, clients_are_sites)
    return Problem(source, k, fixed=fixed, weights=choices[rng.integers(4)]), costs


def all_solutions(problem, costs):
    """Every solution, and its objective."""
    free = np.setdiff1d(np.arange(problem.n_sites), problem.fixed)
    choices = itertools.combinations(free, problem.k - len(problem.fixed))
    solutions = np.array([[*problem.fixed, *chosen] for chosen in choices])
    least = costs[:, solutions].min(axis=2)
    objectives = (problem.weights[:, None] * np.where(least < np.inf, least, 0)).sum(axis=0)
    return solutions, np.where((least < np.inf).all(axis=0), objectives, np.inf)


class Stuck:
    """A search that never gets past its start, and has no bound."""

    def __init__(self, medoids):
        self.medoids, self.work = medoids, 0

    def advance(self, work, bound_share):
        self.work += work

    def offer(self, medoids):
        pass


def prove_from(start, problem, budget=None, **resources):
    searched, budget = problem.without_forbidden_pairs(), budget or Budget()
    budget.tracker.ceiling = getattr(searched.costs, "ceiling", np.inf)
    medoids = prove_optimal(searched.prepared(table_of(problem), **resources), budget, Stuck(start))
    return result_of(medoids, problem, budget, 0.0)


def stored_tree(stage):
    nodes = list(stage.nodes())
    for node in nodes:
        node["change"] = base64.b64encode(node["change"]).decode()
        for part in node["split"]["parts"] if "split" in node else ():
            part["changes"] = [base64.b64encode(change).decode() for change in part["changes"]]
    return StoredTree.model_validate({"unit": stage.unit, "nodes": nodes})


def checked_bound(problem, costs, proof, stage=None):
    """What `gmed verify` makes of the proof, or of one of its stages."""
    checked = FromMatrix(costs, not problem.costs.clients_are_sites, problem.weights)
    with np.errstate(all="ignore"):
        if not proof.stages:
            return checked.rounded_up(plain_bound(checked, proof.multipliers, problem.fixed).bound(problem.k))
        stage = stage or proof.stages[-1]
        tree = stored_tree(stage)
        assert tree.shape()[1] == 0
        return checked.rounded_up(
            TreeCheck(tree, stage.value, -np.inf).weakest(checked, problem.k, problem.fixed).bound
        )


def has_a_split(proof):
    return bool(proof.stages) and any("split" in node for node in proof.stages[-1].nodes())


def make_regions(seed):
    """Two or three regions whose relaxations have a gap, and a few cheap pairs across their borders."""
    rng = np.random.default_rng(seed)
    regions = int(rng.integers(2, 4))
    sites, clients = np.repeat(range(regions), 15 // regions), np.repeat(range(regions), 12)
    shape = len(clients), len(sites)
    is_cheap = rng.random(shape) < np.where(clients[:, None] == sites, 0.4, rng.choice([0, 0.03, 0.08]))
    costs = np.where(is_cheap, rng.integers(0, 4, shape), rng.integers(20, 24, shape)) * 1.0
    if seed % 3 == 0:
        costs = (costs + rng.random(shape)) * 10.0 ** rng.integers(-100, 100)
    weights = (None, rng.integers(1, 4, len(clients)), rng.random(len(clients)))[rng.integers(3)]
    fixed = rng.choice(len(sites), int(rng.random() < 0.3))
    source = MatrixCosts(costs, clients_are_sites=False)
    return Problem(source, int(rng.integers(3, 7)), fixed=fixed, weights=weights), costs


def grid_points(seed, blocks=3):
    """Blocks of a square grid with a few holes. With a medoid for every four points, ties abound."""
    rng = np.random.default_rng(seed)
    grid = 100.0 * np.array(list(itertools.product(range(5), range(6))))
    return np.vstack([grid[rng.random(len(grid)) < 0.93] + (1000 * block, 0) for block in range(blocks)])


def hard_costs(seed, n=60):
    """Random costs, whose relaxation is far from the optimum."""
    costs = np.random.default_rng(seed).integers(1, 1000, (n, n)) * 1.0
    np.fill_diagonal(costs, 0)
    return costs
