"""The moves on neighbour lists, against the whole matrix."""

import itertools

import numpy as np
import pytest

from kmedoids_core.bounds.diving import dive
from kmedoids_core.bounds.working_set import list_problem
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.nearest.listed import ListedFinder
from kmedoids_core.costs.nearest.scan import Nearest
from kmedoids_core.costs.nearest.within import TreePairFinder, pair_finder
from kmedoids_core.costs.neighbour_builder import NeighbourBuilder
from kmedoids_core.costs.neighbour_table import build_neighbour_table, by_site
from kmedoids_core.costs.penalised import PenalisedCosts
from kmedoids_core.local.lists.crossover import _knapsack, best_mix
from kmedoids_core.local.lists.search import ListSearch
from tests.large.samples import all_costs, brute_force, listed_costs, some_weights, space_for

seeds = pytest.mark.parametrize("seed", range(6))
N, K = 60, 9


def short_lists(seed):
    """A search on lists that leave most pairs out, and the matrix that they stand for."""
    rng = np.random.default_rng(seed)
    source = cost_source(rng.random((N, 2)) * 30, "euclidean-floor" if seed % 2 else "euclidean")
    weights, radii = some_weights(rng, N), rng.uniform(4, 14, N)
    table = build_neighbour_table(pair_finder(source), np.arange(N), weights, radii)
    beyond, costs = table.reach + 5 * weights, all_costs(source)
    matrix = np.where(costs < radii[:, None], weights[:, None] * costs, beyond[:, None])
    search = ListSearch(table, K, np.arange(N) == 0, beyond)
    search.reset(some_medoids(rng, K))
    return search, matrix, rng


def some_medoids(rng, count):
    return np.append(0, 1 + rng.choice(N - 1, count - 1, replace=False))


def objective(matrix, medoids):
    return matrix[:, medoids].min(axis=1).sum()


def check_state(search, matrix):
    medoids = search.medoids
    assert medoids[0] == 0
    np.testing.assert_allclose(search.solution.costs, np.sort(matrix[:, medoids], axis=1)[:, :2])
    for place, medoid in list(enumerate(medoids))[1:]:
        loss = objective(matrix, np.delete(medoids, place)) - search.objective
        assert search.solution.loss[medoid] == pytest.approx(loss, abs=1e-9)
    others = np.setdiff1d(np.arange(N), medoids)
    gains = [search.objective - objective(matrix, [*medoids, other]) for other in others]
    np.testing.assert_allclose(search.gains()[others], gains, atol=1e-9)


@seeds
def test_both_directions_hold_the_same_pairs(seed):
    table = short_lists(seed)[0].table
    lists = by_site(table)
    by_point = zip(np.repeat(range(N), np.diff(table.starts)), table.candidates, table.costs, strict=True)
    transposed = zip(lists.points, np.repeat(range(N), np.diff(lists.starts)), lists.costs, strict=True)
    assert sorted(by_point) == sorted(transposed)


@seeds
def test_a_descent_ends_where_no_swap_gains(seed):
    search, matrix, _ = short_lists(seed)
    check_state(search, matrix)
    search.descend()
    check_state(search, matrix)
    for place, site in itertools.product(range(1, K), range(N)):
        assert objective(matrix, [*np.delete(search.medoids, place), site]) >= search.objective - 1e-9


@seeds
def test_annealing_keeps_the_state_exact(seed):
    search, matrix, rng = short_lists(seed)
    before = search.medoids
    search.anneal(np.arange(N), search.marginal_price(), np.linspace(3, 0.3, 10), rng)
    check_state(search, matrix)
    assert not np.array_equal(search.medoids, before)


@seeds
@pytest.mark.parametrize("count", [2, K - 1, K + 1, N])
def test_the_count_is_mended(seed, count):
    search, matrix, rng = short_lists(seed)
    search.reset(some_medoids(rng, count))
    search.mend_count()
    assert len(search.medoids) == K
    check_state(search, matrix)


@pytest.mark.parametrize("seed", range(20))
def test_a_mix_is_no_worse_than_either_parent(seed):
    search, matrix, rng = short_lists(seed)
    parents = []
    for _ in range(2):
        search.reset(some_medoids(rng, K))
        search.descend(seed % 3)
        parents.append(search.served())
    mixed = np.flatnonzero(best_mix(*parents, 5.0))
    assert (len(mixed), mixed[0]) == (K, 0)
    assert objective(matrix, mixed) <= min(parent.objective for parent in parents) + 1e-6


