"""Swaps on a problem of lists. Where many solutions tie, rounding the shares alone finds poor ones."""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.bounds.sparse.problem import ListProblem


@kernel(allocates=True)
def polish(problem: ListProblem, solution: Floats, allowed: int) -> int:
    """Make the best swap in `solution`, of zeros and ones, until none gains or the work is spent."""
    m, k, work = len(solution), problem.k, 0
    if not 0 < k < m or 4 * m * k > allowed:
        return work
    opened, places = np.empty(k, np.int64), np.empty(m, np.int64)
    gains, losses, refunds = np.empty(m), np.empty(k), np.empty((k, m))
    while work < allowed:
        count = 0
        for site in range(m):
            gains[site] = -np.inf if solution[site] else problem.bonuses[site]
            if solution[site] and count < k:
                opened[count], places[site], losses[count] = site, count, problem.bonuses[site]
            count += solution[site] > 0
        if count != k:
            break
        work += _price_swaps(problem, solution, places, gains, losses, refunds)
        best, leaving, entering = 0.5, -1, -1  # Costs are whole.
        for place in range(k):
            for site in range(m):
                profit = gains[site] - losses[place] + refunds[place, site]
                if profit > best:
                    best, leaving, entering = profit, opened[place], site
        if leaving < 0:
            break
        solution[leaving], solution[entering] = 0.0, 1.0
    return work


@kernel
def _price_swaps(
    problem: ListProblem, solution: Floats, places: Integers, gains: Floats, losses: Floats, refunds: Floats
) -> int:
    """Add what opening each site gains, what closing each loses, and what the pair gives back of that."""
    work = refunds.size + 10 * len(problem.caps)
    for place in range(len(losses)):
        for site in range(len(gains)):
            refunds[place, site] = 0.0
    for client in range(len(problem.caps)):
        start, stop = problem.starts[client], problem.starts[client + 1]
        near = second = problem.caps[client]
        place, end = -1, start
        while end < stop:
            if solution[problem.sites[end]]:
                if place >= 0:
                    second = problem.costs[end]
                    break
                near, place = problem.costs[end], places[problem.sites[end]]
            end += 1
        for pair in range(start, end):
            site, cost = problem.sites[pair], problem.costs[pair]
            gains[site] += max(near - cost, 0.0)
            if place >= 0:
                refunds[place, site] += second - max(cost, near)
        if place >= 0:
            losses[place] += second - near
        work += 3 * (end - start)
    return work
