"""A problem given by lists of pairs, and its value at a set of multipliers or of shares."""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel


class ListProblem(NamedTuple):
    """Choose `k` sites to minimise `constant`, plus each client's least cost, less the sites' bonuses.

    No client pays more than its cap. If no pair that is left out costs less than that, a lower bound
    on this problem is one on the whole problem too.
    """

    starts: Integers  # [client + 1]: where its pairs begin
    sites: Integers  # [pair]
    costs: Floats  # [pair]: weighted, and ascending for each client
    caps: Floats  # [client]
    bonuses: Floats  # [site]
    constant: float
    k: int


@kernel
def sum_gains(problem: ListProblem, multipliers: Floats, gains: Floats) -> int:
    """What each site would save the clients if they paid their multipliers. Returns the pairs read."""
    read = 0
    for site in range(len(gains)):
        gains[site] = problem.bonuses[site]
    for client in range(len(multipliers)):
        pair, stop, multiplier = problem.starts[client], problem.starts[client + 1], multipliers[client]
        while pair < stop and problem.costs[np.uint64(pair)] < multiplier:
            gains[np.uint32(problem.sites[np.uint64(pair)])] += multiplier - problem.costs[np.uint64(pair)]
            pair += 1
        read += pair - problem.starts[client]
    return read


@kernel
def select(values: Floats, count: int) -> None:
    """Move the `count` largest values to the front, by Hoare's selection."""
    low, high = 0, len(values) - 1
    while low < high and 0 < count < len(values):
        pivot, left, right = values[(low + high) // 2], low, high
        while left <= right:
            while values[left] > pivot:
                left += 1
            while values[right] < pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if count <= right:
            high = right
        elif count > left:
            low = left
        else:
            return


@kernel
def dual_value(
    problem: ListProblem, multipliers: Floats, gains: Floats, scratch: Floats
) -> tuple[float, float, float]:
    """The Lagrangian bound, the least gain among the k largest, and the largest among the rest."""
    for site in range(len(gains)):
        scratch[site] = gains[site]
    select(scratch, problem.k)
    value, last_in, first_out = problem.constant, np.inf, -np.inf
    for client in range(len(multipliers)):
        value += multipliers[client]
    for place in range(problem.k):
        value -= scratch[place]
        last_in = min(last_in, scratch[place])
    for place in range(problem.k, len(gains)):
        first_out = max(first_out, scratch[place])
    return value, last_in, first_out


@kernel
def primal_value(problem: ListProblem, shares: Floats) -> float:
    """The objective if each site is open to the extent of its share. No bound can be higher."""
    value = problem.constant
    for site in range(len(shares)):
        value -= shares[site] * problem.bonuses[site]
    for client in range(len(problem.caps)):
        pair, stop, unserved = problem.starts[client], problem.starts[client + 1], 1.0
        while pair < stop and unserved > 0:
            served = min(unserved, shares[np.uint32(problem.sites[np.uint64(pair)])])
            value += served * problem.costs[np.uint64(pair)]
            unserved -= served
            pair += 1
        value += unserved * problem.caps[client]
    return value
