"""Half of a symmetric table, in tiles of one block by one block, each of which is also stored mirrored.

A tile is priced in one of two ways. Float64 sums of differences give what `pairwise` gives, bit for bit.
A float32 matrix product is four times as fast, but loses small distances to cancellation, so a tile that
holds one is priced again. It is not BLAS's product, whose order of sums differs between machines.
"""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support import lanes
from kmedoids_core._support.arrays import BLOCK, Floats, Integers, aligned_empty, padded
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.pairwise import ABSOLUTE, EUCLIDEAN, FLOORED, SQUARED, finish
from kmedoids_core.costs.points import PointCosts

CEILING = 2.0**100
FLOOR = 2.0**-126  # Below it float32 loses digits, so such a cost is stored as 0, which a bound can bear.
FORMULAS = (SQUARED, EUCLIDEAN, FLOORED, ABSOLUTE)
PRODUCTS = (SQUARED, EUCLIDEAN)

_ROUNDING = 2.0**-24
_SMALL = 1 / 8  # A distance under this share of its two points' lengths is priced again,
_LEAST_MARGIN = 2.0**-30  # and so is one whose terms may have underflowed.
_LARGEST_LENGTH = 2.0**30  # No float32 sum then comes near CEILING.
_RUN = 32  # Columns that are summed apart, so that the worst case of a sum grows slowly with their number.
_MANY_COLUMNS = 12  # With fewer, float64 sums cost about as little.
_MOST_COLUMNS = 1 << 14  # With more, that worst case would take 0.1% off the bound.


class Panels(NamedTuple):
    """Coordinates as [block, column, lane]."""

    double: Floats
    single: Floats  # Centred, or empty if no tile is priced by a product.
    squares: Floats  # [point]: its squared length, once centred
    margins: Floats  # [block]: a distance under the sum of its two margins is priced again
    formula: int
    factor: float
    whole: bool  # The costs from products are known to be.
    error: float  # As `CostTable.error`.


