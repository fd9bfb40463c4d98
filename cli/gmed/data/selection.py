"""Choosing the columns to cluster, and saying why the others are left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gmed.data import advice
from gmed.data.checks import check_numbers
from gmed.data.lookup import find_column, find_columns
from gmed.data.matrix_names import align_matrix, has_name_column
from gmed.data.remarks import Remarks, listed
from gmed.data.table import Floats, Table
from gmed.data.text.cells import EMPTY_TEXT
from gmed.errors import InputError
from gmed.text import counted

_IGNORED, _NOT_ASKED_FOR, _WEIGHTS = "ignored", "not asked for", "the weights"
_INDEX, _TEXT, _DATES, _EMPTY = "a row index", "text", "dates or times", "empty"
_DATE = re.compile(r"\d{1,4}([-./])(\d{1,2}|[A-Za-z]{3})\1\d{2,4}([ T].*)?|\d{1,2}:\d\d(:[\d.]+)?( ?[AP]M)?")
_PANDAS_INDEX = re.compile(r"Unnamed: 0(\.\d+)?")


@dataclass(frozen=True)
class Selection:
    values: Floats
    column_names: list[str]
    categorical: tuple[int, ...]
    weights: Floats | None
    row_names: list[str] | None


def select(
    table: Table,
    metric: str,
    columns: Sequence[str | int],
    ignore: Sequence[str | int],
    weights: str | int | None,
    remarks: Remarks,
) -> Selection:
    asked = list(dict.fromkeys(column for key in columns for column in find_columns(table, key)))
    left_out = {column: _IGNORED for key in ignore for column in find_columns(table, key)}
    weight_column = None if weights is None else find_column(table, weights)
    if weight_column is not None:
        left_out[weight_column] = _WEIGHTS
        check_numbers(table, [weight_column], allow_empty=False)
    if metric == "precomputed" and not asked and has_name_column(table, left_out):
        left_out[0] = _INDEX
    wanted = set(asked)
    for column in range(table.width):
        if column not in left_out and column not in wanted:
            reason = _NOT_ASKED_FOR if asked else _reason_to_leave_out(table, column, metric)
            if reason:
                left_out[column] = reason
    used = [column for column in asked or range(table.width) if column not in left_out]
    if not used:
        hint = "; the gower metric clusters repeated text as categories" if metric != "gower" else ""
        raise InputError(
            f"no column is left to cluster ({_describe(table, left_out)}){hint if table.words else ''}"
        )

    categories = {c for c in used if metric == "gower" and table.is_category(c)}
    check_numbers(table, [c for c in used if c not in categories], allow_empty=metric == "gower")
    name_column = _name_column(table, left_out)
    row_names = None if name_column is None else table.cells(name_column)
    if metric == "precomputed":
        used = align_matrix(table, used, row_names, remarks)
        row_names = row_names or _names_from_header(table, used)
    elif metric == "haversine":
        used = advice.latitude_first(table, used, bool(asked), remarks)
    values = table.numbers if used == list(range(table.width)) else table.numbers.take(used, axis=1)
    categorical = tuple(place for place, column in enumerate(used) if column in categories)
    for place in categorical:
        values[:, place] = _category_codes(table.cells(used[place]))

    labels = f": {listed([table.label(column) for column in used])}" if table.names else ""
    remarks.notes.append(f"Read {counted(len(values), 'row')}; using {counted(len(used), 'column')}{labels}.")
    if categorical:
        remarks.notes.append(f"Categories: {listed([table.label(used[place]) for place in categorical])}.")
    if left_out:
        remarks.notes.append(f"Left out: {_describe(table, left_out)}.")
    if name_column is not None:
        remarks.notes.append(f"Rows are named by column {table.label(name_column)}.")
    if metric != "precomputed":
        advice.about_used(table, used, categories, remarks)
    advice.about_dropped(table, [c for c, why in left_out.items() if why in (_TEXT, _EMPTY)], remarks)
    return Selection(
        np.ascontiguousarray(values),
        [table.name(column) for column in used],
        categorical,
        None if weight_column is None else table.numbers[:, weight_column].copy(),
        row_names,
    )


def _reason_to_leave_out(table: Table, column: int, metric: str) -> str | None:
    if _is_index(table, column):
        return _INDEX
    if table.is_text(column):
        filled = [cell for cell in table.cells(column) if cell not in EMPTY_TEXT] if metric == "gower" else []
        if metric == "gower" and (column in table.nominal or len(set(filled)) < len(filled)):
            return None
        return _DATES if _DATE.fullmatch(table.words[column].first_text) else _TEXT
    # A column of NaN is a fault in the data. Only one with nothing written in it is mere layout.
    if column in table.text and not any(table.text[column]):
        return _EMPTY
    return None


def _is_index(table: Table, column: int) -> bool:
    """The row labels that pandas and R write under an empty name."""
    if not table.names or table.width == 1:
        return False
    if column in table.index or _PANDAS_INDEX.fullmatch(table.names[column]):
        return True
    if column or table.names[0] or table.is_text(0):
        return False
    labels = table.numbers[:, 0]
    return bool((labels == np.floor(labels)).all()) and (
        labels[0] == 0 or len(np.unique(labels)) == len(labels)
    )


def _name_column(table: Table, left_out: dict[int, str]) -> int | None:
    """The unused column that best tells the rows apart, if one does."""
    best, best_rank = None, (0.0, False)
    for column, reason in sorted(left_out.items()):
        if reason == _INDEX and np.array_equal(table.numbers[:, column], np.arange(len(table.numbers))):
            continue  # These are the row numbers.
        if reason in (_WEIGHTS, _EMPTY):
            continue
        if reason == _INDEX or table.is_text(column) or advice.is_named_like_id(table, column):
            distinct = len(set(table.cells(column)) - {""}) / len(table.numbers)
            rank = (1.0 if distinct > 0.9 else distinct, reason != _DATES)
            if distinct > 0.5 and rank > best_rank:
                best, best_rank = column, rank
    return best


def _names_from_header(table: Table, used: list[int]) -> list[str] | None:
    return (
        [table.name(column) for column in used] if table.names and len(used) == len(table.numbers) else None
    )


def _category_codes(cells: list[str]) -> list[float]:
    codes = {level: float(code) for code, level in enumerate(sorted(set(cells) - EMPTY_TEXT))}
    return [codes.get(cell, np.nan) for cell in cells]


def _describe(table: Table, left_out: dict[int, str]) -> str:
    by_reason: dict[str, list[str]] = {}
    for column, reason in sorted(left_out.items()):
        by_reason.setdefault(reason, []).append(table.label(column))
    return "; ".join(
        f"column{'s' * (len(labels) > 1)} {listed(labels)} ({reason})" for reason, labels in by_reason.items()
    )
