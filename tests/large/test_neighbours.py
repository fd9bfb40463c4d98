import numpy as np
import pytest

from kmedoids_core import Problem
from kmedoids_core.analysis import widths
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.nearest.pairs import PairFinder
from kmedoids_core.costs.nearest.product_gains import ProductPairFinder
from kmedoids_core.costs.nearest.within import TreePairFinder, pair_finder
from kmedoids_core.costs.neighbours import count_pairs, find_lists, lists_within
from tests.large.samples import METRICS, SHAPES, some_weights, space_for


def check_lists(source, lists, radii, sites):
    costs = source.between(np.arange(source.n), sites)
    clients = np.repeat(np.arange(source.n), np.diff(lists.starts))
    listed = np.full((source.n, source.n_sites), np.inf)
    listed[clients, lists.sites] = lists.costs
    np.testing.assert_array_equal(listed[:, sites], np.where(costs < radii[:, None], costs, np.inf))
    assert len(clients) == np.count_nonzero(costs < radii[:, None])
    assert (np.diff(lists.costs)[np.diff(clients) == 0] >= 0).all()


def some_radii(source, rng):
    """Most are the cost of a pair, which must then be left out."""
    radii = source.between(np.arange(source.n), rng.choice(source.n_sites, 3)).min(axis=1)
    radii[:4] = 0, np.inf, 1e-300, 1e300
    return radii


@pytest.mark.parametrize("metric", METRICS)
def test_lists_hold_exactly_the_pairs_within_the_radii(metric):
    rng = np.random.default_rng(0)
    source, sites = space_for(metric, rng, 400), rng.permutation(400)[:150]
    radii = some_radii(source, rng)
    lists = lists_within(source, radii, sites)
    check_lists(source, lists, radii, sites)
    assert count_pairs(source, radii, sites) == len(lists.sites)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "metric", ["euclidean", "sqeuclidean", "manhattan", "chebyshev", "euclidean-floor", "cosine", "haversine"]
)
def test_the_tree_misses_no_pair(metric, shape):
    rng = np.random.default_rng(1)
    on_globe = rng.integers([-9, -18], [10, 19], (700, 2)) * 10
    source = cost_source(on_globe if metric == "haversine" else SHAPES[shape](rng, 3), metric)
    radii, finder = some_radii(source, rng), TreePairFinder(source, rng.permutation(700)[:333])
    lists = find_lists(finder, np.arange(700), radii)
    check_lists(source, lists._replace(sites=finder.sites[lists.sites]), radii, finder.sites)


@pytest.mark.parametrize(("columns", "kind"), [(2, TreePairFinder), (30, PairFinder)])
def test_many_pairs_are_estimated_from_a_sample(columns, kind):
    source = cost_source(np.random.default_rng(2).random((3000, columns)))
    radii = np.full(3000, np.quantile(source.between(range(50), range(3000)), 0.05))
    assert type(pair_finder(source)) is kind
    assert count_pairs(source, radii) == pytest.approx(len(lists_within(source, radii).sites), rel=0.15)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "euclidean-floor"])
def test_the_silhouette_of_many_clusters_is_that_of_the_scan(metric, shape, monkeypatch):
    rng = np.random.default_rng(3)
    problem = Problem(cost_source(SHAPES[shape](rng, 2), metric), 200, weights=some_weights(rng, 700) * 3)
    labels = problem.assign(rng.choice(700, 200, replace=False))[0]
    scanned = [widths.silhouette(problem, labels, sample=sample) for sample in (None, 300)]
    monkeypatch.setattr(widths, "_MOST_SCANNED_CLUSTERS", 0)
    for sample, slow in zip((None, 300), scanned, strict=True):
        fast = widths.silhouette(problem, labels, sample=sample)
        np.testing.assert_allclose(fast.by_row, slow.by_row, atol=1e-9)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cosine"])
def test_gains_from_products_are_close_and_never_too_low(metric, shape):
    rng = np.random.default_rng(4)
    source, sites = cost_source(SHAPES[shape](rng, 40), metric), rng.permutation(690)[:600]
    weights, clients = some_weights(rng, 700), rng.permutation(700)
    multipliers = weights * 1.1 * source.between(clients, rng.choice(700, 5)).min(axis=1)
    fast, slow = (
        kind(source, sites).gains(clients, weights, multipliers, bool)
        for kind in (ProductPairFinder, PairFinder)
    )
    assert (fast >= slow * (1 - 1e-13)).all()
    assert (fast <= slow + 3e-4 * multipliers.sum()).all()
