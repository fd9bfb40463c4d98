"""What all 14 algorithms promise, on awkward problems and under every kind of budget."""

import itertools
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from kmedoids_core.algorithms.paper import ALGORITHMS
from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.model.budget import Budget
from tests.paper.cases import KINDS, NAMES, make_problem, random_problem, run

every_algorithm = pytest.mark.parametrize("name", NAMES)


def counting_budget(readings):
    """Runs out at a given reading of the clock."""
    return Budget(readings, clock=itertools.count().__next__)


def test_names_roles_and_parameters():
    assert len(set(NAMES)) == 14
    for algorithm in ALGORITHMS:
        is_vns = "vns" in algorithm.name
        assert get_algorithm(algorithm.paper_name) is algorithm
        assert algorithm.role == ("new" if is_vns else "known")
        assert algorithm.parameters == ({"restart": False} if is_vns else {})


@every_algorithm
@pytest.mark.parametrize(
    ("points", "k", "objective"),
    [([7, 7, 7], 2, 0), ([0, 1, 2, 3], 1, 4), ([0, 1, 5], 3, 0), ([4], 1, 0), ([1] * 40 + [2] * 40, 5, 0)],
)
def test_trivial_problems_end_at_once(name, points, k, objective):
    result = run(name, make_problem(points, k), counting_budget(5000))
    assert (result.objective, result.stop_reason) == (objective, "converged")
    assert set(result.labels) == set(range(k))


@every_algorithm
def test_a_start_on_equal_points_leaves_no_cluster_empty(name):
    result = run(name, make_problem([0, 0, 5], 2, init=[0, 1]), Budget(iterations=1))
    assert set(result.labels) == {0, 1}


@every_algorithm
@pytest.mark.parametrize("k", [2, 3])
def test_small_k_finds_well_separated_groups(name, k):
    points = [100 * group + offset for group in range(k) for offset in range(5)]
    assert run(name, make_problem(points, k), Budget(iterations=30)).objective == 6 * k


@every_algorithm
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("fixed", [1, 4, 5])
def test_fixed_medoids_stay(name, kind, fixed):
    problem = random_problem(fixed, kind, 50, 5, weighted=True, fixed=fixed)
    budget = Budget(iterations=5)
    result = run(name, problem, budget)
    assert set(problem.fixed) <= set(result.medoids)
    assert result.objective == pytest.approx(budget.best, rel=1e-6)


@every_algorithm
def test_the_result_is_never_worse_than_the_start(name):
    points = np.random.default_rng(0).random((300, 6))
    good = run("pam-vns1", make_problem(points, 12), Budget(iterations=200), restart=True)
    for budget in (Budget(iterations=1), counting_budget(1), counting_budget(9)):
        assert (
            run(name, make_problem(points, 12, init=good.medoids), budget, seed=1).objective <= good.objective
        )


@every_algorithm
def test_shifting_or_scaling_the_data_keeps_the_medoids(name):
    points = np.random.default_rng(0).integers(0, 500, (90, 2)) / 1024
    variants = (points, points + 1e9, points * 1e-20, points * 1e30)
    assert len({tuple(run(name, make_problem(values, 5)).medoids) for values in variants}) == 1


@every_algorithm
def test_an_iteration_limit_is_exact_and_repeatable(name):
    problem = random_problem(0, "continuous", 200, 10)
    first, again = (run(name, problem, Budget(iterations=3), seed=5) for _ in range(2))
    assert first.medoids.tolist() == again.medoids.tolist()
    if name == "determ-gh":
        assert first.stop_reason == "converged"
        assert first.medoids.tolist() == run(name, problem, Budget(iterations=1), seed=6).medoids.tolist()
    else:
        assert (first.iterations, first.stop_reason) == (3, "iterations")


@every_algorithm
def test_without_a_limit_a_run_still_ends(name):
    result = run(name, random_problem(0, "continuous", 80, 4), Budget())
    assert result.stop_reason == ("converged" if name == "determ-gh" else "stalled")


@every_algorithm
def test_the_clock_may_run_out_at_any_reading(name):
    problem = random_problem(0, "continuous", 150, 12, fixed=2)
    for readings in [*range(1, 40), *range(40, 700, 23)]:
        budget = counting_budget(readings)
        result = run(name, problem, budget)
        assert len(set(result.medoids)) == 12
        assert result.objective <= budget.best * (1 + 1e-6)
        assert result.seconds <= readings + 4
        assert result.stop_reason == "budget" or result.seconds <= readings + 1


def test_one_large_cluster_is_summed_over_many_readings_of_the_clock():
    result = run("pam", random_problem(0, "continuous", 5000, 1), counting_budget(8))
    assert result.stop_reason == "budget"


def test_the_warm_up_leaves_nothing_to_compile():
    script = """
from kmedoids_core.solver.prepare import warm_up
from cases import *
import gc

def compiled():
    kernels = (each for each in gc.get_objects() if type(each).__name__ == "CPUDispatcher")
    return sum(len(each.signatures) for each in kernels if ".local." in each.py_func.__module__)

cases = [random_problem(0, kind, 90, k, True, 1) for kind in KINDS for k in (1, 7)]
for name in NAMES:
    warm_up(get_algorithm(name), cases[0])
    before = compiled()
    for problem in cases:
        run(name, problem)
    assert 0 < before == compiled(), name
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parent)
