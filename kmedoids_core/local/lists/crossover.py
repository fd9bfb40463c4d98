"""Partition crossover: the best mix of two solutions that keeps the number of medoids.

The medoids in which they differ fall into parts that no point links, and each part can be taken from either
at a known cost. There may be tens of thousands, so the knapsack is exact only near the greedy choice.
"""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Flags, Floats, Integers
from kmedoids_core._support.jit import kernel

_MOST_DOUBTFUL = 400  # Parts that the knapsack may decide against the greedy choice.
_MOST_SURPLUS = 200  # How far it lets the count stray on its way.


class Served(NamedTuple):
    """A solution, and how it serves each point."""

    chosen: Flags  # [site]
    nearest: Integers  # [point]: a site, or -1 if its list holds no medoid
    costs: Floats  # [point], weighted

    @property
    def objective(self) -> float:
        return float(self.costs.sum())


def best_mix(own: Served, other: Served, price: float) -> Flags:
    """Medoids that cost no more than `own`, up to round-off. A medoid is worth about `price`."""
    leaders, change = np.arange(len(own.chosen)), np.zeros(len(own.chosen))
    _link(own, other, leaders, change)
    differing = np.flatnonzero(own.chosen != other.chosen)
    parts, part_of = np.unique(leaders[differing], return_inverse=True)
    changes = np.bincount(part_of, change[differing], len(parts))
    surplus = np.bincount(part_of, np.where(other.chosen[differing], 1, -1), len(parts)).astype(np.int64)
    taken = changes <= 0  # An equally good part is taken, to wander over plateaus.
    uneven = np.flatnonzero(surplus)
    taken[uneven] = _balanced_choice(changes[uneven] - 1e-9 * price, surplus[uneven])
    if other.chosen.sum() == own.chosen.sum() and changes.sum() < changes[taken].sum():
        taken[:] = True
    mixed = own.chosen.copy()
    mixed[differing[taken[part_of]]] ^= True
    return mixed


def _balanced_choice(changes: Floats, surplus: Integers) -> Flags:
    """Parts whose surpluses cancel, at close to the least total change."""
    if not len(changes):
        return np.zeros(0, np.bool_)
    # As the price rises past a part's rate, it is given up if it adds medoids, and taken if it saves some.
    rates = -changes / surplus
    order = np.argsort(rates, kind="stable")
    excess = surplus[surplus > 0].sum() - np.cumsum(np.append(0, np.abs(surplus[order])))
    cut = int(np.abs(excess).argmin())
    taken = surplus > 0
    taken[order[:cut]] ^= True
    doubtful = order[max(0, cut - _MOST_DOUBTFUL // 2) : cut + _MOST_DOUBTFUL // 2]
    base = int(excess[cut])
    doubtful = doubtful[np.argsort(np.abs(rates[doubtful] - rates[order[min(cut, len(order) - 1)]]))]
    signs, turned = np.where(taken[doubtful], -1, 1), np.zeros(len(doubtful), np.bool_)
    if not _knapsack(signs * changes[doubtful], signs * surplus[doubtful], -base, turned):
        return np.zeros(len(changes), np.bool_)
    taken[doubtful[turned]] ^= True
    return taken & (changes[taken].sum() <= 0)


@kernel(allocates=True)
def _knapsack(changes: Floats, surplus: Integers, wanted: int, taken: Flags) -> bool:
    """Mark the cheapest items whose surpluses sum to `wanted`. False if none were found."""
    width = 2 * _MOST_SURPLUS + 1
    least, choices = np.full((2, width), np.inf), np.zeros((len(changes), width), np.bool_)
    least[0, _MOST_SURPLUS] = 0.0
    for item in range(len(changes)):
        before, after = least[item % 2], least[1 - item % 2]
        for total in range(width):
            source = total - surplus[item]
            with_item = before[source] + changes[item] if 0 <= source < width else np.inf
            choices[item, total], after[total] = with_item < before[total], min(with_item, before[total])
    total = _MOST_SURPLUS + wanted
    if not 0 <= total < width or least[len(changes) % 2, total] == np.inf:
        return False
    for item in range(len(changes) - 1, -1, -1):
        taken[item] = choices[item, total]
        total -= surplus[item] * taken[item]
    return True


@kernel(inline=True)
def _root(leaders: Integers, site: int) -> int:
    while leaders[site] != site:
        leaders[site] = leaders[leaders[site]]
        site = leaders[site]
    return site


@kernel
def _link(own: Served, other: Served, leaders: Integers, change: Floats) -> None:
    """Give each site the leader of its part, and charge each point's change of cost to a site of its part."""
    for point in range(len(own.nearest)):
        old, new = own.nearest[point], other.nearest[point]
        leaves, comes = old >= 0 and not other.chosen[old], new >= 0 and not own.chosen[new]
        if leaves or comes:
            change[old if leaves else new] += other.costs[point] - own.costs[point]
        if leaves and comes:
            leaders[_root(leaders, old)] = _root(leaders, new)
    for site in range(len(leaders)):
        leaders[site] = _root(leaders, site)
