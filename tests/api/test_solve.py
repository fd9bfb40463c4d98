"""`kmedoids_core.solve` as its manual describes it."""

import itertools
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from kmedoids_core import solve

POINTS = np.random.default_rng(0).integers(0, 100, (60, 3)).astype(float)


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


@pytest.mark.parametrize("seed", range(5))
def test_the_default_finds_the_brute_force_optimum_and_bounds_it(seed):
    rng = np.random.default_rng(seed)
    X, weights = rng.random((14, 2)), rng.random(14)
    costs = weights[:, None] * cdist(X, X)
    optimum = min(costs[:, rows].min(axis=1).sum() for rows in itertools.combinations(range(14), 3))
    result = solve(X, 3, weights=weights)
    assert result.objective == pytest.approx(optimum)
    assert 0.9 * optimum < result.lower_bound <= optimum * (1 + 1e-12)


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.float32,
        np.uint8,
        np.asfortranarray,
        pd.DataFrame,
        read_only,
        lambda X: X.astype(">f8"),
    ],
)
def test_any_container_of_the_same_numbers_gives_the_same_answer(convert):
    assert (
        solve(convert(POINTS), 5, iterations=3).medoids.tolist()
        == solve(POINTS, 5, iterations=3).medoids.tolist()
    )


def test_the_number_of_jobs_does_not_change_an_answer_bounded_by_iterations():
    X = np.random.default_rng(1).random((500, 8))
    one, two = (solve(X, 40, iterations=6, jobs=jobs) for jobs in (1, 2))
    assert one.medoids.tolist() == two.medoids.tolist()


def test_the_bound_can_be_turned_off():
    result = solve(POINTS, 5, bound=0)
    assert (result.lower_bound, result.gap, result.optimal, result.stop_reason) == (
        None,
        None,
        False,
        "stalled",
    )


@pytest.mark.parametrize(
    ("limit", "reason"), [({"budget": 0.02}, "budget"), ({"iterations": 2}, "iterations")]
)
def test_the_result_says_why_the_search_stopped(limit, reason):
    assert solve(np.random.default_rng(1).random((500, 8)), 40, bound=0, **limit).stop_reason == reason


def test_a_memory_cap_goes_matrix_free_and_stays_exact():
    X = np.random.default_rng(2).random((3000, 2))
    result = solve(X, 6, max_memory=16 << 20, iterations=2, fixed=[2999])
    costs = cdist(X, X[result.medoids])
    assert result.matrix_free
    assert 2999 in result.medoids
    assert np.array_equal(result.labels, costs.argmin(axis=1))
    assert result.objective == pytest.approx(costs.min(axis=1).sum(), rel=1e-12)
    with pytest.raises(ValueError, match=r"pam needs .* MiB.*hybrid or fasterpam"):
        solve(X, 6, max_memory=16 << 20, algorithm="pam")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[
            ("budget", 0),
            ("budget", "2s"),
            ("iterations", 0),
            ("iterations", 1.5),
            ("seed", -1),
            ("seed", "a"),
        ],
        *[("jobs", 0), ("bound", 1), ("bound", -0.1), ("max_memory", 0), ("max_memory", "2GiB")],
        *[("weights", [1, 2]), ("weights", np.zeros(60)), ("weights", -np.ones(60)), ("init", [1])],
    ],
)
def test_a_bad_argument_is_a_value_error_that_names_it(name, value):
    with pytest.raises(ValueError, match=name.removesuffix("s")):
        solve(POINTS, 3, **{name: value})


def test_progress_reports_falling_objectives():
    seen = []
    result = solve(POINTS, 8, iterations=5, progress=lambda seconds, best: seen.append(best))
    assert seen == sorted(seen, reverse=True)
    assert seen[-1] == pytest.approx(result.objective, rel=1e-6)


def test_a_result_survives_pickling():
    result = solve(POINTS, 4, iterations=2)
    assert np.array_equal(pickle.loads(pickle.dumps(result)).labels, result.labels)


def test_the_library_is_silent_and_needs_no_application_package():
    code = (
        "import sys, kmedoids_core; kmedoids_core.solve([0, 1, 5, 6], 2);"
        "assert not {'sklearn', 'pandas', 'gmed', 'matplotlib'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
