import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from kmedoids_core import solve
from kmedoids_core.sklearn import KMedoids

RNG = np.random.default_rng(0)
POINTS, NEW = RNG.normal(size=(60, 3)), RNG.normal(size=(9, 3))
PEOPLE = pd.DataFrame(
    {
        "age": [20, 22, 24, 56, 58, 60],
        "job": ["student", "student", None, "retired", "retired", "clerk"],
        "owner": [False, False, False, True, True, True],
    },
    index=list("abcdef"),
)

EXCEPTIONS = {
    "check_sample_weight_equivalence_on_dense_data": "a row of weight 0 may still be a medoid, and "
    "clusters are numbered by their medoids' rows, which the check shuffles",
    "check_sample_weight_equivalence_on_sparse_data": "as on dense data",
}
PRECOMPUTED_EXCEPTIONS = {
    "check_clustering": "it passes points, not distances",
    "check_estimators_nan_inf": "inf forbids a pair, and the check's matrix is not square",
}


@estimator_checks.parametrize_with_checks(
    [KMedoids(3, iterations=3), KMedoids(3, metric="precomputed", iterations=3)],
    expected_failed_checks=lambda model: (
        PRECOMPUTED_EXCEPTIONS if model.metric == "precomputed" else EXCEPTIONS
    ),
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_dataframe_column_names_consistency,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
        estimator_checks.check_set_output_transform,
    ],
)
def test_scikit_learns_dataframe_checks(check):
    check("KMedoids", KMedoids(3, iterations=3))


def test_agrees_with_solve():
    weights = np.arange(60.0)
    options = {"metric": "manhattan", "algorithm": "fasterpam", "iterations": 1, "fixed": [4]}
    model = KMedoids(9, random_state=3, **options).fit(POINTS, sample_weight=weights)
    result = solve(POINTS, 9, seed=3, weights=weights, **options)
    assert np.array_equal(model.medoid_indices_, result.medoids)
    assert np.array_equal(model.cluster_centers_, POINTS[result.medoids])
    assert np.array_equal(model.labels_, result.labels)
    assert (model.inertia_, model.lower_bound_) == (result.objective, result.lower_bound)
    assert model.score(POINTS, sample_weight=weights) == pytest.approx(-result.objective)


def test_the_gap_and_the_algorithms_own_parameters_are_passed_on():
    options = {"algorithm": "pam-vns1", "iterations": 5, "gap": 0.5}
    model = KMedoids(9, parameters={"restart": True}, **options).fit(POINTS)
    result = solve(POINTS, 9, restart=True, **options)
    assert (model.inertia_, model.nodes_, result.stop_reason) == (result.objective, 1, "gap")
    assert KMedoids(9, bound=0, iterations=1).fit(POINTS).nodes_ is None
    assert KMedoids(9, algorithm="exact").fit(POINTS).optimal_
    with pytest.raises(ValueError, match="did you mean 'restart'"):
        KMedoids(9, parameters={"restrat": True}, **options).fit(POINTS)


def test_whole_weights_act_as_repeated_rows():
    weights = np.arange(60) % 3 + 1
    weighted = KMedoids(3).fit(POINTS, sample_weight=weights)
    repeated = KMedoids(3).fit(np.repeat(POINTS, weights, axis=0))
    assert np.array_equal(weighted.cluster_centers_, repeated.cluster_centers_)
    assert np.array_equal(KMedoids(3).fit_predict(POINTS, sample_weight=weights), weighted.labels_)


@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "cosine", "correlation", "chebyshev"])
def test_new_rows_are_measured_with_the_metric(metric):
    model = KMedoids(4, metric=metric, iterations=2).fit(POINTS)
    costs = cdist(NEW, model.cluster_centers_, metric)
    assert model.transform(NEW) == pytest.approx(costs)
    assert np.array_equal(model.predict(NEW), costs.argmin(axis=1))
    assert np.array_equal(model.predict(POINTS), model.labels_)


