"""Separate sites, forbidden pairs and listed pairs, against brute force."""

import itertools
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import coo_array, csr_array, dia_array
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from kmedoids_core import Budget, Problem, UnservedError, solve
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.algorithms.classic import build_and_swap
from kmedoids_core.costs import CellError, cost_source
from kmedoids_core.costs.penalised import PenalisedCosts
from kmedoids_core.sklearn import KMedoids
from kmedoids_core.solver import Settings, Solver, table_of

INF = np.inf


def as_pairs(costs):
    clients, sites = np.nonzero(np.isfinite(costs))
    return csr_array((costs[clients, sites], (clients, sites)), shape=costs.shape)


def objective_of(costs, weights, medoids):
    nearest = costs[:, list(medoids)].min(axis=1)
    return weights @ nearest if np.isfinite(nearest).all() else INF


def optimum_of(costs, weights, k, fixed):
    choices = (each for each in itertools.combinations(range(costs.shape[1]), k) if set(fixed) <= set(each))
    return min(objective_of(costs, weights, each) for each in choices)


def random_case(seed):
    rng = np.random.default_rng(seed)
    square = seed % 3 == 0
    n_sites = int(rng.integers(2, 11))
    n = n_sites if square else int(rng.integers(1, 25))
    costs = rng.integers(0, 9, (n, n_sites)) * 1.0 if seed % 2 else rng.random((n, n_sites))
    costs *= rng.choice([1, 1, 1e-9, 1e12])
    forbidden = rng.random(costs.shape) < rng.choice([0, 0.3, 0.6, 0.8])
    forbidden[np.arange(n), rng.integers(n_sites, size=n)] = False
    if square:
        forbidden &= forbidden.T
    costs[forbidden] = INF
    if square:
        np.fill_diagonal(costs, 0)
        costs[0, 1] = costs[1, 0] = 1  # So that no half is all zeros.
    weights = [np.ones(n), rng.integers(0, 4, n) * 1.0, rng.random(n) * 1e4 ** rng.random(n)][rng.integers(3)]
    weights[0] += not weights.any()
    k = int(rng.integers(1, min(n_sites, 5) + 1))
    fixed = rng.choice(n_sites, rng.integers(0, min(k, 2) + 1) * rng.integers(2), replace=False).tolist()
    return costs, "precomputed" if square else "costs", weights, k, fixed


@pytest.mark.parametrize(("form", "has_table"), [(np.array, True), (as_pairs, True), (as_pairs, False)])
@pytest.mark.parametrize("algorithm", ["hybrid", "fasterpam", "pam-classic", "exact"])
def test_against_brute_force(algorithm, form, has_table, monkeypatch):
    if not has_table:
        monkeypatch.setattr("kmedoids_core.solver.path._too_large", lambda costs: "the test says so")
    infeasible = proven = 0
    for seed in range(60):
        costs, metric, weights, k, fixed = random_case(seed)
        optimum, shown = optimum_of(costs, weights, k, fixed), []
        arguments = {"metric": metric, "algorithm": algorithm, "weights": weights, "fixed": fixed}
        try:
            result = solve(
                form(costs),
                k,
                iterations=None if algorithm == "exact" else 20,
                progress=lambda _, best, shown=shown: shown.append(best),
                **arguments,
            )
        except UnservedError as error:
            assert optimum == INF or (algorithm == "pam-classic" and not error.proven), seed
            assert len(error.clients)
            assert not shown
            infeasible, proven = infeasible + 1, proven + error.proven
            continue
        assert set(fixed) <= set(result.medoids)
        assert has_table or result.matrix_free or np.isfinite(costs).all()
        assert result.objective == pytest.approx(objective_of(costs, weights, result.medoids), rel=1e-12)
        assert np.array_equal(costs[np.arange(len(costs)), result.medoids[result.labels]], result.distances)
        assert result.proof.value <= optimum * (1 + 1e-12), seed
        assert result.optimal or algorithm != "exact", seed
        if algorithm != "pam-classic" or result.optimal:
            assert result.objective == pytest.approx(optimum, rel=1e-6), seed
        dearest = weights @ costs.max(axis=1, where=np.isfinite(costs), initial=0)
        assert max(shown + [value for _, value in result.trace]) <= dearest * (1 + 1e-6)
    assert 5 < infeasible < 40
    assert proven > infeasible / 2 or algorithm != "hybrid"
    assert proven == infeasible or algorithm != "exact"


