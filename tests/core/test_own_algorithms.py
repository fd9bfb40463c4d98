"""pam-classic, fasterpam and hybrid."""

import itertools

import numpy as np
import pytest

from gmed.data.loading import load
from kmedoids_core import Budget, Problem, solve
from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.table import build_table
from kmedoids_core.solver.run import run_algorithm
from tests.core.cases import brute_force, make_case, plain_best_swap, plain_objective, with_table

OWN = ("pam-classic", "fasterpam", "hybrid")


def run(name, problem, budget, seed=0, **parameters):
    return run_algorithm(get_algorithm(name), problem, budget, seed, parameters)


def plain_pam(costs, weights, k, fixed):
    medoids = list(fixed)
    while len(medoids) < k:
        outsiders = [row for row in reversed(range(len(costs))) if row not in medoids]
        medoids.append(min(outsiders, key=lambda row: plain_objective(costs, weights, [*medoids, row])))
    while True:
        objective, candidate, medoid = plain_best_swap(costs, weights, medoids, fixed)
        if objective >= plain_objective(costs, weights, medoids):
            return sorted(medoids)
        medoids[medoids.index(medoid)] = candidate


@pytest.mark.parametrize("seed", [seed for seed in range(150) if seed % 5 in (1, 2)])
def test_classic_pam_agrees_with_its_plain_twin_on_every_tie(seed):
    case = make_case(seed, (2, 45), 7)
    weights = np.ceil(case.problem.weights)
    problem = with_table(
        Problem(case.problem.costs, case.problem.k, fixed=case.problem.fixed, weights=weights)
    )
    expected = plain_pam(case.exact, problem.weights, problem.k, problem.fixed)
    assert run("pam-classic", problem, Budget()).medoids.tolist() == expected


def test_classic_pam_agrees_with_r_on_ionosphere():
    result = solve(load("ionosphere").values[:, :34], 7, metric="manhattan", algorithm="pam-classic")
    assert result.medoids.tolist() == [40, 44, 111, 141, 160, 227, 273]
    assert result.objective == pytest.approx(2790.3248, abs=5e-5)


@pytest.mark.parametrize("bound", [0.0, 0.2])
@pytest.mark.parametrize("seed", range(60))
def test_hybrid_finds_the_brute_force_optimum(seed, bound):
    case = make_case(seed, (1, 19), 5)
    result = run("hybrid", case.problem, Budget(), bound=bound)
    assert result.objective == pytest.approx(brute_force(case), rel=2e-7, abs=0)


@pytest.mark.parametrize("name", OWN)
@pytest.mark.parametrize("seed", range(20))
def test_a_given_start_is_never_worsened(name, seed):
    case = make_case(seed)
    best = run("hybrid", case.problem, Budget(iterations=300))
    problem = Problem(
        case.problem.costs,
        case.problem.k,
        case.problem.table,
        case.problem.fixed,
        best.medoids,
        weights=case.problem.weights,
    )
    assert run(name, problem, Budget(iterations=1), seed + 1).objective <= best.objective * (1 + 2e-7)


@pytest.fixture(scope="module")
def chess():
    space = load("chess").problem().costs
    return Problem(space, 50, build_table(space))


@pytest.mark.parametrize("name", OWN)
@pytest.mark.parametrize("looks", [1, 2, 5, 12, 40])
def test_running_out_of_time_at_any_look_at_the_clock_leaves_a_valid_answer(chess, name, looks):
    ticks = itertools.count()
    result = run(name, chess, Budget(looks, clock=lambda: next(ticks)))
    assert len(set(result.medoids)) == 50
    assert result.seconds <= looks + 8


@pytest.mark.parametrize("name", ["fasterpam", "hybrid"])
def test_iterations_are_counted_exactly_and_ignore_the_clock(chess, name):
    ticks = itertools.count()
    first, second = (
        run(name, chess, Budget(iterations=7)),
        run(name, chess, Budget(iterations=7, clock=lambda: next(ticks))),
    )
    assert (first.iterations, first.stop_reason) == (7, "iterations")
    assert np.array_equal(first.medoids, second.medoids)


