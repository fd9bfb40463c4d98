"""Refusing cells that cannot be clustered."""

import numpy as np

from gmed.data.remarks import quoted
from gmed.data.table import Table
from gmed.errors import InputError


def check_numbers(table: Table, columns: list[int], allow_empty: bool) -> None:
    for column in columns:
        if table.is_text(column):
            raise InputError(
                f"column {table.label(column)} holds text, such as {quoted(table.words[column].first_text)}; "
                "only the gower metric can use text, as categories"
            )
    faults = [(table.words[c].first_row, c) for c in columns if c in table.words]
    if faults:
        row, column = min(faults)
        raise InputError(
            f"{table.places.row(row)}, column {table.label(column)}: "
            f"{quoted(table.words[column].first_text)} is not a number. Correct the cell, "
            "or leave the column out with --ignore"
            + (". If the table starts further down, give --skip-rows" if row < 10 and table.text else "")
        )
    bad = np.isinf(table.numbers) if allow_empty else ~np.isfinite(table.numbers)
    if bad.any() and (bad := bad[:, columns]).any():
        row, place = divmod(int(bad.argmax()), len(columns))
        empty = np.isnan(table.numbers[row, columns[place]])
        raise InputError(
            f"{table.places.row(row)}, column {table.label(columns[place])}: "
            + (
                "the cell is empty or NaN; only the gower metric skips empty cells"
                if empty
                else "the value is infinite"
            )
        )
