"""The dense float32 cost table that every search reads."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kmedoids_core._support import lanes
from kmedoids_core._support.arrays import BLOCK, Floats, Integers, aligned_empty, padded
from kmedoids_core._support.jit import kernel
from kmedoids_core._support.threads import Mapper, thread_map
from kmedoids_core.costs import table_tiles
from kmedoids_core.costs.ordering import client_order, locality_order, locality_order_of_points
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.source import CostSource

_LEAST_HALVED = 1000  # Rows. A smaller table is built in less time than the tiles' kernels take to load.
_STRIPE = 16  # Blocks of rows. Their coordinates stay in the second-level cache.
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
    error: float = 0.0  # A true cost may be this share below the stored one, beyond float32's rounding.


class _Side(NamedTuple):
    costs: Floats
    blocks: Integers
    floors: Floats
    whole: bool
    error: float = 0.0


def table_bytes(costs: CostSource) -> int:
    """The most that `build_table` allocates. It holds asymmetric costs twice, once transposed."""
    entries = costs.n * padded(costs.n_sites) + (0 if costs.symmetric else costs.n_sites * padded(costs.n))
    return 4 * entries + 6 * entries // BLOCK


def build_table(
    costs: CostSource,
    weights: Floats | None = None,
    threads: int = 1,
    allocate: Allocator = aligned_empty,
    approximate: bool = False,
) -> CostTable:
    """The table in which every client is a point, and every site a candidate.

    It holds the costs rounded to float32. If `approximate`, they may also be summed in it: see `error`.
    """
    unit, halved = cost_unit(costs), costs.symmetric and costs.n >= _LEAST_HALVED
    with thread_map(threads) as mapper:
        if halved and isinstance(costs, PointCosts) and costs.geometry.formula in table_tiles.FORMULAS:
            clients = sites = locality_order_of_points(costs, BLOCK, mapper)
            panels = table_tiles.panels_of(costs, sites, unit, approximate)
            by_point = by_candidate = _build_from_panels(panels, costs.n, unit, mapper, allocate)
        elif halved:
            clients = sites = locality_order(costs, np.arange(costs.n), BLOCK)
            by_point = by_candidate = _build_mirrored(costs, sites, unit, mapper, allocate)
        else:
            sites = locality_order(costs, np.arange(costs.n_sites), BLOCK)
            clients, costs_of = client_order(costs, sites), costs.costs_to(sites)
            by_point = by_candidate = _build_side(
                lambda part: costs_of(clients[part]), costs.n, costs.n_sites, unit, mapper, allocate
            )
            if not (costs.symmetric or (costs.clients_are_sites and _is_symmetric(by_point.costs))):
                by_candidate = _transposed(by_point, costs.n_sites, mapper, allocate)
    weights = np.ones(costs.n) if weights is None else weights[clients]
    whole = by_point.whole and bool((weights == np.floor(weights)).all())
    numbering = sites, np.argsort(sites), clients
    return CostTable(*by_point[:3], *by_candidate[:3], weights, *numbering, unit, whole, by_point.error)


def plain_matrix(table: CostTable, allocate: Allocator = aligned_empty) -> Floats:
    """The stored costs by client and site, in true units: float32, unless out of its range."""
    plain = allocate((len(table.clients), len(table.rows)), np.float32 if table.unit == 1.0 else np.float64)
    for point, client in enumerate(table.clients):
        plain[client] = table.by_point[point, table.positions].astype(plain.dtype) * table.unit
    return plain


def build_partial_table(costs: Floats, weights: Floats, rows: Integers, unit: float) -> CostTable:
    """A table of `costs[point, candidate]`, whose candidates are `rows`, with no other numbering."""
    with thread_map(1) as mapper:
        by_point = _build_side(lambda part: costs[part], len(costs), len(rows), unit, mapper, aligned_empty)
        by_candidate = _transposed(by_point, len(rows), mapper, aligned_empty)
    return CostTable(*by_point[:3], *by_candidate[:3], weights, rows, rows[:0], rows[:0], unit, False)


def narrowed_table(table: CostTable, candidates: Integers, mapper: Mapper) -> CostTable:
    """The same points with some of the candidates, which must ascend to keep neighbours together."""
    n, whole = len(table.weights), (table.by_candidate, table.candidate_blocks, table.candidate_floors)
    by_candidate = _empty_side(len(candidates), n, aligned_empty)
    costs, blocks, floors = _empty_side(n, len(candidates), aligned_empty)

    def copy(start: int) -> None:
        part = slice(start, start + 4 * BLOCK)
        for source, target in zip(whole, by_candidate, strict=True):
            np.take(source, candidates[part], axis=0, out=target[part], mode="clip")  # Others buffer.

    def transpose(start: int) -> None:
        stop = min(start + 2 * _STRIPE, padded(n) // BLOCK)
        table_tiles.transpose_stripe(by_candidate[0], start, stop, table_tiles.new_tile(), costs, floors)
        _sort_blocks(blocks[start * BLOCK : stop * BLOCK], floors[start * BLOCK : stop * BLOCK])

    mapper(copy, range(0, len(candidates), 4 * BLOCK))
    mapper(transpose, range(0, padded(n) // BLOCK, 2 * _STRIPE))
    numbering = table.rows[candidates], candidates[:0], table.clients
    return CostTable(costs, blocks, floors, *by_candidate, table.weights, *numbering, *table[-3:])


def cost_unit(source: CostSource) -> float:
    """A power of two that brings the costs well inside float32's range.

    Where no unit could, it suits the costs between neighbours. The huge ones, which stand for "forbidden",
    are then stored as a ceiling: that is less than they are, so a lower bound still holds.
    """
    some, sites = np.linspace(0, source.n - 1, 5), np.arange(source.n_sites)
    if isinstance(source, PointCosts):  # The same costs, without transposing every row.
        costs = source.between(sites, some).T
        largest = float(costs.max())
    else:
        costs, largest = source.between(some, sites), source.largest_cost()
    nearest = np.sort(np.where(costs > 0, costs, largest).min(axis=1))[len(costs) // 2]
    exponent = min(math.frexp(largest)[1], math.frexp(nearest)[1] + 150)
    return 1.0 if -20 < exponent < 80 and not 0 < nearest < 2.0**-80 else 2.0 ** max(exponent - 80, -1000)


def _empty_side(height: int, width: int, allocate: Allocator) -> tuple[Floats, Integers, Floats]:
    costs, lists = allocate((height, padded(width)), np.float32), (height, padded(width) // BLOCK)
    return costs, allocate(lists, np.uint16), allocate(lists, np.float32)


def _build_side(
    costs_of: Callable[[slice], Floats],
    height: int,
    width: int,
    unit: float,
    mapper: Mapper,
    allocate: Allocator,
) -> _Side:
    costs, blocks, floors = _empty_side(height, width, allocate)
    step = max(8, _CHUNK_ENTRIES // width)

    def fill(start: int) -> bool:
        part = slice(start, start + step)
        whole = _store(costs_of(part), 1 / unit, costs[part], floors[part])
        _sort_blocks(blocks[part], floors[part])
        return whole

    return _Side(costs, blocks, floors, all(mapper(fill, range(0, height, step))))


def _build_from_panels(
    panels: table_tiles.Panels, n: int, unit: float, mapper: Mapper, allocate: Allocator
) -> _Side:
    def fill(start: int, stop: int, costs: Floats, floors: Floats) -> bool:
        room = aligned_empty((BLOCK * BLOCK,), np.float64), table_tiles.new_tile()
        return table_tiles.fill_stripe(panels, start, stop, 1 / unit, *room, costs, floors)

    return _build_in_stripes(fill, n, mapper, allocate)._replace(error=panels.error)


def _build_mirrored(
    source: CostSource, order: Integers, unit: float, mapper: Mapper, allocate: Allocator
) -> _Side:
    def fill(start: int, stop: int, costs: Floats, floors: Floats) -> bool:
        end, whole = min(stop * BLOCK, len(order)), True
        costs_of, step = source.costs_to(order[:end]), max(8, _CHUNK_ENTRIES // end)
        for first in range(start * BLOCK, end, step):
            part = slice(first, min(first + step, end))
            whole &= _store(costs_of(order[part]), 1 / unit, costs[part], floors[part])
        table_tiles.mirror_stripe(start, stop, table_tiles.new_tile(), costs, floors)
        return whole

    return _build_in_stripes(fill, len(order), mapper, allocate)


def _build_in_stripes(
    fill: Callable[[int, int, Floats, Floats], bool], n: int, mapper: Mapper, allocate: Allocator
) -> _Side:
    costs, blocks, floors = _empty_side(n, n, allocate)
    count, starts = blocks.shape[1], range(0, blocks.shape[1], _STRIPE)

    def finish(start: int) -> None:
        part = slice(start * BLOCK, (start + _STRIPE) * BLOCK)
        costs[part, n:] = np.inf
        _sort_blocks(blocks[part], floors[part])

    whole = all(mapper(lambda start: fill(start, min(start + _STRIPE, count), costs, floors), starts))
    mapper(finish, starts)
    return _Side(costs, blocks, floors, whole)


def _sort_blocks(blocks: Integers, floors: Floats) -> None:
    """List each row's blocks by their floors, which come in the blocks' order."""
    keys = np.empty(blocks.shape, np.int64)
    _pack(floors.view(np.int32), keys)
    keys.sort(axis=1)
    _unpack(keys, blocks, floors.view(np.int32))


def _transposed(side: _Side, width: int, mapper: Mapper, allocate: Allocator) -> _Side:
    def columns(part: slice) -> Floats:
        return np.array(side.costs[:, :width][:, part].T, np.float64, order="C")

    return _build_side(columns, width, len(side.costs), 1.0, mapper, allocate)


def _is_symmetric(costs: Floats) -> bool:
    square, step = costs[:, : len(costs)], 64
    return all(
        np.array_equal(square[start : start + step, start:], square[start:, start : start + step].T)
        for start in range(0, len(costs), step)
    )


@kernel
def _store(exact: Floats, scale: float, costs: Floats, floors: Floats) -> bool:
    """Round `exact` into the first blocks of `costs`, and write their floors. True if all are whole."""
    whole, count = True, -(-exact.shape[1] // BLOCK)
    for i in range(len(exact)):
        row = costs[i]
        whole &= table_tiles.narrow(exact[i], scale, row)
        for j in range(exact.shape[1], count * BLOCK):
            row[j] = np.inf
        for block in range(count):
            floors[i, block] = lanes.least(lanes.load(row, block))
    return whole


@kernel
def _pack(floor_bits: Integers, keys: Integers) -> None:
    """Floats that are not negative order as their bits do."""
    for i in range(len(keys)):
        for j in range(keys.shape[1]):
            keys[i, j] = (np.int64(floor_bits[i, j]) << 32) | j


@kernel
def _unpack(keys: Integers, blocks: Integers, floor_bits: Integers) -> None:
    for i in range(len(keys)):
        for j in range(keys.shape[1]):
            blocks[i, j] = keys[i, j] & 0xFFFF
            floor_bits[i, j] = keys[i, j] >> 32
