"""The bound beside a matrix-free search, and the searches that run on lists."""

import itertools
import re

import numpy as np
import pytest

from kmedoids_core import Budget, Problem, solve
from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.costs import cost_source
from kmedoids_core.search.matrix_free import search
from kmedoids_core.search.matrix_free.choice import suits_lists
from kmedoids_core.search.matrix_free.resumable import resumable_hybrid
from kmedoids_core.solver import Settings, Solver, UnservedError, runs_matrix_free
from tests.large.samples import (
    METRICS,
    SHAPES,
    all_costs,
    blobs,
    brute_force,
    listed_costs,
    slow_bound,
    some_weights,
    space_for,
)

both = pytest.mark.parametrize("algorithm", ["hybrid", "fasterpam"])
ON_CLUSTERS = 1  # Bytes, in which no lists fit.


def without_matrix(problem, algorithm="hybrid", max_memory=None, jobs=1, **settings):
    """The result, after checking its bound against all pairs."""
    solver = Solver(jobs, max_memory)
    result = solver.solve(problem, Settings(get_algorithm(algorithm), **settings), matrix_free=True)
    assert set(problem.fixed) <= set(result.medoids)
    if result.lower_bound is not None:
        parts = all_costs(problem.costs), problem.k, problem.weights, problem.fixed
        proven = slow_bound(*parts, result.multipliers)
        whole = problem.costs.whole and not (problem.weights % 1).any()
        assert result.lower_bound <= (np.ceil(proven) if whole else proven * (1 + 1e-12))
    return result


@both
@pytest.mark.parametrize("max_memory", [None, ON_CLUSTERS])
@pytest.mark.parametrize("seed", range(len(METRICS)))
def test_the_optimum_lies_between_the_bound_and_the_answer(algorithm, max_memory, seed):
    rng = np.random.default_rng(seed)
    space, k = space_for(METRICS[seed], rng, 14), 1 + seed % 5
    weights = some_weights(rng, 14) if seed % 2 else np.ones(14)
    problem = Problem(space, k, fixed=[3] * (seed % 3 == 1), weights=weights)
    result = without_matrix(problem, algorithm, max_memory, iterations=3)
    optimum = brute_force(all_costs(space), k, weights, problem.fixed)
    assert result.lower_bound <= optimum * (1 + 1e-12) <= result.objective * (1 + 1e-9)


@both
@pytest.mark.parametrize("seed", range(24))
def test_listed_pairs_against_brute_force(algorithm, seed):
    rng = np.random.default_rng(seed)
    source, matrix = listed_costs(rng, 16, 10, [0.2, 0.5, 0.7, 1.0][seed % 4])
    k, weights = [1, 2, 4, 6, 10][seed % 5], rng.integers(0, 4, 16) * [1.0, 0.37][seed % 2]
    problem = Problem(source, k, fixed=[3] * (seed % 3 == 1), weights=weights)
    optimum = brute_force(matrix, k, weights, problem.fixed)
    if optimum == np.inf:
        with pytest.raises(UnservedError):
            without_matrix(problem, algorithm, iterations=12)
        return
    result = without_matrix(problem, algorithm, iterations=12)
    assert result.objective == pytest.approx(optimum)
    assert result.lower_bound <= optimum * (1 + 1e-12)


@pytest.mark.parametrize("k", [1, 4, 60])
def test_separate_sites_match_the_search_on_a_table(k):
    rng = np.random.default_rng(0)
    clients, sites = blobs(rng, 900), rng.random((300, 2))
    dense = solve(clients, k, sites=sites, fixed=[5] * (k > 1), algorithm="exact")
    free = solve(clients, k, sites=sites, fixed=[5] * (k > 1), max_memory=1 << 20, iterations=6)
    assert free.matrix_free
    assert free.lower_bound <= dense.objective * (1 + 1e-12)
    assert free.objective <= dense.objective * 1.005


