import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import silhouette_samples

from kmedoids_core import Problem
from kmedoids_core.analysis import silhouette
from kmedoids_core.analysis import widths as module
from kmedoids_core.costs import cost_source


def weighted(X, metric, weights=None):
    return Problem(cost_source(X, metric), 1, weights=weights)


def slow_widths(costs, labels):
    widths = []
    for row, own in enumerate(labels):
        companions = [j for j in np.flatnonzero(labels == own) if j != row]
        if not companions:
            widths.append(0.0)
            continue
        inside = costs[row, companions].mean()
        outside = min(costs[row, labels == other].mean() for other in set(labels) - {own})
        widths.append(0.0 if inside == outside else (outside - inside) / max(inside, outside))
    return np.array(widths)


def random_labels(rng, n, k):
    return rng.permutation(np.concatenate([np.arange(k), rng.integers(k, size=n - k)]))


@given(st.integers(0, 10**6), st.integers(2, 25))
def test_matches_the_definition_with_ties_singletons_and_asymmetric_costs(seed, n):
    rng = np.random.default_rng(seed)
    costs = rng.integers(0, 4, (n, n)) * (1 - np.eye(n))
    labels = random_labels(rng, n, rng.integers(2, n + 1))
    found, expected = silhouette(weighted(costs, "precomputed"), labels), slow_widths(costs, labels)
    assert found.by_row == pytest.approx(expected)
    assert found.mean == pytest.approx(expected.mean())
    assert found.by_cluster == pytest.approx([expected[labels == c].mean() for c in range(labels.max() + 1)])
    assert found.sample_size is None


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "cosine"])
def test_matches_scikit_learn_over_several_blocks(metric):
    rng = np.random.default_rng(0)
    X, labels = rng.normal(size=(900, 3)), random_labels(rng, 900, 7)
    assert silhouette(weighted(X, metric), labels).by_row == pytest.approx(
        silhouette_samples(X, labels, metric=metric)
    )


@given(st.integers(0, 10**6))
def test_a_whole_weight_counts_as_that_many_rows(seed):
    rng = np.random.default_rng(seed)
    X, labels, weights = rng.random((12, 2)), random_labels(rng, 12, 4), rng.integers(0, 4, 12)
    weights[[np.argmax(labels == 0), np.argmax(labels == 1)]] += 1
    copies = np.repeat(np.arange(12), weights)
    expected = slow_widths(np.abs(X[copies, None] - X[copies]).sum(axis=2), labels[copies])
    assert silhouette(weighted(X, "manhattan", weights), labels).mean == pytest.approx(expected.mean())


def test_equal_fractional_weights_change_nothing():
    rng = np.random.default_rng(1)
    X, labels = rng.random((30, 2)), random_labels(rng, 30, 12)
    found = silhouette(weighted(X, "euclidean", np.full(30, 1 / 30)), labels)
    assert found.by_row == pytest.approx(silhouette_samples(X, labels))


def test_is_undefined_for_one_cluster():
    assert silhouette(weighted([0, 1, 2], "euclidean"), np.zeros(3, int)) is None
    assert silhouette(weighted([0, 1, 2], "euclidean", [1, 1, 0]), np.array([0, 0, 1])) is None


@pytest.mark.parametrize("heavy", [False, True])
def test_a_sample_is_seeded_close_and_covers_the_smallest_cluster(heavy, monkeypatch):
    rng = np.random.default_rng(2)
    labels = np.repeat([0, 1, 2], [2400, 597, 3])
    X = rng.normal(size=(3000, 2)) + 4 * labels[:, None]
    space = weighted(X, "euclidean", rng.pareto(1.5, 3000) if heavy else None)
    exact = silhouette(space, labels)
    monkeypatch.setattr(module, "LARGEST_EXACT", 2999)
    monkeypatch.setattr(module, "SAMPLE_SIZE", 800)
    sampled = silhouette(space, labels, seed=1)
    assert sampled.sample_size == pytest.approx(800, abs=25)
    assert sampled.mean == pytest.approx(exact.mean, abs=0.02)
    assert sampled.by_cluster == pytest.approx(exact.by_cluster, abs=0.05)
    assert np.isnan(sampled.by_row).any()
    assert silhouette(space, labels, seed=1).mean == sampled.mean != silhouette(space, labels, seed=2).mean
