"""`exact` and its proofs against brute force."""

import numpy as np
import pytest

from kmedoids_core import UnservedError
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.solver import Settings, Solver
from tests.exact.support import all_solutions, checked_bound, make_problem, prove_from

BATCH = 100


def check(seed, prove, **sizes):
    """Returns the size of the proof."""
    problem, costs = make_problem(seed, **sizes)
    solutions, objectives = all_solutions(problem, costs)
    optimum, worst = objectives.min(), solutions[objectives.argmax()]
    if optimum == np.inf:
        with pytest.raises(UnservedError) as refusal:
            prove(worst, problem)
        assert refusal.value.proven, seed
        return 0
    result = prove(worst, problem)
    assert (result.optimal, result.stop_reason) == (True, "optimal"), seed
    assert result.objective == pytest.approx(optimum, rel=2e-7, abs=0), seed
    assert result.proof.value <= optimum * (1 + 1e-14), seed
    proven = max(checked_bound(problem, costs, result.proof), 0.0)
    assert result.proof.value - 1e-9 * optimum <= proven <= optimum * (1 + 1e-14), seed
    return result.nodes


def after_the_search(start, problem):
    return Solver().solve(problem, Settings(get_algorithm("exact")))


@pytest.mark.parametrize("batch", range(10))
def test_exact_proves_the_brute_force_optimum(batch):
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        check(seed, after_the_search)


@pytest.mark.parametrize("batch", range(10, 30))
def test_the_tree_finds_the_optimum_from_the_worst_solution(batch):
    sizes = [check(seed, prove_from) for seed in range(batch * BATCH, (batch + 1) * BATCH)]
    assert max(sizes) > 2


@pytest.mark.parametrize("batch", range(30, 34))
def test_deeper_trees(batch):
    seeds = range(batch * BATCH, batch * BATCH + 40)
    assert max(check(seed, prove_from, most_sites=22, most_medoids=5) for seed in seeds) >= 8
