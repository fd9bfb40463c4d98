"""Costs that are listed pair by pair. A pair that is not listed is forbidden."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gmed.errors import InputError

Numbers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class PairCosts:
    """Each pair once, with a finite cost, sorted by client and then by site."""

    clients: Numbers
    sites: Numbers
    costs: NDArray[np.float64]
    shape: tuple[int, int]


def collect_pairs(
    clients: Numbers,
    sites: Numbers,
    costs: NDArray[np.float64],
    shape: tuple[int, int],
    describe: Callable[[int], tuple[str, str]],
    mirror: bool = False,
) -> PairCosts:
    """`describe` gives the place of an entry in the file, and its pair in words.

    With `mirror` the clients are the sites: each serves itself at no cost, and one direction stands for
    both unless both are listed.
    """
    for entry in np.flatnonzero(costs < 0)[:1]:
        place, pair = describe(int(entry))
        raise InputError(f"{place}: the cost {costs[entry]:g} of {pair} is negative")
    keys = clients * shape[1] + sites
    order = np.argsort(keys, kind="stable")
    clashes = np.flatnonzero((np.diff(keys[order]) == 0) & (costs[order][1:] != costs[order][:-1]))
    if len(clashes):
        clash = clashes[order[clashes + 1].argmin()]
        first, second = int(order[clash]), int(order[clash + 1])
        (first_place, pair), (second_place, _) = describe(first), describe(second)
        raise InputError(
            f"{pair} is listed twice with different costs: "
            f"{costs[first]:.15g} on {first_place} and {costs[second]:.15g} on {second_place}"
        )
    if mirror:
        for entry in np.flatnonzero((clients == sites) & (costs != 0))[:1]:
            place, pair = describe(int(entry))
            raise InputError(
                f"{place}: under precomputed {pair} must cost 0, not {costs[entry]:g}. "
                "If clients and sites are different things, give --metric costs"
            )
        keys = np.concatenate([keys, sites * shape[1] + clients, np.arange(shape[0]) * (shape[1] + 1)])
        costs = np.concatenate([costs, costs, np.zeros(shape[0])])
    keys, first_listed = np.unique(keys, return_index=True)
    costs = costs[first_listed]
    allowed = np.isfinite(costs)
    return PairCosts(keys[allowed] // shape[1], keys[allowed] % shape[1], costs[allowed], shape)
