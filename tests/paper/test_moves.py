"""Algorithms 1 to 5 against their twins."""

import numpy as np
import pytest
from hypothesis import given, strategies

from kmedoids_core.algorithms.paper.neighbourhoods import add_all, add_each, add_subsets, subset_size
from tests.paper.cases import KINDS, WHOLE_KINDS, make_problem, new_search, problems, random_problem, run
from tests.paper.twins import Twin


def some_size(search):
    return int(search.rng.integers(1, min(search.n, 2 * search.k + 8) + 1))


@given(problems(), strategies.booleans())
def test_assignment_follows_every_change_of_medoids(problem, crowded):
    search, twin, table = new_search(problem), Twin(problem), problem.table
    medoids = set(search.random_medoids(problem.n - problem.n // 5 if crowded else some_size(search)))
    for row in search.rng.integers(problem.n, size=12).tolist():
        medoids = medoids ^ {row} or medoids
        solution = search.evaluate(tuple(sorted(medoids)))
        assignment = search.clustering.assignment
        labels = table.rows[assignment.nearest[table.positions]]
        assert labels.tolist() == twin.labels(medoids).tolist()
        assert solution.objective == pytest.approx(twin.objective(medoids), rel=1e-12)
        if len(medoids) > 1:
            seconds = table.rows[assignment.second[table.positions]]
            for point, label in enumerate(labels):
                assert seconds[point] == min(sorted(medoids - {label}), key=twin.costs[point].__getitem__)


@given(problems())
def test_algorithm_1_from_one_start_after_another(problem):
    search, twin = new_search(problem), Twin(problem)
    for _ in range(5):
        start = search.random_medoids(some_size(search))
        solution = search.improve(start)
        assert solution.medoids == twin.algorithm_1(start)
        assert solution.objective == pytest.approx(problem.objective(solution.medoids), rel=1e-6)


@given(problems())
def test_scores_are_true_objectives_after_one_iteration(problem):
    search, twin = new_search(problem), Twin(problem)
    for _ in range(4):
        medoids = search.improve(search.random_medoids(some_size(search))).medoids
        if len(medoids) > 1:
            assert search.elimination.scores().tolist() == pytest.approx(twin.scores(medoids), rel=1e-12)


@given(problems())
def test_algorithms_3_to_5_whatever_was_searched_before(problem):
    search, twin = new_search(problem), Twin(problem)
    search.offer = lambda solution: solution  # An objective of 0 would end the run.
    first = search.start()
    for seed in range(2):
        second = search.improve(search.random_medoids(some_size(search))).medoids
        assert add_each(search, first, second).medoids == twin.algorithm_3(first, second)
        assert add_all(search, first, second).medoids == twin.algorithm_4(first, second)
        search.rng = np.random.default_rng(seed)
        result = add_subsets(search, first, second).medoids
        assert result == twin.algorithm_5(first, second, np.random.default_rng(seed))
        first = result


@given(problems(WHOLE_KINDS))
def test_determ_gh(problem):
    result, twin = run("determ-gh", problem), Twin(problem)
    if problem.k == 1:
        assert result.objective == twin.objective(twin.determ_gh())
    else:
        assert tuple(result.medoids) == twin.determ_gh()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "size"), [(3500, 3), (1800, 150)])
def test_work_that_spans_many_slices(kind, n, size):
    problem = random_problem(1, kind, n, 2, weighted=True)
    search, twin = new_search(problem), Twin(problem)
    start = search.random_medoids(size)
    medoids = search.improve(start).medoids
    assert medoids == twin.algorithm_1(start)
    assert search.elimination.scores().tolist() == pytest.approx(twin.scores(medoids), rel=1e-12)
    most = search.random_medoids(n - 100)
    assert search.evaluate(most).objective == pytest.approx(twin.objective(most), rel=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_a_huge_cost_that_leaves_a_sum_does_not_spoil_it(seed):
    rng = np.random.default_rng(seed)
    costs = np.where(rng.random((80, 80)) < 0.1, 1e22, rng.random((80, 80))) * (1 - np.eye(80))
    problem = make_problem(costs, 8, "precomputed")
    search, twin = new_search(problem, seed), Twin(problem)
    medoids = search.start()
    for row in range(0, 80, 4):
        start = tuple(sorted({*medoids, row}))
        medoids = search.improve(start).medoids
        assert medoids == twin.algorithm_1(start)


@pytest.mark.parametrize(
    ("k", "available", "draw", "size"),
    [(50, 50, 0, 2), (50, 50, 0.5, 7), (50, 50, 0.999, 24), (50, 3, 0.9, 3), (2, 2, 0.9, 1), (3, 3, 0, 2)],
)
def test_subset_size(k, available, draw, size):
    assert subset_size(k, available, draw) == size
