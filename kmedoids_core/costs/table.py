"""The dense float32 cost table that every search reads."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kmedoids_core._support.arrays import BLOCK, Floats, Integers, aligned_empty, padded
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.ordering import client_order, locality_order
from kmedoids_core.costs.source import CostSource

_CEILING = 2.0**100
_FLOOR = 2.0**-126  # Below it float32 loses digits, so such a cost is stored as 0, which a bound can bear.
_CHUNK_ENTRIES = 1 << 16  # The float64 costs in flight stay in the second-level cache.

Allocator = Callable[[tuple[int, ...], DTypeLike], NDArray[Any]]


class CostTable(NamedTuple):
    """Costs between points and candidate medoids, both in an order that keeps neighbours together.

    Rows are padded with +inf to whole blocks. Each row also lists its blocks by their least cost (their
    floor), so that a scan for costs below some radius reads only the blocks that hold one.
    With symmetric costs, the `point` and `candidate` arrays are the same objects.
    """

    by_point: Floats  # [point, candidate]
    point_blocks: Integers
    point_floors: Floats
    by_candidate: Floats  # [candidate, point]
    candidate_blocks: Integers
    candidate_floors: Floats
    weights: Floats  # [point]
    rows: Integers  # [candidate]: its site
    positions: Integers  # [site]: its candidate
    clients: Integers  # [point]: its client. Where the clients are the sites, this equals `rows`.
    unit: float  # Stored costs times this are true costs.
    whole: bool  # Every true cost and every weight is a whole number.


class _Side(NamedTuple):
    costs: Floats
    blocks: Integers
    floors: Floats
    whole: bool


def table_bytes(costs: CostSource) -> int:
    """The most that `build_table` allocates. It holds asymmetric costs twice, once transposed."""
    entries = costs.n * padded(costs.n_sites) + (0 if costs.symmetric else costs.n_sites * padded(costs.n))
    return 4 * entries + 6 * entries // BLOCK


def build_table(
    costs: CostSource, weights: Floats | None = None, threads: int = 1, allocate: Allocator = aligned_empty
) -> CostTable:
    """The table in which every client is a point, and every site a candidate."""
    sites = locality_order(costs, np.arange(costs.n_sites), BLOCK)
    clients, unit, costs_of = client_order(costs, sites), cost_unit(costs), costs.costs_to(sites)
    by_point = by_candidate = _build_side(
        lambda part: costs_of(clients[part]), costs.n, costs.n_sites, unit, threads, allocate
    )
    if not (costs.symmetric or (costs.clients_are_sites and _is_symmetric(by_point.costs))):
        by_candidate = _transposed(by_point, costs.n_sites, allocate)
    weights = np.ones(costs.n) if weights is None else weights[clients]
    whole = by_point.whole and bool((weights == np.floor(weights)).all())
    numbering = sites, np.argsort(sites), clients
    return CostTable(*by_point[:3], *by_candidate[:3], weights, *numbering, unit, whole)


def plain_matrix(table: CostTable, allocate: Allocator = aligned_empty) -> Floats:
    """The stored costs by client and site, in true units: float32, unless out of its range."""
    plain = allocate((len(table.clients), len(table.rows)), np.float32 if table.unit == 1.0 else np.float64)
    for point, client in enumerate(table.clients):
        plain[client] = table.by_point[point, table.positions].astype(plain.dtype) * table.unit
    return plain


def build_partial_table(costs: Floats, weights: Floats, rows: Integers, unit: float) -> CostTable:
    """A table of `costs[point, candidate]`, whose candidates are `rows`, with no other numbering."""
    by_point = _build_side(lambda part: costs[part], len(costs), len(rows), unit, 1, aligned_empty)
    by_candidate = _transposed(by_point, len(rows), aligned_empty)
    return CostTable(*by_point[:3], *by_candidate[:3], weights, rows, rows[:0], rows[:0], unit, False)


def cost_unit(source: CostSource) -> float:
    """A power of two that brings the costs well inside float32's range.

    Where no unit could, it suits the costs between neighbours. The huge ones, which stand for "forbidden",
    are then stored as _CEILING: that is less than they are, so a lower bound still holds.
    """
    costs = source.between(np.linspace(0, source.n - 1, 5), np.arange(source.n_sites))
    largest = source.largest_cost()
    nearest = np.sort(np.where(costs > 0, costs, largest).min(axis=1))[len(costs) // 2]
    exponent = min(math.frexp(largest)[1], math.frexp(nearest)[1] + 150)
    return 1.0 if -20 < exponent < 80 and not 0 < nearest < 2.0**-80 else 2.0 ** max(exponent - 80, -1000)


def _build_side(
    costs_of: Callable[[slice], Floats],
    height: int,
    width: int,
    unit: float,
    threads: int,
    allocate: Allocator,
) -> _Side:
    costs = allocate((height, padded(width)), np.float32)
    blocks = allocate((height, padded(width) // BLOCK), np.uint16)
    floors = allocate(blocks.shape, np.float32)
    step = max(8, _CHUNK_ENTRIES // width)

    def fill(start: int) -> bool:
        part = slice(start, start + step)
        keys = np.empty(blocks[part].shape, np.int64)
        whole = _store(costs_of(part), 1 / unit, costs[part], costs[part].view(np.int32), keys)
        keys.sort(axis=1)
        _unpack(keys, blocks[part], floors[part].view(np.int32))
        return whole

    starts = range(0, height, step)
    if threads == 1 or len(starts) == 1:
        return _Side(costs, blocks, floors, all([fill(start) for start in starts]))  # noqa: C419
    with ThreadPoolExecutor(threads) as pool:
        return _Side(costs, blocks, floors, all(list(pool.map(fill, starts))))


def _transposed(side: _Side, width: int, allocate: Allocator) -> _Side:
    def columns(part: slice) -> Floats:
        return np.array(side.costs[:, :width][:, part].T, np.float64, order="C")

    return _build_side(columns, width, len(side.costs), 1.0, 1, allocate)


def _is_symmetric(costs: Floats) -> bool:
    square, step = costs[:, : len(costs)], 64
    return all(
        np.array_equal(square[start : start + step, start:], square[start:, start : start + step].T)
        for start in range(0, len(costs), step)
    )


@kernel
def _store(exact: Floats, scale: float, costs: Floats, cost_bits: Integers, keys: Integers) -> bool:
    """Round `exact` into `costs`, and write a sort key for each block: its floor, then its number."""
    fractional = False
    for i in range(len(exact)):
        source, row, bits = exact[i], costs[i], cost_bits[i]
        for j in range(len(source)):
            cost = min(source[j] * scale, _CEILING)
            row[j] = cost if cost >= _FLOOR else 0.0
            fractional |= source[j] != np.floor(source[j])
        for j in range(len(source), len(row)):
            row[j] = np.inf
        for block in range(keys.shape[1]):
            # Non-negative floats order as their bits do, and an integer minimum vectorises.
            floor = bits[np.uint64(block * BLOCK)]
            for lane in range(BLOCK):
                floor = min(floor, bits[np.uint64(block * BLOCK + lane)])
            keys[i, block] = (np.int64(floor) << 32) | block
    return not fractional


@kernel
def _unpack(keys: Integers, blocks: Integers, floor_bits: Integers) -> None:
    for i in range(len(keys)):
        for j in range(keys.shape[1]):
            blocks[i, j] = keys[i, j] & 0xFFFF
            floor_bits[i, j] = keys[i, j] >> 32
