"""The opening on cores: its tables, its gains, and the search that uses it."""

import dataclasses
import itertools

import numpy as np
import pytest

from kmedoids_core import Budget, solve
from kmedoids_core._support.threads import thread_map
from kmedoids_core.algorithms import hybrid
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.table import build_partial_table, build_table, narrowed_table, table_bytes
from kmedoids_core.search import cores

X = np.random.default_rng(0).normal(size=(1300, 20))


def rectangle(seed):
    rng = np.random.default_rng(seed)
    clients, sites = rng.integers(1, [700, 200])
    return rng, build_table(cost_source(rng.random((clients, sites)), "costs"), rng.random(clients))


@pytest.mark.parametrize("seed", range(10))
def test_a_narrowed_table_is_the_table_of_its_candidates(seed):
    rng, table = rectangle(seed)
    kept = np.unique(rng.integers(len(table.rows), size=100))
    with thread_map(1 + seed % 2) as mapper:
        narrow = narrowed_table(table, kept, mapper)
    costs = np.array(table.by_point[:, kept], np.float64, order="C")
    plain = build_partial_table(costs, table.weights, table.rows[kept], 1.0)
    for name, own, expected in zip(narrow._fields[:8], narrow, plain, strict=False):
        assert np.array_equal(own, expected), name


@pytest.mark.parametrize("seed", range(5))
def test_gains_are_the_savings_within_each_radius(seed):
    rng, table = rectangle(seed)
    radii, gains = rng.random(len(table.weights), np.float32), np.zeros(table.by_point.shape[1])
    cores.add_gains(table, radii, np.arange(len(radii)), gains)
    assert gains == pytest.approx(table.weights @ np.maximum(radii[:, None] - table.by_point, 0.0))


@pytest.fixture
def openings(monkeypatch):
    found = []

    def spy(*arguments):
        found.append(cores.open_on_cores(*arguments))
        return found[-1]

    monkeypatch.setattr(hybrid, "open_on_cores", spy)
    return found


@pytest.mark.parametrize("bound", [0, 0.2])
def test_the_default_is_one_swap_optimal_answer_on_any_number_of_threads(openings, bound):
    weights = np.arange(len(X)) % 3
    one, *more = (solve(X, 6, fixed=[5], weights=weights, bound=bound, jobs=jobs) for jobs in (1, 2, 3))
    assert all(openings)
    assert 5 in one.medoids
    assert (one.lower_bound is None) == (not bound)
    for other in more:
        assert (other.medoids.tolist(), other.lower_bound) == (one.medoids.tolist(), one.lower_bound)
    costs = cost_source(X).between(np.arange(len(X)), np.arange(len(X)))
    for leaving in np.setdiff1d(one.medoids, [5]):
        rest = costs[:, np.setdiff1d(one.medoids, leaving)].min(axis=1, keepdims=True)
        assert (weights @ np.minimum(costs, rest)).min() >= one.objective * (1 - 1e-6)


def test_any_budget_leaves_an_answer_no_worse_than_the_start(openings):
    start = solve(X, 6)
    for seconds in (1e-6, 0.002, 0.01):
        assert solve(X, 6, init=start.medoids, budget=seconds).objective <= start.objective * (1 + 1e-7)
    assert all(openings)


def test_no_core_is_built_beyond_the_memory_allowed(openings):
    assert not solve(X, 6, max_memory=table_bytes(cost_source(X))).matrix_free
    assert openings == []


def test_a_poor_core_gives_no_false_bound(openings, monkeypatch):
    best = solve(X, 6).objective
    monkeypatch.setattr(cores, "CORES", dataclasses.replace(cores.CORES, share=0, most_cores=1))
    monkeypatch.setattr(cores, "_likeliest", lambda gains, medoids, size, spread: np.union1d(medoids, [0, 1]))
    assert solve(X, 6).lower_bound <= best < openings[-1].best.objective


@pytest.mark.parametrize("ticks", [1, 5, 12, 20, 30, 45])
def test_an_unfinished_core_is_never_searched(ticks):
    table, clock = build_table(cost_source(X)), itertools.count()
    budget, nothing = Budget(ticks, clock=lambda: next(clock)), np.arange(0)
    best = cores.open_on_cores(table, 6, nothing, None, budget, np.random.default_rng(0), 64).best
    assert best.objective == pytest.approx(table.by_point[:, best.medoids].min(axis=1).sum())


@pytest.mark.parametrize("limits", [{}, {"budget": 60}, {"budget": 60, "jobs": 2}, {"gap": 1e-6}])
def test_clusters_that_lie_far_apart_are_proven_straight_after_the_opening(openings, limits):
    rng = np.random.default_rng(0)
    assert solve(X + 3 * rng.normal(size=(6, 20))[rng.integers(6, size=len(X))], 6, **limits).optimal
    assert all(openings)
