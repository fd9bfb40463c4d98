import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score
from sklearn.metrics.cluster import contingency_matrix

from kmedoids_core import Problem
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.analysis import stability
from kmedoids_core.analysis.pairing import adjusted_rand_index
from kmedoids_core.costs import cost_source
from kmedoids_core.solver import Settings, Solver


def measure(space, k, runs=12, seed=0, fixed=()):
    def search(part, seed):
        return Solver().solve(part, Settings(get_algorithm("hybrid"), iterations=3, seed=seed)).medoids

    problem = Problem(space, k, fixed=fixed)
    return stability(problem, problem.assign(search(problem, 0))[0], search, runs, seed)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=30))
def test_adjusted_rand_index_matches_scikit_learn(pairs):
    first, second = zip(*pairs, strict=True)
    expected = adjusted_rand_score(first, second)
    assert adjusted_rand_index(contingency_matrix(first, second)) == pytest.approx(expected)


def test_only_the_row_between_two_groups_is_controversial():
    # The groups are interleaved, so the clusters' numbers change from one resample to the next.
    side = np.linspace(9, 11, 20)
    points = np.append(np.random.default_rng(0).permutation(np.concatenate([-side, side])), 0.0)
    found = measure(cost_source(points, "euclidean"), 2, runs=30)
    assert (found.by_row[:-1] == 1).all()
    assert 0.1 < found.by_row[-1] < 0.9
    assert 0.85 < found.rand_indices.min() < found.rand_indices.max() == 1


def test_noise_is_unstable_and_the_seed_decides_the_resamples():
    space = cost_source(np.random.default_rng(0).normal(size=(80, 6)), "euclidean")
    found = measure(space, 5)
    assert found.rand_indices.mean() < 0.7
    assert np.array_equal(found.by_row, measure(space, 5).by_row)
    assert not np.array_equal(found.by_row, measure(space, 5, seed=1).by_row)


def test_every_resample_keeps_the_fixed_rows():
    space = cost_source(np.random.default_rng(0).random((40, 2)), "euclidean")
    assert (measure(space, 3, fixed=[31, 2, 17]).rand_indices == 1).all()


@pytest.mark.parametrize(("n", "k"), [(1, 1), (5, 1), (5, 5)])
def test_tiny_problems(n, k):
    assert (measure(cost_source(np.arange(n), "euclidean"), k).by_row == 1).all()


def test_a_resample_never_loses_the_only_weight():
    space = Problem(cost_source(np.arange(10)), 1, weights=np.eye(10)[3])

    def search(part, seed):
        assert part.n == 8
        assert part.weights.sum() == 1
        return np.array([0])

    stability(space, np.zeros(10, int), search, runs=30)


def test_separate_sites_all_stay_open_to_choice():
    clients = np.concatenate([np.linspace(0, 1, 10), np.linspace(50, 51, 10)])
    sites = np.array([*range(100, 130), 0.5, 50.5, 900])
    found = measure(cost_source(np.abs(clients[:, None] - sites), "costs"), 3, runs=3, fixed=[32])
    assert (found.by_row == 1).all()
    assert found.by_cluster.tolist() == [1, 1, 1]  # The fixed site serves no client.
