"""Every site's gain in many dimensions, from matrix products. An error can only make a gain too high."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.nearest.pairs import PairFinder
from kmedoids_core.costs.nearest.placement import Placement, placement_of
from kmedoids_core.costs.nearest.products import FLOAT32_ROUNDING, ProductFinder, suits_products

_FEWEST_PAIRS = 1 << 26  # With fewer, exact sums are quick enough, and can prove an answer optimal.
_TILE = 512
_TRUSTED = 2000.0  # A square within this many times its possible error is summed again in float64.


class ProductPairFinder(PairFinder):
    """Its `pairs` are those of the scan. Only `gains` uses products."""

    @staticmethod
    def pays(placement: Placement, pairs: int) -> bool:
        return suits_products(placement.space) and pairs >= _FEWEST_PAIRS

    @staticmethod
    def gain_work(placement: Placement) -> float:
        return 1.5 + placement.columns / 40

    @cached_property
    def _prepared(self) -> tuple[Placement, ProductFinder]:
        placement = placement_of(self.source)
        assert placement
        return placement, ProductFinder(placement.space, self.sites + placement.first_site)

    def gains(
        self, clients: Integers, weights: Floats, multipliers: Floats, check: Callable[[], object]
    ) -> Floats:
        (placement, finder), by_place = self._prepared, np.zeros(len(self.sites))
        form = finder.geometry.formula == pairwise.EUCLIDEAN, float(finder.geometry.factor), finder.scale
        for rows in _tiles(len(clients)):
            narrow, squares = finder.narrowed(np.array(clients[rows]))
            of_rows = (
                finder.coordinates[clients[rows]],
                squares,
                weights[rows].copy(),
                multipliers[rows].copy(),
            )
            for part in _tiles(len(self.sites)):
                check()
                with np.errstate(all="ignore"):
                    products = narrow @ finder.narrow[part].T
                of_sites = finder.medoids[part], finder.squares[part], by_place[part]
                again = _add_gains(products, *of_rows, *of_sites, *form)
                self.work += int(
                    products.size * self.gain_work(placement) + again * (8 + narrow.shape[1] / 6)
                )
        gains = np.zeros(self.source.n_sites)
        gains[self.sites] = by_place
        return gains


def _tiles(count: int) -> list[slice]:
    return [slice(start, start + _TILE) for start in range(0, count, _TILE)]


@kernel(fastmath=True)
def _add_gains(
    products: Floats,
    points: Floats,
    squares: Floats,
    weights: Floats,
    multipliers: Floats,
    sites: Floats,
    site_squares: Floats,
    gains: Floats,
    root: bool,
    factor: float,
    scale: float,
) -> int:
    """Take each cost as the least that it can be. Returns the pairs that were summed again."""
    columns, again = points.shape[1], 0
    error = 2 * (columns + 8) * FLOAT32_ROUNDING  # For each unit of the two squares, in any order of the sum.
    unit = factor / scale if root else factor / scale / scale
    for i in range(len(points)):
        row, weight, multiplier, doubtful = products[i], weights[i], multipliers[i], 0
        own = squares[i] + 1e-30 if squares[i] < 1e60 else np.inf  # Products may underflow or overflow.
        for j in range(len(row)):
            both = own + site_squares[j]
            least = both * (1 - error) - 2.0 * row[j]
            is_trusted, least = least > _TRUSTED * error * both, least if least > 0 else 0.0
            gain = multiplier - weight * unit * (math.sqrt(least) if root else least)
            gains[j] += gain if is_trusted & (gain > 0) else 0.0
            is_doubtful = (not is_trusted) & ((gain > 0) | (own == np.inf))
            row[j], doubtful = np.float32(is_doubtful), doubtful + is_doubtful
        for j in range(len(row) if doubtful else 0):
            if row[j]:
                point, site, total = points[i], sites[j], 0.0
                for column in range(columns):
                    total += (point[column] - site[column]) ** 2
                total *= 1 - 4e-16 * (columns + 8)  # The metric's own sum has another order.
                gains[j] += max(multiplier - weight * (factor * (math.sqrt(total) if root else total)), 0.0)
        again += doubtful
    return again
