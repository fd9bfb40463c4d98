"""Array types, allocation on cache-line boundaries, and a grouped argmax."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

_CACHE_LINE = 64
BLOCK = 16  # float32 values in one cache line.


def padded(length: int) -> int:
    return -(-length // BLOCK) * BLOCK


def aligned_empty(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Like `np.empty`, but a block of 16 float32 values never straddles two cache lines."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.empty(size + _CACHE_LINE, np.uint8)
    start = -raw.ctypes.data % _CACHE_LINE
    return raw[start : start + size].view(dtype).reshape(shape)


def aligned_full(length: int, value: float, dtype: DTypeLike) -> NDArray[Any]:
    array = aligned_empty((length,), dtype)
    array[:] = value
    return array


def best_of_each(groups: Integers, scores: Floats) -> Integers:
    """The first place of each group's highest score. Sorting millions of pairs would outlast a budget."""
    best = np.full(groups.max(initial=0) + 1, -np.inf)
    # numba's arrays carry a copy of the dtype, which sends `at` down a path 25 times as slow.
    np.maximum.at(best, groups, scores.view(scores.dtype.type))
    places = np.flatnonzero(scores == best[groups])
    return places[np.unique(groups[places], return_index=True)[1]]
