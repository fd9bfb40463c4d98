"""An order of the clients and the sites in which neighbours share a block. It serves any costs."""

from collections.abc import Callable

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.source import CostSource


def locality_order(costs: CostSource, sites: Integers, block: int) -> Integers:
    """`sites`, halved again and again between two distant members, at multiples of `block`."""
    if len(sites) <= block:
        return sites
    seen_from = _view_of(costs, sites)
    # The first site is an end of the previous cut, or next to it, which makes it a fair place to start.
    from_one_end = seen_from(int(seen_from(0).argmax()))
    sites = sites[np.argsort(from_one_end - seen_from(int(from_one_end.argmax())), kind="stable")]
    cut = -(-len(sites) // (2 * block)) * block
    return np.concatenate(
        [locality_order(costs, sites[:cut], block), locality_order(costs, sites[cut:], block)]
    )


def client_order(costs: CostSource, sites: Integers) -> Integers:
    """The clients, in the order of their nearest of `sites`."""
    if costs.clients_are_sites:
        return sites
    return np.argsort(np.concatenate([part.argmin(axis=1) for _, part in costs.blocks(sites)]), kind="stable")


def _view_of(costs: CostSource, sites: Integers) -> Callable[[int], Floats]:
    """A function from a place in `sites` to the costs of all of them for the client nearest to it."""
    costs_of = costs.costs_to(sites)
    if costs.clients_are_sites:
        return lambda place: costs_of(sites[place : place + 1])[0]
    clients = np.arange(costs.n)
    return lambda place: costs_of(costs.between(clients, sites[place : place + 1]).argmin(axis=0))[0]
