"""Rows that are not data, in the formats whose columns are typed. Only `--drop-rows` leaves them out."""

from dataclasses import replace

from gmed.data.options import Purpose, ReadOptions
from gmed.data.remarks import Ambiguous, Remarks, listed, quoted
from gmed.data.table import Places, Table, Words
from gmed.data.text.dropping import rows_to_drop
from gmed.data.text.labels import MEAN, SUM, read_label
from gmed.errors import InputError
from kmedoids_core.costs import EMPTY

_END_ROWS = 20
_MOST_TEXT_COLUMNS = 3


def drop_table_rows(table: Table, options: ReadOptions, purpose: Purpose, remarks: Remarks) -> Table:
    """For a format whose columns are typed. Where it has no lines, numbers count rows from 0."""
    if not options.rows_to_drop and (table.metric or table.pairs or options.keeps_doubtful_rows):
        return table
    if table.metric or table.pairs:
        raise InputError("--drop-rows is given, but this file describes a whole problem, not a table")
    count, places = len(table.numbers), table.places
    has_lines = places.lines is not None and places.unit == "line"
    lines = places.lines if places.lines is not None and has_lines else range(count)

    def called(name: str) -> list[int]:
        return [row for cells in table.text.values() for row, cell in enumerate(cells) if cell == name]

    dropped = rows_to_drop(options, lines, "line" if has_lines else "row", called, remarks)
    if not (options.keeps_doubtful_rows or purpose.rows_are_records):
        _check_labels(table, dropped, remarks)
    if not dropped:
        return table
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


def _check_labels(table: Table, dropped: set[int], remarks: Remarks) -> None:
    """A frame that was read from a tester's file and saved again still has its limits and summaries."""
    count = len(table.numbers)
    ends = sorted({*range(count)[:_END_ROWS], *range(count)[-_END_ROWS:]} - dropped)
    for column in sorted(table.text.keys() - table.nominal)[:_MOST_TEXT_COLUMNS]:
        cells = table.text[column]
        found = {
            cells[row]: label
            for row in ends
            if (label := read_label(cells[row]))
            and (label.kind in (SUM, MEAN) or not label.may_be_a_name)
            and cells.count(cells[row]) == 1
        }
        names, flag = listed(list(map(quoted, found))), f"--drop-rows {quoted(','.join(found))}"
        if any(label.side for label in found.values()):
            raise Ambiguous(
                f"the rows called {names} could be limits or data: "
                f"give {flag} to leave them out, or --drop-rows none to keep them"
            )
        if found:
            remarks.warnings.append(f"Took {names} as data. If that is a summary, give {flag}.")
