"""Array types, and allocation on cache-line boundaries."""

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
