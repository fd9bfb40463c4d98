"""A table from a format that stores its columns one by one."""

from collections.abc import Sequence

import numpy as np

from gmed.data.limits import check_cell_length
from gmed.data.options import Purpose
from gmed.data.remarks import Remarks
from gmed.data.table import Table
from gmed.data.text.columns import fill_from_text, verbatim_columns


def table_from_columns(
    names: list[str] | None,
    columns: Sequence[np.ndarray | list[str]],
    remarks: Remarks,
    decimal: str | None = None,
    purpose: Purpose = Purpose(),  # noqa: B008 (frozen)
) -> Table:
    """Text columns are read as in a CSV file, since numbers are often stored as text."""
    table = Table(np.empty((len(columns[0]) if columns else 0, len(columns))), names)
    for column, cells in enumerate(columns):
        if isinstance(cells, list):
            check_cell_length(max(map(len, cells), default=0))
            table.text[column] = [cell.strip() for cell in cells]
        else:
            table.numbers[:, column] = cells
    fill_from_text(table, remarks, decimal, verbatim=verbatim_columns(table, purpose))
    return table
