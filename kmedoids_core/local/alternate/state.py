"""The arrays behind Algorithms 1 and 2. Points and medoids are positions in the cost table."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kmedoids_core._support.arrays import BLOCK, Flags, Floats, Integers, aligned_full, padded
from kmedoids_core.costs.table import CostTable

# A kernel returns to Python, and so to the clock, after reading about this many blocks.
SLICE = 1 << 17
NOBODY = -1


class Instance(NamedTuple):
    """What never changes during a search."""

    by_point: Floats
    by_candidate: Floats
    weights: Floats  # Padded with zeros to whole blocks.
    rows: Integers
    fixed: Flags
    tie: float  # A sum at most this many times another is as good as it.


class Floors(NamedTuple):
    """Each point's blocks of candidates, in the order of their least cost."""

    blocks: Integers
    values: Floats


class TwoNearest(NamedTuple):
    """Each point's two nearest medoids. In the padding, distances are negative."""

    is_medoid: Flags
    nearest: Integers
    second: Integers
    distance: Floats
    second_distance: Floats
    stale: Flags  # [block]: a change of medoids may have reached it.


class Sums(NamedTuple):
    """What each point's cluster would cost with that point as its medoid."""

    value: Floats
    cluster: Integers  # `value` is a sum over the points with the same entry here.
    subtracted: Floats  # Since `value` was last summed afresh; it bounds the round-off.


class Groups(NamedTuple):
    """The points of medoid m are `points[start[m] : stop[m]]`."""

    points: Integers
    start: Integers
    stop: Integers


class Footprint(NamedTuple):
    """A set of points as whole blocks, in which every other point weighs nothing."""

    blocks: Integers
    weights: Floats


def filled(n: int, value: float, dtype: DTypeLike) -> NDArray[Any]:
    return aligned_full(padded(n), value, dtype)


def new_instance(table: CostTable, fixed: Integers) -> Instance:
    n = len(table.rows)
    weights, is_fixed = filled(n, 0, np.float64), np.zeros(n, np.bool_)
    weights[:n] = table.weights
    is_fixed[fixed] = True
    # Rounding the costs to float32 can part two equal sums by its epsilon, unless the costs are whole.
    exact = table.whole and table.unit == 1.0
    tie = 1 + (1e-11 if exact else float(np.finfo(np.float32).eps))
    return Instance(table.by_point, table.by_candidate, weights, table.rows, is_fixed, tie)


def new_two_nearest(n: int) -> TwoNearest:
    return TwoNearest(
        is_medoid=np.zeros(n, np.bool_),
        nearest=filled(n, NOBODY, np.int32),
        second=filled(n, NOBODY, np.int32),
        distance=filled(n, -1, np.float32),
        second_distance=filled(n, -1, np.float32),
        stale=np.ones(padded(n) // BLOCK, np.bool_),
    )


def new_sums(n: int) -> Sums:
    return Sums(np.zeros(n), np.full(n, NOBODY, np.int32), np.zeros(n))


def new_groups(n: int) -> Groups:
    return Groups(np.zeros(n, np.int32), np.zeros(n, np.int32), np.zeros(n, np.int32))


def new_footprint(n: int) -> Footprint:
    return Footprint(np.zeros(padded(n) // BLOCK + 1, np.int32), filled(n, 0, np.float64))
