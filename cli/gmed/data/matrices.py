"""Matrices of distances or costs: the names around them, and the gaps in them."""

from collections.abc import Container

import numpy as np

from gmed.data.checks import refuse_cell
from gmed.data.remarks import Remarks
from gmed.data.table import Floats, Table
from gmed.data.text.number_names import heads_labels
from kmedoids_core.costs import column_order, complete_matrix


def has_name_column(table: Table, metric: str, left_out: Container[int]) -> bool:
    """Whether the first column holds numbers that name the rows, as its name or the diagonal shows."""
    rows = len(table.numbers)
    if 0 in left_out or table.is_text(0) or table.row_names:
        return False
    if metric == "costs":
        return bool(table.names) and table.width > 1 and heads_labels(table.name(0))
    rest = [c for c in range(1, table.width) if c not in left_out and not table.is_text(c)]
    if len(rest) != rows or len(set(table.cells(0))) != rows or rows == 1:
        return False
    if table.names and set(table.cells(0)) == {table.names[column] for column in rest}:
        return True
    return bool((np.abs(table.numbers[np.arange(rows), rest]) < 1e-6).all())


def align_matrix(table: Table, used: list[int], row_names: list[str] | None, remarks: Remarks) -> list[int]:
    """The columns in the order of the rows, where both carry the same names."""
    if not table.names or not row_names or len(used) != len(row_names):
        return used
    order = column_order(row_names, [table.names[column] for column in used])
    if order is None or order == list(range(len(used))):
        return used
    remarks.notes.append("Put the matrix's columns in the order of its rows, by name.")
    return [used[place] for place in order]


def completed(table: Table, used: list[int], values: Floats, remarks: Remarks) -> Floats:
    """The whole square for one half of it, or for a condensed vector. Any other gap is a fault."""
    square, changes = values, list[str]()
    # Between two points, a half that is left out cannot be told from a value that is lost.
    if values.shape != (2, 2) or not np.isnan(values[[0, 1], [1, 0]]).any():
        try:
            filled, changes = complete_matrix(values)
            square = np.asarray(filled, np.float64)
        except ValueError:
            square = values  # The library's check of the problem names the fault, with its place.
    gaps = np.isnan(square if square.shape == values.shape else values)
    if gaps.any():
        row, place = divmod(int(gaps.argmax()), len(used))
        refuse_cell(
            table,
            row,
            used[place],
            "the cell is empty or NaN; a matrix may leave out one whole half "
            "and the diagonal, and inf forbids a pair",
        )
    for change in changes:
        remarks.warn_of_change(change[0].upper() + change[1:].removesuffix(".") + ".")
    return square
