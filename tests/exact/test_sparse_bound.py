"""The bound on lists against plain formulas, a linear programming solver and brute force."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from kmedoids_core.bounds.sparse.problem import ListProblem, dual_value, primal_value, select, sum_gains
from kmedoids_core.bounds.sparse.proof import proof_of
from kmedoids_core.bounds.sparse.reduction import CLOSED, FREE, OPEN, reduce
from kmedoids_core.bounds.sparse.steps import PRIMAL_DUAL, ascend, new_iterate
from kmedoids_core.costs.neighbours import lists_within
from tests.core.cases import brute_force, make_case, make_rectangle


def random_lists(rng, n=14, m=8, k=3):
    """A list problem, and its costs as a matrix in which a pair that is left out is infinite."""
    costs, caps = rng.integers(0, 12, (n, m)).astype(float), rng.integers(0, 14, n).astype(float)
    costs[costs >= caps[:, None]] = np.inf
    order = np.argsort(costs, axis=1, kind="stable")
    ascending = np.take_along_axis(costs, order, axis=1)
    listed = np.isfinite(ascending)
    starts = np.append(0, listed.sum(axis=1).cumsum())
    bonuses = rng.integers(0, 5, m).astype(float)
    return ListProblem(
        starts, order[listed].astype(np.int32), ascending[listed], caps, bonuses, 7.0, k
    ), costs


def value_of(problem, chosen):
    return primal_value(problem, np.isin(np.arange(len(problem.bonuses)), chosen).astype(float))


@pytest.mark.parametrize("seed", range(50))
def test_selection_agrees_with_sorting(seed):
    rng = np.random.default_rng(seed)
    values = rng.integers(0, 6, rng.integers(1, 30)).astype(float)
    for count in range(len(values) + 1):
        selected = values.copy()
        select(selected, count)
        assert sorted(selected[:count]) == sorted(values)[len(values) - count :]


@pytest.mark.parametrize("seed", range(30))
def test_both_values_agree_with_their_formulas(seed):
    rng = np.random.default_rng(seed)
    problem, costs = random_lists(rng)
    multipliers, gains = rng.random(14) * problem.caps, np.empty(8)
    sum_gains(problem, multipliers, gains)
    plain = np.sort(problem.bonuses + np.maximum(0, multipliers[:, None] - costs).sum(axis=0))
    expected = 7 + multipliers.sum() - plain[-3:].sum(), plain[-3], plain[-4]
    assert dual_value(problem, multipliers, gains, np.empty(8)) == pytest.approx(expected)
    chosen = rng.choice(8, 3, replace=False)
    served = np.minimum(costs[:, chosen].min(axis=1), problem.caps).sum()
    assert value_of(problem, chosen) == 7 + served - problem.bonuses[chosen].sum()


@pytest.mark.parametrize("seed", range(40))
def test_a_reduction_prices_every_solution_as_the_whole_does(seed):
    rng = np.random.default_rng(seed)
    problem, costs = random_lists(rng, k=4)
    status = rng.choice([FREE, FREE, FREE, OPEN, CLOSED], 8).astype(np.int8)
    radii = np.where(rng.random(14) < 0.2, problem.caps - 0.5, np.inf)
    ceilings = rng.integers(5, 30, 14).astype(float)
    left = reduce(problem, status, radii, ceilings)
    costs[costs >= radii[:, None]] = np.inf
    caps = np.where(radii < np.inf, ceilings, np.minimum(ceilings, problem.caps))
    assert left.problem.k == 4 - (status == OPEN).sum()
    for chosen in itertools.combinations(range(len(left.sites)), min(2, len(left.sites))):
        sites = [*left.sites[list(chosen)], *np.flatnonzero(status == OPEN)]
        served = np.minimum(costs[:, sites].min(axis=1, initial=np.inf), caps).sum()
        assert value_of(left.problem, chosen) == 7 + served - problem.bonuses[sites].sum()


def linear_relaxation(costs, k, fixed):
    n, m = costs.shape
    served = np.hstack([np.kron(np.eye(n), np.ones(m)), np.zeros((n, m))])
    count = np.append(np.zeros(n * m), np.ones(m))
    only_if_open = np.hstack([np.eye(n * m), -np.tile(np.eye(m), (n, 1))])
    limits = [(0, 1)] * (n * m) + [(int(site in fixed), 1) for site in range(m)]
    prices = np.append(costs, np.zeros(m))
    return linprog(prices, only_if_open, np.zeros(n * m), [*served, count], [*np.ones(n), k], limits).fun


def bound_from_nothing(case, radii):
    problem, weights = case.problem, case.problem.weights
    lists, sites = lists_within(problem.costs, radii), problem.n_sites
    costs, reach = lists.costs * np.repeat(weights, np.diff(lists.starts)), weights * lists.reach
    whole = ListProblem(lists.starts, lists.sites, costs, reach, np.zeros(sites), 0.0, problem.k)
    status = np.where(np.isin(np.arange(sites), problem.fixed), OPEN, FREE).astype(np.int8)
    left = reduce(whole, status, np.full(problem.n, np.inf), reach)
    shares = np.full(len(left.sites), problem.k / sites)
    state = new_iterate(left.problem, np.zeros(len(left.clients)), shares, PRIMAL_DUAL.first_balance)
    while ascend(left.problem, state, 1_000_000):
        pass
    multipliers, gains = left.caps.copy(), np.empty(sites)
    multipliers[left.clients] = state.best_multipliers
    sum_gains(whole, multipliers, gains)
    return proof_of(multipliers, gains, problem.k, problem.fixed, problem.is_whole)


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_converges_to_the_linear_relaxation(seed):
    case = make_rectangle(seed, 25)
    problem = case.problem
    expected = linear_relaxation(problem.weights[:, None] * case.exact, problem.k, problem.fixed)
    expected = np.ceil(expected - 1e-6) if problem.is_whole else expected
    proof = bound_from_nothing(case, case.exact.max(axis=1) + 1)
    assert proof.value == pytest.approx(expected, rel=1e-5, abs=1e-9)


@pytest.mark.parametrize("seed", range(150))
def test_short_lists_leave_the_bound_sound(seed):
    case = make_case(seed, (1, 14), 5)
    radii = np.quantile(case.exact, case.rng.random(), axis=1)
    assert 0 <= bound_from_nothing(case, radii).value <= brute_force(case)
