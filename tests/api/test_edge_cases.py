"""Inputs that break other k-medoids tools, for every algorithm."""

from functools import partial

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from kmedoids_core import solve
from kmedoids_core.algorithms.registry import all_algorithms

POINTS = np.random.default_rng(0).random((45, 3))


@pytest.fixture(params=[algorithm.name for algorithm in all_algorithms() if algorithm.builtin])
def search(request):
    return partial(solve, algorithm=request.param, iterations=3)


def assert_valid(result, k):
    assert len(result.medoids) == k
    assert (np.diff(result.medoids) > 0).all()
    assert result.labels[result.medoids].tolist() == list(range(k))
    assert result.lower_bound is None or result.lower_bound <= result.objective


def test_equal_rows_give_distinct_medoids_and_no_empty_cluster(search):
    result = search([[1, 2]] * 3, 2)
    assert_valid(result, 2)
    assert result.objective == 0


def test_a_start_on_two_equal_rows_keeps_two_clusters(search):
    assert_valid(search([0, 0, 5], 2, init=[0, 1]), 2)


@pytest.mark.parametrize("algorithm", ["hybrid", "fasterpam", "pam-classic"])
def test_swap_descent_leaves_a_start_on_two_equal_rows(algorithm):
    assert solve([0, 0, 5], 2, init=[0, 1], algorithm=algorithm, iterations=1, bound=0).objective == 0


def test_tied_medoids_do_not_cycle(search):
    assert search([0, 1, 2, 3], 1, metric="manhattan", iterations=None).objective == 4


@pytest.mark.parametrize("n", [1, 2, 7])
def test_every_row_a_medoid(search, n):
    result = search(POINTS[:n], n)
    assert_valid(result, n)
    assert result.objective == 0


@pytest.mark.parametrize(("n", "k"), [(3, 2), (4, 3), (45, 2), (45, 3), (45, 44)])
def test_very_few_or_very_many_clusters(search, n, k):
    result = search(POINTS[:n], k)
    assert_valid(result, k)
    assert result.objective == pytest.approx(cdist(POINTS[:n], POINTS[result.medoids]).min(axis=1).sum())


@pytest.mark.parametrize("k", [0, -1, 46, 2.5, "3", None, True, np.nan])
def test_a_bad_k_is_refused_naming_k_and_n(search, k):
    with pytest.raises(ValueError, match=f"k = {k!r} .* n = 45"):
        search(POINTS, k)


@pytest.mark.parametrize("argument", ["init", "fixed"])
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([0, 45], "45 is out of range"),
        ([-1, 3], "-1 is out of range"),
        ([7, 7], "7 is repeated"),
        ([0, 1.5], "1.5"),
    ],
)
def test_bad_medoids_are_refused_by_name(search, argument, rows, message):
    with pytest.raises(ValueError, match=message):
        search(POINTS, 2, **{argument: rows})


@pytest.mark.parametrize(
    ("X", "metric", "message"),
    [
        (np.zeros((3, 2)), "precomputed", r"square.*\(3, 2\)"),
        ([[0, 1], [-1, 0]], "precomputed", "row 1, column 0.*negative"),
        ([[0, np.nan, 2], [1, 0, 1], [2, 1, 0]], "precomputed", "row 0, column 1.*NaN"),
        ([[1, 0.2], [0.2, 1]], "precomputed", "looks like similarities"),
        ([[1, 2], [0, 0]], "cosine", "row 1 is all zeros"),
        ([[1, 2], [np.nan, 0]], "euclidean", "row 1, column 0.*NaN"),
        ([[1, 2], [None, 0]], "euclidean", "row 1, column 0.*empty"),
        ([[1, np.inf], [0, 0]], "manhattan", "row 0, column 1.*infinite"),
        ([[1, np.inf], [0, 0]], "gower", "row 0, column 1.*infinite"),
        ([[1, 2], [3, "x"]], "euclidean", "row 1, column 1.*'x'"),
        ([], "euclidean", "at least one row"),
    ],
)
def test_bad_data_is_refused_naming_the_place(search, X, metric, message):
    with pytest.raises(ValueError, match=message):
        search(X, 1, metric=metric)


