"""A table from a format that stores its columns one by one."""

from collections.abc import Sequence

import numpy as np

from gmed.data.limits import check_cell_length
from gmed.data.remarks import Remarks
from gmed.data.table import Places, Table
from gmed.data.text.columns import fill_from_text


def table_from_columns(
    names: list[str] | None,
    columns: Sequence[np.ndarray | list[str]],
    remarks: Remarks,
    decimal: str | None = None,
    places: Places | None = None,
) -> Table:
    """Text columns are read as in a CSV file, since numbers are often stored as text."""
    table = Table(
        np.empty((len(columns[0]) if columns else 0, len(columns))), names, places=places or Places()
    )
    for column, cells in enumerate(columns):
        if isinstance(cells, list):
            check_cell_length(max(map(len, cells), default=0))
            table.text[column] = [cell.strip() for cell in cells]
        else:
            table.numbers[:, column] = cells
    fill_from_text(table, remarks, decimal)
    return table
