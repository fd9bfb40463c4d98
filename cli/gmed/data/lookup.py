"""Finding the columns that the user names."""

from gmed.data.remarks import listed, quoted
from gmed.data.table import Table
from gmed.errors import InputError
from kmedoids_core.solver import unknown_name


def find_columns(table: Table, key: str | int) -> list[int]:
    if found := table.columns_called(key):
        return found
    text, names = str(key).strip(), table.names or []
    numbering = f"columns are numbered 0 to {table.width - 1}"
    if not any(names):
        raise InputError(f"there is no column {quoted(text)}: the table has no header, and its {numbering}")
    if text.isdecimal():
        raise InputError(f"there is no column {text}: {numbering}")
    raise InputError(unknown_name("column", text, filter(None, names)))


def find_column(table: Table, key: str | int) -> int:
    found = find_columns(table, key)
    if len(found) > 1:
        raise InputError(f"columns {listed(list(map(str, found)))} are all named {key!r}: give the number")
    return found[0]
