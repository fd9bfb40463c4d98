"""Warnings about columns that are probably not what the user wants."""

import re
from collections.abc import Container

import numpy as np

from gmed.data.remarks import Remarks, quoted
from gmed.data.table import Table
from kmedoids_core.costs import longitude_first

_ID_NAME = re.compile(r"(?i:(.*[ _.-])?(id|index|serial|key|no\.?|nr\.?|#|№)|row|serial.*|name)|.*[a-z]I[dD]")
_DATE_NAME = re.compile(r"(.*[ _.])?(date|day|datum|timestamp)([ _.].*)?", re.IGNORECASE)
_NUMBER_AND_NAME = re.compile(r"[-+]?\d[\d.,]* [^\W\d]")
_NUMBER_WITH_UNIT = re.compile(r"[<>~≤≥]? ?[-+]?\d[\d.,]* ?[^\d\s]{1,6}|[A-Z]{2,3} [-+]?\d[\d,]*[.,]\d\d")


def is_named_like_id(table: Table, column: int) -> bool:
    return bool(table.names and len(table.names[column]) < 60 and _ID_NAME.fullmatch(table.names[column]))


def about_used(table: Table, used: list[int], categories: Container[int], remarks: Remarks) -> None:
    rows = len(table.numbers)
    for column in used:
        if column in categories:
            kind = "an id" if rows >= 10 and len(set(table.cells(column))) > 0.9 * rows else None
        else:
            kind = _kind_of_label(table, column) if rows >= 3 else None
        if kind:
            remarks.warnings.append(
                f"Column {table.label(column)} looks like {kind}, but is clustered like the others. "
                "Leave it out with --ignore."
            )
        elif column == 0 and table.names and not table.names[0] and table.width > 1:
            remarks.warnings.append("Column 0 has no name. If it is a row index, give --ignore 0.")


def about_dropped(table: Table, columns: list[int], remarks: Remarks) -> None:
    """Columns that were left out unasked, though they may be measurements."""
    for column in columns:
        label = table.label(column)
        if column not in table.words:
            if table.names and table.names[column]:
                remarks.warnings.append(f"Column {label} is left out because all its cells are empty.")
            continue
        example = quoted(table.words[column].first_text)
        if numbers := table.count_numbers(column):
            remarks.warnings.append(
                f"Column {label} is left out as text, such as {example}, "
                f"though {numbers} of its cells are numbers."
            )
        elif all(_NUMBER_WITH_UNIT.fullmatch(cell) for cell in table.cells(column)[:50] if cell):
            remarks.warnings.append(
                f"Column {label} is left out as text. "
                f"If cells such as {example} are measurements, remove the unit."
            )
        elif " " in table.name(column) and all(map(_NUMBER_AND_NAME.match, table.cells(column)[:50])):
            remarks.warnings.append(
                f"Column {label} is left out as text. "
                f"If cells such as {example} are two columns, put a wider gap between them."
            )


def latitude_first(table: Table, used: list[int], order_is_given: bool, remarks: Remarks) -> list[int]:
    if len(used) != 2:
        return used
    first, second = (table.name(column) for column in used)
    if not longitude_first([first, second]):
        return used
    if order_is_given:
        remarks.warnings.append(f"haversine takes the first column, {quoted(first)}, as the latitude.")
        return used
    remarks.notes.append(f"Taking {quoted(second)} as the latitude and {quoted(first)} as the longitude.")
    return used[::-1]


def _kind_of_label(table: Table, column: int) -> str | None:
    values = table.numbers[:, column]
    if _DATE_NAME.fullmatch(table.name(column)) and values.min() > 20_000:
        return "dates stored as numbers"
    if (values[:20] != np.floor(values[:20])).any() or (values != np.floor(values)).any():
        return None
    steps = np.diff(values)
    gaps = np.diff(np.sort(values))
    if (steps == 1).all() or (len(values) >= 8 and (gaps == 1).all()):
        return "a row counter"
    if len(values) >= 20 and (steps > 0).all() and (steps == 1).mean() > 0.8:
        return "a row counter"  # Some rows were deleted.
    zero_padded = any(
        len(cell) > 2 and cell[0] == "0" and cell.isdigit() for cell in table.text.get(column, ())[:200]
    )
    return "an id" if gaps.all() and (zero_padded or is_named_like_id(table, column)) else None