def test_a_bad_new_cell_is_named_in_any_block(monkeypatch):
    monkeypatch.setattr("kmedoids_core.sklearn.estimator._BLOCK_ENTRIES", 8)
    model, new = KMedoids(4, iterations=1).fit(POINTS), NEW.copy()
    assert model.transform(new) == pytest.approx(cdist(new, model.cluster_centers_))
    new[7, 2] = np.nan
    with pytest.raises(ValueError, match="row 7, column 2"):
        model.predict(new)


def test_precomputed_costs_predict_and_cross_validate():
    model = KMedoids(4, metric="precomputed").fit(cdist(POINTS, POINTS))
    assert model.cluster_centers_ is None
    assert np.array_equal(model.predict(cdist(NEW, POINTS)), KMedoids(4).fit(POINTS).predict(NEW))
    scores = cross_val_score(model, cdist(POINTS, POINTS), cv=2)
    assert scores == pytest.approx(cross_val_score(KMedoids(4), POINTS, cv=2))
    with pytest.raises(ValueError, match="negative"):
        model.predict(-cdist(NEW, POINTS))


def test_in_a_pipeline_on_a_dataframe():
    frame = pd.DataFrame(POINTS * [1, 1000, 1], columns=["a", "b", "c"])
    pipeline = make_pipeline(StandardScaler(), KMedoids(2)).set_output(transform="pandas")
    expected = KMedoids(2).fit_predict(StandardScaler().fit_transform(POINTS))
    assert np.array_equal(pipeline.fit_predict(frame), expected)
    assert list(pipeline.transform(frame).columns) == ["kmedoids0", "kmedoids1"]


@pytest.mark.parametrize("dtype", ["str", "object", "category", "string"])
def test_gower_on_text_columns(dtype):
    people = PEOPLE if dtype == "str" else PEOPLE.astype({"job": dtype})
    before = people.copy()
    model = pickle.loads(pickle.dumps(KMedoids(2, metric="gower", fixed=[1, 4]).fit(people)))
    assert model.cluster_centers_.tolist() == [[22, "student", False], [58, "retired", True]]
    assert model.predict(people[::-1]).tolist() == [1, 1, 1, 0, 0, 0]
    assert model.score(people) == pytest.approx(-model.inertia_)
    # A known job, one never seen, and none. Ages are scaled by the range of the training data, 40.
    new = pd.DataFrame(
        {"age": [58, 32, None], "job": ["retired", "pilot", None], "owner": [True, False, True]}
    )
    expected = [[(0.9 + 2) / 3, 0], [(0.25 + 1) / 3, (0.65 + 2) / 3], [1, 0]]
    assert model.transform(new) == pytest.approx(np.array(expected))
    pd.testing.assert_frame_equal(people, before)


def test_gower_refuses_other_columns_than_it_was_fitted_on():
    model = KMedoids(2, metric="gower").fit(PEOPLE)
    with pytest.raises(ValueError, match="feature names"):
        model.predict(PEOPLE[["job", "age", "owner"]])
    with pytest.raises(ValueError, match=r"row 0, column 0.*'old'"):
        model.predict(PEOPLE.assign(age="old"))


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "gower", "precomputed"])
def test_a_pickle_does_not_hold_the_training_data(metric):
    X = np.random.default_rng(0).random((400, 100))
    X = cdist(X, X) if metric == "precomputed" else X
    model = KMedoids(2, metric=metric, iterations=1).fit(X)
    stored = pickle.dumps(model)
    assert len(stored) < X.nbytes / 20
    assert np.array_equal(pickle.loads(stored).predict(X), model.labels_)


@pytest.mark.parametrize("source", [np.random.RandomState, np.random.default_rng])
def test_a_generator_may_be_the_random_state(source):
    def medoids(seed):
        model = KMedoids(20, algorithm="pam", iterations=1, bound=0, random_state=source(seed), n_jobs=-1)
        return model.fit(POINTS).medoid_indices_.tolist()

    assert medoids(1) == medoids(1) != medoids(2)


def test_refusals():
    with pytest.raises(NotFittedError):
        KMedoids().predict(POINTS)
    with pytest.raises(ValueError, match=r"k = 61 .* n = 60"):
        KMedoids(61).fit(POINTS)
