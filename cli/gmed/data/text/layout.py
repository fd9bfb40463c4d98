"""Finding the table among the first lines: titles, the header, and where the data starts."""

import re
from collections import Counter
from dataclasses import dataclass

from gmed.data.options import WHITESPACE
from gmed.data.remarks import Remarks, quoted
from gmed.data.text.cells import EMPTY, is_number, is_word
from gmed.data.text.headers import Row, carries_an_id, looks_like_header, looks_like_units
from gmed.data.text.records import Records
from gmed.data.text.sampling import has_comment_mark, is_blank, sample
from gmed.data.text.splitting import ALIGNED, split, trimmed
from gmed.errors import InputError
from gmed.text import counted


@dataclass(frozen=True)
class Layout:
    names: list[str] | None
    header: int | None  # Positions count records.
    start: int
    width: int
    numeric: list[int]  # Columns that hold mostly numbers in the first rows.


def find_layout(
    records: Records, header: bool | None, pinned: bool, matrix: bool, remarks: Remarks
) -> Layout:
    """`pinned` means that the user has said where the table starts."""
    rows = [Row(i, records.place(i), cells) for i in sample(records.texts) if any(cells := records.cells(i))]
    if not rows:
        raise InputError("the file holds no data")
    body = _typical_rows(rows)
    width = len(body[0].cells)
    numeric = [column for column in range(width) if _mostly_numbers([row.cells[column] for row in body])]
    filled = sum(any(row.cells[column] for row in body) for column in range(width))

    identified = next((row for row in rows if carries_an_id(row, body, numeric)), None)
    top = 0 if pinned else _table_top(records, rows, identified, numeric, filled, width, remarks)
    first, rest = rows[top], rows[top + 1 :]
    comment = _header_in_comment(records, first, width, numeric) if header is not False else None
    if comment and (not numeric or any(is_number(first.cell(column)) for column in numeric)):
        return Layout(comment.cells, comment.index, first.index, len(comment.cells), numeric)
    if header is None and first is identified:
        header = False
    if header is None and rest and _is_spaced_title(records, first, body):
        remarks.notes.append(f"Skipped the title {quoted(records.texts[first.index].strip())}.")
        first, rest = rest[0], rest[1:]
    if header is None:
        data_rows = sum(not is_blank(text) for text in records.texts[first.index :]) if matrix else None
        header = looks_like_header(first, rest, numeric, width, data_rows, remarks)
    if not header:
        return Layout(None, None, first.index, max(width, 1), numeric)

    start = first.index + 1
    if len(rest) > 1 and looks_like_units(rest[0], numeric):
        remarks.warnings.append(
            f"Skipped {rest[0].place}, which looks like units: {quoted(records.texts[rest[0].index])}."
        )
        start = rest[0].index + 1
    names = _names(records, first, body, width)
    return Layout(names, first.index, start, len(names), [c for c in numeric if c < len(names)])


def _typical_rows(rows: list[Row]) -> list[Row]:
    """Rows that are surely data: of the commonest length, and from the later half."""
    with_numbers = [row for row in rows if any(map(is_number, row.cells))]
    pool = with_numbers if 4 * len(with_numbers) >= len(rows) else rows
    pool = pool[len(pool) // 2 :] if len(pool) > 4 else pool
    lengths = Counter(len(row.cells) for row in pool)
    width = max(lengths, key=lambda length: (lengths[length], length == len(rows[0].cells), length))
    return [row for row in pool if len(row.cells) == width]


def _mostly_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells[-40:] if cell not in EMPTY]
    return 2 * sum(map(is_number, filled)) >= len(filled) > 0