def test_round_off_on_the_diagonal_is_accepted(search):
    costs = cdist(POINTS, POINTS)
    noisy = costs + np.diag(np.resize([1e-16, -1e-16], 45))
    assert (
        search(noisy, 4, metric="precomputed").objective == search(costs, 4, metric="precomputed").objective
    )


def test_gower_skips_empty_cells(search):
    assert search([[0, np.nan], [0, 1], [9, 0], [np.nan, 0]], 2, metric="gower", init=[1, 2]).objective == 0


@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1.0), (0, 1e-20), (0, 1e30)])
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean"])
def test_shifting_or_scaling_keeps_the_medoids(search, metric, shift, scale):
    near_zero = (POINTS * 1e-2 + shift) - shift
    expected = search(near_zero, 4, metric=metric).medoids
    assert search(near_zero * scale + shift, 4, metric=metric).medoids.tolist() == expected.tolist()


@pytest.mark.parametrize("iterations", [3, None])
def test_the_same_seed_gives_the_same_medoids(search, iterations):
    first, second = (search(POINTS, 9, seed=5, iterations=iterations) for _ in range(2))
    assert first.medoids.tolist() == second.medoids.tolist()
    assert (first.iterations, first.lower_bound) == (second.iterations, second.lower_bound)


def test_a_budget_shorter_than_one_descent_gives_a_valid_solution(search):
    assert_valid(search(np.random.default_rng(0).random((600, 2)), 40, budget=1e-6, iterations=None), 40)


def test_fixed_medoids_and_weights_are_honoured(search):
    weights = np.arange(45.0)
    result = search(POINTS, 5, fixed=[0, 44], weights=weights)
    assert {0, 44} <= set(result.medoids)
    assert result.objective == pytest.approx(weights @ cdist(POINTS, POINTS[result.medoids]).min(axis=1))


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "gower", "precomputed"])
def test_the_callers_arrays_are_not_changed(search, metric):
    X = cdist(POINTS, POINTS) - 1e-16 * np.eye(45) if metric == "precomputed" else POINTS.copy()
    given = {"X": X, "weights": np.arange(45.0), "init": np.array([9, 3, 5]), "fixed": np.array([5, 3])}
    before = {name: array.copy() for name, array in given.items()}
    search(k=3, metric=metric, **given)
    for name, array in given.items():
        assert np.array_equal(array, before[name])
        assert array.flags.writeable


@pytest.mark.parametrize("algorithm", ["hybrid", "exact", "pam"])
@pytest.mark.parametrize("tiny", [1e-38, 1e-40, 1e-44, 1e-60])
def test_the_bound_is_sound_with_tiny_costs_beside_costs_of_one(algorithm, tiny):
    groups = np.arange(12) // 4
    for seed in range(5):
        costs = np.where(
            groups[:, None] == groups, tiny * (1 + np.random.default_rng(seed).random((12, 12))), 1
        )
        np.fill_diagonal(costs, 0)
        optimum = sum(costs[np.ix_(groups == g, groups == g)].sum(axis=0).min() for g in range(3))
        result = solve(costs, 3, metric="precomputed", algorithm=algorithm, iterations=5)
        assert result.proof.value <= optimum * (1 + 1e-12) <= result.objective * (1 + 2e-12)


@pytest.mark.parametrize("bound", [0, 0.2])
def test_the_reason_for_stopping_is_optimal_only_with_a_proof(bound):
    for algorithm in ("pam", "pam-classic", "fasterpam", "hybrid"):
        result = solve(POINTS, 1, algorithm=algorithm, bound=bound)
        assert result.optimal == bool(bound)
        assert result.optimal or result.stop_reason != "optimal"
