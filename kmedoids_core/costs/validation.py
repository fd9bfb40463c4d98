"""Turning a caller's data into checked float64 arrays."""

import warnings
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Floats

# Relative to the largest cost. Wide enough for a float32 `1 - cosine similarity`.
_ROUND_OFF = 1e-6
_LARGEST_WEIGHT = 1e100  # So that no weighted sum in a search overflows.


class CellError(ValueError):
    """A fault in one cell, or with `column` None in one whole row."""

    def __init__(self, row: int, column: int | None, cause: str) -> None:
        super().__init__(row, column, cause)
        self.row, self.column, self.cause = row, column, cause

    def __str__(self) -> str:
        if self.column is None:
            return f"row {self.row} {self.cause}"
        return f"row {self.row}, column {self.column}: {self.cause}"


def encode_categories(data: Any) -> tuple[Any, list[int]]:
    """A DataFrame with its non-numeric columns as codes, and those columns' numbers."""
    if not hasattr(data, "select_dtypes"):
        return data, []
    columns, categorical = [], []
    for number, (_, column) in enumerate(data.items()):
        if column.dtype.kind in "iuf":
            columns.append(column.to_numpy(np.float64, na_value=np.nan))
        else:
            codes = column.factorize()[0]
            columns.append(np.where(codes < 0, np.nan, codes))
            categorical.append(number)
    return np.column_stack(columns) if columns else data, categorical


def as_table(data: Any, allow_empty_cells: bool = False) -> Floats:
    """Rows by columns. A flat sequence is one column. The result may be the caller's own array."""
    if hasattr(data, "toarray"):
        raise ValueError("sparse matrices are not supported: pass X.toarray()")
    values = _as_floats(data, "the data")
    if values.ndim == 1:
        values = values[:, None]
    if values.ndim != 2 or not values.size:
        raise ValueError(f"the data must have at least one row and one column, but has shape {values.shape}")
    bad = np.isinf(values) if allow_empty_cells else ~np.isfinite(values)
    if bad.any():
        row, column = divmod(int(bad.argmax()), values.shape[1])
        fault = "empty (NaN)" if np.isnan(values[row, column]) else "infinite"
        raise CellError(row, column, f"the value is {fault}")
    return values


def check_cost_matrix(costs: Floats) -> None:
    """Square, non-negative and zero on the diagonal, the last two up to round-off."""
    if costs.shape[0] != costs.shape[1]:
        raise ValueError(f"a precomputed matrix must be square, but has shape {costs.shape}")
    diagonal = np.diagonal(costs)
    if np.allclose(diagonal, 1.0):
        raise ValueError(
            "the precomputed matrix has ones on its diagonal, so it looks like similarities: "
            "convert it to distances, such as 1 - similarity"
        )
    # The second term serves a matrix that is all round-off, such as that of equal rows.
    largest = float(costs.max())
    tolerance = max(_ROUND_OFF * min(largest, 1.0), 1e-12 * largest, 1e-15)
    for row in np.flatnonzero(np.abs(diagonal) > tolerance)[:1]:
        raise CellError(int(row), int(row), f"the diagonal must be zero, not {diagonal[row]:g}")
    row, column = divmod(int(costs.argmin()), len(costs))
    if costs[row, column] < -min(tolerance, _ROUND_OFF * largest) and row != column:
        raise CellError(row, column, f"the distance {costs[row, column]:g} is negative")


def as_weights(weights: Any, n: int) -> Floats:
    if weights is None:
        return np.ones(n)
    values = _as_floats(weights, "the weights").copy()
    if values.shape != (n,):
        raise ValueError(f"there must be one weight for each of the {n} rows, not shape {values.shape}")
    for row in np.flatnonzero(~(np.isfinite(values) & (values >= 0)))[:1]:
        raise CellError(
            int(row), None, f"has weight {values[row]:g}; weights must be finite and not negative"
        )
    for row in np.flatnonzero(values > _LARGEST_WEIGHT)[:1]:
        raise CellError(
            int(row), None, f"has weight {values[row]:g}, above {_LARGEST_WEIGHT:g}: rescale the weights"
        )
    if not values.any():
        raise ValueError("the weights are all zero")
    return values


def _as_floats(data: Any, what: str) -> Floats:
    if np.ma.isMaskedArray(data):
        data = np.ma.filled(data.astype(np.float64), np.nan)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", np.exceptions.ComplexWarning)
            return np.asarray(data, np.float64, order="C")
    except (TypeError, ValueError, OverflowError, np.exceptions.ComplexWarning) as error:
        _name_bad_cell(data)
        raise ValueError(f"{what} must be real numbers in rows of equal length: {error}") from None


def _name_bad_cell(data: Any) -> None:
    cells = np.asarray(data, dtype=object)
    if cells.ndim == 2:
        for (row, column), cell in np.ndenumerate(cells):
            try:
                float(cell)
            except (TypeError, ValueError, OverflowError):
                raise CellError(row, column, f"{cell!r} is not a real number") from None
