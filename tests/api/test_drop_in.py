"""Programs that were written for scikit-learn-extra or for the `kmedoids` package."""

import kmedoids
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import pairwise_distances

from kmedoids_core import solve
from kmedoids_core.sklearn import KMedoids

POINTS = np.random.default_rng(1).random((80, 3))
D = cdist(POINTS, POINTS)
START = [0, 1, 2, 3, 4]
STARTS = ["random", "first", "heuristic", "k-medoids++", "build"]


def medoids_of(X=POINTS, **arguments):
    return KMedoids(**{"n_clusters": 5, "bound": 0} | arguments).fit(X).medoid_indices_.tolist()


def test_arguments_go_by_position_as_in_scikit_learn_extra():
    X = np.array([[1, 2], [1, 4], [1, 0], [4, 2], [4, 4], [4, 0]])
    model = KMedoids(2, "euclidean", "alternate", "heuristic", 300, None).fit(X)
    assert (model.labels_.tolist(), model.inertia_, model.n_iter_) == ([0, 0, 0, 1, 1, 1], 8, 1)
    assert model.cluster_centers_.tolist() == [[1, 2], [4, 2]]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("max_iter", [1, 2, 3, 300])
@pytest.mark.parametrize(
    ("method", "peer"),
    [("pam", kmedoids.pam), ("fastpam1", kmedoids.fastpam1), ("alternate", kmedoids.alternating)],
)
def test_a_method_makes_the_peers_steps(method, peer, max_iter):
    expected = peer(D, np.array(START), max_iter=max_iter)
    model = KMedoids(5, metric="precomputed", method=method, init=START, max_iter=max_iter, n_jobs=2).fit(D)
    assert model.medoid_indices_.tolist() == sorted(expected.medoids)
    assert model.n_iter_ == expected.n_iter


def test_their_pam_is_pam_classic():
    expected = solve(POINTS, 5, algorithm="pam-classic").medoids.tolist()
    assert medoids_of(method="pam") == medoids_of(method="pam", init="build") == expected


def test_fasterpam_ends_where_no_swap_gains():
    found = medoids_of(method="fasterpam", init="random", max_iter=300)
    assert kmedoids.pam(D, np.array(found)).n_swap == 0


def test_reaching_max_iter_draws_a_warning():
    with pytest.warns(ConvergenceWarning, match="limit of 1 steps"):
        medoids_of(method="pam", init=START, max_iter=1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["pam", "alternate"])
def test_converging_in_the_last_step_draws_none(method):
    steps = KMedoids(5, method=method, init=START).fit(POINTS).n_iter_
    assert steps > 1
    assert KMedoids(5, method=method, init=START, max_iter=steps).fit(POINTS).n_iter_ == steps


@pytest.mark.parametrize("method", ["fasterpam", "fastpam1"])
def test_the_kmedoids_packages_own_methods_take_distances_by_default(method):
    with pytest.warns(UserWarning, match="read as a distance matrix"):
        model = KMedoids(5, method=method).fit(D)
    assert model.inertia_ == pytest.approx(D[:, model.medoid_indices_].min(axis=1).sum())
    assert (model.cluster_centers_, model.predict(D[:9]).tolist()) == (None, model.labels_[:9].tolist())
    assert KMedoids(5, metric="euclidean", method=method).fit(D).cluster_centers_.shape == (5, 80)
    assert KMedoids(5, method=method).fit(POINTS).cluster_centers_.shape == (5, 3)


@pytest.mark.parametrize("metric", ["precomputed", "manhattan"])
def test_a_program_for_the_kmedoids_package_gives_the_same_answers(metric):
    X, arguments = (
        D if metric == "precomputed" else POINTS,
        {"method": "pam", "init": "build", "max_iter": 99},
    )
    theirs, ours = (kind(5, metric=metric, **arguments).fit(X) for kind in (kmedoids.KMedoids, KMedoids))
    order = np.argsort(theirs.medoid_indices_)
    assert ours.medoid_indices_.tolist() == theirs.medoid_indices_[order].tolist()
    assert ours.inertia_ == pytest.approx(theirs.inertia_)
    assert np.array_equal(order[ours.predict(X)], theirs.labels_)
    assert np.array_equal(order[ours.fit_predict(X)], theirs.labels_)


def test_max_iter_limits_any_algorithm():
    assert KMedoids(5, max_iter=4, bound=0).fit(POINTS).n_iter_ == 4
    assert KMedoids(5, max_iter=4, iterations=2, bound=0).fit(POINTS).n_iter_ == 2
    assert KMedoids(5, max_iter=0).fit(POINTS).n_iter_ == 0


