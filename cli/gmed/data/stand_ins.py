"""Synthetic stand-ins for the paper's measurements of semiconductor lots, which are not public.

Everything is integer arithmetic on this module's own generator, up to one correctly rounded
division. So no version of numpy and no processor can change a value.
"""

import math

import numpy as np
from numpy.typing import NDArray

from gmed.data.table import Floats

Integers = NDArray[np.int64]

# Fewer lots than the paper's k = 10, so that how to split them is a hard choice.
_LOT_SHARES = (26, 21, 17, 13, 11, 7, 5)
_FACTORS = 8
_ROWS_PER_OUTLIER = 70
_UNIT = 1000


class _SplitMix:
    """The SplitMix64 generator of Steele, Lea and Flood."""

    def __init__(self, seed: int) -> None:
        self._seed, self._drawn = np.uint64(seed), 0

    def below(self, limit: int, *shape: int) -> Integers:
        count = math.prod(shape)
        steps = np.arange(self._drawn + 1, self._drawn + count + 1, dtype=np.uint64)
        self._drawn += count
        state = self._seed + steps * np.uint64(0x9E3779B97F4A7C15)
        state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        state ^= state >> np.uint64(31)
        return (state % np.uint64(limit)).astype(np.int64).reshape(shape)

    def bell(self, *shape: int) -> Integers:
        """Nearly normal, with deviation `_UNIT`: the sum of twelve uniform numbers."""
        return self.below(_UNIT + 1, 12, *shape).sum(axis=0) - 6 * _UNIT


def stand_in_values(rows: int, columns: int, seed: int) -> Floats:
    """Overlapping lots of unequal size, with correlated columns on different scales and a few outliers."""
    random = _SplitMix(seed)
    lots = len(_LOT_SHARES)
    lot = np.repeat(np.arange(lots), _LOT_SHARES)[random.below(sum(_LOT_SHARES), rows)]
    centres = random.bell(lots, _FACTORS) * 9 // 10
    spreads = 7 + random.below(7, lots, _FACTORS)
    factors = centres[lot] + random.bell(rows, _FACTORS) * spreads[lot] // 10

    # Each measurement mixes the same few hidden factors, which correlates the columns.
    signal = factors @ random.bell(_FACTORS, columns) // (3 * _UNIT)
    noise = random.bell(rows, columns) * 4 // 10
    outliers = np.unique(random.below(rows, max(2, rows // _ROWS_PER_OUTLIER)))
    noise[outliers] *= 9

    scales = np.array([1, 2, 4, 6, 8, 10, 12, 15], np.int64)[random.below(8, columns)]
    nominal = random.below(40 * _UNIT, columns)
    return (signal + noise + nominal) * scales / (10.0 * _UNIT)