def test_a_mix_takes_each_parents_better_region():
    source, ones = cost_source([0, 1, 2, 100, 101, 102]), np.ones(6)
    table = build_neighbour_table(pair_finder(source), np.arange(6), ones, 200 * ones)
    search, parents = ListSearch(table, 2, ones == 0, table.reach), []
    for medoids in ([1, 3], [0, 4]):
        search.reset(np.array(medoids))
        parents.append(search.served())
    assert np.flatnonzero(best_mix(*parents, 1.0)).tolist() == [1, 4]


@seeds
def test_the_knapsack_is_exact(seed):
    rng = np.random.default_rng(seed)
    changes, surplus, taken = rng.normal(size=9), rng.integers(-3, 4, 9), np.zeros(9, bool)
    subsets = np.array(list(itertools.product([0, 1], repeat=9)))
    for wanted in (-2, 0, 3, 40):
        values = (subsets @ changes)[subsets @ surplus == wanted]
        assert _knapsack(changes, surplus, wanted, taken) == bool(len(values))
        if len(values):
            assert (surplus[taken].sum(), changes[taken].sum()) == (wanted, pytest.approx(values.min()))


@seeds
def test_a_dive_comes_close_to_the_optimum(seed):
    rng = np.random.default_rng(seed)
    source, ones, opened = cost_source(rng.random((18, 2))), np.ones(18), np.arange(18) == 3
    table = build_neighbour_table(pair_finder(source), np.arange(18), ones, 2 * ones)
    sites, _ = dive(list_problem(table, 4), opened, 0.3 * ones, 4 / 18 * ones, 0.002, rng, bool)
    assert (len(sites), 3 in sites) == (4, True)
    assert objective(all_costs(source), sites) <= 1.02 * brute_force(all_costs(source), 4, ones, [3])


@pytest.mark.parametrize("kind", ["tree", "scan", "listed"])
def test_gains_count_every_pair(kind):
    rng = np.random.default_rng(0)
    if kind == "listed":
        source = listed_costs(rng, 300, 200, 0.1)[0]
    else:
        source = space_for("euclidean-floor" if kind == "tree" else "gower", rng, 300)
    costs, weights, sites = all_costs(source), some_weights(rng, 300), rng.permutation(200)[:150]
    multipliers = weights * rng.uniform(0, np.median(costs[np.isfinite(costs)]), 300)
    finder = (TreePairFinder if kind == "tree" else pair_finder)(source, sites)
    slow = np.maximum(multipliers[:, None] - weights[:, None] * np.minimum(costs, 1e9), 0).sum(axis=0)
    np.testing.assert_allclose(finder.gains(np.arange(300), weights, multipliers, bool)[sites], slow[sites])


@seeds
def test_the_two_nearest_among_listed_pairs(seed):
    rng = np.random.default_rng(seed)
    source = PenalisedCosts(listed_costs(rng, 200, 50, 0.15)[0], rng.integers(0, 3, 200).astype(float))
    medoids, found = rng.permutation(50)[:12], Nearest.empty(200)
    ListedFinder(source, medoids).find(np.arange(200), found)
    costs = source.between(np.arange(200), medoids)
    np.testing.assert_array_equal(found.first, costs.argmin(axis=1))
    np.testing.assert_array_equal([found.first_cost, found.second_cost], np.sort(costs, axis=1)[:, :2].T)


def test_a_table_that_would_be_too_large_keeps_the_sites_that_come_first():
    rng = np.random.default_rng(0)
    source, priority = cost_source(rng.random((1000, 2))), rng.random(1000)
    priority[:3], priority[3:100] = np.inf, -1
    labels = source.between(np.arange(1000), range(3)).argmin(axis=1)
    builder = NeighbourBuilder(source, np.ones(1000), labels, 20_000, bool)
    table = builder.table(priority, np.full(1000, 0.3))
    assert not builder.is_complete
    assert len(table.costs) == np.count_nonzero(source.between(range(1000), table.sites) < 0.3) < 26_000
    assert set(range(3)) <= set(table.sites)
    assert priority[table.sites].min() > 0.5
