"""A `precomputed` matrix as people hold it: labelled, half filled, ragged or condensed."""

from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Floats
from kmedoids_core.costs.reading.cells import EMPTY
from kmedoids_core.costs.reading.labels import column_order
from kmedoids_core.costs.reading.triangles import complete_matrix, is_blank_above, pad_triangle
from kmedoids_core.costs.validation import as_floats, is_frame


class MatrixLayout:
    """Reads one matrix, and then new rows whose columns are laid out as its own."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.precision = 0.0
        self._order: list[int] | None = None
        self._completed_shape: tuple[int, ...] | None = None

    def learn(self, X: Any) -> Floats:
        X = _without_label_column(X)
        self.precision = _precision(X)
        values = _cells(X)
        if is_frame(X) and values.shape[0] == values.shape[1]:
            self._order = _order_by_labels(values, list(X.index), list(X.columns))
        if self._order:
            values = values[:, self._order]
        square, remarks = complete_matrix(values)
        if remarks:
            self._completed_shape = values.shape
        if values.shape == square.shape:  # A condensed vector is scipy's own form, and leaves no doubt.
            self.warnings = remarks
        return square

    def read(self, X: Any) -> Floats:
        values = _cells(_without_label_column(X))
        if self._order and values.shape[1:] == (len(self._order),):
            values = values[:, self._order]
        return complete_matrix(values)[0] if values.shape == self._completed_shape else values


def _precision(X: Any) -> float:
    dtypes = set(X.dtypes) if is_frame(X) else {getattr(X, "dtype", None)}
    narrow = [
        each for each in dtypes if isinstance(each, np.dtype) and each.kind == "f" and each.itemsize < 8
    ]
    return max((float(np.finfo(each).eps) for each in narrow), default=0.0)


def _without_label_column(X: Any) -> Any:
    """`read_csv` leaves the rows' names in a first column, unless it is told that they are the index."""
    if is_frame(X) and X.shape[1] == len(X) + 1 and column_order(list(X.iloc[:, 0]), list(X.columns[1:])):
        return X.iloc[:, 1:].set_axis(list(X.iloc[:, 0]))
    return X


def _cells(X: Any) -> Floats:
    """Numbers, and NaN for a blank."""
    if _is_ragged(X) and (square := pad_triangle([_cells(row).tolist() for row in X])) is not None:
        return square
    try:
        values = as_floats(X, "the data")
    except ValueError:
        cells = X.to_numpy(object, na_value=None) if is_frame(X) else np.asarray(X, dtype=object)
        values = as_floats(np.frompyfunc(_unless_blank, 1, 1)(cells), "the data")
    return _with_diagonal(values, list(X.index), list(X.columns)) if is_frame(X) else values


def _is_ragged(X: Any) -> bool:
    nested = isinstance(X, list | tuple) and all(isinstance(row, list | tuple | np.ndarray) for row in X)
    return nested and len({len(row) for row in X}) > 1


def _unless_blank(cell: Any) -> Any:
    return np.nan if isinstance(cell, str) and cell.strip() in EMPTY else cell


def _with_diagonal(values: Floats, rows: list[Any], columns: list[Any]) -> Floats:
    """R prints a triangle without its diagonal, so its rows are B, C and its columns A, B."""
    if len(rows) != len(columns) or len(rows) < 2 or rows == columns:
        return values
    for shifted, view in ((rows[:-1] == columns[1:], values), (rows[1:] == columns[:-1], values.T)):
        if shifted and is_blank_above(view, only_nan=True):
            square = np.full((len(rows) + 1,) * 2, np.nan)
            square[1:, :-1] = view
            np.fill_diagonal(square, 0.0)
            return square
    return values


def _order_by_labels(values: Floats, rows: list[Any], columns: list[Any]) -> list[int] | None:
    order = column_order(rows, columns) if len(rows) == len(values) else None
    if order is None or order == list(range(len(order))):
        return None
    # Labels such as a shuffled index beside default column numbers match by chance. The diagonal decides.
    by_labels = np.nansum(np.abs(values[np.arange(len(order)), order]))
    return order if by_labels <= np.nansum(np.abs(np.diagonal(values))) else None
