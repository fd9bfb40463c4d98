"""Categories, ranks and dates: what a column is, where it is not plainly numbers."""

from dataclasses import replace

import numpy as np

from gmed.data.remarks import Remarks, listed
from gmed.data.table import Table
from kmedoids_core.costs import EMPTY_TEXT, holds_categories, looks_like_code


def with_ordinals(table: Table, remarks: Remarks) -> Table:
    """For `gower`: declared dates and ordered categories as numbers."""
    columns = table.ordinal.keys() - table.index
    if not columns:
        return table
    for column in columns:
        table.numbers[:, column] = table.ordinal[column]
    labels = listed([table.label(column) for column in sorted(columns)])
    remarks.note_change(f"Dates, durations and ordered categories count as numbers: {labels}.")
    return replace(
        table,
        words={column: words for column, words in table.words.items() if column not in columns},
        text={column: cells for column, cells in table.text.items() if column not in columns},
        nominal=table.nominal - columns,
    )


def is_category(table: Table, column: int, remarks: Remarks) -> bool:
    """Declared levels, or cells that the library takes for levels."""
    if column in table.nominal:
        return True
    code = next(filter(looks_like_code, table.text.get(column, ())), None)
    if code and not table.is_text(column):
        remarks.note_change(f"Column {table.label(column)} holds codes, such as {code}, and not numbers.")
        return True
    if column not in table.words or column not in table.text:
        return False
    counts = table.words[column].total, table.count_numbers(column), len(table.numbers)
    return holds_categories(*counts, lambda: len(set(table.cells(column))))


def is_coded_category(table: Table, column: int) -> bool:
    """Declared levels that only look like numbers. Those of 0 and 1 mean the same either way."""
    if column not in table.nominal or table.is_text(column):
        return False
    values = table.numbers[:, column]
    return column in table.words or not np.isin(values[~np.isnan(values)], (0, 1)).all()


def levels_of(table: Table, column: int, remarks: Remarks) -> set[str]:
    levels, label = set(table.cells(column)) - {""}, table.label(column)
    doubtful = levels & EMPTY_TEXT
    if column in table.literal:
        if doubtful:
            remarks.note_change(f"In column {label}, {listed(sorted(doubtful))} is a level, not a gap.")
        return levels
    levels -= doubtful
    if "NA" in doubtful and all(len(level) == 2 and level.isupper() for level in levels):
        remarks.warnings.append(f"In column {label}, NA is read as missing. If it is a level, rename it.")
    return levels


def category_codes(cells: list[str], levels: set[str]) -> list[float]:
    codes = {level: float(code) for code, level in enumerate(sorted(levels))}
    return [codes.get(cell, np.nan) for cell in cells]
