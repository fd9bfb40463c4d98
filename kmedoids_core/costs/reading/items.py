"""The things that a caller's own metric compares: rows, series of any length, texts or other objects."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kmedoids_core.costs.validation import is_frame, is_sparse


def as_items(X: Any) -> Sequence[Any]:
    """Numbers arrive as float64 arrays, as from scipy, and are copies. Anything else is passed as it is."""
    if is_sparse(X):
        rows = X.tocsr()
        items: Any = [rows[row : row + 1] for row in range(rows.shape[0])]
    elif isinstance(X, str | bytes | Mapping | set) or not np.iterable(X):
        raise ValueError(f"the data must be a sequence of rows, not a {type(X).__name__}")
    elif (items := _numbers(X)) is not None:
        items = items[:, None] if items.ndim == 1 else items
    elif is_frame(X):
        items = np.array(X, dtype=object)
    else:
        items = [_item(item) for item in X]
    if not len(items):
        raise ValueError("the data must have at least one row")
    return items


def _item(item: Any) -> Any:
    numbers = _numbers(item) if isinstance(item, list | tuple | np.ndarray) else None
    return item if numbers is None else numbers


def _numbers(data: Any) -> Any:
    if isinstance(data, list | tuple) and any(isinstance(item, str | bytes) for item in data):
        return None  # numpy would first pad every text to the length of the longest.
    try:
        array = np.asarray(data)
    except ValueError:
        return None
    if array.dtype.kind not in "biuf" or not array.ndim:
        return None
    # Truth values keep their operators, and large whole numbers, such as hashes, their last digits.
    exact = array.dtype.kind == "b" or (array.dtype.kind != "f" and np.abs(array).max(initial=0) > 2**53)
    values = np.array(array, None if exact else np.float64, order="C")
    return np.where(data.mask, np.nan, values) if np.ma.is_masked(data) else values
