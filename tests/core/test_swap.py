"""The incremental swap state against a full recomputation."""

import numba
import numpy as np
import pytest

from kmedoids_core._support.arrays import BLOCK
from kmedoids_core.costs.table import build_partial_table
from kmedoids_core.local.swap import descent
from kmedoids_core.local.swap.offspring import breed, new_offspring
from kmedoids_core.local.swap.recombine import absorb, new_parts
from kmedoids_core.local.swap.search import SwapSearch, objective_of
from kmedoids_core.local.swap.state import NONE, lanes_of
from kmedoids_core.local.swap.update import settle_gains
from tests.core.cases import make_case, plain_best_swap, plain_objective

ENDLESS = 1 << 62


@pytest.fixture(scope="module")
def settle():
    return numba.njit(lambda table, solution, worklist: settle_gains(table, solution, worklist, ENDLESS))


def assert_consistent(search, costs):
    solution, weights, medoids = search.solution, search.table.weights, search.medoids
    n, m = costs.shape
    ranked = np.sort(np.c_[costs[:, medoids], np.full(n, np.inf)], axis=1)
    objective = weights @ ranked[:, 0]
    assert len(set(medoids)) == len(medoids)
    assert np.array_equal(solution.nearest_cost[:n], ranked[:, 0])
    assert np.array_equal(solution.second_cost[:n], ranked[:, 1])
    assert np.array_equal(costs[np.arange(n), solution.nearest[:n]], ranked[:, 0])
    if len(medoids) > 1:
        assert np.array_equal(costs[np.arange(n), solution.second[:n]], ranked[:, 1])
        assert np.isin(solution.second[:n], medoids).all()
    assert (solution.nearest[:n] != solution.second[:n]).all()
    assert (np.repeat(solution.reach, BLOCK)[:n] >= ranked[:, 1]).all()
    assert np.array_equal(solution.size[:m], np.bincount(solution.nearest[:n], minlength=m))
    assert np.array_equal(solution.chosen, lanes_of(medoids, len(solution.chosen)))
    assert np.array_equal(solution.slot[medoids], np.arange(len(medoids)))
    assert (np.delete(solution.slot, medoids) == NONE).all()
    assert objective_of(solution) == pytest.approx(objective, rel=1e-10, abs=0)
    gains = weights @ np.maximum(ranked[:, :1] - costs, 0)
    assert solution.gain[:m] == pytest.approx(gains, rel=0, abs=1e-11 * objective)


def started(case):
    search = SwapSearch.for_problem(case.problem, case.rng)
    search.reset()
    return search


@pytest.mark.parametrize("seed", range(100))
def test_tables_match_a_recomputation_after_random_moves(seed, settle):
    many = seed >= 80  # Both ways of finding a second medoid.
    case = make_case(seed, (90, 400), 80, 30) if many else make_case(seed)
    search, n = started(case), case.problem.n
    for _ in range(15):
        for _ in range(case.rng.integers(1, 4)):
            candidate = case.rng.integers(n) if case.rng.random() < 0.5 else case.rng.choice(search.medoids)
            if candidate not in search.medoids:
                search.add(candidate)
            elif len(search.medoids) > 1:
                search.drop(candidate)
        settle(search.table, search.solution, search.worklist)
        assert_consistent(search, case.stored)


@pytest.mark.parametrize("seed", range(0, 60, 5))
def test_loss_is_the_cost_of_dropping_a_medoid(seed):
    case = make_case(seed, (40, 70), 6, 4)
    search = started(case)
    search.swap(search.medoids[0], np.setdiff1d(np.arange(40), search.medoids)[0])
    weights, medoids = search.table.weights, set(search.medoids)
    before = plain_objective(case.stored, weights, medoids)
    for medoid in medoids:
        loss = descent.known_loss(search.table, search.solution, search.worklist, medoid)
        assert loss == pytest.approx(plain_objective(case.stored, weights, medoids - {medoid}) - before)


