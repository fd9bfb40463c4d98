"""A function, scipy's names, and sparse rows."""

import logging
import pickle
import tracemalloc
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from dtaidistance import dtw
from scipy import sparse
from scipy.spatial import distance
from scipy.spatial.distance import cdist, pdist, squareform

from kmedoids_core import solve
from kmedoids_core.costs import canonical_metric, cost_source
from kmedoids_core.costs.metric_names import FROM_SCIPY, ON_PRESENCE
from kmedoids_core.costs.sparse import SPARSE_METRICS, SparseCosts
from kmedoids_core.sklearn import KMedoids

POINTS = np.random.default_rng(0).random((30, 4))


def matrix_of(X, metric, **arguments):
    costs = cost_source(X, metric, **arguments)
    return costs.between(range(costs.n), range(costs.n_sites))


def length_gap(first, second):
    return abs(len(first) - len(second))


@pytest.mark.parametrize("name", [*FROM_SCIPY, "seuclidean", "mahalanobis", "minkowski", "matching"])
def test_scipys_names_give_scipys_distances(name):
    X = POINTS
    if name in (*ON_PRESENCE, "matching"):
        X = np.column_stack([np.ones(30), X > 0.5]).astype(bool)
    expected = squareform(pdist(X, name))
    assert matrix_of(X, name) == pytest.approx(expected, rel=1e-10, abs=1e-14)
    model = pickle.loads(pickle.dumps(KMedoids(3, metric=name, iterations=2).fit(X)))
    assert model.inertia_ == pytest.approx(expected[:, model.medoid_indices_].min(axis=1).sum())
    others = np.setdiff1d(range(30), model.medoid_indices_)
    assert model.transform(X[others]) == pytest.approx(expected[others][:, model.medoid_indices_])


def test_every_spelling_of_scipys_is_known():
    for alias, metric in distance._METRIC_ALIAS.items():
        if metric.canonical_name != "kulczynski1":  # A similarity, which scipy has since dropped.
            assert canonical_metric(alias) == canonical_metric(metric.canonical_name)