def panels_of(costs: PointCosts, order: Integers, unit: float, approximate: bool) -> Panels:
    """Products are used where they are exact, or where they pay and the table may be `approximate`."""
    formula, factor, columns = (
        costs.geometry.formula,
        float(costs.geometry.factor),
        costs.coordinates.shape[1],
    )
    blocks = padded(len(order)) // BLOCK
    double, single = (aligned_empty((blocks, columns, BLOCK), kind) for kind in (np.float64, np.float32))
    # One of the values, so that whole coordinates stay whole, and a median, so that no outlier moves it.
    sample = np.sort(costs.coordinates[order[:: -(-len(order) // 64)]], axis=0)
    squares = np.empty(blocks * BLOCK)
    whole = _interleave(costs.coordinates, order, sample[len(sample) // 2], double, single, squares)
    lengths = np.sqrt(squares.reshape(-1, BLOCK).max(axis=1))
    if formula in PRODUCTS and unit == 1 and factor in (0.5, 1) and lengths.max() < _LARGEST_LENGTH:
        arrays = double, single, squares.astype(np.float32)
        if whole and 4 * squares.max() < 1 / _ROUNDING:
            return Panels(*arrays, 0 * lengths, formula, factor, formula == SQUARED and factor == 1, 0.0)
        if approximate and _MANY_COLUMNS <= columns <= _MOST_COLUMNS:
            # With L the sum of the two lengths, twice the product is at most L² / 2, and each of its terms
            # is rounded once for each term of a run and for each run. The other roundings add under 6 L².
            error = ((_RUN + columns / _RUN) / 2 + 6) * _ROUNDING / _SMALL**2
            return Panels(*arrays, _SMALL * lengths + _LEAST_MARGIN, formula, factor, False, error)
    return Panels(double, single[:0].copy(), np.empty(0, np.float32), lengths, formula, factor, True, 0.0)


@kernel
def _interleave(
    coordinates: Floats, order: Integers, centre: Floats, double: Floats, single: Floats, squares: Floats
) -> bool:
    """Fill the last three, with the last point as padding. True if every coordinate is whole."""
    fractional = False
    for place in range(len(squares)):
        row, block, lane = coordinates[order[min(place, len(order) - 1)]], place // BLOCK, place % BLOCK
        total = 0.0
        for column in range(len(row)):
            offset = row[column] - centre[column]
            double[block, column, lane], single[block, column, lane] = row[column], offset
            total += offset * offset
            fractional |= row[column] != np.floor(row[column])
        squares[place] = total
    return not fractional


@kernel(inline=True)
def _multiply(rows: Floats, columns: Floats, tile: Floats) -> None:
    zeros = lanes.spread(np.float32(0))
    for row in range(BLOCK):
        lanes.store(tile, row, zeros)
    for start in range(0, len(rows), _RUN):
        for row in range(0, BLOCK, 4):
            t0 = t1 = t2 = t3 = zeros
            for column in range(start, min(start + _RUN, len(rows))):
                targets, sources = lanes.load(columns, column), rows[np.uint64(column)]
                t0 = lanes.add_product(t0, targets, lanes.spread(sources[np.uint64(row)]))
                t1 = lanes.add_product(t1, targets, lanes.spread(sources[np.uint64(row + 1)]))
                t2 = lanes.add_product(t2, targets, lanes.spread(sources[np.uint64(row + 2)]))
                t3 = lanes.add_product(t3, targets, lanes.spread(sources[np.uint64(row + 3)]))
            lanes.store(tile, row, lanes.plus(lanes.load(tile, row), t0))
            lanes.store(tile, row + 1, lanes.plus(lanes.load(tile, row + 1), t1))
            lanes.store(tile, row + 2, lanes.plus(lanes.load(tile, row + 2), t2))
            lanes.store(tile, row + 3, lanes.plus(lanes.load(tile, row + 3), t3))


@kernel(inline=True)
def _price_by_product(panels: Panels, first: int, second: int, tile: Floats) -> bool:
    """False if the tile holds a distance too small to trust."""
    _multiply(panels.single[first], panels.single[second], tile)
    margin, small = panels.margins[first] + panels.margins[second], 0
    margins, factor = lanes.spread(np.float32(margin * margin)), lanes.spread(np.float32(panels.factor))
    for row in range(BLOCK):
        own, products = lanes.spread(panels.squares[np.uint64(first * BLOCK + row)]), lanes.load(tile, row)
        sums = lanes.minus(
            lanes.plus(own, lanes.load(panels.squares, second)), lanes.plus(products, products)
        )
        small |= lanes.below(sums, margins)
        lanes.store(tile, row, lanes.times(factor, lanes.root(sums) if panels.formula == EUCLIDEAN else sums))
    return not small


@kernel(inline=True)
def _sum_differences(absolute: bool, rows: Floats, columns: Floats, sums: Floats) -> None:
    for row in range(0, BLOCK, 2):
        t0 = t1 = lanes.spread(np.float64(0))
        for column in range(len(rows)):
            targets, sources = lanes.load(columns, column), rows[column]
            d0 = lanes.minus(targets, lanes.spread(sources[np.uint64(row)]))
            d1 = lanes.minus(targets, lanes.spread(sources[np.uint64(row + 1)]))
            if absolute:
                t0, t1 = lanes.plus(t0, lanes.absolute(d0)), lanes.plus(t1, lanes.absolute(d1))
            else:
                t0, t1 = lanes.plus(t0, lanes.times(d0, d0)), lanes.plus(t1, lanes.times(d1, d1))
        lanes.store(sums, row, t0)
        lanes.store(sums, row + 1, t1)


@kernel(inline=True)
def _price_by_differences(
    panels: Panels, first: int, second: int, scale: float, sums: Floats, tile: Floats
) -> bool:
    """True if every cost is whole."""
    if panels.formula == ABSOLUTE:  # Constant arguments give each formula a loop of its own.
        _sum_differences(np.bool_(True), panels.double[first], panels.double[second], sums)
    else:
        _sum_differences(np.bool_(False), panels.double[first], panels.double[second], sums)
    finish(panels.formula, panels.factor, sums)
    return narrow(sums, scale, tile)


@kernel(inline=True)
def narrow(exact: Floats, scale: float, stored: Floats) -> bool:
    """Round costs into the table's unit and range. True if all are whole."""
    fractional = False
    for j in range(len(exact)):
        cost = min(exact[j] * scale, CEILING)
        stored[j] = cost if cost >= FLOOR else 0.0
        fractional |= exact[j] != np.floor(exact[j])
    return not fractional


@kernel(inline=True)
def _place(tile: Floats, first: int, second: int, costs: Floats, floors: Floats) -> None:
    """Store the tile at [first, second]. Its columns' least costs are the floors of its mirror image."""
    least = lanes.spread(np.float32(np.inf))
    for row in range(min(BLOCK, len(costs) - first * BLOCK)):
        values = lanes.load(tile, row)
        lanes.store(costs[np.uint64(first * BLOCK + row)], second, values)
        least = lanes.minimum(least, values)
    lanes.store(tile, BLOCK, least)
    for row in range(min(BLOCK, len(costs) - second * BLOCK)):
        floors[np.uint64(second * BLOCK + row), np.uint64(first)] = tile[np.uint64(BLOCK * BLOCK + row)]


@kernel(inline=True)
def _place_both(tile: Floats, first: int, second: int, costs: Floats, floors: Floats) -> None:
    _place(tile, first, second, costs, floors)
    if first != second:
        lanes.transpose(tile)
        _place(tile, second, first, costs, floors)


def new_tile() -> Floats:
    """Room for a tile, and one more row for its floors."""
    return aligned_empty(((BLOCK + 1) * BLOCK,), np.float32)


@kernel
def fill_stripe(
    panels: Panels,
    start: int,
    stop: int,
    scale: float,
    sums: Floats,
    tile: Floats,
    costs: Floats,
    floors: Floats,
) -> bool:
    """Fill the blocks of rows from `start` to `stop` up to the diagonal, and their mirror. True if whole.

    Each row's padding is left for the caller to overwrite.
    """
    whole = panels.whole
    for second in range(stop):
        for first in range(max(start, second), stop):
            if not (len(panels.single) and _price_by_product(panels, first, second, tile)):
                whole &= _price_by_differences(panels, first, second, scale, sums, tile)
            _place_both(tile, first, second, costs, floors)
    return whole


@kernel
def mirror_stripe(start: int, stop: int, tile: Floats, costs: Floats, floors: Floats) -> None:
    """As `fill_stripe`, where the costs up to the diagonal are stored already."""
    for second in range(stop):
        for first in range(max(start, second), stop):
            for row in range(BLOCK):
                lanes.store(tile, row, lanes.load(costs[min(first * BLOCK + row, len(costs) - 1)], second))
            _place_both(tile, first, second, costs, floors)


@kernel
def transpose_stripe(
    source: Floats, start: int, stop: int, tile: Floats, costs: Floats, floors: Floats
) -> None:
    """Fill the blocks of rows from `start` to `stop`, and their floors, from the columns of `source`."""
    far = lanes.spread(np.float32(np.inf))
    for second in range(floors.shape[1]):
        for first in range(start, stop):
            least = far
            for row in range(BLOCK):
                place = second * BLOCK + row
                values = lanes.load(source[np.uint64(place)], first) if place < len(source) else far
                lanes.store(tile, row, values)
                least = lanes.minimum(least, values)
            lanes.store(tile, BLOCK, least)
            lanes.transpose(tile)
            for row in range(min(BLOCK, len(costs) - first * BLOCK)):
                lanes.store(costs[np.uint64(first * BLOCK + row)], second, lanes.load(tile, row))
                floors[np.uint64(first * BLOCK + row), np.uint64(second)] = tile[
                    np.uint64(BLOCK * BLOCK + row)
                ]