def odd_ring(n):
    """Each client is allowed two neighbouring sites. Half of each site serves all, but n / 2 sites do not."""
    return np.where(np.eye(n) + np.roll(np.eye(n), 1, axis=1), 1.0, INF)


@pytest.mark.parametrize("form", [np.array, as_pairs])
def test_only_branching_proves_that_two_odd_rings_cannot_be_served(form):
    apart = np.full((5, 5), INF)
    costs = form(np.block([[odd_ring(5), apart], [apart, odd_ring(5)]]))
    for algorithm, verdict in (("hybrid", "it is not proven"), ("exact", "which is proven")):
        with pytest.raises(UnservedError, match=f"{verdict}.* leaves 1 unserved") as caught:
            solve(costs, 5, metric="costs", algorithm=algorithm)
        assert pickle.loads(pickle.dumps(caught.value)).proven == (algorithm == "exact")
    assert solve(costs, 6, metric="costs", algorithm="exact").lower_bound == pytest.approx(10)


@pytest.mark.parametrize("arguments", [{"jobs": 2}, {"gap": 0.9}, {"budget": 1e-6}, {"bound": 0}])
@pytest.mark.parametrize("algorithm", ["hybrid", "fasterpam", "pam-classic"])
def test_no_way_of_stopping_lets_a_penalty_through(algorithm, arguments):
    shown = []
    with pytest.raises(UnservedError) as caught:
        solve(
            odd_ring(9),
            3,
            metric="costs",
            algorithm=algorithm,
            progress=lambda *call: shown.append(call),
            **arguments,
        )
    assert len(caught.value.clients) >= 3
    assert not (shown or (caught.value.proven and "bound" in arguments))


def test_a_bound_on_its_own_holds_no_penalty():
    costs = cost_source(odd_ring(9), "costs")
    assert Solver().bound(Problem(costs, 5), 1) == pytest.approx(9)
    with pytest.raises(ValueError, match="no choice of sites serves every client"):
        Solver().bound(Problem(costs, 3), 1)


def test_pam_on_listed_pairs_makes_the_swaps_that_it_makes_on_a_table():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        costs = np.where(rng.random((40, 16)) < 0.5, rng.integers(0, [5, 999][seed % 2], (40, 16)), INF)
        costs[np.arange(40), rng.integers(16, size=40)] = 3
        weights, fixed = rng.integers(0, 4, 40), [[], [5]][seed % 3 == 0]
        init = [None, range(2, 8)][seed % 4 == 0]
        problem = Problem(cost_source(as_pairs(costs), "costs"), 6, fixed=fixed, init=init, weights=weights)
        on_lists = problem.without_forbidden_pairs()
        on_table = on_lists.prepared(table_of(problem))
        for most_swaps in (0, 1, None):
            found, expected = (
                build_and_swap(each, Budget(), rng, most_swaps) for each in (on_lists, on_table)
            )
            assert (found[0].tolist(), found[1:]) == (sorted(expected[0]), expected[1:]), seed


def test_costs_are_read_literally():
    result = solve([[5, 1], [1, 7]], 1, metric="costs")
    assert (result.medoids.tolist(), result.objective, result.optimal) == ([0], 6, True)
    assert solve([[0, 0, 0], [1, 0, 0], [4, 2, 0]], 1, metric="costs").objective == 0


@pytest.mark.parametrize("form", [np.array, as_pairs])
def test_clients_that_cannot_be_served_are_named(form):
    with pytest.raises(CellError, match="row 1 has no allowed site"):
        solve(form(np.array([[1, 2], [INF, INF]])), 1, metric="costs")
    with pytest.raises(UnservedError, match=r"which is proven.*1 unserved: 2") as caught:
        solve(form(np.array([[1, INF], [1, INF], [INF, 1]])), 1, metric="costs", weights=[1, 1, 0])
    assert caught.value.clients.tolist() == [2]


@pytest.mark.parametrize(
    ("X", "metric", "message"),
    [
        ([[1, np.nan]], "costs", "row 0, column 1.*inf to forbid"),
        ([[1, -1e-12]], "costs", "row 0, column 1.*negative"),
        ([[0, -INF], [1, 0]], "precomputed", "row 0, column 1.*negative"),
        ([[INF, 1], [1, 0]], "precomputed", "diagonal must be zero"),
        ([[1e308, INF], [1e308, 1]], "costs", "too large"),
        (coo_array(([1, 2], ([0, 0], [1, 1]))), "costs", "row 0, column 1.*twice, with costs 1 and 2"),
        (csr_array([[1, np.nan]]), "costs", "row 0, column 1.*NaN"),
        (csr_array([[1, -2]]), "costs", "row 0, column 1.*negative"),
        (csr_array([[1, 2]]), "precomputed", "square"),
        (csr_array([[0, 2], [2, 3]]), "precomputed", "row 1, column 1.*diagonal"),
        (dia_array(np.eye(2)), "costs", "use coo or csr"),
    ],
)
def test_bad_costs_are_refused(X, metric, message):
    with pytest.raises(ValueError, match=message):
        solve(X, 1, metric=metric)


