"""The problem that a subtree is about: the whole one, or one part of a split."""

from collections.abc import Iterable

import numpy as np

from gmed.verify.costs import CheapPairs, WeightedCosts
from gmed.verify.metrics import Array
from gmed.verify.recompute import CLOSED, sum_gains

_MOST_HELD_PAIRS = 60_000_000


class Scope:
    """Some clients and sites, numbered from 0. A client pays at most its cap, and a site earns its bonus."""

    def __init__(self, clients: Array, sites: Array, caps: Array, bonuses: Array, pairs: CheapPairs) -> None:
        """`clients` and `sites` ascend. `pairs` holds all that cost less than their client's cap."""
        self.clients, self.sites, self.caps, self.bonuses, self.held = clients, sites, caps, bonuses, pairs

    def pairs(self, radii: Array, status: Array) -> Iterable[CheapPairs]:
        """At least the pairs within `radii`, of the sites that are not closed."""
        return [self.held]

    def gains(self, multipliers: Array, limits: Array, status: Array) -> Array:
        """A client cannot use a site that costs it its limit or more."""
        radii = np.minimum(multipliers, limits)
        pieces = (_where(pairs, pairs.costs < radii[pairs.clients]) for pairs in self.pairs(radii, status))
        return self.bonuses + sum_gains(pieces, multipliers, len(self.sites))


class WholeScope(Scope):
    """Once `hold` is called it keeps the pairs that it finds, since a tree's nodes need much the same."""

    def __init__(self, costs: WeightedCosts) -> None:
        nothing = CheapPairs(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
        caps, bonuses = np.full(costs.n, np.inf), np.zeros(costs.n_sites)
        super().__init__(np.arange(costs.n), np.arange(costs.n_sites), caps, bonuses, nothing)
        self._costs, self._reach = costs, np.zeros(costs.n)
        self._live: Array | None = None

    def hold(self, status: Array) -> None:
        """No later node has a site that is closed in `status`."""
        if self._live is None and not self._reach.any():
            self._live = np.flatnonzero(status != CLOSED)

    def pairs(self, radii: Array, status: Array) -> Iterable[CheapPairs]:
        if self._live is not None and (radii > self._reach).any():
            self._reach_out(np.where(radii > self._reach / 1.1, 1.25 * radii, 0.0), self._live)
        if self._live is None:
            return self._costs.within(radii, np.flatnonzero(status != CLOSED))
        return [self.held]

    def _reach_out(self, radii: Array, live: Array) -> None:
        pieces, count = [self.held], len(self.held.costs)
        for pairs in self._costs.within(radii, live):
            pieces.append(_where(pairs, pairs.costs >= self._reach[pairs.clients]))
            count += len(pieces[-1].costs)
            if count > _MOST_HELD_PAIRS:
                self._live, pieces = None, [_where(pairs, slice(0))]
                break
        self.held, self._reach = joined(pieces), np.maximum(self._reach, radii)


def joined(pieces: list[CheapPairs]) -> CheapPairs:
    return CheapPairs(*map(np.concatenate, zip(*pieces, strict=True)))


def _where(pairs: CheapPairs, kept: Array | slice) -> CheapPairs:
    kept = kept if isinstance(kept, slice) else np.flatnonzero(kept)
    return CheapPairs(pairs.clients[kept], pairs.sites[kept], pairs.costs[kept])
