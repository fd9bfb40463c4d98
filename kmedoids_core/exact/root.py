"""From the whole problem to lists of the pairs that can still matter."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.bounds.sparse.problem import ListProblem
from kmedoids_core.bounds.sparse.reduction import CLOSED, FREE, OPEN
from kmedoids_core.costs.nearest.within import pair_finder
from kmedoids_core.costs.neighbours import count_pairs, lists_within
from kmedoids_core.costs.penalised import PenalisedCosts
from kmedoids_core.exact.node import round_off
from kmedoids_core.exact.parameters import EXACT
from kmedoids_core.model.problem import Problem

_UNITS_A_CLIENT = 2**26  # Rounding every cost down then loses at most 1.5e-8 of the objective.
_MARGINS = (math.inf, 3, 1, 0.5, 0.25)  # How far a list reaches past its multiplier, as a multiple of it.


class Pricing(NamedTuple):
    """Multipliers, held against every site. All values are in whole units."""

    multipliers: Floats
    value: float
    status: Integers  # [site]: with the fixed medoids open, and after fixing by reduced cost
    pairs: int  # Those within a multiplier, of the sites that are not closed.


def unit_for(objective: float, clients: int, whole: bool) -> float:
    """A power of two. Whole costs stay exact, and far enough apart for a radius between them."""
    exponent = math.frexp(objective)[1] - 1 - math.ceil(math.log2(clients * _UNITS_A_CLIENT))
    return 2.0 ** max(min(exponent, -3) if whole else exponent, -1074)


def price(
    problem: Problem, multipliers: Floats, cutoff: float, unit: float, check: Callable[[], object]
) -> Pricing:
    """One exact pass over the pairs. `multipliers` and `cutoff` are in units, and `check` may raise."""
    finder, clients = pair_finder(problem.costs, None, check=check), np.arange(problem.n)
    gains, counts = np.zeros(problem.n_sites), np.zeros(problem.n_sites, np.int64)
    for pairs in finder.pairs(clients, _radii(problem, multipliers, unit)):
        check()
        part = problem.weights[pairs.part], multipliers[pairs.part]
        _add_gains(pairs.counts, pairs.places, pairs.costs, *part, unit, gains, counts)
    in_order = np.argsort(finder.sites)
    gains, counts = gains[in_order], counts[in_order]
    status = np.full(problem.n_sites, FREE, np.int8)
    status[problem.fixed] = OPEN
    ranked, k = np.sort(gains[status == FREE])[::-1], problem.k - len(problem.fixed)
    value = multipliers.sum() - gains[problem.fixed].sum() - ranked[:k].sum()
    value -= round_off(problem.n, multipliers.sum(), value)
    if 0 < k < len(ranked) and value < cutoff:
        status[(status == FREE) & (value + (ranked[k - 1] - gains) >= cutoff)] = CLOSED
    return Pricing(multipliers, float(value), status, int(counts[status != CLOSED].sum()))


def list_problem(
    problem: Problem, pricing: Pricing, reach: Floats, unit: float, check: Callable[[], object]
) -> tuple[ListProblem, Integers]:
    """The pairs that cost less than `reach` units, of the sites that are not closed; and those sites."""
    sites = np.flatnonzero(pricing.status != CLOSED)
    lists = lists_within(problem.costs, _radii(problem, reach, unit), sites, check)
    places = np.zeros(problem.n_sites, np.int32)
    places[sites] = np.arange(len(sites))
    costs = lists.costs
    costs *= np.repeat(problem.weights, np.diff(lists.starts))
    np.floor(np.divide(costs, unit, out=costs), out=costs)
    listed = ListProblem(
        lists.starts, places[lists.sites], costs, reach, np.zeros(len(sites)), 0.0, problem.k
    )
    return listed, sites


def longest_reach(
    problem: Problem, pricing: Pricing, cutoff: float, unit: float, least: Floats, most_pairs: float
) -> Floats | None:
    """How far lists can reach, if they are to hold `most_pairs` and reach `least`. None if they cannot.

    A client that pays the gap more than its multiplier rules a solution out, so no list needs more.
    Much shorter ones nearly always do, so the longest are only made if they are cheap or proved needed.
    """
    multipliers, sites = pricing.multipliers, np.flatnonzero(pricing.status != CLOSED)
    gap, scale = 1.01 * (cutoff - pricing.value) + 2, multipliers + multipliers.mean() + 1
    for margin in _MARGINS:
        reach = np.ceil(np.maximum(multipliers + np.minimum(gap, margin * scale), least))
        reach = np.where(problem.weights > 0, np.minimum(reach, highest_cost(problem, unit)), 0.0)
        wanted = most_pairs if margin <= 1 or least.any() else min(most_pairs, EXACT.cheap_pairs)
        if count_pairs(problem.costs, _radii(problem, reach, unit), sites) <= wanted:
            return reach
    return None


def highest_cost(problem: Problem, unit: float) -> float:
    """No multiplier needs to be higher, and a finder of listed pairs cannot go further."""
    return problem.costs.penalty / unit if isinstance(problem.costs, PenalisedCosts) else math.inf


def _radii(problem: Problem, reach: Floats, unit: float) -> Floats:
    """Unweighted, and a little generous, so that round-off in the division leaves out no pair."""
    with np.errstate(over="ignore"):
        radii = np.divide(reach * unit, problem.weights, out=np.zeros(problem.n), where=problem.weights > 0)
        radii = np.where(reach > 0, np.nextafter(radii * (1 + 1e-12), np.inf), 0.0)
    return np.minimum(radii, highest_cost(problem, 1.0))


@kernel
def _add_gains(
    lengths: Integers,
    places: Integers,
    costs: Floats,
    weights: Floats,
    multipliers: Floats,
    unit: float,
    gains: Floats,
    counts: Integers,
) -> None:
    start = 0
    for client in range(len(lengths)):
        for pair in range(start, start + lengths[client]):
            site = np.uint32(places[pair])
            gains[site] += max(multipliers[client] - np.floor(weights[client] * costs[pair] / unit), 0.0)
            counts[site] += 1
        start += lengths[client]
