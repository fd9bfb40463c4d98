"""Distance matrices of which only one half is written down."""

import math
from collections.abc import Sequence

import numpy as np

from kmedoids_core._support.arrays import Floats

_STRIP = 128  # Rows at a time, so that no check copies the matrix.


def complete_matrix(values: Floats) -> tuple[Floats, list[str]]:
    """The whole matrix, with a sentence on each thing that was filled in. A blank cell is NaN.

    If nothing applies, the result is `values` itself: its faults are left to the usual checks.
    """
    if values.size and (values.ndim == 1 or (values.ndim == 2 and min(values.shape) == 1 < values.size)):
        return _from_condensed(values)
    if values.ndim != 2 or values.shape[0] != values.shape[1] or len(values) < 2:
        return values, []
    square, remarks = values, []
    for half, view in (("upper", values), ("lower", values.T)):
        if is_blank_above(view) and not is_blank_above(view.T, np.isnan(view[0, -1])):
            if np.isnan(view[0, -1]):
                remarks.append(f"The matrix's {half} half is blank, so it is read as symmetric.")
            else:
                remarks.append(
                    f"The matrix's {half} half is all zeros, so it is read as symmetric. "
                    "If those are real costs, use the metric 'costs'."
                )
            square = np.where(np.tri(len(view), dtype=bool), view, view.T)
            break
    else:
        if _gives_each_pair_once(values):
            remarks.append("The matrix gives each pair in one direction only, so it is read as symmetric.")
            square = np.where(np.isnan(values), values.T, values)
    diagonal = np.diagonal(square)
    if np.isnan(diagonal).any() and not np.nan_to_num(diagonal).any():
        square = square.copy() if square is values else square
        np.fill_diagonal(square, 0.0)
        remarks.append("The matrix's diagonal is blank, so it is read as zeros.")
    return (np.ascontiguousarray(square), remarks) if remarks else (values, [])


def pad_triangle(rows: Sequence[Sequence[float]]) -> Floats | None:
    """Ragged rows of a lower or an upper triangle, with or without its diagonal, as a square with blanks."""
    lengths = [len(row) for row in rows if len(row)]
    count = len(lengths)
    lower = lengths == list(range(1, count + 1))
    if not count or not (lower or lengths == list(range(count, 0, -1))):
        return None
    filled = [row for row in rows if len(row)]
    edge = np.array([row[-1 if lower else 0] for row in filled], np.float64)
    # Ones are the diagonal of similarities, which are refused later.
    is_diagonal = not (np.abs(edge) > 1e-6 * max(np.fmax.reduce(np.concatenate(filled)), 0)).any()
    has_diagonal = count == len(rows) and (is_diagonal or bool((edge == 1).all()))
    n = count if has_diagonal else count + 1
    square = np.full((n, n), np.nan)
    if not has_diagonal:
        np.fill_diagonal(square, 0.0)
    for place, row in enumerate(filled):
        if lower:
            square[place + n - count, : len(row)] = row
        else:
            square[place, n - len(row) :] = row
    return square


def is_blank_above(square: Floats, only_nan: bool = False) -> bool:
    """Whether every cell above the diagonal is NaN, or unless `only_nan`, zero."""
    for start in range(0, len(square), _STRIP):
        strip = square[start : start + _STRIP, start:]
        filled = ~np.isnan(strip) if only_nan else np.abs(strip) > 0
        if np.triu(filled, 1).any():
            return False
    return True


def _gives_each_pair_once(square: Floats) -> bool:
    """As a list of pairs does, once it is pivoted."""
    if np.isnan(square[0, 1]) == np.isnan(square[1, 0]):
        return False
    blank = np.isnan(square)
    return np.count_nonzero(blank != blank.T) == square.size - len(square)


def _from_condensed(values: Floats) -> tuple[Floats, list[str]]:
    flat = values.ravel()
    n = (1 + math.isqrt(1 + 8 * len(flat))) // 2
    if n * (n - 1) // 2 != len(flat) or flat[:2].tolist() == [0]:  # A lone zero is the matrix of one row.
        return values, []
    square, start = np.zeros((n, n)), 0
    for row in range(n - 1):
        square[row, row + 1 :] = square[row + 1 :, row] = flat[start : start + n - 1 - row]
        start += n - 1 - row
    return square, [f"The {len(flat)} distances are read as scipy's condensed matrix of {n} rows."]
