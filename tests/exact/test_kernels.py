"""The exact solver's small kernels, and the checker's choice of counts, against slow twins."""

import itertools

import numpy as np
import pytest

from gmed.verify.tree import _cheapest_counts
from kmedoids_core._support.arrays import best_of_each
from kmedoids_core.bounds.sparse.problem import ListProblem
from kmedoids_core.exact.counts import best_price, cheapest_counts, near_ties
from kmedoids_core.exact.partition import Partition
from kmedoids_core.exact.polish import polish


def make_lists(rng, n=12, m=9, k=3):
    """A problem of lists, and its costs as a matrix."""
    costs, caps = rng.integers(0, 30, (n, m)) * 1.0, rng.integers(5, 35, n) * 1.0
    caps = np.maximum(caps, costs.min(axis=1) + 1)
    order = [
        [site for site in np.argsort(row) if row[site] < cap] for row, cap in zip(costs, caps, strict=True)
    ]
    starts, sites = np.cumsum([0, *map(len, order)]), np.concatenate(order).astype(np.int32)
    listed = costs[np.repeat(np.arange(n), np.diff(starts)), sites]
    return ListProblem(starts, sites, listed, caps, rng.integers(0, 5, m) * 1.0, 0.0, k), costs


def value_of(problem, costs, opened):
    least = np.minimum(costs[:, opened].min(axis=1, initial=np.inf), problem.caps)
    return least.sum() - problem.bonuses[opened].sum()


@pytest.mark.parametrize("seed", range(30))
def test_polish_makes_the_best_swap_until_none_gains(seed):
    rng = np.random.default_rng(seed)
    problem, costs = make_lists(rng, k=int(rng.integers(1, 6)))
    opened = sorted(rng.choice(9, problem.k, replace=False))
    solution = np.isin(range(9), opened) * 1.0
    polish(problem, solution, 10**9)
    while True:
        swaps = [sorted({*opened, new} - {old}) for old in opened for new in range(9) if new not in opened]
        best = min(swaps, key=lambda swap: value_of(problem, costs, swap))
        if value_of(problem, costs, best) >= value_of(problem, costs, opened):
            break
        opened = best
    assert np.flatnonzero(solution).tolist() == opened


@pytest.mark.parametrize("seed", range(60))
def test_the_cheapest_counts_are_those_of_brute_force(seed):
    rng = np.random.default_rng(seed)
    tables = [rng.integers(0, 20, rng.integers(1, 6)) * 1.0 for _ in range(rng.integers(1, 6))]
    k, price, enough = (
        rng.integers(sum(map(len, tables)) + 1),
        rng.integers(-5, 6) * 1.0,
        rng.integers(60) * 1.0,
    )

    def total(counts):
        return sum(table[count] for table, count in zip(tables, counts, strict=True))

    choices = itertools.product(*(range(len(table)) for table in tables))
    expected = min([enough, *(total(counts) for counts in choices if sum(counts) == k)])
    starts, counts = np.cumsum([0, *map(len, tables)]), np.zeros(len(tables), np.int64)
    assert cheapest_counts(np.concatenate(tables), starts, k, price, enough, counts) == expected
    assert expected == enough or (counts.sum(), total(counts)) == (k, expected)
    assert _cheapest_counts(tables, k, price, enough) == expected


@pytest.mark.parametrize("seed", range(30))
def test_parts_never_cost_more_than_the_whole_and_merging_closes_the_difference(seed):
    rng = np.random.default_rng(seed)
    problem, costs = make_lists(rng, n=60, m=40)
    multipliers, shares = np.floor(problem.caps * rng.random(60)), 1.0 * (rng.random(40) < 0.5)
    partition = Partition(problem, multipliers, shares, bool)
    is_open, sums = rng.random(40) < 0.3, []
    while not sums or partition.merge_at_losses(is_open):
        parts = [(partition.problem_of(*each), *each) for each in partition.members().values()]
        sums.append(sum(value_of(part, costs[np.ix_(c, s)], is_open[s]) for part, c, s in parts))
    assert sums == sorted(sums)
    assert sums[-1] == value_of(problem, costs, is_open)


@pytest.mark.parametrize("seed", range(20))
def test_the_best_price_gives_the_convex_bound(seed):
    rng = np.random.default_rng(seed)
    tables = [np.append(0, -np.cumsum(np.sort(rng.random(5))[::-1])) for _ in range(6)]
    k, starts = int(rng.integers(1, 30)), np.arange(0, 37, 6)
    price = best_price(np.concatenate(tables), starts, k, 0.0, 0.01)
    savings = np.sort(np.concatenate([-np.diff(table) for table in tables]))[::-1]
    assert savings[k] - 1e-4 <= price <= savings[k - 1] + 1e-4


@pytest.mark.parametrize("seed", range(20))
def test_near_ties_are_those_of_a_plain_search(seed):
    rng = np.random.default_rng(seed)
    tables = [rng.integers(0, 20, rng.integers(1, 6)) * 1.0 for _ in range(rng.integers(0, 6))]
    priced = [table + 3 * np.arange(len(table)) for table in tables]
    entries = [
        (value - table.min(), part, count)
        for part, table in enumerate(priced)
        for count, value in enumerate(table)
    ]
    assert near_ties(tables, 3.0, 5.0) == [entry[1:] for entry in sorted(entries) if entry[0] < 5]


@pytest.mark.parametrize("size", [0, 1, 10, 200])
def test_the_best_of_each_group_is_its_first_highest(size):
    rng = np.random.default_rng(size)
    groups, scores = rng.integers(0, 12, size), rng.integers(-3, 3, size).astype(float)
    plain = [max(np.flatnonzero(groups == group), key=scores.__getitem__) for group in sorted(set(groups))]
    assert best_of_each(groups, scores).tolist() == plain
