"""Choosing the columns to cluster, and saying why the others are left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from gmed.data import advice
from gmed.data.checks import check_numbers
from gmed.data.column_types import category_codes, is_category, is_coded_category, levels_of, with_ordinals
from gmed.data.index import index_columns
from gmed.data.lookup import find_column, find_columns
from gmed.data.matrices import align_matrix, completed, has_name_column
from gmed.data.pairs import PairCosts
from gmed.data.remarks import Remarks, listed
from gmed.data.table import Floats, Places, Table
from gmed.errors import InputError
from gmed.text import counted
from kmedoids_core.costs import EMPTY_TEXT

_IGNORED, _NOT_ASKED_FOR, _WEIGHTS = "ignored", "not asked for", "the weights"
_INDEX, _TEXT, _DATES, _EMPTY, _LEVELS = "a row index", "text", "dates or times", "empty", "categories"
_DATE = re.compile(r"\d{1,4}([-./])(\d{1,2}|[A-Za-z]{3})\1\d{2,4}([ T].*)?|\d{1,2}:\d\d(:[\d.]+)?( ?[AP]M)?")
MATRIX_METRICS = ("precomputed", "costs")


@dataclass(frozen=True)
class Selection:
    """`Dataset` explains the fields."""

    values: Floats
    column_names: list[str]
    columns: list[int] = field(default_factory=list)  # Of the table.
    categorical: tuple[int, ...] = ()
    weights: Floats | None = None
    row_names: list[str] | None = None
    places: Places = field(default_factory=Places)
    sites: Floats | None = None
    site_names: list[str] | None = None
    site_places: Places = field(default_factory=Places)
    pairs: PairCosts | None = None


def select(
    table: Table,
    metric: str,
    columns: Sequence[str | int],
    ignore: Sequence[str | int],
    weights: str | int | None,
    remarks: Remarks,
) -> Selection:
    table = with_ordinals(table, remarks) if metric == "gower" else table
    weight_column = None if weights is None else find_column(table, weights)
    if weight_column is not None:
        check_numbers(table, [weight_column])
    used, left_out = _choose(table, metric, columns, ignore, weight_column, remarks)
    categories = {column for column in used if metric == "gower" and is_category(table, column, remarks)}
    check_numbers(table, [column for column in used if column not in categories], metric)
    names_from = name_column(table, left_out)
    row_names = table.row_names if names_from is None else table.cells(names_from)
    if metric == "precomputed":
        used = align_matrix(table, used, row_names, remarks)
        row_names = row_names or _names_from_header(table, used)
    elif metric == "haversine":
        used = advice.latitude_first(table, used, bool(columns), remarks)
    values = table.numbers if used == list(range(table.width)) else table.numbers.take(used, axis=1)
    categorical = tuple(place for place, column in enumerate(used) if column in categories)
    for place in categorical:
        cells = table.text[used[place]] = table.cells(used[place])
        values[:, place] = category_codes(cells, levels_of(table, used[place], remarks))

    labels = f": {listed([table.label(column) for column in used])}" if table.names else ""
    remarks.notes.append(f"Read {counted(len(values), 'row')}; using {counted(len(used), 'column')}{labels}.")
    if categorical:
        remarks.notes.append(f"Categories: {listed([table.label(used[place]) for place in categorical])}.")
    if left_out:
        remarks.notes.append(f"Left out: {_describe(table, left_out)}.")
    if names_from is not None:
        remarks.notes.append(f"Rows are named by column {table.label(names_from)}.")
    if metric != "precomputed":
        advice.about_used(table, used[:1] if metric == "costs" else used, categories, remarks)
    advice.about_dropped(table, [c for c, why in left_out.items() if why in (_TEXT, _EMPTY)], remarks)

    chosen_weights = None if weight_column is None else table.numbers[:, weight_column].copy()
    if metric == "precomputed":
        shape, values = values.shape, completed(table, used, values, remarks)
        if values.shape != shape:  # The rows of a condensed vector are not the points.
            return Selection(values, list(map(str, range(len(values)))), weights=chosen_weights)
    names = [table.name(column) for column in used]
    site_names = names if metric == "costs" and table.names else None
    values = np.ascontiguousarray(values)
    return Selection(
        values, names, used, categorical, chosen_weights, row_names, table.places, site_names=site_names
    )


def _choose(
    table: Table,
    metric: str,
    columns: Sequence[str | int],
    ignore: Sequence[str | int],
    weight_column: int | None,
    remarks: Remarks,
) -> tuple[list[int], dict[int, str]]:
    """The columns to use, and why each of the others is left out."""
    asked = dict.fromkeys(column for key in columns for column in find_columns(table, key))
    left_out = {column: _IGNORED for key in ignore for column in find_columns(table, key)}
    if weight_column is not None:
        left_out[weight_column] = _WEIGHTS
    if asked:
        left_out = {c: _NOT_ASKED_FOR for c in range(table.width) if c not in asked} | left_out
    else:
        if metric in MATRIX_METRICS and has_name_column(table, metric, left_out):
            left_out[0] = _INDEX
        left_out = unusable_columns(table, metric, remarks) | left_out
    coded = [column for column, reason in left_out.items() if reason == _LEVELS]
    if coded and len(left_out) == table.width:
        left_out = {column: reason for column, reason in left_out.items() if reason != _LEVELS}
        remarks.warnings.append(
            "Only categories are left, and their codes count as numbers. Try --metric gower."
        )
    elif coded:
        remarks.warn_of_change(
            f"Left out {_describe(table, dict.fromkeys(coded, _LEVELS))}: the file declares their numbers to "
            "be levels. Give --metric gower to use them so, or --columns to use them as numbers."
        )
    used = [column for column in asked or range(table.width) if column not in left_out]
    if not used:
        hint = "; the gower metric clusters repeated text as categories" if metric != "gower" else ""
        raise InputError(
            f"no column is left to cluster ({_describe(table, left_out)}){hint if table.words else ''}"
        )
    return used, left_out


def unusable_columns(table: Table, metric: str, remarks: Remarks) -> dict[int, str]:
    """Those that are left out unless the user asks for them, each with the reason."""
    suspects = sorted(table.words.keys() | table.text.keys() | table.nominal)
    reasons = {column: why for column in suspects if (why := _reason_to_leave_out(table, column, metric))}
    return reasons | dict.fromkeys(index_columns(table, remarks), _INDEX)


def _reason_to_leave_out(table: Table, column: int, metric: str) -> str | None:
    if table.is_text(column):
        filled = [cell for cell in table.cells(column) if cell not in EMPTY_TEXT] if metric == "gower" else []
        if metric == "gower" and (column in table.nominal or len(set(filled)) < len(filled)):
            return None
        return _DATES if _DATE.fullmatch(table.words[column].first_text) else _TEXT
    # A column of NaN is a fault in the data. Only one with nothing written in it is mere layout.
    if column in table.text and not any(table.text[column]):
        return _EMPTY
    return _LEVELS if metric not in ("gower", "hamming") and is_coded_category(table, column) else None


def name_column(table: Table, left_out: dict[int, str]) -> int | None:
    """The unused column that best tells the rows apart, if one does."""
    best, best_rank = None, (0.0, False)
    for column, reason in sorted(left_out.items()):
        if reason == _INDEX and np.array_equal(table.numbers[:, column], np.arange(len(table.numbers))):
            continue  # These are the row numbers.
        if reason in (_WEIGHTS, _EMPTY):
            continue
        if reason == _INDEX or table.is_text(column) or advice.is_named_like_id(table, column):
            cells = table.cells(column)
            distinct = len(set(cells) - {""}) / len(cells)
            is_date = reason == _DATES or (reason == _INDEX and _DATE.fullmatch(cells[0]) is not None)
            rank = (1.0 if distinct > 0.9 else distinct, not is_date)
            if distinct > 0.5 and rank > best_rank:
                best, best_rank = column, rank
    return best


def _names_from_header(table: Table, used: list[int]) -> list[str] | None:
    return (
        [table.name(column) for column in used] if table.names and len(used) == len(table.numbers) else None
    )


def _describe(table: Table, left_out: dict[int, str]) -> str:
    by_reason: dict[str, list[str]] = {}
    for column, reason in sorted(left_out.items()):
        by_reason.setdefault(reason, []).append(table.label(column))
    return "; ".join(
        f"column{'s' * (len(labels) > 1)} {listed(labels)} ({reason})" for reason, labels in by_reason.items()
    )
