import itertools
import math
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest

from kmedoids_core import solve
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.table import build_table
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.tracker import Tracker
from kmedoids_core.search.matrix_free import search
from kmedoids_core.search.matrix_free.compiling import compile_matrix_free
from kmedoids_core.search.matrix_free.subproblems import Subproblem, attempt
from kmedoids_core.search.population import evolve
from tests.large.samples import METRICS, NO_ROWS, assignment, blobs, slow_objective, some_weights, space_for

both = pytest.mark.parametrize("algorithm", [search.hybrid, search.fasterpam])
TIGHT = 1 << 20  # Bytes: small data is then sampled as large data is.


def solved(algorithm, problem, budget=None, seed=0):
    """The medoids and their objective, after the checks that every answer must pass."""
    budget = budget or Budget()
    medoids = algorithm(problem, budget, np.random.default_rng(seed))
    assert len(set(medoids)) == len(medoids) == problem.k
    assert set(problem.fixed) <= set(medoids) <= set(range(problem.n))
    assert budget.stop_reason
    objective = slow_objective(problem.costs, medoids, problem.weights)
    if budget.trace:
        assert budget.best == pytest.approx(objective, rel=1e-8)
    return medoids, objective


def dense_objective(space, k, fixed=NO_ROWS, weights=None):
    table = build_table(space, weights)
    chosen = evolve(table, k, table.positions[fixed], None, Budget(iterations=200), np.random.default_rng(0))
    return Problem(space, k, weights=weights).objective(table.rows[chosen])


@pytest.mark.parametrize("metric", METRICS)
def test_every_metric_comes_close_to_the_dense_search(metric):
    rng = np.random.default_rng(0)
    space, weights, fixed = space_for(metric, rng, 700), some_weights(rng, 700), np.array([5, 77])
    problem = Problem(space, 15, fixed=fixed, weights=weights, max_memory=2 * TIGHT)
    assert solved(search.hybrid, problem)[1] <= dense_objective(space, 15, fixed, weights) * 1.01


@both
@pytest.mark.parametrize(("columns", "k"), [(2, 3), (2, 40), (2, 500), (48, 20)])
def test_quality_against_the_dense_search(algorithm, columns, k):
    space = cost_source(blobs(np.random.default_rng(1), 1500, columns, centres=25), "euclidean")
    margin = 1.005 if algorithm is search.hybrid else 1.02
    assert solved(algorithm, Problem(space, k, max_memory=4 * TIGHT))[1] <= dense_objective(space, k) * margin


@both
@pytest.mark.parametrize("n", [1, 2, 3, 7])
def test_tiny_problems_are_solved_exactly(algorithm, n):
    space = cost_source(np.random.default_rng(n).random((n, 2)), "manhattan")
    for k in range(1, n + 1):
        best = min(slow_objective(space, rows) for rows in itertools.combinations(range(n), k))
        assert solved(algorithm, Problem(space, k, max_memory=1))[1] == pytest.approx(best)


@both
@pytest.mark.parametrize(("distinct", "k"), [(1, 4), (30, 30), (30, 45), (400, 400)])
def test_copies_reach_zero(algorithm, distinct, k):
    rng = np.random.default_rng(2)
    which = np.concatenate([np.arange(distinct), np.minimum(rng.geometric(0.3, 8000), distinct) - 1])
    budget = Budget()
    assert (
        solved(algorithm, Problem(cost_source(rng.random((distinct, 2))[which], "euclidean"), k), budget)[1]
        == 0
    )
    assert budget.stop_reason == "optimal"


