"""An order of the clients and the sites in which neighbours share a block. It serves any costs."""

import itertools
from collections.abc import Callable

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.threads import Mapper
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.source import CostSource

_PIECES = 8  # For threads to share.


def locality_order(costs: CostSource, sites: Integers, block: int) -> Integers:
    """`sites`, halved again and again between two distant members, at multiples of `block`."""
    if len(sites) <= block:
        return sites
    seen_from = _view_of(costs, sites)
    # The first site is an end of the previous cut, or next to it, which makes it a fair place to start.
    from_one_end = seen_from(int(seen_from(0).argmax()))
    sites = sites[np.argsort(from_one_end - seen_from(int(from_one_end.argmax())), kind="stable")]
    cut = _half(len(sites), block)
    return np.concatenate(
        [locality_order(costs, sites[:cut], block), locality_order(costs, sites[cut:], block)]
    )


def locality_order_of_points(costs: PointCosts, block: int, mapper: Mapper) -> Integers:
    """The same order of all the points, a level of cuts at a time, for sums of squares or sizes."""
    order, spans = np.arange(costs.n), [(0, costs.n)] if costs.n > block else []
    while 0 < len(spans) < _PIECES:
        mapper(lambda span: _cut(costs, order, [span]), spans)
        spans = _halves(spans, block)

    def finish(span: tuple[int, int]) -> None:
        spans = [span]
        while spans:
            _cut(costs, order, spans)
            spans = _halves(spans, block)

    mapper(finish, spans)
    return order


def _half(length: int, block: int) -> int:
    return -(-length // (2 * block)) * block


def _halves(spans: list[tuple[int, int]], block: int) -> list[tuple[int, int]]:
    """Those that need cutting again."""
    cuts = ((start, start + _half(stop - start, block), stop) for start, stop in spans)
    return [half for cut in cuts for half in itertools.pairwise(cut) if half[1] - half[0] > block]


def _cut(costs: PointCosts, order: Integers, spans: list[tuple[int, int]]) -> None:
    """Sort each span of `order` from one of its ends to the other."""
    geometry, places = costs.geometry, np.concatenate([np.arange(*span) for span in spans])
    rows, lengths = order[places], [stop - start for start, stop in spans]
    starts, keys, room = np.cumsum([0, *lengths]), np.empty(len(rows)), np.empty(len(rows))
    pairwise.fill_between_ends(geometry.formula, geometry.factor, costs.coordinates, rows, starts, keys, room)
    order[places] = rows[np.lexsort((keys, np.repeat(np.arange(len(spans), dtype=np.uint16), lengths)))]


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
