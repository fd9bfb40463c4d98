"""The bound that a tree proves: the least over its leaves, and over the solutions that its fixings drop."""

import math
from typing import NamedTuple

import numpy as np

from gmed.verify.costs import CheapPairs, WeightedCosts
from gmed.verify.metrics import Array
from gmed.verify.recompute import CLOSED, FREE, OPEN, Lagrangian, first_status, sum_gains
from gmed.verify.scopes import Scope, WholeScope, joined
from gmed.verify.tree_format import (
    MalformedTreeError,
    StoredNode,
    StoredPart,
    StoredSplit,
    StoredTree,
    unpack,
)


class Weakest(NamedTuple):
    bound: float
    place: str  # Where the tree proves no more than that.


class _ContradictionError(Exception):
    """A node does not fit those above it."""


class _Path(NamedTuple):
    """What a node inherits."""

    units: Array  # The parent's multipliers.
    status: Array
    limits: Array  # [client]: it must be served at less than this
    bound: float


class TreeCheck:
    """The tree must be complete. It is checked as far as `claim`, and no further once it is below `least`."""

    def __init__(self, tree: StoredTree, claim: float, least: float) -> None:
        self._unit, self._claim, self._least = tree.unit, claim, least
        self._nodes, self._number = tree.nodes, -1

    def weakest(self, costs: WeightedCosts, k: int, fixed: Array) -> Weakest:
        start = _Path(np.zeros(costs.n), first_status(costs.n_sites, fixed), np.full(costs.n, np.inf), 0.0)
        try:
            return self._subtree(WholeScope(costs), k, start)
        except _ContradictionError as error:
            return Weakest(-math.inf, f"node {self._number}, where {error}")
        except MalformedTreeError as error:
            raise MalformedTreeError(f"tree.nodes.{self._number}: {error}") from None

    def _subtree(self, scope: Scope, k: int, start: _Path) -> Weakest:
        waiting, weakest = [start], Weakest(math.inf, "")
        while waiting and not (isinstance(scope, WholeScope) and weakest.bound < self._least):
            self._number += 1
            node, path, name = self._nodes[self._number], waiting.pop(), f"node {self._number}"
            units = path.units + unpack(node.change, len(scope.clients))
            # A client that must be served within a limit is no longer held down by its cap.
            multipliers = np.minimum(units * self._unit, np.where(path.limits < np.inf, np.inf, scope.caps))
            relaxed = Lagrangian(multipliers, scope.gains(multipliers, path.limits, path.status), path.status)
            bound, status = max(path.bound, relaxed.bound(k)), path.status.copy()
            for listed, state, otherwise in (
                (node.open, OPEN, relaxed.if_closed),
                (node.close, CLOSED, relaxed.if_open),
            ):
                sites = _free(scope, listed, status)
                if len(sites):
                    bounds, status[sites] = otherwise(k, sites), state
                    place = f"{name}, fixing site {listed[bounds.argmin()]}"
                    weakest = min(weakest, Weakest(max(bound, float(bounds.min())), place))
            path = _Path(units, status, path.limits, bound)
            if isinstance(scope, WholeScope) and not node.refine:
                scope.hold(status)
            if node.split:
                weakest = min(
                    weakest, Weakest(max(bound, self._split(scope, k, path, node.split)), f"{name}, a split")
                )
            elif node.children:
                waiting += reversed(_children(scope, node, path))
            else:
                weakest = min(weakest, Weakest(bound, f"{name}, a leaf"))
        return weakest

    def _split(self, scope: Scope, k: int, path: _Path, split: StoredSplit) -> float:
        """Bound each part for each count of its sites, then find the cheapest counts that sum to k."""
        if not isinstance(scope, WholeScope) or (path.limits < np.inf).any():
            raise MalformedTreeError("a split lies inside a part or below a ball")
        caps, status, rest = path.units * self._unit, path.status.copy(), len(split.parts)
        client_part, site_part = np.full(len(caps), rest), np.full(len(status), rest + 1)
        for number, part in enumerate(split.parts):
            sites, clients = _free(scope, part.sites, status), _places(scope.clients, part.clients)
            if (client_part[clients] != rest).any():
                raise MalformedTreeError("a client is in two parts")
            client_part[clients], site_part[sites], status[sites] = number, number, CLOSED
        pairs = joined([CheapPairs(*(each[:0] for each in scope.held)), *scope.pairs(caps, path.status)])
        inside = client_part[pairs.clients] == site_part[pairs.sites]
        bonuses = sum_gains([CheapPairs(*(each[~inside] for each in pairs))], caps, len(status))
        order = np.flatnonzero(inside)[np.argsort(client_part[pairs.clients[inside]], kind="stable")]
        starts = np.searchsorted(client_part[pairs.clients[order]], np.arange(rest + 1))
        tables = []
        for number, part in enumerate(split.parts):
            clients, sites = np.array(part.clients, np.intp), np.array(part.sites, np.intp)
            own = CheapPairs(*(each[order[starts[number] : starts[number + 1]]] for each in pairs))
            own = CheapPairs(clients.searchsorted(own.clients), sites.searchsorted(own.sites), own.costs)
            small = Scope(clients, sites, caps[clients], bonuses[sites], own)
            tables.append(self._table(small, path.units[clients], part))
        others = Lagrangian(np.where(client_part == rest, caps, 0.0), bonuses, status).by_count()
        # The bonuses' own round-off, and that of the sums that follow.
        size = np.abs(caps).sum() + np.sort(bonuses[path.status != CLOSED])[-k:].sum() + abs(split.price) * k
        error = 4 * (len(caps) + len(tables) + 1000) * np.finfo(float).eps * size
        count = k - int(np.count_nonzero(status == OPEN))
        bound = _cheapest_counts([*tables, others], count, split.price, self._claim + 2 * error) - error
        return bound if np.isfinite(bound) else -math.inf

    def _table(self, scope: Scope, caps: Array, part: StoredPart) -> Array:
        """A part's bound for each count of its sites. `caps` are in units."""
        free, limits = np.full(len(scope.sites), FREE, np.int8), np.full(len(caps), np.inf)
        if len(part.changes) > len(free) + 2 or max(part.counts, default=0) > len(free):
            raise MalformedTreeError(f"a part of {len(free)} sites has too high a count, or too many changes")
        table = np.full(len(free) + 1, -np.inf)
        for change in part.changes:
            multipliers = np.minimum((caps + unpack(change, len(caps))) * self._unit, scope.caps)
            relaxed = Lagrangian(multipliers, scope.gains(multipliers, limits, free), free)
            table = np.maximum(table, relaxed.by_count())
        first = caps + unpack(part.changes[0], len(caps))
        for count in part.counts:
            table[count] = self._subtree(scope, count, _Path(first, free, limits, table[count])).bound
        is_whole = not any((each % 1).any() for each in (scope.held.costs, scope.caps, scope.bonuses))
        return np.ceil(table) if is_whole else table