@pytest.mark.parametrize(
    ("X", "arguments", "message"),
    [
        ([[0, 0], [1, 2], [0, 0]], {"metric": "braycurtis"}, "row 0 and row 2 have no braycurtis distance"),
        ([[1, 2], [0, 0]], {"metric": "dice", "sites": [[1, 1], [0, 0]]}, "row 1 and site 1 have no dice"),
        ([[1, 2], [-1, 3]], {"metric": "jensenshannon"}, "row 1, column 0.*negative"),
        ([[1, 2], [3, 2]], {"metric": "seuclidean"}, "column 1 is constant"),
        ([[1, 2], [2, 4], [3, 6]], {"metric": "mahalanobis"}, "singular"),
    ],
)
def test_what_scipy_leaves_undefined_is_refused(X, arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(X, 1, **arguments)


@pytest.mark.parametrize(
    ("upward", "sites", "most_calls"),
    [(1, None, 30 * 29 // 2 + 29), (3, None, 30 * 29), (3, POINTS[:7] + 1, 30 * 7)],
)
def test_a_function_is_called_once_for_each_pair(upward, sites, most_calls):
    def climb(client, site):
        return np.maximum(upward * (site - client), client - site).sum()

    def counted(client, site):
        calls[client[0], site[0]] += 1
        return climb(client, site)

    calls = Counter()
    result = solve(POINTS, 3, metric=counted, sites=sites, jobs=2)
    assert (max(calls.values()), calls.total()) == (1, most_calls)
    costs = cdist(POINTS, POINTS if sites is None else sites, climb)
    assert result.objective == pytest.approx(solve(costs, 3, metric="costs").objective)
    assert result.distances == pytest.approx(costs[:, result.medoids].min(axis=1))


def test_a_function_reports_progress_and_waits_for_the_other_checks(caplog):
    shown = []
    with caplog.at_level(logging.INFO, "kmedoids_core"):
        result = solve(POINTS, 3, metric=distance.cityblock, progress=lambda *call: shown.append(call))
    seconds, objectives = np.array(shown).T
    assert (np.diff(seconds) >= 0).all()
    assert (objectives[0], objectives[-1]) == (np.inf, pytest.approx(result.objective))
    assert "464 of 464 pairs" in caplog.text
    with pytest.raises(ValueError, match="k = 31"):
        solve(POINTS, 31, metric=lambda *_: pytest.fail("called"))


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError"),
        (lambda: np.nan, "returned NaN"),
        (lambda: -2, "returned the negative cost -2"),
        (lambda: None, "returned None, which is not a number"),
        (lambda: np.ones(2), "returned array"),
    ],
)
def test_a_functions_fault_names_the_rows(answer, message):
    with pytest.raises(ValueError, match=f"row 1 and row 3: the metric {message}"):
        solve([0, 1, 2, 3], 2, metric=lambda a, b: answer() if (a[0], b[0]) == (1, 3) else 1)


def test_a_function_may_forbid_pairs_and_cannot_change_the_data():
    def near(a, b):
        gap = abs(a[0] - b[0])
        a[1] = 9
        return gap if gap < 3 else np.inf

    X = np.array([[0.0, 0], [2, 0], [4, 0], [9, 0]])
    assert solve(X, 2, metric=near).medoids.tolist() == [1, 3]
    assert not X[:, 1].any()


@pytest.mark.parametrize("make", ["x".__mul__, np.zeros, lambda size: set(range(size))])
def test_a_function_compares_any_objects(make):
    items = [make(size) for size in (1, 2, 3, 10, 11, 12)]
    model = pickle.loads(pickle.dumps(KMedoids(2, metric=length_gap).fit(items)))
    assert (list(map(len, model.cluster_centers_)), model.inertia_) == ([2, 11], 4)
    assert model.transform([make(4)]).tolist() == [[2, 7]]


def test_a_function_takes_series_of_several_channels_and_sparse_rows():
    expected = solve(POINTS, 3).objective
    assert solve(
        POINTS.reshape(30, 2, 2), 3, metric=lambda a, b: np.linalg.norm(a - b)
    ).objective == pytest.approx(expected)
    rows = sparse.csr_array(POINTS[:6])
    assert matrix_of(rows, lambda a, b: abs(a - b).sum()) == pytest.approx(matrix_of(POINTS[:6], "l1"))


def test_dynamic_time_warping_on_series_of_unequal_lengths():
    series = [np.sin(np.linspace(0, end, length)) for end in (6, 18) for length in range(40, 50)]
    result = solve(series, 2, metric=dtw.distance_fast)
    matrix = dtw.distance_matrix_fast(series, parallel=False)
    assert result.objective == pytest.approx(solve(matrix, 2, metric="precomputed").objective)
    assert result.labels.tolist() == [0] * 10 + [1] * 10


def test_a_function_gets_the_sites_columns_in_the_clients_order():
    clients = pd.DataFrame(POINTS, columns=list("abcd"))
    found = matrix_of(clients, distance.cityblock, sites=clients[:5][list("dcba")])
    assert found == pytest.approx(cdist(POINTS, POINTS[:5], "cityblock"))


def test_a_function_that_is_one_way_for_few_pairs_is_read_in_full_with_sites():
    def one_way(client, site):
        return 9 if (client[0], site[0]) == (20, 3) else abs(client[0] - site[0])

    found = matrix_of(range(30), one_way, sites=range(30))
    assert (found[20, 3], found[3, 20]) == (9, 17)


def sparse_rows(seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(25, 40)) * (rng.random((25, 40)) < 0.2)
    X[:, 0] = 1e7 if seed % 2 else 1  # A large shared value is what cancels.
    X[1], X[2] = X[0], X[0] * (1 + 1e-9)
    return X * [1, 1e-100, 1e120][seed % 3]


@pytest.mark.parametrize("metric", SPARSE_METRICS)
def test_sparse_rows_cost_what_dense_ones_do(metric):
    for seed, form in enumerate(
        [sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.lil_matrix] * 2
    ):
        X = sparse_rows(seed)
        X[3] *= metric == "cosine"
        found, expected = matrix_of(form(X), metric), matrix_of(X, metric)
        assert found == pytest.approx(expected, rel=1e-11, abs=1e-20 * (metric == "cosine"))
        assert np.array_equal(found, found.T)
        assert found[0, 1] == found[5, 5] == 0
        assert matrix_of(form(X), metric, sites=X[:4]) == pytest.approx(found[:, :4], rel=1e-11, abs=0)


@pytest.mark.parametrize("metric", SPARSE_METRICS)
def test_the_estimator_takes_sparse_rows(metric):
    X = sparse_rows(0)
    model = pickle.loads(pickle.dumps(KMedoids(3, metric=metric).fit(sparse.csr_array(X[:20]))))
    assert model.inertia_ == pytest.approx(solve(X[:20], 3, metric=metric).objective)
    assert np.array_equal(model.cluster_centers_.toarray(), X[model.medoid_indices_])
    expected = matrix_of(X, metric)[20:, model.medoid_indices_]
    dense = KMedoids(3, metric=metric, fixed=model.medoid_indices_).fit(X[:20])
    for fitted in (model, dense):
        for new in (X[20:], sparse.coo_matrix(X[20:])):
            assert fitted.transform(new) == pytest.approx(expected)


def test_sparse_rows_are_never_made_dense_nor_changed():
    X = sparse.csr_array(([3, 0, 1, 2, 4], [7, 5, 2**30, 2**30, 9], [0, 2, 4, 5]), shape=(3, 2**31 - 1))
    matrix_of(X, "manhattan")  # Compiling takes memory of its own.
    tracemalloc.start()
    found = matrix_of(X, "manhattan")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.tolist() == [[0, 6, 7], [6, 0, 7], [7, 7, 0]]
    assert (peak < 1 << 20, X.data.tolist()) == (True, [3, 0, 1, 2, 4])


def test_a_wide_frame_of_sparse_columns_stays_sparse():
    X = sparse_rows(0)
    frame = pd.DataFrame(X).add_prefix("term").astype(pd.SparseDtype(float, 0))
    assert isinstance(cost_source(frame, "manhattan"), SparseCosts)
    assert matrix_of(frame, "manhattan", sites=frame.iloc[:3, ::-1]) == pytest.approx(
        cdist(X, X[:3], "cityblock")
    )
    model = KMedoids(3, metric="manhattan", iterations=2).fit(frame)
    assert model.transform(frame) == pytest.approx(cdist(X, model.cluster_centers_, "cityblock"))


@pytest.mark.parametrize(
    ("X", "metric", "message"),
    [
        ([[1, 0], [0, 0]], "cosine", "row 1 is all zeros"),
        ([[0, 0], [0, np.nan]], "euclidean", "row 1, column 1.*NaN"),
        ([[1, 0], [0, 1]], "chebyshev", "needs one of the metrics euclidean"),
    ],
)
def test_bad_sparse_rows_are_refused(X, metric, message):
    with pytest.raises(ValueError, match=message):
        solve(sparse.csr_array(X), 1, metric=metric)
