"""The vectorised kernel behind every metric: a sum over columns, then a finishing step."""

import math

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel

SQUARED, EUCLIDEAN, FLOORED, ARC, ABSOLUTE, LARGEST, POWER, UNEQUAL, JACCARD, GOWER = range(10)

_TILE = 256  # Targets handled at once, so that their running sums stay in the first-level cache.


@kernel(inline=True)
def _fold(formula: int, total: float, a: float, b: float) -> float:
    difference = a - b
    if formula == SQUARED:
        return total + difference * difference
    if formula == ABSOLUTE:
        return total + abs(difference)
    if formula == LARGEST:
        return max(total, abs(difference))
    return total + (1.0 if a != b else 0.0)


@kernel(inline=True)
def _fold_columns(formula: int, source: Floats, targets: Floats, start: int, totals: Floats) -> None:
    stop = start + len(totals)
    column = 0
    while column + 4 <= len(source):
        a0, a1, a2, a3 = source[column], source[column + 1], source[column + 2], source[column + 3]
        b0, b1 = targets[column][start:stop], targets[column + 1][start:stop]
        b2, b3 = targets[column + 2][start:stop], targets[column + 3][start:stop]
        for j in range(len(totals)):
            total = _fold(formula, _fold(formula, totals[j], a0, b0[j]), a1, b1[j])
            totals[j] = _fold(formula, _fold(formula, total, a2, b2[j]), a3, b3[j])
        column += 4
    while column < len(source):
        a0, b0 = source[column], targets[column][start:stop]
        for j in range(len(totals)):
            totals[j] = _fold(formula, totals[j], a0, b0[j])
        column += 1


@kernel
def fill_folded(formula: int, factor: float, sources: Floats, targets: Floats, out: Floats) -> None:
    """out[i, j] = the cost between sources[i, :] and targets[:, j], for formulas that are one plain fold."""
    for start in range(0, out.shape[1], _TILE):
        for i in range(len(sources)):
            totals = out[i][start : start + _TILE]
            for j in range(len(totals)):
                totals[j] = 0.0
            # Constant arguments give each formula a loop of its own.
            if formula <= ARC:
                _fold_columns(np.int64(SQUARED), sources[i], targets, start, totals)
            elif formula == ABSOLUTE:
                _fold_columns(np.int64(ABSOLUTE), sources[i], targets, start, totals)
            elif formula == LARGEST:
                _fold_columns(np.int64(LARGEST), sources[i], targets, start, totals)
            else:
                _fold_columns(np.int64(UNEQUAL), sources[i], targets, start, totals)
            finish(formula, factor, totals)


@kernel(inline=True)
def finish(formula: int, factor: float, totals: Floats) -> None:
    if formula == EUCLIDEAN:
        for j in range(len(totals)):
            totals[j] = factor * math.sqrt(totals[j])
    elif formula == FLOORED:
        for j in range(len(totals)):
            totals[j] = np.floor(factor * math.sqrt(totals[j]))
    elif formula == ARC:
        for j in range(len(totals)):
            totals[j] = factor * math.asin(min(1.0, 0.5 * math.sqrt(totals[j])))
    else:
        for j in range(len(totals)):
            totals[j] *= factor


@kernel(inline=True)
def _fold_rows(formula: int, coordinates: Floats, source: Floats, rows: Integers, totals: Floats) -> None:
    """Four rows at once, because each sum must wait for its previous term."""
    last = len(rows) - 1
    for i in range(0, len(rows), 4):
        i1, i2, i3 = min(i + 1, last), min(i + 2, last), min(i + 3, last)
        b0, b1, b2, b3 = (
            coordinates[rows[i]],
            coordinates[rows[i1]],
            coordinates[rows[i2]],
            coordinates[rows[i3]],
        )
        t0 = t1 = t2 = t3 = 0.0
        for column in range(len(source)):
            a = source[column]
            t0, t1 = _fold(formula, t0, a, b0[column]), _fold(formula, t1, a, b1[column])
            t2, t3 = _fold(formula, t2, a, b2[column]), _fold(formula, t3, a, b3[column])
        totals[i], totals[i1], totals[i2], totals[i3] = t0, t1, t2, t3


@kernel
def fill_between_ends(
    formula: int,
    factor: float,
    coordinates: Floats,
    rows: Integers,
    starts: Integers,
    out: Floats,
    room: Floats,
) -> None:
    """For each group of `rows`, a row's cost from one end less its cost from the other.

    One end is the farthest from the group's first row, and the other the farthest from that.
    """
    for group in range(len(starts) - 1):
        start, stop, end = starts[group], starts[group + 1], starts[group]
        for turn in range(3):
            totals = room[start:stop] if turn == 2 else out[start:stop]
            if formula == ABSOLUTE:
                _fold_rows(np.int64(ABSOLUTE), coordinates, coordinates[rows[end]], rows[start:stop], totals)
            else:
                _fold_rows(np.int64(SQUARED), coordinates, coordinates[rows[end]], rows[start:stop], totals)
            finish(formula, factor, totals)
            end = start
            for place in range(start, stop):
                end = place if out[place] > out[end] else end
        for place in range(start, stop):
            out[place] -= room[place]


@kernel(allocates=True)
def fill_ratio(formula: int, sources: Floats, targets: Floats, out: Floats) -> None:
    """As `fill_folded`, for Jaccard and Gower, where each pair has its own count of columns."""
    counts = np.empty(out.shape[1])
    for i in range(len(sources)):
        totals = out[i]
        totals[:] = 0.0
        counts[:] = 0.0
        for column in range(sources.shape[1]):
            a, b = sources[i, column], targets[column]
            for j in range(len(totals)):
                gap = abs(a - b[j])
                counted = a + b[j] > 0.0 if formula == JACCARD else gap == gap
                totals[j] += min(gap, 1.0) if counted else 0.0
                counts[j] += 1.0 if counted else 0.0
        nothing_shared = 0.0 if formula == JACCARD else 1.0
        for j in range(len(totals)):
            totals[j] = totals[j] / counts[j] if counts[j] else nothing_shared


@kernel
def fill_power(power: float, factor: float, sources: Floats, targets: Floats, out: Floats) -> None:
    """As `fill_folded`, for any Minkowski power. Each pair is scaled so that no power overflows."""
    for i in range(len(sources)):
        for j in range(out.shape[1]):
            largest = 0.0
            for column in range(sources.shape[1]):
                largest = max(largest, abs(sources[i, column] - targets[column, j]))
            total = 0.0
            if largest > 0.0:
                for column in range(sources.shape[1]):
                    total += (abs(sources[i, column] - targets[column, j]) / largest) ** power
            out[i, j] = factor * largest * total ** (1.0 / power)
