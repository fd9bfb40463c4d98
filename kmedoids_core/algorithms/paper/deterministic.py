"""Determ GH: every point starts as a medoid, and medoids are dropped until k are left. A reconstruction."""

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.algorithms.paper.search import Search
from kmedoids_core.local.alternate.clustering import Clusters, Rows
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem


def determ_gh(problem: Problem, budget: Budget, rng: np.random.Generator) -> Rows:
    # Only k = 1 draws a start, which then decides ties; a fixed seed keeps the caller's out of it.
    return Search(problem, budget, np.random.default_rng(0)).run(_eliminate_from_all)


def _eliminate_from_all(search: Search) -> None:
    clustering = search.clustering
    if search.init:  # It has no use for a start, but never returns anything worse.
        search.offer(search.improve(search.init))
    clustering.place(clustering.positions_of(tuple(range(search.n))))
    while len(clustering.medoids) > 2 * search.k:
        clustering.place(without_cheapest(clustering, max(1, (len(clustering.medoids) - search.k) // 5)))
        clustering.improve()
        search.budget.tick()
    search.offer(search.elimination.reduce())
    search.budget.tick()


def without_cheapest(clustering: Clusters, count: int) -> Integers:
    """The medoids less the `count` whose plain removal costs least. Each spares its nearest remaining one."""
    costs, assignment, medoids = clustering.costs, clustering.assignment, clustering.medoids
    n = len(costs.rows)
    farther = assignment.second_distance[:n].astype(np.float64) - assignment.distance[:n]
    losses = np.bincount(assignment.nearest[:n], costs.weights[:n] * farther, n)[medoids]
    spared, remains = costs.fixed.copy(), assignment.is_medoid.copy()
    for medoid in medoids[np.argsort(losses, kind="stable")].tolist():
        clustering.check_time()
        if spared[medoid]:
            continue
        remains[medoid] = False
        neighbour = assignment.second[medoid]
        if not remains[neighbour]:
            others = medoids[remains[medoids]]
            neighbour = others[costs.by_point[medoid, others].argmin()]
        spared[neighbour] = True
        count -= 1
        if count == 0:
            break
    return medoids[remains[medoids]]
