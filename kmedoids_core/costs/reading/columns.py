"""A table of rows as numbers. What is learnt from the clients also reads the sites and new rows."""

import copy
import numbers
from collections.abc import Iterable
from typing import Any, Self

import numpy as np

from kmedoids_core._support.arrays import Floats
from kmedoids_core._support.names import unknown_name
from kmedoids_core.costs.reading.labels import longitude_first
from kmedoids_core.costs.validation import as_rows, check_shape, is_frame


class ColumnLayout:
    def __init__(self, metric: str, categorical: Any = None) -> None:
        self.metric, self._declared = metric, categorical
        self.categorical: list[int] = []
        self.warnings: list[str] = []
        self._names: list[Any] | None = None
        self._width = 0
        self._types: list[Any] = []  # Under `gower`, unless the table is plain numbers.

    def learn(self, X: Any) -> Floats:
        self._names = _names(X)
        if self.metric == "gower" and not _is_numeric(X):
            # pandas is slow to import, and only such a table needs it.
            from kmedoids_core.costs.reading.column_types import column_type

            X = _as_frame(X)
            self._width = X.shape[1]
            declared = set(declared_columns(self._declared, self._names, self._width))
            self._types = [column_type(X.iloc[:, c], c, c in declared) for c in range(self._width)]
            self.categorical = [column for column, each in enumerate(self._types) if each.is_category]
            self.warnings = [each.warning for each in self._types if each.warning]
            return self._numbers(X, learn=True)
        values = as_rows(X)
        self._width = values.shape[1]
        self.categorical = declared_columns(self._declared, self._names, self._width)
        return values[:, ::-1] if self.swaps_columns else values

    @property
    def swaps_columns(self) -> bool:
        return self.metric == "haversine" and longitude_first(self._names or ())

    def read(self, X: Any, learn: bool = False) -> Floats:
        """Another table of the same columns. With `learn`, its categories are remembered too."""
        names = _names(X)
        if names and self._names and names != self._names:
            X = _matched(X, names, self._names)
            names = _names(X)
        values = self._numbers(_as_frame(X), learn) if self._types else as_rows(X)
        self._check_width(values.shape[1])
        if self.metric != "haversine" or longitude_first((names or ())[::-1]):
            return values
        return values[:, ::-1] if self.swaps_columns or longitude_first(names or ()) else values

    def with_levels_of(self, values: Floats) -> Self:
        """Without the categories that these rows lack: those all differ from the rows alike."""
        layout = copy.copy(self)
        layout._types = list(map(copy.copy, self._types))
        for column, each in enumerate(layout._types):
            if each.kind == "category":
                codes = set(values[:, column].tolist())
                each.levels = {level: code for level, code in each.levels.items() if code in codes}
        return layout

    def _numbers(self, frame: Any, learn: bool) -> Floats:
        self._check_width(frame.shape[1])
        return np.column_stack(
            [each.numbers(frame.iloc[:, c], c, learn) for c, each in enumerate(self._types)]
        )

    def _check_width(self, width: int) -> None:
        if width != self._width:
            raise ValueError(f"expected {self._width} columns, as in the data, not {width}")


def declared_columns(categorical: Any, names: list[Any] | None, width: int) -> list[int]:
    """The numbers of the columns that `categorical` gives by number, by name or as a mask."""
    if categorical is None:
        return []
    keys = (
        list(categorical)
        if isinstance(categorical, Iterable) and not isinstance(categorical, str)
        else [categorical]
    )
    if keys and all(isinstance(key, bool | np.bool_) for key in keys):
        if len(keys) != width:
            raise ValueError(
                f"a categorical mask needs one entry for each of the {width} columns, not {len(keys)}"
            )
        return [column for column, flag in enumerate(keys) if flag]
    columns = []
    for key in keys:
        if isinstance(key, bool | np.bool_):
            raise ValueError("categorical mixes True or False with columns: give a mask, or columns")
        if isinstance(key, numbers.Integral) and 0 <= int(key) < width:
            columns.append(int(key))
        elif names and key in names:
            columns += [column for column, name in enumerate(names) if name == key]
        elif names and isinstance(key, str):
            raise ValueError(unknown_name("categorical column", key, map(str, names)))
        else:
            unnamed = ", and the data has no column names" if isinstance(key, str) else ""
            raise ValueError(f"categorical column {key!r} is not in 0..{width - 1}{unnamed}")
    return sorted(set(columns))


def in_order_of(X: Any, other: Any) -> Any:
    """`other` with the columns of `X`, if both tables name theirs."""
    wanted, names = _names(X), _names(other)
    return _matched(other, names, wanted) if names and wanted and names != wanted else other


def _names(X: Any) -> list[Any] | None:
    """None for pandas' default numbers too."""
    names = list(X.columns) if is_frame(X) else list(getattr(getattr(X, "dtype", None), "names", None) or ())
    return None if names == list(range(len(names))) else names


def _matched(X: Any, names: list[Any], wanted: list[Any]) -> Any:
    """The wanted columns by name. A table with other names throughout is taken by position."""
    if is_frame(X) and set(wanted) <= set(names) and len(set(names)) == len(names):
        return X[wanted]
    if any(name in wanted and wanted[place : place + 1] != [name] for place, name in enumerate(names)):
        raise ValueError(f"the columns {names} do not match those of the data, {wanted}")
    return X


def _is_numeric(X: Any) -> bool:
    if is_frame(X):
        return False
    try:
        return np.asarray(X).dtype.kind in "biuf" and not hasattr(X, "cat")
    except ValueError:
        return True  # Ragged rows, which the usual check describes.


def _as_frame(X: Any) -> Any:
    import pandas as pd

    if hasattr(X, "iloc") or _names(X):
        frame = pd.DataFrame(X)
    else:
        cells = X if isinstance(X, np.ndarray) else np.asarray(X, dtype=object)
        check_shape(cells.shape if cells.ndim != 1 else (*cells.shape, 1))
        frame = pd.DataFrame(cells)
    check_shape(frame.shape)
    return frame
