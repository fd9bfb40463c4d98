"""Refusing cells that cannot be clustered."""

from typing import NoReturn

import numpy as np

from gmed.data.remarks import quoted
from gmed.data.table import Table
from gmed.errors import InputError


def check_numbers(table: Table, columns: list[int], metric: str | None = None) -> None:
    """`gower` skips empty cells, and under a matrix `inf` forbids a pair. With no metric, neither will do."""
    for column in columns:
        if table.is_text(column):
            raise InputError(
                f"column {table.label(column)} holds text, such as {quoted(table.words[column].first_text)}; "
                "only the gower metric can use text, as categories"
            )
    if faults := [(table.words[c].first_row, c) for c in columns if c in table.words]:
        row, column = min(faults)
        refuse_cell(
            table,
            row,
            column,
            f"{quoted(table.words[column].first_text)} is not a number. Correct the cell, "
            "or leave out the column with --ignore or the row with --drop-rows"
            + (". If the table starts further down, give --skip-rows" if row < 10 and table.text else ""),
        )
    if metric == "precomputed":
        return  # Its gaps are judged together.
    is_bad = {"gower": np.isinf, "costs": np.isnan}.get(metric or "", lambda values: ~np.isfinite(values))
    bad = is_bad(table.numbers)
    if bad.any() and (bad := bad[:, columns]).any():
        row, place = divmod(int(bad.argmax()), len(columns))
        remedy = {"costs": "; write inf to forbid a pair", None: ""}.get(
            metric, "; only the gower metric skips empty cells"
        )
        is_empty = np.isnan(table.numbers[row, columns[place]])
        cause = f"the cell is empty or NaN{remedy}" if is_empty else "the value is infinite"
        refuse_cell(table, row, columns[place], cause)


def refuse_cell(table: Table, row: int, column: int, cause: str) -> NoReturn:
    raise InputError(f"{table.places.row(row)}, column {table.label(column)}: {cause}")
