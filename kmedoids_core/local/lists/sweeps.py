"""Passes over the candidates: swap descent, annealing at a price for each medoid, and mending the count."""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.local.lists.update import (
    COUNT,
    RANDOM,
    WORK,
    ListSolution,
    add_medoid,
    drop_medoid,
    price_candidate,
)

_ODDS = (np.arange(1024) + 0.5) / 1024
_NOISE = np.log(_ODDS / (1 - _ODDS))  # A move is taken if it costs less than a logistic draw: Glauber's rule.


@kernel
def swap_sweep(
    solution: ListSolution, spare: Integers, place: Integers, tolerance: float, start: int, stop: int
) -> int:
    """Give each candidate its best swap, if that gains. Returns the swaps made.

    A candidate may also replace a distant medoid: `spare[place[0]]`, of a list sorted by loss.
    """
    swaps = 0
    for candidate in range(start, stop):
        if solution.chosen[candidate]:
            continue
        gain, medoid, loss = price_candidate(solution, candidate)
        while place[0] < len(spare) - 1 and (
            not solution.chosen[spare[place[0]]]
            or solution.loss[spare[place[0]]] > solution.loss[spare[place[0] + 1]]
        ):
            place[0] += 1
        if solution.chosen[spare[place[0]]] and solution.loss[spare[place[0]]] < loss:
            medoid, loss = spare[place[0]], solution.loss[spare[place[0]]]
        if gain > loss + tolerance:
            add_medoid(solution, candidate)
            drop_medoid(solution, medoid)
            swaps += 1
    return swaps


@kernel
def anneal_sweep(
    solution: ListSolution, candidates: Integers, k: int, price: float, tilt: float, heat: float, limit: int
) -> int:
    """Offer each candidate an addition, a swap or a drop. Returns how many were seen within the work `limit`.

    With a price on each medoid no move needs a distant partner. It rises by `tilt` for each one above k.
    """
    counters = solution.counters
    for seen in range(len(candidates)):
        if counters[WORK] >= limit:
            return seen
        candidate, charge = candidates[seen], price + tilt * (counters[COUNT] - k)
        counters[RANDOM] = counters[RANDOM] * 6364136223846793005 + 1442695040888963407
        allowed = heat * _NOISE[(counters[RANDOM] >> 50) & 1023]
        counters[WORK] += 5
        if solution.chosen[candidate]:
            if solution.loss[candidate] - charge < allowed:
                drop_medoid(solution, candidate)
            continue
        gain, medoid, loss = price_candidate(solution, candidate)
        if min(loss, charge) - gain < allowed:
            add_medoid(solution, candidate)
            if loss <= charge:
                drop_medoid(solution, medoid)
    return len(candidates)


@kernel
def fill_gains(solution: ListSolution, gains: Floats, start: int, stop: int) -> None:
    for candidate in range(start, stop):
        gains[candidate] = -np.inf if solution.chosen[candidate] else price_candidate(solution, candidate)[0]


@kernel
def add_best(solution: ListSolution, candidates: Integers, level: float, k: int) -> None:
    """Add the first candidate, and those others that still gain `level`, until there are k."""
    for place in range(len(candidates)):
        if solution.counters[COUNT] < k and (
            not place or price_candidate(solution, candidates[place])[0] >= level
        ):
            add_medoid(solution, candidates[place])


@kernel
def drop_cheapest(solution: ListSolution, medoids: Integers, level: float, k: int) -> None:
    """Drop those medoids that still lose no more than `level`, until there are k."""
    for medoid in medoids:
        if solution.counters[COUNT] > k and solution.loss[medoid] <= level:
            drop_medoid(solution, medoid)