def test_a_stored_zero_is_a_cost_and_an_equal_repeat_counts_once():
    pairs = coo_array(([0.0, 3, 3, 1], ([0, 1, 1, 1], [0, 0, 0, 1])))
    assert solve(pairs, 1, metric="costs").distances.tolist() == [0, 3]


def test_one_direction_stands_for_both_unless_both_are_listed():
    costs = cost_source(coo_array(([1.0, 2, 5], ([0, 1, 2], [1, 2, 1]))), "precomputed")
    assert costs.between(range(3), range(3)).tolist() == [[0, 1, INF], [1, 0, 2], [INF, 5, 0]]


@pytest.mark.parametrize("metric", ["costs", "precomputed"])
def test_listed_pairs_agree_with_their_matrix(metric):
    rng = np.random.default_rng(0)
    matrix = rng.integers(1, 5, (70, 70)) + np.where(rng.random((70, 70)) < 0.6, INF, 0)
    matrix = np.maximum(matrix, matrix.T)
    np.fill_diagonal(matrix, 0)
    listed, dense = (
        pickle.loads(pickle.dumps(cost_source(as_pairs(matrix), metric))),
        cost_source(matrix, metric),
    )
    for height, width in itertools.product([1, 3, 90], repeat=2):
        clients, sites = rng.integers(70, size=height), rng.integers(70, size=width)
        assert np.array_equal(listed.between(clients, sites), matrix[np.ix_(clients, sites)])
    assert np.array_equal(listed.largest_allowed(), dense.largest_allowed())
    part, dense_part = listed.subset([3, 9, 20, 50]), dense.subset([3, 9, 20, 50])
    assert np.array_equal(part.between(range(4), range(part.n_sites)), dense_part.values)

    weights = rng.integers(0, 3, 70) * 1.0
    starts, sites, costs = PenalisedCosts(listed, weights).listed()
    assert starts[-1] == np.isfinite(matrix).sum()
    for client, (start, stop) in enumerate(itertools.pairwise(starts)):
        assert np.array_equal(costs[start:stop], weights[client] * matrix[client, sites[start:stop]])
        assert (np.diff(costs[start:stop]) >= 0).all()


def test_the_memory_of_listed_pairs_follows_the_pairs():
    n = 100_000
    pairs = csr_array((np.ones(n - 1), (np.arange(n - 1), np.arange(1, n))), shape=(n, n))
    tracemalloc.start()
    costs = cost_source(pairs, "precomputed")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert costs.between([7], [6, 7, 9]).tolist() == [[1, 0, INF]]
    assert peak < 200 * len(costs.listed().costs)


def ten_nearest(rng, n, n_sites):
    costs, sites = KDTree(rng.random((n_sites, 2))).query(rng.random((n, 2)), 10)
    return csr_array((costs.ravel(), sites.ravel(), np.arange(0, costs.size + 1, 10)), shape=(n, n_sites))


@pytest.mark.parametrize("matrix_free", [False, True])
def test_a_search_that_starts_with_clients_unserved_ends_with_an_answer_and_a_bound(matrix_free):
    problem = Problem(cost_source(ten_nearest(np.random.default_rng(0), 5000, 2000), "costs"), 260)
    result = Solver().solve(problem, Settings(get_algorithm("hybrid")), matrix_free=matrix_free)
    assert 0.6 * result.objective < result.proof.value <= result.objective


