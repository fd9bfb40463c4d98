import numpy as np
import pytest

from kmedoids_core import Problem
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.nearest import choice as nearest
from kmedoids_core.costs.nearest.products import ProductFinder
from kmedoids_core.costs.nearest.scan import Nearest, ScanFinder
from kmedoids_core.costs.nearest.tree import TreeFinder
from tests.large.samples import METRICS, SHAPES, blobs, slow_two_nearest, space_for


def check_finder(kind, space, medoids, rng):
    rows = rng.permutation(space.n)
    found = Nearest.empty(space.n)
    kind(space, medoids).find(rows, found)
    for fast, slow in zip(found, slow_two_nearest(space, rows, medoids), strict=True):
        np.testing.assert_array_equal(fast, slow)


@pytest.mark.parametrize("metric", METRICS)
def test_scan_equals_sorting_every_cost(metric):
    rng = np.random.default_rng(0)
    check_finder(ScanFinder, space_for(metric, rng, 1500), rng.choice(1500, 150, replace=False), rng)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "metric", ["euclidean", "sqeuclidean", "manhattan", "chebyshev", "euclidean-floor", "cosine"]
)
def test_tree_is_exact(metric, shape):
    rng = np.random.default_rng(1)
    check_finder(TreeFinder, cost_source(SHAPES[shape](rng, 3), metric), np.arange(60), rng)


def test_tree_is_exact_on_the_globe():
    rng = np.random.default_rng(2)
    places = rng.integers([-9, -18], [10, 19], (900, 2)) * 10
    check_finder(TreeFinder, cost_source(places, "haversine"), np.arange(80), rng)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cosine", "correlation"])
def test_products_are_exact(metric, shape):
    rng = np.random.default_rng(3)
    check_finder(ProductFinder, cost_source(SHAPES[shape](rng, 67), metric), np.arange(40), rng)


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_product_estimates_are_close(metric):
    space, rows = cost_source(blobs(np.random.default_rng(4), 200, 50) + 3, metric), np.arange(200)
    exact = space.between(rows, rows[:30])
    np.testing.assert_allclose(ProductFinder(space, rows[:30]).estimate(rows), exact, atol=exact.max() / 500)


@pytest.mark.parametrize(
    ("columns", "k", "kind"), [(2, 1, ScanFinder), (2, 2500, TreeFinder), (40, 50, ProductFinder)]
)
def test_labels_do_not_depend_on_the_finder(monkeypatch, columns, k, kind):
    rng = np.random.default_rng(5)
    space, medoids = (
        cost_source(rng.integers(0, 70, (4000, columns)), "euclidean"),
        rng.choice(4000, k, replace=False),
    )
    assert type(nearest.choose_finder(space, medoids, 10**6)) is kind
    plain = Problem(space, k).assign(medoids)
    monkeypatch.setattr(nearest, "_FINDER_TERMS", 0)
    monkeypatch.setattr(nearest, "choose_finder", lambda space, medoids, _: kind(space, medoids))
    np.testing.assert_array_equal(Problem(space, k).assign(medoids), plain)