def _table_top(
    records: Records,
    rows: list[Row],
    identified: Row | None,
    numeric: list[int],
    filled: int,
    width: int,
    remarks: Remarks,
) -> int:
    """The place in `rows` of the header, or without one, of the first data row."""
    spaced = records.delimiter in (WHITESPACE, ALIGNED)

    def is_full(row: Row) -> bool:
        length = len(trimmed(row.cells))
        fits = (
            width - 1 <= length <= width
            if spaced
            else length >= min(filled, width - 1) or len(row.cells) == width
        )
        return fits and (2 * row.filled > filled or (row.filled == filled - 1 > 0 and not row.cells[0]))

    def is_data(row: Row) -> bool:
        kinds = [is_number(row.cell(c)) for c in numeric if row.cell(c) not in EMPTY]
        return bool(kinds) and all(kinds) and len(row.cells) > numeric[-1]

    def is_title(row: Row) -> bool:
        first = next(filter(None, row.cells))
        if len(row.cells) == width > 1 and 0 not in numeric and row.cells[0] and len(first.split()) == 1:
            return False  # An id with empty cells after it.
        words = is_word(first)
        return words and (row.filled == 1 or spaced or not any(map(is_number, row.cells)))

    data = next((place for place, row in enumerate(rows) if row is identified or is_data(row)), None)
    if data is None:
        top = next((place for place, row in enumerate(rows) if is_full(row)), 0)
    else:
        worded = [
            p for p in range(data) if is_full(rows[p]) and any(is_word(rows[p].cell(c)) for c in numeric)
        ]
        pure = [p for p in worded if not any(is_number(rows[p].cell(c)) for c in numeric)]
        if worded:
            top = (pure or worded)[-1]
            if top - 1 in worded and rows[top - 1].index + 1 == rows[top].index:
                top -= _upper_row_is_header(records, rows[top - 1], rows[top], numeric)
        else:
            top = next(place for place, row in enumerate(rows) if place == data or not is_title(row))
            # Words in several cells right above the data are a header, even if they do not fit it.
            if top and not spaced and rows[top - 1].filled > 1 and rows[top - 1].index + 1 == rows[top].index:
                top -= 1
    if top:
        skipped = (
            f"{counted(top, 'line')} above the table, from {quoted(records.texts[rows[0].index].strip())}"
        )
        # A skipped line with numbers in it might have been data.
        risky = any(is_number(cell) for row in rows[:top] for cell in row.cells)
        (remarks.warnings if risky else remarks.notes).append(f"Skipped {skipped} on.")
    return top


def _upper_row_is_header(records: Records, upper: Row, lower: Row, numeric: list[int]) -> bool:
    """Of two rows of words above the data, the upper is a title, or the lower is units or faulty data."""
    if looks_like_units(lower, numeric):
        return True
    if upper.filled < lower.filled or len(upper.cells) != len(lower.cells) or records.delimiter == WHITESPACE:
        return False
    upper_is_prose, lower_is_prose = (
        any(" " in c or c.endswith(":") for c in row.cells) for row in (upper, lower)
    )
    return not upper_is_prose or (lower_is_prose and len(lower.cells) > 1)


def _is_spaced_title(records: Records, first: Row, body: list[Row]) -> bool:
    """One word fewer than there are columns makes a header only above row labels."""
    labels = [row.cells[0] for row in body if row.index > first.index]
    short = len(first.cells) == len(body[0].cells) - 1 and is_word(first.cells[0])
    return records.delimiter == WHITESPACE and short and not _are_row_labels(labels)


def _header_in_comment(records: Records, first: Row, width: int, numeric: list[int]) -> Row | None:
    """The names that `numpy.savetxt` and gnuplot users put in the last comment."""
    index = first.index - 1
    if index < 0 or not has_comment_mark(records.texts[index]):
        return None
    text = records.texts[index].strip()
    for line in (text.lstrip("#%/ \t"), text):
        cells = split(line, records.delimiter)
        if len(cells) == width and all(cells) and not any(map(is_number, cells)):
            return Row(index, records.place(index), cells)
    return None


def _names(records: Records, header: Row, body: list[Row], width: int) -> list[str]:
    cells = header.cells
    if records.delimiter == WHITESPACE and len(cells) > width:
        cells = split(records.texts[header.index], ALIGNED)  # Names with spaces in them.
    data = [row for row in body if row.index > header.index]
    needed = max((len(trimmed(row.cells)) for row in data), default=0)
    labels = [row.cells[0] for row in data]
    if len(cells) == needed - 1 and len(set(labels)) == len(labels) and _are_row_labels(labels):
        cells = ["", *cells]  # R and pandas print no name above the row names.
    names = [re.sub(r"\s+", " ", name) for name in cells]
    return names[: max(len(trimmed(names)), needed)]


def _are_row_labels(labels: list[str]) -> bool:
    if all(map(is_word, labels)):
        return True
    if not all(label.isdecimal() and len(label) < 10 for label in labels):
        return False
    return int(labels[-1]) - int(labels[0]) == len(labels) - 1