@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_data_on_lists(shape):
    problem = Problem(cost_source(SHAPES[shape](np.random.default_rng(0), 3), "euclidean"), 70)
    assert suits_lists(problem, Budget())
    assert without_matrix(problem, iterations=6).gap <= 0.005


@pytest.mark.parametrize(("columns", "k", "gap"), [(2, 3, 0.002), (2, 150, 0.0005), (40, 12, 0.001)])
def test_a_gap_is_reached_and_ends_the_search(columns, k, gap):
    problem = Problem(cost_source(blobs(np.random.default_rng(1), 1500, columns), "euclidean"), k)
    result = without_matrix(problem, gap=gap)
    assert result.stop_reason in ("gap", "optimal")
    assert result.gap <= gap


def test_turning_the_bound_off_leaves_the_relaxation_to_steer_the_search():
    problem = Problem(cost_source(np.random.default_rng(2).random((1500, 2)), "euclidean"), 100)
    on, off = (without_matrix(problem, bound=share, iterations=2) for share in (0.2, 0.0))
    assert (off.lower_bound, off.notes) == (None, ())
    assert off.objective <= on.lower_bound * 1.001


def test_threads_change_neither_the_answer_nor_the_bound():
    problem = Problem(cost_source(np.random.default_rng(3).integers(0, 45, (1500, 2)), "euclidean"), 130)
    one, three = (without_matrix(problem, jobs=jobs, iterations=14) for jobs in (1, 3))
    assert one.iterations == 14
    assert (one.medoids.tolist(), one.lower_bound) == (three.medoids.tolist(), three.lower_bound)


def test_a_pass_that_does_not_fit_is_named_with_a_budget():
    result = solve(np.random.default_rng(4).random((60_000, 30)), 3, budget=0.2)
    assert result.lower_bound is None
    one_pass, budget = map(float, re.findall(r"about ([\d.]+) s", result.notes[0]))
    assert budget * 0.2 >= one_pass > 0.2


@pytest.mark.parametrize("algorithm", [search.hybrid, search.fasterpam])
@pytest.mark.parametrize("looks", [1, 5, 20, 60, 150, 400, 1000])
def test_time_may_run_out_at_any_look_at_the_clock(algorithm, looks):
    ticks, space = (
        itertools.count(),
        cost_source(np.random.default_rng(5).integers(0, 40, (900, 2)), "euclidean"),
    )
    problem, budget = Problem(space, 90, fixed=[7], init=range(90)), Budget(looks, clock=lambda: next(ticks))
    medoids = algorithm(problem, budget, np.random.default_rng(0), 0.2)
    assert next(ticks) < looks + 30
    assert (len(set(medoids)), 7 in medoids) == (90, True)
    assert problem.objective(medoids) == pytest.approx(min(budget.best, problem.objective(range(90))))
    assert bool(budget.tracker.proof) != bool(budget.tracker.notes)


@pytest.mark.parametrize(("k", "max_memory"), [(1, None), (60, None), (60, ON_CLUSTERS)])
def test_a_search_in_stretches_takes_up_an_offer(k, max_memory):
    values = np.random.default_rng(6).integers(0, 30, (500, 2))
    best, budget = solve(values, k, metric="euclidean", iterations=300), Budget()
    problem = Problem(cost_source(values, "euclidean"), k, max_memory=max_memory)
    with resumable_hybrid(problem, budget, np.random.default_rng(0), 0.2) as stretches:
        stretches.advance(1, 0.2)
        stretches.offer(best.medoids)
        for _ in range(3):
            stretches.advance(1000, 0.0)
        assert stretches.work > 3000
        assert budget.stop_reason in (None, "optimal")
        assert problem.objective(stretches.medoids) <= best.objective * (1 + 1e-9)


def test_few_listed_pairs_go_without_a_table():
    rng, hybrid = np.random.default_rng(7), get_algorithm("hybrid")
    assert runs_matrix_free(Problem(listed_costs(rng, 3000, 3000, 0.01)[0], 5), hybrid)
    assert not runs_matrix_free(Problem(listed_costs(rng, 300, 300, 0.01)[0], 5), hybrid)
