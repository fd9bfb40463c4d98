"""Columns of row labels, which pandas and R write without a name, or under one that no person would give."""

import re

import numpy as np

from gmed.data.remarks import Remarks, listed
from gmed.data.table import Table

_SAVED_TWICE = re.compile(r"Unnamed: 0(\.\d+)?")
_MADE_UP_NAME = re.compile(r"Unnamed: 0(\.\d+)?(_[xy])+|level_\d|__index_level_\d+__|Row\.names|\.\.\.1")
_MOST_LEVELS = 4


def index_columns(table: Table, remarks: Remarks) -> set[int]:
    names = table.names
    if not names or table.width == 1:
        return set()
    found = table.index | {column for column, name in enumerate(names) if _SAVED_TWICE.fullmatch(name)}
    if not names[0] and _is_whole(table, 0) and (table.numbers[0, 0] == 0 or _is_distinct(table, 0)):
        found.add(0)

    more = {column for column, name in enumerate(names) if _MADE_UP_NAME.fullmatch(name)}
    last_named = max((column for column, name in enumerate(names) if name), default=0)
    for column in range(min(_MOST_LEVELS, last_named)):
        follows_index = column > 0 and column - 1 in found | more
        if not names[column]:
            if _may_be_a_level(table, column, needs_distinct=column > 0 and bool(names[column - 1])):
                more.add(column)
        elif follows_index and names[column] in ("index", f"Unnamed: {column}") and _is_whole(table, column):
            more.add(column)  # An index that was reset, and then saved with the new one.
        elif not table.is_text(column) and column not in found | more:
            break
    if changed := sorted(
        c for c in more - found if not table.is_text(c) or len(set(table.cells(c))) < len(table.numbers)
    ):
        remarks.changes.append(f"Left out as a row index: column {listed(list(map(table.label, changed)))}.")
    return found | more


def _may_be_a_level(table: Table, column: int, needs_distinct: bool) -> bool:
    """Labels repeat after a join or a resampling, and a sheet leaves the repeats of an outer level empty."""
    if table.is_text(column):
        return not needs_distinct
    labels = table.numbers[:, column]
    labels = labels[~np.isnan(labels)]
    if not len(labels) or column in table.words or (needs_distinct and not _is_distinct(table, column)):
        return False
    if (labels == np.floor(labels)).all():
        return True
    is_first = not any(any(table.cells(other)) for other in range(column))
    if is_first and len(labels) == len(table.numbers) > 2 and (np.diff(labels) > 0).all():
        return True  # Times, or the keys of a grouping.
    # R tells the repeats of row 7 apart as 7.1, 7.2 and so on.
    return bool(
        np.isin(np.floor(labels), labels).all()
        and np.isin(np.floor(labels[labels % 1 > 0]) + 0.1, labels).all()
    )


def _is_whole(table: Table, column: int) -> bool:
    labels = table.numbers[:, column]
    return bool((labels == np.floor(labels)).all())


def _is_distinct(table: Table, column: int) -> bool:
    return len(np.unique(table.numbers[:, column])) == len(table.numbers)
