"""Row and column names around a precomputed matrix."""

from collections.abc import Container

import numpy as np

from gmed.data.remarks import Remarks
from gmed.data.table import Table


def has_name_column(table: Table, left_out: Container[int]) -> bool:
    """Whether the first column holds numbers that name the rows, as the shape and the diagonal show."""
    rows = len(table.numbers)
    rest = [c for c in range(1, table.width) if c not in left_out and not table.is_text(c)]
    if 0 in left_out or table.is_text(0) or len(rest) != rows or len(set(table.cells(0))) != rows:
        return False
    if table.names and set(table.cells(0)) == {table.names[column] for column in rest}:
        return True
    return bool((np.abs(table.numbers[np.arange(rows), rest]) < 1e-6).all())


def align_matrix(table: Table, used: list[int], row_names: list[str] | None, remarks: Remarks) -> list[int]:
    """The columns in the order of the rows, where both carry the same names."""
    if not table.names or not row_names or len(used) != len(row_names):
        return used
    column_of = {table.names[column]: column for column in used}
    if len(column_of) != len(used) or column_of.keys() != set(row_names):
        return used
    aligned = [column_of[name] for name in row_names]
    if aligned != used:
        remarks.notes.append("Put the matrix's columns in the order of its rows, by name.")
    return aligned