@pytest.mark.parametrize("seed", range(100))
def test_descent_ends_where_no_swap_gains(seed):
    case = make_case(seed, (60, 100), 45, 32) if seed >= 80 else make_case(seed)
    search = started(case)
    assert search.descend()
    assert_consistent(search, case.stored)
    assert len(search.medoids) == case.problem.k
    assert np.isin(search.fixed, search.medoids).all()
    swapped = plain_best_swap(case.stored, search.table.weights, search.medoids, search.fixed)[0]
    assert swapped >= objective_of(search.solution) * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_interruptions_do_not_change_a_descent(seed):
    whole, interrupted = started(make_case(seed)), started(make_case(seed))
    descent.descend(whole.table, whole.solution, whole.worklist, descent.EXHAUSTIVE, ENDLESS)
    arguments = interrupted.table, interrupted.solution, interrupted.worklist, descent.EXHAUSTIVE
    while not descent.descend(*arguments, interrupted.work + 50):
        pass
    assert np.array_equal(whole.medoids, interrupted.medoids)


@pytest.mark.parametrize("seed", range(20))
def test_points_need_not_be_candidates(seed):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(5, 60, 2)
    costs = rng.integers(1, 50, (n, m)).astype(float)
    table = build_partial_table(costs, rng.random(n), np.arange(m), 1.0)
    search = SwapSearch(table, 4, [0], rng)
    search.reset()
    search.descend()
    assert_consistent(search, costs)
    assert plain_best_swap(costs, table.weights, search.medoids, [0])[0] >= search.objective * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(60))
def test_a_mix_is_no_worse_than_either_parent(seed, settle):
    case = make_case(seed, (20, 120), 14)
    own, other = started(case), started(case)
    for search in (own, other):
        settle(search.table, search.solution, search.worklist)
    parents, least = {*own.medoids, *other.medoids}, min(own.objective, other.objective)
    absorb(own.table, own.solution, other.solution, own.worklist, new_parts(own.table))
    settle(own.table, own.solution, own.worklist)
    assert_consistent(own, case.stored)
    assert len(own.medoids) == case.problem.k
    assert set(own.fixed) <= set(own.medoids) <= parents
    assert own.objective <= least * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_a_mix_of_distant_regions_is_the_best_of_all_mixes(seed):
    """Each region is served from within, so trying every choice of parent per region is the plain twin."""
    rng = np.random.default_rng(seed)
    regions, size = 6, 8
    line = np.concatenate([region * 1e3 + rng.random(size) for region in range(regions)])
    costs = np.abs(line[:, None] - line).astype(np.float32).astype(float)
    table = build_partial_table(costs, np.ones(len(line)), np.arange(len(line)), 1.0)
    searches, picks = [SwapSearch(table, 9, [], rng) for _ in range(2)], []
    for half, search in enumerate(searches):
        counts = rng.permutation([1, 1, 1, 2, 2, 2])
        picks.append(
            [
                region * size + half + 2 * rng.choice(4, count, replace=False)
                for region, count in enumerate(counts)
            ]
        )
        search.reset(np.concatenate(picks[-1]))
    mixes = [
        np.concatenate([picks[choice >> region & 1][region] for region in range(regions)])
        for choice in range(1 << regions)
    ]
    best = min(plain_objective(costs, table.weights, mix) for mix in mixes if len(mix) == 9)
    own, other = searches
    absorb(table, own.solution, other.solution, own.worklist, new_parts(table))
    assert len(own.medoids) == 9
    assert plain_objective(costs, table.weights, own.medoids) <= best * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(60))
def test_children_keep_the_parent_valid_and_never_worsen_it(seed):
    case = make_case(seed, (10, 200), 90 if seed % 3 == 0 else 12, 2)
    search, donor = started(case), started(case)
    search.descend()
    before, offspring = search.objective, new_offspring(search.table)
    donors = np.array([donor.solution.chosen])
    assert breed(search.table, search.solution, search.worklist, offspring, donors, 50, ENDLESS, ENDLESS)
    assert offspring.progress["children"] == 50
    assert_consistent(search, case.stored)
    assert len(search.medoids) == case.problem.k
    assert np.isin(search.fixed, search.medoids).all()
    assert search.objective <= before * (1 + 1e-9)
