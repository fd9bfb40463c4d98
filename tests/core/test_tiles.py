"""Tables built by halves against the plain construction, and the bound on a table with an error."""

import math

import numpy as np
import pytest

from kmedoids_core import Problem, solve
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.bounds.repricing import repriced
from kmedoids_core.costs import cost_source
from kmedoids_core.costs import table as tables
from kmedoids_core.costs.table import build_table
from kmedoids_core.search.proving import prove
from kmedoids_core.solver import Settings, Solver

METRICS = ["euclidean", "sqeuclidean", "manhattan", "euclidean-floor", "cosine", "chebyshev", "jaccard"]
KINDS = ["plain", "whole", "large whole", "offset", "tight", "twins", "outlier", "alike", "tiny", "huge"]


def points(kind, rng, n, columns):
    X, labels = rng.normal(size=(n, columns)), rng.integers(5, size=n)
    return {
        "plain": X,
        "whole": np.rint(4 * X) + 100,
        "large whole": np.rint(X * 10.0 ** rng.uniform(1.5, 3.5)) + 0.0,
        "offset": X + 1e7,
        "tight": rng.normal(size=(5, columns))[labels] + X * 10.0 ** rng.uniform(-6, 0, 5)[labels, None],
        "twins": X[rng.integers(max(1, n // 3), size=n)],
        "outlier": X * np.where(np.arange(n) == 0, 1e7, 1)[:, None],
        "alike": np.repeat(X[:, :1], columns, axis=1),  # Roundings then add up instead of cancelling.
        "tiny": X * 1e-22,
        "huge": X * 1e25,
    }[kind]


@pytest.fixture
def halving(monkeypatch):
    monkeypatch.setattr(tables, "_LEAST_HALVED", 1)
    monkeypatch.setattr(tables, "_STRIPE", 3)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("metric", METRICS)
def test_halves_give_the_plain_table_bit_for_bit(metric, kind, halving, monkeypatch):
    rng = np.random.default_rng([METRICS.index(metric), KINDS.index(kind)])
    costs = cost_source(points(kind, rng, rng.integers(1, 200), rng.choice([2, 7, 33, 100])), metric)
    halved = build_table(costs, threads=int(rng.integers(1, 4)))
    monkeypatch.setattr(tables, "_LEAST_HALVED", math.inf)
    for name, own, plain in zip(halved._fields, halved, build_table(costs), strict=True):
        assert np.array_equal(own, plain), name


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("columns", [12, 80, 300, 3000])
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cosine"])
def test_products_stay_within_the_stated_error(metric, columns, kind, halving):
    costs = cost_source(points(kind, np.random.default_rng(columns), 150, columns), metric)
    table = build_table(costs, approximate=True)
    stored = table.by_point[:, : costs.n].astype(np.float64) * table.unit
    exact = costs.between(table.clients, table.rows)
    assert (np.abs(exact - stored) <= stored * (table.error + 2.0**-24) + 2.0**-126 * table.unit).all()
    assert np.array_equal(stored, stored.T)
    assert table.error < 3e-4
    assert table.error or kind != "plain"


def proven_by(multipliers, costs, k):
    everyone = np.arange(costs.n)
    reduced = np.minimum(0, costs.between(everyone, everyone) - multipliers[:, None]).sum(axis=0)
    return math.fsum([*multipliers, *np.sort(reduced)[:k]])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [1, 5])
def test_the_bound_holds_even_if_every_cost_has_the_whole_error(kind, k, halving):
    costs = cost_source(points(kind, np.random.default_rng(k), 120, 100))
    rough, exact = build_table(costs, approximate=True), build_table(costs)
    high, floors = (
        part * np.float32(1 + 0.99 * rough.error) for part in (exact.by_point, exact.point_floors)
    )
    worst = exact._replace(
        by_point=high, by_candidate=high, point_floors=floors, candidate_floors=floors, error=rough.error
    )
    for table in (rough, worst):
        proof = prove(Problem(costs, k, table), work=2e7)
        assert 0 < proof.value <= proven_by(proof.multipliers, costs, k)


def test_only_a_call_for_a_quick_answer_gets_a_table_with_an_error(halving):
    problem, solver = Problem(cost_source(points("plain", np.random.default_rng(0), 99, 100)), 3), Solver()
    hybrid = get_algorithm("hybrid")
    for exact in (
        Settings(hybrid, budget=1),
        Settings(hybrid, gap=1e-6),
        Settings(get_algorithm("pam-classic")),
    ):
        solver = Solver()
        assert solver.prepare(problem, Settings(hybrid)).table.error > 0
        assert solver.prepare(problem, exact).table.error == 0


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("fixed", [[], [3, 77]])
def test_repricing_gives_the_true_value_of_any_multipliers(kind, fixed, halving):
    rng = np.random.default_rng(KINDS.index(kind))
    costs, weights = cost_source(points(kind, rng, 300, 40)), rng.integers(0, 3, 300) / 2
    table, everyone = build_table(costs, weights, approximate=True), np.arange(300)
    radii = np.sort(table.by_point, axis=1)[:, 30] * rng.uniform(0.99, 1.01, 300)
    proof = repriced(table, costs, radii, 7, table.positions[fixed])
    weighted = weights[:, None] * costs.between(everyone, everyone)
    reduced = np.minimum(0, weighted - proof.multipliers[:, None]).sum(axis=0)
    free = np.sort(np.delete(reduced, fixed))[: 7 - len(fixed)]
    true_value, size = math.fsum([*proof.multipliers, *reduced[fixed], *free]), proof.multipliers.sum()
    assert true_value - 1e-11 * size <= proof.value <= true_value


@pytest.mark.parametrize("algorithm", ["hybrid", "fasterpam"])
@pytest.mark.parametrize("budget", [None, 60])
def test_an_answer_in_many_columns_is_still_proven(algorithm, budget, halving):
    rng = np.random.default_rng(0)
    X = 3 * rng.normal(size=(4, 100))[rng.integers(4, size=200)] + rng.normal(size=(200, 100))
    result = solve(X, 4, algorithm=algorithm, budget=budget)
    assert result.optimal
    assert result.lower_bound <= proven_by(result.multipliers, cost_source(X), 4)
