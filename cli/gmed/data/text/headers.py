"""Telling a header from a first row of data."""

from gmed.data.options import Purpose
from gmed.data.remarks import Ambiguous, Remarks, quoted
from gmed.data.text.cells import is_number, is_word, is_zero
from gmed.data.text.head import Head, Row
from gmed.data.text.labels import TEST
from gmed.data.text.number_names import assume_header, heads_labels, numbers_are_names, only_decimals
from gmed.data.text.sampling import has_comment_mark, is_blank
from gmed.data.text.splitting import split


def header_in_comment(head: Head, first: Row) -> Row | None:
    """The names that `numpy.savetxt` and gnuplot users put in the last comment."""
    records, index = head.records, first.index - 1
    if index < 0 or not has_comment_mark(records.texts[index]):
        return None
    if head.numeric and not any(is_number(first.cell(column)) for column in head.numeric):
        return None
    text = records.texts[index].strip()
    for line in (text.lstrip("#%/ \t"), text):
        cells = split(line, records.delimiter)
        if len(cells) == head.width and all(cells) and not any(map(is_number, cells)):
            return Row(index, records.place(index), cells)
    return None


def is_header(head: Head, first: Row, purpose: Purpose, remarks: Remarks) -> bool:
    rest, numeric = head.below(first), head.numeric
    if first is head.first_identified:
        return False
    if not numeric:
        return _heads_text(first, rest, remarks)
    words = [first.cell(column) for column in numeric if is_word(first.cell(column))]
    numbered = [column for column in numeric if is_number(first.cell(column))]
    if not numbered:
        return bool(words) or (first.filled > 1 and len(first.cells) <= numeric[-1])
    if not rest:
        return False
    if purpose.square:
        rows = sum(not is_blank(text) for text in head.records.texts[first.index :])
        if _heads_matrix(first, rest, rows):
            return True
        if not words and len(numbered) == rows:
            return False
    elif purpose.matrix and (not first.cells[0] or heads_labels(first.cells[0])) and rest[0].cells[0]:
        return True
    is_short = len(first.cells) == head.width - 1 and numeric == list(range(1, head.width))
    if is_short and all(map(is_number, first.cells)):
        # As R writes it, with no cell above the ids. If it is data, it will be refused as too short.
        return numbers_are_names(head, Row(first.index, first.place, ["", *first.cells]), numeric, remarks)
    if _holds_test_numbers(first, rest[0]):
        return assume_header(first, remarks)
    if not words:
        return numbers_are_names(head, first, numbered, remarks)
    whole = all(first.cells[column].isdecimal() for column in numbered)
    if first.label and not first.label.may_be_a_name and len(words) == 1:
        return False  # Limits or a summary, above rows that have numbers for ids.
    if whole and (len(words) > len(numbered) or only_decimals(rest, numbered)):
        return assume_header(first, remarks)
    if len(words) == 1 and heads_labels(words[0]):
        return assume_header(first, remarks)
    raise Ambiguous(
        f"{first.place}, column {first.cells.index(words[0])}: {quoted(words[0])} is not a number, but "
        "others in that row are. If row 0 is data, correct the cell; if it holds the names, give --header"
    )


def _holds_test_numbers(first: Row, second: Row) -> bool:
    """Its label says so, or a tester's limits follow it."""
    if first.label:
        return first.label.kind == TEST and not first.label.may_be_a_name
    return second.label is not None and second.label.is_annotation and not second.label.may_be_a_name


def _heads_text(first: Row, rest: list[Row], remarks: Remarks) -> bool:
    """In a table of text, a name does not recur in its column."""
    if any(cell and cell == row.cell(column) for row in rest for column, cell in enumerate(first.cells)):
        return False
    remarks.notes.append(f"Took {first.place} as the header. If it is data, give --no-header.")
    return True


def _heads_matrix(first: Row, rest: list[Row], rows: int) -> bool:
    """Without this row the matrix is square with a zero diagonal, perhaps after a column of names."""
    names = set(first.cells[-(rows - 1) :] if first.cells[-1] else first.cells[-rows:-1])
    length = len(rest[0].cells) - (not rest[0].cells[-1])
    offset = length - (rows - 1)
    if offset not in (0, 1) or len(names) != rows - 1:
        return False
    if offset and len(first.cells) >= length and is_number(first.cells[0]):
        return False  # A square of numbers is the matrix itself.
    named_alike = bool(offset) and all(row.cells[0] in names for row in rest)
    return named_alike or all(is_zero(row.cell(place + offset)) for place, row in enumerate(rest))
