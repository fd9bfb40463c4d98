"""Every metric, as the objective that `solve` returns."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from kmedoids_core import solve

SCIPY_NAMES = {
    **{
        name: name for name in ("euclidean", "sqeuclidean", "chebyshev", "cosine", "correlation", "cityblock")
    },
    **{
        "manhattan": "cityblock",
        "L1": "cityblock",
        "l2": "euclidean",
        "hamming": "hamming",
        "jaccard": "jaccard",
    },
}


def cost_at(X, metric, medoid=0, **options):
    return solve(X, 1, metric=metric, fixed=[medoid], **options).distances


def check_against(costs, X, metric):
    result = solve(X, 4, metric=metric, iterations=3)
    nearest = costs[:, result.medoids].min(axis=1)
    assert result.distances == pytest.approx(nearest, rel=1e-12, abs=1e-14)
    assert costs[np.arange(len(X)), result.medoids[result.labels]] == pytest.approx(nearest, abs=1e-14)
    assert result.objective == pytest.approx(nearest.sum(), rel=1e-12)


@pytest.mark.parametrize("metric", SCIPY_NAMES)
def test_matches_scipy(metric):
    X = np.random.default_rng(0).normal(size=(40, 7))
    if metric in ("hamming", "jaccard"):
        X = X > 0.3
        X[:2] = False
    check_against(cdist(X, X, SCIPY_NAMES[metric]), X, metric)


@pytest.mark.parametrize("power", [0.5, 1, 1.5, 2, 3, np.inf])
def test_minkowski_matches_scipy(power):
    X = np.random.default_rng(0).normal(size=(40, 5))
    check_against(cdist(X, X, "minkowski", p=power), X, f"minkowski:{power}")


def test_haversine_is_in_kilometres_from_latitude_and_longitude():
    half_circle = np.pi * 6371.0088
    places = [[60, 10], [90, 0], [0, 10], [60, -170], [-60, -170]]
    assert cost_at(places, "haversine") == pytest.approx(half_circle * np.array([0, 30, 60, 60, 180]) / 180)


def test_euclidean_floor_rounds_down():
    assert cost_at([[0, 0], [3, 4], [2, 2], [0.5, 0.5]], "euclidean-floor").tolist() == [0, 5, 2, 0]


def test_gower_averages_over_the_cells_that_both_rows_have():
    table = pd.DataFrame(
        {"age": [20, 30, 60, np.nan], "colour": ["red", "red", "blue", "green"], "size": [1, 3, 5, 2]}
    )
    expected = [0, (10 / 40 + 0 + 2 / 4) / 3, (1 + 1 + 1) / 3, (1 + 1 / 4) / 2]
    assert cost_at(table, "gower") == pytest.approx(expected)
    codes = table.assign(colour=[7, 7, 8, 100]).to_numpy()
    assert cost_at(codes, "gower", categorical=[1]) == pytest.approx(expected)


def test_a_precomputed_entry_is_the_cost_of_serving_its_row_from_its_column():
    costs = np.array([[0, 1, 9], [9, 0, 9], [2, 1, 0]])
    result = solve(costs, 1, metric="precomputed")
    assert (result.medoids.tolist(), result.objective) == ([1], 2)
    assert solve(costs.T, 1, metric="precomputed").medoids.tolist() == [2]


def test_an_unknown_name_gets_a_hint():
    with pytest.raises(ValueError, match="did you mean 'manhattan'"):
        solve([0, 1], 1, metric="manhatan")
    with pytest.raises(ValueError, match="did you mean 'hybrid'"):
        solve([0, 1], 1, algorithm="hybird")
