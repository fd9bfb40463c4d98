"""Any supported file's cells as text, for readers that give them a meaning of their own."""

from pathlib import Path
from typing import NamedTuple

from gmed.data.formats.dispatch import read_for
from gmed.data.options import Purpose, ReadOptions
from gmed.data.remarks import Remarks
from gmed.data.table import Places


class TextTable(NamedTuple):
    names: list[str]  # Empty without a header.
    rows: list[list[str]]
    places: Places
    remarks: Remarks


def read_cells(path: Path, options: ReadOptions = ReadOptions()) -> TextTable:  # noqa: B008 (frozen)
    """Titles, comments and notes are skipped, but no row is taken for a summary."""
    remarks = Remarks()
    table = read_for(Purpose(all_text=True), path, options, remarks)
    columns = [table.cells(column) for column in range(table.width)]
    return TextTable(
        table.names or [], [list(row) for row in zip(*columns, strict=True)], table.places, remarks
    )
