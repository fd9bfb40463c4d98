"""Turning a caller's data into checked float64 arrays."""

import warnings
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Floats

_LARGEST_WEIGHT = 1e100  # So that no weighted sum in a search overflows.
_BLOCK_ENTRIES = 1 << 16
_TIMES = {"M": "dates", "m": "durations"}


class CellError(ValueError):
    """A fault in one cell, or with `column` None in one whole row. `in_sites`: of the table of sites."""

    def __init__(self, row: int, column: int | None, cause: str, in_sites: bool = False) -> None:
        super().__init__(row, column, cause, in_sites)
        self.row, self.column, self.cause, self.in_sites = row, column, cause, in_sites

    def __str__(self) -> str:
        place = f"{'site' if self.in_sites else 'row'} {self.row}"
        if self.column is None:
            return f"{place} {self.cause}"
        return f"{place}, column {self.column}: {self.cause}"


def is_sparse(data: Any) -> bool:
    return hasattr(data, "tocoo")


def is_frame(data: Any) -> bool:
    return hasattr(data, "iloc") and data.ndim == 2


def is_whole(values: Floats) -> bool:
    """In blocks, so that a large array is not copied and a fractional one is soon left."""
    step = max(1, _BLOCK_ENTRIES * len(values) // max(1, values.size))
    blocks = (values[start : start + step] for start in range(0, len(values), step))
    return all(np.array_equal(block, np.floor(block)) for block in blocks)


def as_rows(data: Any) -> Floats:
    """Rows by columns. A flat sequence is one column. The result may be the caller's own array."""
    if is_sparse(data):
        raise ValueError("a sparse matrix cannot be used here: pass X.toarray()")
    values = as_floats(data, "the data")
    if values.ndim == 1:
        values = values[:, None]
    check_shape(values.shape)
    return values


def check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) > 2:
        raise ValueError(
            f"the data has {len(shape)} dimensions, shape {shape}, but must have 2, rows by columns: "
            "flatten each row with X.reshape(len(X), -1), or give a function as the metric"
        )
    if len(shape) != 2 or 0 in shape:
        raise ValueError(f"the data must have at least one row and one column, but has shape {shape}")


def as_table(data: Any, allow_empty_cells: bool = False) -> Floats:
    """As `as_rows`, with no infinite value."""
    values = as_rows(data)
    bad = np.isinf(values) if allow_empty_cells else ~np.isfinite(values)
    if bad.any():
        row, column = divmod(int(bad.argmax()), values.shape[1])
        raise not_finite(row, column, values[row, column])
    return values


def not_finite(row: int, column: int, value: float) -> CellError:
    return CellError(
        int(row), int(column), f"the value is {'empty (NaN)' if np.isnan(value) else 'infinite'}"
    )


def as_weights(weights: Any, n: int) -> Floats:
    if weights is None:
        return np.ones(n)
    values = as_floats(weights, "the weights").copy()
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


def as_floats(data: Any, what: str) -> Floats:
    """Of any shape. A masked cell or a missing date is NaN."""
    if np.ma.isMaskedArray(data):
        return np.where(np.ma.getmaskarray(data), np.nan, as_floats(data.data, what))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", np.exceptions.ComplexWarning)
            values = np.asarray(data, np.float64, order="C")
    except (TypeError, ValueError, OverflowError, np.exceptions.ComplexWarning) as error:
        _refuse_mixed_times(data)
        _name_bad_cell(data)
        raise ValueError(f"{what} must be real numbers in rows of equal length: {error}") from None
    _refuse_mixed_times(data)
    if _may_hold_times(data) and (not_a_time := values == np.iinfo(np.int64).min).any():
        return np.where(not_a_time, np.nan, values)  # That is the number to which numpy casts NaT.
    return values


def _column_kinds(data: Any) -> list[str]:
    if is_frame(data):
        return [dtype.kind for dtype in data.dtypes]
    return [getattr(getattr(data, "dtype", None), "kind", "O")]


def _may_hold_times(data: Any) -> bool:
    return not set(_column_kinds(data)) <= set("biuf")


def _refuse_mixed_times(data: Any) -> None:
    kinds = _column_kinds(data)
    for column, kind in enumerate(kinds if len(set(kinds)) > 1 else ()):
        if kind in _TIMES:
            raise ValueError(
                f"column {data.columns[column]!r} holds {_TIMES[kind]}, which have no unit in common with "
                "the other columns: convert them to numbers, such as days, or use the gower metric"
            )


def _name_bad_cell(data: Any) -> None:
    try:
        cells = np.asarray(data, dtype=object)
    except ValueError:
        return
    if cells.ndim == 2:
        for (row, column), cell in np.ndenumerate(cells):
            try:
                float(np.nan if cell is None else cell)
            except (TypeError, ValueError, OverflowError):
                raise CellError(row, column, f"{cell!r} is not a real number") from None