def test_each_named_start():
    assert medoids_of(init="first", max_iter=0) == START
    assert medoids_of(init="heuristic", max_iter=0) == sorted(D.sum(axis=0).argsort()[:5])
    assert medoids_of(init="build", max_iter=0) == sorted(kmedoids.pam_build(D, 5).medoids)
    drawn = [medoids_of(init="random", max_iter=0, random_state=seed) for seed in (1, 1, 2)]
    assert drawn[0] == drawn[1] != drawn[2]
    far_apart = POINTS + 1000 * (np.arange(80) // 16)[:, None]
    assert [row // 16 for row in medoids_of(far_apart, init="k-medoids++", max_iter=0)] == START


@pytest.mark.parametrize("init", STARTS)
@pytest.mark.parametrize(
    ("X", "arguments"),
    [
        (POINTS, {"fixed": [70]}),
        (POINTS, {"sites": POINTS[:6], "fixed": [5]}),
        (np.ones((6, 2)), {}),
        (np.where(D < 0.9, D, np.inf), {"metric": "precomputed", "method": "pam"}),
    ],
)
def test_every_start_suits_every_problem(init, X, arguments):
    found = medoids_of(X, init=init, max_iter=50, **arguments)
    assert len(set(found)) == 5
    assert set(arguments.get("fixed", ())) <= set(found)


@pytest.mark.parametrize("init", STARTS)
def test_listed_pairs_need_no_table_for_any_start(init):
    pairs = csr_array(np.where(D < 0.9, D, 0))
    arguments = {"metric": "precomputed", "method": "pam", "init": init}
    assert medoids_of(pairs, max_memory=1000, **arguments) == medoids_of(pairs, **arguments)


def test_an_array_of_centres_starts_at_their_rows():
    assert medoids_of(init=POINTS[[9, 4, 7, 30, 2]], max_iter=0) == [2, 4, 7, 9, 30]
    assert medoids_of(D, metric="precomputed", init=D[START], max_iter=0) == START
    with pytest.warns(UserWarning, match="2 centres, which overrides n_clusters"):
        assert medoids_of(init=(POINTS[[8, 3]] + 1e-3).tolist(), max_iter=0) == [3, 8]
    assert len(set(medoids_of(init=POINTS[[1] * 5], max_iter=0))) == 5


@pytest.mark.parametrize(
    ("metric", "parameters"),
    [
        ("minkowski", {"p": 3}),
        ("minkowski", {"p": 3, "w": [1, 2, 3]}),
        ("seuclidean", {"V": [1.0, 2, 3]}),
        ("mahalanobis", {"VI": np.diag([1.0, 2, 3])}),
        ("euclidean", {"squared": True}),
        ("nan_euclidean", {}),
        (lambda a, b, power: (abs(a - b) ** power).sum(), {"power": 3}),
    ],
)
def test_metrics_and_their_parameters_are_scikit_learns(metric, parameters):
    X = POINTS[:30].copy()
    X[::4, 1] = np.nan if metric == "nan_euclidean" else 0
    model = KMedoids(3, metric=metric, metric_params=parameters, iterations=2).fit(X)
    expected = pairwise_distances(X, model.cluster_centers_, metric, **parameters)
    assert model.transform(X) == pytest.approx(expected, abs=1e-7)
    assert model.inertia_ == pytest.approx(expected.min(axis=1).sum())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "fastermsc"}, "maximises a silhouette"),
        ({"method": "alternating"}, "did you mean 'alternate'"),
        ({"method": "pam", "algorithm": "fasterpam"}, "not both"),
        ({"init": "k-means++"}, r"did you mean 'k-medoids\+\+'"),
        ({"init": np.ones((5, 2))}, "init: expected 3 columns"),
        ({"init": np.ones((81, 3))}, "81 centres, but only 80 candidates"),
        ({"init": [[1, 2, 3], [4]]}, "init: .*rows of equal length"),
        ({"metric_params": 3}, "must be a dict"),
        ({"metric": "gower", "metric_params": {"w": 1}}, "gower takes no metric_params"),
        ({"metric": None}, "a name or a function"),
        ({"max_iter": -1}, "max_iter must be a whole number"),
        ({"metric": "canberra", "metric_params": {"q": 1}}, "does not take the parameters q"),
        ({"metric": "seuclidean", "metric_params": {"v": 1}}, "must hold V"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        medoids_of(**arguments)