@pytest.mark.parametrize("algorithm", ["hybrid", "fasterpam", "pam-classic", "exact"])
def test_the_memory_of_a_search_follows_the_pairs(algorithm):
    rng = np.random.default_rng(0)
    pairs = ten_nearest(rng, 8000, 3000)
    costs, sites = pairs.data.reshape(-1, 10), pairs.indices.reshape(-1, 10)
    arguments = {"metric": "costs", "algorithm": algorithm, "iterations": 2, "fixed": [5]}
    Solver().prepare(Problem(cost_source(pairs, "costs"), 9), Settings(get_algorithm(algorithm)))  # Compiles.
    tracemalloc.start()
    result = solve(pairs, 900, weights=rng.integers(1, 9, 8000), **arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400 * costs.size  # A table would take 2,400 bytes for each listed pair.
    assert 0.8 * result.objective < result.lower_bound <= result.objective
    assert np.array_equal(result.distances, np.where(np.isin(sites, result.medoids), costs, INF).min(axis=1))
    with pytest.raises(UnservedError) as caught:
        solve(pairs, 100, **arguments)
    assert len(caught.value.clients) > 1000


@pytest.mark.parametrize(
    "metric", ["euclidean", "cityblock", "cosine", "canberra", "seuclidean", "mahalanobis"]
)
def test_sites_under_a_metric(metric):
    rng = np.random.default_rng(0)
    clients, sites, weights = rng.normal(size=(40, 3)), rng.normal(size=(9, 3)), rng.random(40)
    costs = cdist(clients, sites, metric)
    result = solve(clients, 3, metric=metric, sites=sites, weights=weights, fixed=[8])
    assert result.objective == pytest.approx(optimum_of(costs, weights, 3, [8]))
    assert result.distances == pytest.approx(costs[np.arange(40), result.medoids[result.labels]])
    part = cost_source(clients, metric, sites=sites).subset([4, 30])
    assert part.between([0, 1], range(9)) == pytest.approx(costs[[4, 30]])

    model = KMedoids(3, metric=metric, sites=sites, fixed=[8]).fit(clients, sample_weight=weights)
    assert np.array_equal(model.cluster_centers_, sites[result.medoids])
    assert model.transform(clients) == pytest.approx(costs[:, result.medoids])


def test_many_clients_are_never_taken_for_the_sites():
    rng = np.random.default_rng(0)
    clients, sites = rng.random((21_000, 2)), rng.random((6, 2))
    result = solve(clients, 2, sites=sites, iterations=2)
    assert result.objective == pytest.approx(optimum_of(cdist(clients, sites), np.ones(21_000), 2, []))


def test_the_sites_columns_are_matched_by_name():
    clients = pd.DataFrame({"size": [0, 10], "kind": ["a", "b"]})
    sites = pd.DataFrame({"name": ["p", "q"], "kind": ["b", "c"], "size": [10, 20]})
    assert cost_source(clients, "gower", sites=sites).between([0, 1], [0, 1]).tolist() == [
        [0.75, 1],
        [0, 0.75],
    ]
    with pytest.raises(ValueError, match=r"sites: the columns .* do not match"):
        cost_source(clients, "gower", sites=sites[["kind", "name"]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sites": [[1, 2, 3]]}, "sites: expected 2 columns"),
        ({"sites": [[1, 2], [3, np.nan]]}, "site 1, column 1.*NaN"),
        ({"sites": [[1, 2], [0, 0]], "metric": "cosine"}, "site 1 is all zeros"),
        ({"sites": [[1, 2]], "metric": "costs"}, "the columns are the sites"),
        ({"sites": [[1, 2]], "fixed": [1]}, "sites are numbered 0 to 0"),
        ({"sites": [[1, 2]], "algorithm": "pam"}, "needs the clients to be the sites"),
    ],
)
def test_bad_sites_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        solve([[1, 2], [3, 4]], 1, **arguments)


@pytest.mark.parametrize("form", [np.array, as_pairs])
def test_the_estimator_takes_costs(form):
    model = KMedoids(2, metric="costs").fit(form(np.array([[1, INF, 9], [INF, 5, 2], [0, 4, INF]])))
    assert (model.medoid_indices_.tolist(), model.inertia_, model.cluster_centers_) == ([0, 2], 3, None)
    assert model.predict(form(np.array([[INF, 0, 7], [0, 1, 2]]))).tolist() == [1, 0]
    with pytest.raises(ValueError, match="row 0 has a forbidden pair with every medoid"):
        model.predict(form(np.array([[INF, 0, INF]])))


@pytest.mark.parametrize("metric", ["manhattan", "chebyshev", "sqeuclidean", "euclidean", "hamming", "costs"])
@pytest.mark.parametrize("last", [3, 3.5])
def test_costs_are_called_whole_only_if_they_are(metric, last):
    X = np.random.default_rng(0).integers(0, 9, (30, 3)) * 1.0
    X[-1, -1] = last
    for costs in (
        cost_source(X, metric),
        cost_source(as_pairs(X), "costs"),
        cost_source(X[:9], "l1", sites=X),
    ):
        assert costs.whole == (not (costs.between(range(costs.n), range(costs.n_sites)) % 1).any())