def _cheapest_counts(tables: list[Array], count: int, price: float, enough: float) -> float:
    """The least sum of one entry from each table whose places sum to `count`, or `enough` if that is less.

    With a price on each site no entry's excess is negative, so one that is too high by itself can be dropped.
    """
    priced = [table + price * np.arange(len(table)) for table in tables]
    base = sum(table.min() for table in priced) - price * count
    if not -math.inf < base < enough:
        return min(base, enough)
    least, first = np.zeros(1), 0  # least[i] is the least excess at which the places so far sum to first + i.
    for table in priced:
        excess = table - table.min()
        places = np.flatnonzero(excess < enough - base)
        sums = np.full(len(least) + places[-1] - places[0], np.inf)
        for place in places:
            shifted = sums[place - places[0] :][: len(least)]
            np.minimum(shifted, least + excess[place], out=shifted)
        least, first = sums, first + places[0]
    return min(base + least[count - first], enough) if 0 <= count - first < len(least) else enough


def _children(scope: Scope, node: StoredNode, path: _Path) -> list[_Path]:
    first, second, limits = path.status.copy(), path.status.copy(), path.limits
    if node.site is not None:
        site = _free(scope, [node.site], path.status)
        first[site], second[site] = OPEN, CLOSED
    elif node.ball:
        client, radius = _places(scope.clients, [node.ball.client])[0], node.ball.radius
        if radius > min(scope.caps[client], limits[client]):
            raise _ContradictionError("the ball is wider than its client's cap or limit")
        limits, radii = limits.copy(), np.zeros(len(limits))
        limits[client] = radii[client] = radius
        for pairs in scope.pairs(radii, path.status):
            sites = pairs.sites[(pairs.clients == client) & (pairs.costs < radius)]
            second[sites[second[sites] == FREE]] = CLOSED
    return [path._replace(status=first, limits=limits), path._replace(status=second)][: node.children]


def _places(known: Array, listed: list[int]) -> Array:
    numbers = np.array(listed, np.int64)
    places = known.searchsorted(numbers)
    if (np.diff(numbers) <= 0).any() or (places == len(known)).any() or (known[places] != numbers).any():
        raise MalformedTreeError("it lists a site or a client out of order, or one that it does not have")
    return places


def _free(scope: Scope, listed: list[int], status: Array) -> Array:
    sites = _places(scope.sites, listed)
    if (status[sites] != FREE).any():
        raise _ContradictionError(f"site {listed[(status[sites] != FREE).argmax()]} is not free")
    return sites
