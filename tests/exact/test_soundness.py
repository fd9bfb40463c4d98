"""`exact` and its proofs against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from kmedoids_core import Problem, UnservedError
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.costs.listed import ListedCosts, PairTable
from kmedoids_core.exact import part, root, splitting
from kmedoids_core.solver import Settings, Solver
from tests.exact.support import (
    all_solutions,
    checked_bound,
    has_a_split,
    make_problem,
    make_regions,
    prove_from,
)

BATCH = 100


def check(seed, prove, make=make_problem, **sizes):
    """Returns the proof, unless there is no solution."""
    problem, costs = make(seed, **sizes)
    solutions, objectives = all_solutions(problem, costs)
    optimum, worst = objectives.min(), solutions[objectives.argmax()]
    if optimum == np.inf:
        with pytest.raises(UnservedError) as refusal:
            prove(worst, problem)
        assert refusal.value.proven, seed
        return None
    result = prove(worst, problem)
    assert (result.optimal, result.stop_reason) == (True, "optimal"), seed
    assert result.objective == pytest.approx(optimum, rel=2e-7, abs=0), seed
    assert result.proof.value <= optimum * (1 + 1e-14), seed
    proven = max(checked_bound(problem, costs, result.proof), 0.0)
    assert result.proof.value - 1e-9 * optimum <= proven <= optimum * (1 + 1e-14), seed
    return result.proof


def largest(proofs):
    return max(proof.nodes for proof in proofs if proof)


def after_the_search(start, problem):
    return Solver().solve(problem, Settings(get_algorithm("exact")))


@pytest.mark.parametrize("batch", range(10))
def test_exact_proves_the_brute_force_optimum(batch):
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        check(seed, after_the_search)


@pytest.mark.parametrize("batch", range(10, 30))
def test_the_tree_finds_the_optimum_from_the_worst_solution(batch):
    assert largest(check(seed, prove_from) for seed in range(batch * BATCH, (batch + 1) * BATCH)) > 2


@pytest.mark.parametrize("batch", range(30, 34))
def test_deeper_trees(batch):
    seeds = range(batch * BATCH, batch * BATCH + 40)
    assert largest(check(seed, prove_from, most_sites=22, most_medoids=5) for seed in seeds) >= 8


@pytest.mark.parametrize("batch", range(4))
def test_a_split_finds_and_proves_the_optimum(batch, always_split):
    proofs = [check(seed, prove_from, make_regions) for seed in range(batch * BATCH, (batch + 1) * BATCH)]
    assert sum(map(has_a_split, proofs)) >= 10


def test_parts_that_dive_start_again_and_look_ahead(always_split, monkeypatch):
    monkeypatch.setattr(part, "EXACT", replace(part.EXACT, part_work=1))
    monkeypatch.setattr(splitting, "EXACT", replace(splitting.EXACT, parts_a_task=1, near_tie=1.0))
    dives, dive = [], part.dive
    monkeypatch.setattr(part, "dive", lambda *arguments: dives.append(1) or dive(*arguments))
    proofs = [check(seed, prove_from, make_regions) for seed in range(4 * BATCH, 6 * BATCH)]
    assert sum(map(has_a_split, proofs)) >= 10 and len(dives) >= 20


def test_a_split_bears_ties_and_extreme_scales(always_split):
    proofs = [check(seed, prove_from, most_sites=18) for seed in range(34 * BATCH, 36 * BATCH)]
    assert any(map(has_a_split, filter(None, proofs)))


def test_lists_that_are_too_short_are_made_again(monkeypatch):
    monkeypatch.setattr(root, "_MARGINS", (0.01,))
    assert largest(check(seed, prove_from) for seed in range(BATCH)) > 2


def test_exact_on_listed_pairs_without_a_table():
    def on_lists(seed):
        problem, costs = make_regions(seed)
        costs = np.where(costs < np.quantile(costs, 0.7), costs, np.inf)
        costs[:, 0] = np.where(np.isinf(costs).all(axis=1), 0, costs[:, 0])
        clients, sites = np.nonzero(costs < np.inf)
        listed = ListedCosts(PairTable(clients, sites, costs[clients, sites], costs.shape), False)
        return Problem(listed, problem.k, fixed=problem.fixed, weights=problem.weights), costs

    def without_a_table(start, problem):
        return Solver().solve(problem, Settings(get_algorithm("exact")), matrix_free=True)

    assert largest(check(seed, without_a_table, on_lists) for seed in range(60)) > 2
