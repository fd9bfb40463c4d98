"""scikit-learn's conventions for data, seeds and cores. The data itself is read as `solve` reads it."""

import numbers
from typing import Any

import numpy as np
from sklearn.utils import check_random_state
from sklearn.utils.validation import validate_data

from kmedoids_core._support.arrays import Integers
from kmedoids_core.costs.metric_names import GIVEN
from kmedoids_core.costs.reading.items import as_items
from kmedoids_core.costs.validation import check_shape, is_frame, is_sparse


def checked(estimator: Any, X: Any, metric: str, reset: bool) -> Any:
    """`X`, with the number and the names of its columns noted, or compared with those of `fit`."""
    if reset:
        vars(estimator).pop("n_features_in_", None)
    if metric == "function":
        if is_frame(X) or is_sparse(X) or (isinstance(X, np.ndarray) and X.ndim == 2):
            validate_data(estimator, X, reset=reset, skip_check_array=True)
        return X
    if is_sparse(X) or hasattr(X, "columns"):
        return validate_data(estimator, X, reset=reset, skip_check_array=True)
    cells = _as_array(X)
    if metric == "precomputed" and (cells is None or (cells.ndim == 1 and _is_condensed(len(cells)))):
        return X
    if cells is not None and cells.ndim > 2:
        check_shape(cells.shape)
    if cells is not None and cells.dtype.names:
        return X
    if cells is not None and cells.ndim == 2 and _needs_reading(cells):
        return validate_data(
            estimator,
            X if np.ma.isMaskedArray(X) or cells.dtype.kind in "US" else cells,
            reset=reset,
            skip_check_array=True,
        )
    # Empty and infinite cells are left to the library, whose message names the row and the column.
    dtypes = [np.float64, np.float32, np.float16]
    values = validate_data(estimator, X, reset=reset, dtype=dtypes, ensure_all_finite=False)
    return X if np.ma.isMaskedArray(X) else values


def rows_of(table: Any, rows: Integers, metric: str) -> Any:
    """These rows of the caller's table, in its own columns. None if the table is costs."""
    if metric in GIVEN:
        return None
    if is_sparse(table):
        return table.tocsr()[rows]
    if metric == "function":
        items = as_items(table)
        return items[rows] if isinstance(items, np.ndarray) else [items[row] for row in rows]
    if is_frame(table):
        is_numeric = all(dtype.kind in ("iuf" if metric == "gower" else "biufO") for dtype in table.dtypes)
        part = table.iloc[rows]
        return part.to_numpy(np.float64, na_value=np.nan) if is_numeric else part.to_numpy(object)
    cells = np.asarray(table)
    if cells.dtype.kind in "US":
        cells = np.asarray(table, dtype=object)
    cells = cells[rows] if cells.dtype.names else cells[rows].reshape(len(rows), -1)
    return cells.astype(np.float64) if cells.dtype.kind in "biuf" else cells


def seed_of(random_state: Any) -> int:
    """A whole number is the seed itself, so that the estimator, `solve` and the command line agree."""
    if isinstance(random_state, numbers.Integral):
        return int(random_state)
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(2**31))
    return int(check_random_state(random_state).randint(2**31 - 1))


def jobs_of(n_jobs: int | None) -> int:
    """None is one core, -1 all of them, -2 all but one."""
    if isinstance(n_jobs, int) and n_jobs < 0:
        from joblib import cpu_count

        return max(1, cpu_count() + 1 + n_jobs)
    return 1 if n_jobs is None else n_jobs


def _as_array(X: Any) -> Any:
    try:
        return np.asarray(X)
    except ValueError:  # Ragged rows.
        return None


def _is_condensed(length: int) -> bool:
    return length > 0 and (1 + 8 * length) ** 0.5 % 1 == 0


def _needs_reading(cells: Any) -> bool:
    """Text and times, which scikit-learn would refuse with a message about something else, or misread."""
    if cells.dtype.kind != "O":
        return cells.dtype.kind in "USMm"
    return not all(isinstance(cell, numbers.Real | dict) for cell in cells.flat)