@both
def test_small_far_clusters_get_their_medoids(algorithm):
    rng = np.random.default_rng(3)
    far = 1e5 * np.repeat(np.arange(1, 6), 2)[:, None] + rng.random((10, 2))
    problem = Problem(
        cost_source(np.vstack([far, rng.random((30_000, 2))]), "euclidean"), 8, max_memory=TIGHT
    )
    medoids, _ = solved(algorithm, problem, Budget(iterations=1))
    assert sorted(medoids[medoids < 10] // 2) == [0, 1, 2, 3, 4]


@both
def test_a_row_without_weight_may_be_the_best_medoid(algorithm):
    space = cost_source([[1, 0], [-1, 0], [0, 1], [0, -1], [0, 0], [50, 50]])
    assert sorted(solved(algorithm, Problem(space, 2, weights=[1, 1, 1, 1, 0, 1]))[0]) == [4, 5]


@both
def test_all_medoids_fixed(algorithm):
    problem = Problem(space_for("euclidean", np.random.default_rng(4), 200), 3, fixed=[9, 4, 1])
    assert sorted(solved(algorithm, problem)[0]) == [1, 4, 9]


@both
def test_one_free_medoid_under_extreme_weights(algorithm):
    rng = np.random.default_rng(13)
    space, weights = cost_source(rng.random((40, 2))), 10 ** rng.uniform(-30, 30, 40)
    best = min(slow_objective(space, [0, row], weights) for row in range(40))
    assert solved(algorithm, Problem(space, 2, fixed=[0], weights=weights))[1] == pytest.approx(best)


@both
def test_init_is_the_first_solution(algorithm):
    space, budget = space_for("euclidean", np.random.default_rng(5), 900), Budget(iterations=2)
    solved(algorithm, Problem(space, 10, init=range(10), max_memory=TIGHT), budget)
    assert budget.trace[0][1] == pytest.approx(slow_objective(space, range(10)))
    assert (budget.iterations, budget.stop_reason) == (2, "iterations")


@pytest.mark.parametrize("factor", [2.0**-70, 2.0**100])
def test_scale_does_not_matter(factor):
    values = blobs(np.random.default_rng(6), 900)
    plain, scaled = (
        solved(
            search.hybrid, Problem(cost_source(data, "euclidean"), 9, max_memory=TIGHT), Budget(iterations=6)
        )[0]
        for data in (values, values * factor)
    )
    assert sorted(plain) == sorted(scaled)


@both
@pytest.mark.parametrize("columns", [2, 40])
def test_threads_do_not_change_the_answer(algorithm, columns):
    space = cost_source(blobs(np.random.default_rng(7), 6000, columns, centres=40), "euclidean")
    iterations = 25 if algorithm is search.hybrid else 1
    problems = [Problem(space, 50, threads=threads, max_memory=4 * TIGHT) for threads in (1, 3)]
    one, three = (solved(algorithm, problem, Budget(iterations=iterations))[0] for problem in problems)
    assert list(one) == list(three)


@both
@pytest.mark.parametrize("looks", [1, 5, 30, 100, 300, 1000, 3000])
def test_time_may_run_out_at_any_look_at_the_clock(algorithm, looks):
    space, ticks = space_for("euclidean", np.random.default_rng(8), 1200), itertools.count()
    budget = Budget(looks, clock=lambda: next(ticks))
    problem = Problem(space, 12, fixed=[7], init=range(12), max_memory=TIGHT)
    assert solved(algorithm, problem, budget)[1] <= slow_objective(space, range(12))
    assert budget.stop_reason == "budget"
    assert next(ticks) < looks + 30


def test_an_interrupt_leaves_no_thread_running():
    def interrupt(_seconds, _tracker):
        if budget.iterations:
            raise KeyboardInterrupt

    budget, before = Budget(600, tracker=Tracker(interrupt)), set(threading.enumerate())
    problem = Problem(
        space_for("euclidean", np.random.default_rng(9), 5000), 30, threads=2, max_memory=8 * TIGHT
    )
    with pytest.raises(KeyboardInterrupt):
        search.hybrid(problem, budget, np.random.default_rng(0))
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("columns", [2, 64])
def test_working_memory_stays_under_the_cap(columns):
    space = cost_source(blobs(np.random.default_rng(10), 25_000, columns), "euclidean")
    problem = Problem(space, 20, threads=2, max_memory=16 * TIGHT)
    compile_matrix_free(problem)
    tracemalloc.start()
    try:
        search.hybrid(problem, Budget(iterations=8), np.random.default_rng(0))
        assert tracemalloc.get_traced_memory()[1] < 16 * TIGHT
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("columns", "metric"), [(2, "euclidean"), (40, "sqeuclidean"), (5, "gower")])
def test_nothing_is_compiled_after_the_warm_up(columns, metric):
    code = f"""
import numpy as np
from numba.core.dispatcher import Dispatcher
from kmedoids_core import Budget, Problem
from kmedoids_core.costs import cost_source
from kmedoids_core.search.matrix_free import search
from kmedoids_core.search.matrix_free.compiling import compile_matrix_free

rng = np.random.default_rng(0)
values = rng.random((8000, {columns}))
values.flags.writeable = False
problem = Problem(cost_source(values, "{metric}"), 12, max_memory=4 << 20)
compile_matrix_free(problem)
Dispatcher.compile = None
search.hybrid(problem, Budget(iterations=15), rng)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_solve_switches_above_the_documented_size():
    values = blobs(np.random.default_rng(11), 20_001)
    result = solve(values, 5, iterations=1)
    costs = np.linalg.norm(values[:, None] - values[result.medoids], axis=2)
    assert result.matrix_free
    assert 0 < result.lower_bound <= result.objective
    np.testing.assert_array_equal(result.labels, costs.argmin(axis=1))
    assert result.objective == pytest.approx(costs.min(axis=1).sum())


def test_huge_clusters_are_judged_on_a_sample_first():
    rng = np.random.default_rng(12)
    # Clusters at the corners of a long rectangle, with both medoids at one end.
    values = np.array([[0, 0], [0, 1], [3, 0], [3, 1]])[rng.integers(4, size=12_000)] + rng.normal(
        0, 0.01, (12_000, 2)
    )
    trap = [np.linalg.norm(values - place, axis=1).argmin() for place in ([0, 0], [0, 1])]
    state = assignment(cost_source(values, "euclidean"), trap)
    outcome = attempt(state, Subproblem(np.arange(2), 200**2, afresh=True), rng)
    assert sorted(values[outcome.medoids, 0].round()) == [0, 3]
    assert outcome.gain == pytest.approx(1 - slow_objective(state.space, outcome.medoids) / state.objective)


def test_birch1_comes_close_to_the_best_known_value(public_file):
    problem = Problem(cost_source(np.loadtxt(public_file("birch1.txt")), "euclidean"), 100)
    medoids = search.hybrid(problem, Budget(iterations=4), np.random.default_rng(0))
    assert math.isclose(problem.objective(medoids), 2754996396, rel_tol=5e-4)