def test_the_default_stop_ignores_the_clock():
    space = cost_source(np.random.default_rng(0).integers(0, 2, (300, 30)), "hamming")
    problem, ticks = Problem(space, 12, build_table(space)), itertools.count()
    first, second = (
        run("hybrid", problem, Budget()),
        run("hybrid", problem, Budget(clock=lambda: next(ticks))),
    )
    assert first.stop_reason == "stalled"
    assert (first.medoids.tolist(), first.iterations) == (second.medoids.tolist(), second.iterations)


@pytest.mark.parametrize("limits", [{}, {"iterations": 300}, {"gap": 0.03}])
def test_without_a_clock_the_number_of_jobs_changes_nothing(limits):
    X = np.random.default_rng(1).integers(0, 2, (1100, 30))
    one, *others = (solve(X, 25, metric="hamming", jobs=jobs, **limits) for jobs in (1, 2, 3))
    for other in others:
        assert np.array_equal(one.medoids, other.medoids)
        assert (one.iterations, one.lower_bound) == (other.iterations, other.lower_bound)


def test_independent_searches_on_two_jobs_are_no_worse_than_one_and_repeatable():
    X = np.random.default_rng(1).integers(0, 2, (200, 30))
    one, two, again = (solve(X, 12, metric="hamming", algorithm="fasterpam", jobs=jobs) for jobs in (1, 2, 2))
    assert two.objective <= one.objective
    assert two.iterations > one.iterations
    assert np.array_equal(two.medoids, again.medoids)


def test_an_interrupt_ends_every_thread():
    def interrupt(seconds, objective):
        raise KeyboardInterrupt

    X = np.random.default_rng(1).integers(0, 2, (400, 30))
    with pytest.raises(KeyboardInterrupt):
        solve(X, 12, metric="hamming", jobs=2, budget=3600, progress=interrupt)


@pytest.mark.parametrize("name", OWN)
@pytest.mark.parametrize("k", [1, 2, 4])
@pytest.mark.parametrize("scale", [1e-20, 1, 1e30])
@pytest.mark.parametrize("seed", range(4))
def test_weights_of_wildly_different_sizes_cannot_make_a_descent_cycle(name, k, scale, seed):
    rng = np.random.default_rng(seed)
    space = cost_source(rng.random((40, 2)) * scale, "euclidean")
    problem = with_table(Problem(space, k, weights=10 ** rng.uniform(-30, 30, 40)))
    looks = itertools.count()
    result = run(name, problem, Budget(1000, 3, clock=lambda: next(looks)))
    assert result.stop_reason != "budget"
    swapped = plain_best_swap(space.between(range(40), range(40)), problem.weights, result.medoids, [])[0]
    assert swapped >= result.objective * (1 - 1e-6)


@pytest.mark.parametrize("name", [*OWN, "pam-vns1"])
@pytest.mark.parametrize("forbidden", [1e20, 1e99, 1e300])
def test_the_size_of_a_forbidding_cost_does_not_matter(name, forbidden):
    rng = np.random.default_rng(0)
    costs, closed = rng.integers(1, 100, (30, 30)) * (1 - np.eye(30)), rng.random((30, 30)) < 0.1
    np.fill_diagonal(closed, False)
    modest, huge = (
        solve(np.where(closed, cost, costs), 5, metric="precomputed", algorithm=name)
        for cost in (1e6, forbidden)
    )
    assert huge.lower_bound <= modest.objective
    assert huge.objective <= modest.objective * (1.1 if name == "pam-vns1" else 1)


def test_weights_that_could_overflow_are_refused():
    with pytest.raises(ValueError, match="row 1 has weight 1e"):
        solve([0, 5, 9], 1, weights=[1, 1e300, 1])
