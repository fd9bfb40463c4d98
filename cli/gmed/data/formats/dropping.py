"""`--drop-rows` for the formats whose columns are typed."""

from dataclasses import replace

from gmed.data.options import ReadOptions
from gmed.data.remarks import Remarks
from gmed.data.table import Places, Table, Words
from gmed.data.text.dropping import rows_to_drop
from gmed.errors import InputError
from kmedoids_core.costs import EMPTY


def drop_table_rows(table: Table, options: ReadOptions, remarks: Remarks) -> Table:
    """For a format whose columns are typed. Where it has no lines, numbers count rows from 0."""
    if not options.rows_to_drop:
        return table
    if table.metric or table.pairs:
        raise InputError("--drop-rows is given, but this file describes a whole problem, not a table")
    count, places = len(table.numbers), table.places
    has_lines = places.lines is not None and places.unit == "line"
    lines = places.lines if places.lines is not None and has_lines else range(count)

    def called(name: str) -> list[int]:
        return [row for cells in table.text.values() for row, cell in enumerate(cells) if cell == name]

    dropped = rows_to_drop(options, lines, "line" if has_lines else "row", called, remarks)
    kept = [row for row in range(count) if row not in dropped]
    text = {column: [cells[row] for row in kept] for column, cells in table.text.items()}
    numbers, words = table.numbers[kept], {}
    for column in table.words:
        is_nan = (numbers[:, column] != numbers[:, column]).tolist()
        if rows := [row for row, cell in enumerate(text[column]) if is_nan[row] and cell not in EMPTY]:
            words[column] = Words(len(rows), rows[0], text[column][rows[0]])
    return replace(
        table,
        numbers=numbers,
        text=text,
        words=words,
        ordinal={column: values[kept] for column, values in table.ordinal.items()},
        places=Places(kept, "stored row")
        if places.lines is None
        else Places([places.lines[row] for row in kept], places.unit),
        parts=table.parts and [table.parts[row] for row in kept],
    )
