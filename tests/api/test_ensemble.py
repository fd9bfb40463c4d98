from itertools import permutations

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

from kmedoids_core import solve
from kmedoids_core.analysis import ensemble
from kmedoids_core.analysis.pairing import pair_up

# The last row is nearer to the first group under manhattan (6 against 7), and to the second under chebyshev.
POINTS = [[0, 0]] * 3 + [[9.5, 3.5]] * 3 + [[6, 0]]


@pytest.mark.parametrize("seed", range(20))
def test_pairing_keeps_as_many_rows_as_any_renumbering(seed):
    labels, other = np.random.default_rng(seed).integers(0, 4, (2, 5 + seed))
    found = pair_up(labels, other, 4)
    most = max((np.array(order)[other] == labels).sum() for order in permutations(range(4)))
    assert (found.labels == labels).sum() == most
    assert adjusted_rand_score(found.labels, other) == 1
    assert found.rand_index == pytest.approx(adjusted_rand_score(labels, other))


def test_only_the_row_that_the_metrics_place_differently_is_controversial():
    found = ensemble(POINTS, 2, ["l1", "chebyshev", "euclidean", "manhattan"], iterations=3)
    assert found.metrics == ("manhattan", "chebyshev", "euclidean")
    assert found.labels[:, -1].tolist() == [0, 1, 1]
    assert found.controversial.tolist() == [False] * 6 + [True]
    assert found.agreement == pytest.approx([1] * 6 + [1 / 3])
    assert found.by_cluster == pytest.approx([(3 + 1 / 3) / 4, 1])


def test_each_result_is_that_of_solve_and_numbering_is_no_disagreement():
    rng = np.random.default_rng(0)
    points = rng.permutation(np.repeat(50 * np.eye(6), 12, axis=0) + rng.normal(size=(72, 6)))
    arguments = {"iterations": 3, "seed": 4, "weights": rng.random(72) + 1, "fixed": [5]}
    found = ensemble(points, 6, ["chebyshev", "manhattan"], **arguments)
    assert found.results[1].objective == solve(points, 6, metric="manhattan", **arguments).objective
    assert not np.array_equal(found.results[0].labels, found.results[1].labels)
    assert not found.controversial.any() and (found.rand_indices == 1).all()


@pytest.mark.parametrize(
    ("metrics", "cause"),
    [
        ("euclidean", "must be a list"),
        (["l2", "euclidean"], "at least two different metrics, not euclidean alone"),
        ([], "at least two"),
        (["euclidean", "manhatan"], "manhattan"),
        (["precomputed", "euclidean"], "precomputed takes a matrix"),
    ],
)
def test_metrics_that_make_no_ensemble(metrics, cause):
    with pytest.raises(ValueError, match=cause):
        ensemble(POINTS, 2, metrics)


def test_a_function_and_separate_sites():
    found = ensemble(POINTS, 2, ["manhattan", lambda a, b: abs(a - b).max()], sites=POINTS[2:4], iterations=1)
    assert found.controversial.tolist() == [False] * 6 + [True]
