"""Distance matrices as people hold them."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist, pdist
from sklearn.datasets import load_iris
from sklearn.metrics.pairwise import cosine_similarity

from kmedoids_core import solve
from kmedoids_core.costs import column_order, complete_matrix, cost_source
from kmedoids_core.sklearn import KMedoids

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

D = np.array([[0.0, 1, 4], [1, 0, 2], [4, 2, 0]])
NAN = np.nan
LABELLED = pd.DataFrame(D, list("ABC"), list("ABC"))


def from_csv(text, **options):
    return pd.read_csv(io.StringIO(text.replace("/", "\n")), **{"index_col": 0} | options)


def whole_matrix(X):
    costs = cost_source(X, "precomputed")
    return costs.between(range(costs.n), range(costs.n))


FILLED_IN = {
    "upper half is all zeros": [np.tril(D), from_csv(",A,B,C/A,0,0,0/B,1,0,0/C,4,2,0")],
    "lower half is all zeros": [np.triu(D), np.triu(D).astype(np.float32), np.triu(LABELLED).tolist()],
    "upper half is blank": [
        np.where(np.tri(3), D, NAN),
        np.ma.masked_array(D, 1 - np.tri(3)),
        from_csv(",A,B,C/A,0,-,-/B,1,0,-/C,4,2,0"),
        from_csv(",A,B,C/A,0,,/B,1,0,/C,4,2,0").convert_dtypes(),
        from_csv(",A,B/B,1,/C,4,2"),
        from_csv(",B,C/A,1,4/B,,2"),
        [[0], [1, 0], [4, 2, 0]],
        [[1], [4, 2]],
        [[], [1], [4, 2]],
    ],
    "lower half is blank": [[[0, 1, 4], [0, 2], [0]], [[1, 4], [2]], [[0, 1, 4], [None, 0, 2], ["", "-", 0]]],
    "diagonal is blank": [D + np.diag([NAN] * 3), from_csv(",A,B,C/A,-,1,4/B,1,-,2/C,4,2,-")],
    "(half|diagonal) is blank": [np.where(np.tri(3, k=-1), D, NAN), [["-"], [1, "-"], [4, 2, "-"]]],
    "one direction only": [[[0, 1, NAN], [NAN, 0, 2], [4, NAN, 0]]],
}


@pytest.mark.parametrize(("warning", "X"), [(key, X) for key, forms in FILLED_IN.items() for X in forms])
def test_what_is_filled_in_is_told(warning, X):
    assert np.array_equal(whole_matrix(X), D)
    with pytest.warns(UserWarning, match=warning):
        assert solve(X, 1, metric="precomputed").objective == 3
    model = KMedoids(1, metric="precomputed")
    with pytest.warns(UserWarning, match=warning):
        assert model.fit_transform(X).tolist() == [[1], [0], [2]]
    assert model.inertia_ == 3


@pytest.mark.parametrize(
    "X",
    [
        [1, 4, 2],
        np.array([[1], [4], [2]]),
        pd.Series([1, 4, 2]),
        LABELLED[["C", "A", "B"]],
        from_csv("id,C,B,A/A,4,1,0/B,2,0,1/C,0,2,4", index_col=None),
        from_csv(",003,001,002/001,4,0,1/002,2,1,0/003,0,4,2"),
        from_csv(",X3,New.York,b/New York,4,0,1/B,2,1,0/3,0,4,2"),
        pd.DataFrame(D, index=[2, 0, 1]),  # These labels match the default columns by chance.
        pd.DataFrame(D, list("xyz"), list("CBA")),
    ],
)
def test_clear_forms_are_read_in_silence(X):
    assert np.array_equal(whole_matrix(X), D)
    assert solve(X, 1, metric="precomputed").objective == 3
    assert KMedoids(1, metric="precomputed").fit_transform(X).tolist() == [[1], [0], [2]]


def test_a_condensed_vector_is_in_scipys_order():
    points = np.random.default_rng(0).random((9, 2))
    assert whole_matrix(pdist(points)) == pytest.approx(cdist(points, points))
    assert whole_matrix([5]).tolist() == [[0, 5], [5, 0]]


def test_new_rows_follow_the_columns_of_the_fit():
    model = KMedoids(1, metric="precomputed").fit(LABELLED[["B", "C", "A"]])
    assert model.transform(pd.DataFrame({"B": [7], "C": [8], "A": [9]})).tolist() == [[7]]


@pytest.mark.parametrize(
    "X",
    [
        [[0]],
        np.zeros((3, 3)),
        [[0, 0, 5], [1, 0, 0], [0, 2, 0]],
        [[0, 0, 0], [1, 0, 1e-9], [4, 2, 0]],
        D + np.triu(D),
    ],
)
def test_other_matrices_are_read_literally(X):
    values = np.array(X, float)
    assert complete_matrix(values)[0] is values
    assert solve(X, 1, metric="precomputed").objective == pytest.approx(values.sum(axis=0).min())


def test_a_large_half_is_mirrored_once_and_the_callers_copy_is_kept():
    points = np.random.default_rng(0).random((300, 2))
    half = np.triu(cdist(points, points))
    square, remarks = complete_matrix(half)
    assert (np.array_equal(square, cdist(points, points)), len(remarks), half[299, 0]) == (True, 1, 0)
    assert complete_matrix(square)[0] is square
    half[299, 200] = 1
    assert complete_matrix(half)[0] is half


@pytest.mark.parametrize(
    ("X", "message"),
    [
        ([1, 4, 2, 3], r"square.*\(4, 1\)"),
        ([[0, 1, NAN], [1, 0, 2], [4, 2, 0]], "row 0, column 2.*empty"),
        ([[1], [0.2, 1], [0.3, 0.4, 1]], "looks like similarities"),
        ([[0, 1], [1, 0, 2], [4]], "rows of equal length"),
        ([[0, "far"], [1, 0]], "row 0, column 1: 'far'"),
        (D + np.diag([0, 1e-4, 0]), "row 1, column 1: the diagonal must be zero"),
        ((D + np.diag([0, 1e-4, 0])).astype(np.float32), "the diagonal must be zero"),
        (D * 1e-7 + np.diag([0, 1e-7, 0]), "the diagonal must be zero"),
        (((D + np.eye(3)) * 1e-9).astype(np.float32), "the diagonal must be zero"),
        (D * 1e6 + np.diag([0, 1, 0]), "the diagonal must be zero"),
    ],
)
def test_faults_are_still_refused(X, message):
    with pytest.raises(ValueError, match=message):
        cost_source(X, "precomputed")


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame, np.float64])
def test_the_tolerance_follows_the_types_round_off(form):
    X = form(1 - cosine_similarity(load_iris().data.astype(np.float32)))
    assert solve(X, 3, metric="precomputed").objective == pytest.approx(0.17221, abs=1e-5)
    assert KMedoids(3, metric="precomputed").fit(X).score(X) == pytest.approx(-0.17221, abs=1e-5)


def test_round_off_in_other_types_and_sizes():
    assert whole_matrix((D + np.diag([0, 1e-3, 0])).astype(np.float16))[1, 1] == 0
    assert whole_matrix((D * 1e4 + np.diag([0, -4e-3, 0])).astype(np.float32))[1, 1] == 0
    assert whole_matrix(np.full((3, 3), -(2.0**-23), np.float32))[1, 1] == 0


@pytest.mark.parametrize("X", [D, LABELLED, np.triu(D), D + 1e-7 * np.eye(3)])
def test_distances_without_a_metric_draw_a_warning(X):
    for fit in (lambda **metric: solve(X, 1, **metric), lambda **metric: KMedoids(1, **metric).fit(X)):
        with pytest.warns(UserWarning, match="looks like a distance matrix.*'precomputed'"):
            fit()
        fit(metric="euclidean")


@pytest.mark.parametrize("X", [D + np.eye(3), D + np.triu(D), -D, np.zeros((3, 3)), D[:2]])
def test_other_tables_draw_none(X):
    assert solve(X, 1).objective == pytest.approx(cdist(X, X).sum(axis=0).min())


def test_names_must_pair_off_one_to_one():
    assert column_order(["é", "b"], ["B", "e\u0301"]) == [1, 0]
    assert column_order(["a", "A"], ["A", "a"]) == [1, 0]
    assert column_order(["a", "a"], ["a", "a"]) is None
    assert column_order(["a", "b"], ["a", "c"]) is None
