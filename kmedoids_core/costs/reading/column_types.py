"""What each column of a DataFrame is under `gower`, and how its cells become numbers."""

import datetime
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from kmedoids_core._support.arrays import Floats
from kmedoids_core.costs.reading.cells import EMPTY, holds_categories, looks_like_code
from kmedoids_core.costs.validation import CellError

UNSEEN = -1.0  # The code of a category that the learnt tables lack.
# pandas has already made NaN of a file's other spellings, so an "NA" that is left is meant as a level.
_BLANK_LEVELS = ("", "?")
_DATES = ("date", "datetime", "datetime64", "period")
_DURATIONS = ("timedelta", "timedelta64", "time")
_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "empty")
_FEWEST_IDS = 10


@dataclass
class ColumnType:
    kind: str  # number, date, duration, rank, category, or code: a category that is a number already.
    levels: dict[Any, float] = field(default_factory=dict)
    blanks: tuple[str, ...] = ()
    warning: str | None = None

    @property
    def is_category(self) -> bool:
        return self.kind in ("category", "code")

    def numbers(self, cells: pd.Series, column: int, learn: bool) -> Floats:
        """NaN for an empty cell. With `learn`, a new category gets a code of its own."""
        if self.kind in ("number", "code") and cells.dtype.kind in "biuf":
            return cells.to_numpy(np.float64, na_value=np.nan)
        if (
            self.kind in ("date", "duration")
            and cells.dtype.kind == {"date": "M", "duration": "m"}[self.kind]
        ):
            return _seconds(cells, self.kind)
        codes, distinct = _factorize(cells, column)
        values = np.full(len(distinct) + 1, np.nan)  # The last is for the code -1 of an empty cell.
        for code, cell in enumerate(distinct):
            try:
                values[code] = self._number(cell, learn)
            except (TypeError, ValueError, OverflowError, KeyError):
                expected = {"rank": "one of the ordered categories", "code": "a number"}.get(self.kind)
                hint = ". If the column holds categories, list it in categorical" * (self.kind == "number")
                cause = f"{cell!r} is not {expected or 'a ' + self.kind}{hint}"
                raise CellError(int(np.argmax(codes == code)), column, cause) from None
        return values[codes]

    def _number(self, cell: Any, learn: bool) -> float:
        if self.kind == "category":
            if isinstance(cell, str) and cell.strip() in self.blanks:
                return np.nan
            return (
                self.levels.setdefault(cell, float(len(self.levels)))
                if learn
                else self.levels.get(cell, UNSEEN)
            )
        if self.kind == "rank":
            return self.levels[cell]
        if isinstance(cell, str) and cell.strip() in EMPTY:
            return np.nan
        if self.kind == "date":
            return _since_1970(cell)
        return _length_in_seconds(cell) if self.kind == "duration" else _parse(cell)


def column_type(cells: pd.Series, column: int, declared: bool) -> ColumnType:
    """`declared` says that the caller lists the column as categorical."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        if cells.dtype.ordered and not declared:
            return ColumnType("rank", {level: float(rank) for rank, level in enumerate(cells.cat.categories)})
        return ColumnType("category")
    if cells.dtype.kind == "f" or (cells.dtype.kind in "iu" and not declared):
        return ColumnType("code" if declared else "number")
    if declared or cells.dtype.kind == "b":
        return ColumnType("category", blanks=_BLANK_LEVELS)
    if cells.dtype.kind in "Mm":
        return ColumnType("date" if cells.dtype.kind == "M" else "duration")
    codes, distinct = _factorize(cells, column)
    filled = [cell for cell in distinct if not (isinstance(cell, str) and cell.strip() in EMPTY)]
    inferred = pd.api.types.infer_dtype(filled)
    if inferred in _DATES or inferred in _DURATIONS:
        return ColumnType("date" if inferred in _DATES else "duration")
    if inferred == "complex" or (inferred in _NUMBERS and (filled or not distinct)):
        return ColumnType("number")
    if inferred == "boolean":
        return ColumnType("category", blanks=_BLANK_LEVELS)
    return _type_of_text(cells.name, distinct, np.bincount(codes[codes >= 0]), len(cells))


def _type_of_text(name: Any, distinct: list[Any], counts: Any, rows: int) -> ColumnType:
    words = numbers = 0
    for cell, count in zip(distinct, counts, strict=True):
        if not (isinstance(cell, str) and cell.strip() in EMPTY):
            is_number = _is_number(cell)
            words, numbers = words + count * (not is_number), numbers + count * is_number
    has_codes = any(isinstance(cell, str) and looks_like_code(cell.strip()) for cell in distinct)
    if numbers and not has_codes and not holds_categories(words, numbers, rows, lambda: len(distinct)):
        warning = (
            f"Column {name!r} holds numbers as text, and is read as numbers. "
            "If they are codes, list it in categorical."
        )
        return ColumnType("number", warning=warning)
    found = ColumnType("category", blanks=_BLANK_LEVELS)
    if rows >= _FEWEST_IDS and len(distinct) > 0.9 * rows:
        found.warning = (
            f"Column {name!r} is text that hardly repeats, so it tells little as categories. "
            "Leave it out, or convert it to numbers or dates."
        )
    return found


def _factorize(cells: pd.Series, column: int) -> tuple[Any, list[Any]]:
    try:
        codes, distinct = cells.factorize()
    except TypeError:
        row = next((row for row, cell in enumerate(cells) if type(cell).__hash__ is None), 0)
        raise CellError(row, column, f"{cells.iloc[row]!r:.60} is neither a number nor a category") from None
    return codes, list(distinct)


def _is_number(cell: Any) -> bool:
    try:
        _parse(cell)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def _parse(cell: Any) -> float:
    if isinstance(cell, complex) or (isinstance(cell, str) and "_" in cell):  # Python reads 1_2 as twelve.
        raise ValueError(cell)
    return float(cell)


def _seconds(cells: pd.Series, kind: str) -> Floats:
    if kind == "date":
        cells = pd.to_datetime(cells, utc=True).dt.tz_localize(None)
    times = np.asarray(cells if kind == "date" else pd.to_timedelta(cells))
    return (times - np.zeros(1, times.dtype)) / np.timedelta64(1, "s")


def _since_1970(cell: Any) -> float:
    if not isinstance(cell, datetime.date | np.datetime64 | pd.Period | str):
        raise TypeError(cell)
    return float(pd.Timestamp(cell.start_time if isinstance(cell, pd.Period) else cell).timestamp())


def _length_in_seconds(cell: Any) -> float:
    if isinstance(cell, datetime.time):
        return 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    if not isinstance(cell, datetime.timedelta | np.timedelta64):
        raise TypeError(cell)
    return float(pd.Timedelta(cell) / pd.Timedelta(seconds=1))
