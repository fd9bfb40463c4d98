"""Finding where the table starts, under titles and export details."""

import re

from gmed.data.options import WHITESPACE
from gmed.data.remarks import Ambiguous, Remarks, quoted
from gmed.data.text.annotations import looks_like_units
from gmed.data.text.cells import is_number, is_word
from gmed.data.text.head import Head, Row
from gmed.data.text.labels import TEST, UNITS
from gmed.data.text.splitting import trimmed
from gmed.text import counted
from kmedoids_core.costs import EMPTY

_TITLE_WORD = re.compile(
    r"\b(data(set)?|results?|table|report|survey|export|measurements|values|list|of|the|for|from|my)\b", re.I
)


def table_top(head: Head) -> Row:
    """The header, or without one, the first row of data."""
    rows, numeric = head.rows, head.numeric
    filled = sum(any(row.cells[column] for row in head.typical) for column in range(head.width))

    def is_full(row: Row) -> bool:
        length = len(trimmed(row.cells))
        if head.is_spaced:
            fits = head.width - 1 <= length <= head.width
        else:
            fits = length >= min(filled, head.width - 1) or len(row.cells) == head.width
        return fits and (2 * row.filled > filled or (row.filled == filled - 1 > 0 and not row.cells[0]))

    def is_data(row: Row) -> bool:
        if row is rows[0] and _is_title_with_a_number(head):
            return False
        kinds = [is_number(row.cell(c)) for c in numeric if row.cell(c) not in EMPTY]
        return row is head.first_identified or (bool(kinds) and all(kinds) and len(row.cells) > numeric[-1])

    def worded(end: int) -> list[Row]:
        return [row for row in rows[:end] if is_full(row) and any(is_word(row.cell(c)) for c in numeric)]

    data = next((place for place, row in enumerate(rows) if is_data(row)), None)
    if data is None:
        return next(filter(is_full, rows), rows[0])
    if candidates := worded(data):
        return _header_among(head, candidates)
    if rows[data].label:  # Limits or a summary above the header.
        end = next((p for p in range(data, len(rows)) if is_data(rows[p]) and not rows[p].label), data)
        if candidates := [r for r in worded(end) if head.has_only_words(r) and not _describes(head, r)]:
            return candidates[0]
    top = next(row for row in rows if row is rows[data] or not _is_title(head, row))
    # Words in several cells right above the data are a header, even if they do not fit it.
    above = head.above(top)
    return above if above and not head.is_spaced and above.filled > 1 else top


def report_title(head: Head, top: Row, has_header: bool, remarks: Remarks) -> None:
    """Say what was skipped above `top`."""
    skipped = [row for row in head.rows if row.index < top.index]
    if not skipped:
        return
    text = f"Skipped {counted(len(skipped), 'line')} above the table, from {_text(head, skipped[0])} on."
    last = skipped[-1]
    if not has_header and last is head.above(top) and may_be_a_lone_id(head, last):
        if _shapes([last]) == _shapes(head.below(last)):
            raise lone_id_error(
                head, last, f"if it is a title, give --skip-rows {head.records.lines[last.index]}"
            )
        remarks.warnings.append(f"{text} If {_text(head, last)} is the id of a row, its values are missing.")
    elif any(is_number(cell) for row in skipped for cell in row.cells):
        remarks.warnings.append(text)  # It might have been data.
    else:
        remarks.notes.append(text)


def reads_like_a_title(words: list[str]) -> bool:
    """Prose, as opposed to a list of column names."""
    plain = all(word.isalpha() and len(word) > 1 for word in words)
    sentence = plain and len(words) > 1 and words[0].istitle() and all(map(str.islower, words[1:]))
    return sentence or words[-1].endswith(":") or any(_TITLE_WORD.fullmatch(word) for word in words)


def may_be_a_lone_id(head: Head, row: Row) -> bool:
    """One cell above a column of ids."""
    is_alone = row.filled == 1 and bool(row.cells[0]) and head.width > 1 and 0 not in head.numeric
    return is_alone and not reads_like_a_title(row.cells[0].split()) and len(row.cells[0].split()) < 4


def lone_id_error(head: Head, row: Row, remedy: str) -> Ambiguous:
    return Ambiguous(
        f"{head.records.quote(row.index)} looks like the id of a row whose values are missing. "
        f"Complete the row, or leave it out with --drop-rows {head.records.lines[row.index]}; {remedy}"
    )


def _shapes(rows: list[Row]) -> set[str]:
    return {"".join("A" if c.isupper() else "a" if c.isalpha() else c for c in row.cells[0]) for row in rows}


def _text(head: Head, row: Row) -> str:
    return quoted(head.records.texts[row.index].strip())


def _is_title(head: Head, row: Row) -> bool:
    first = next(filter(None, row.cells))
    if row is head.rows[0] and _is_title_with_a_number(head):
        return True
    if (
        len(row.cells) == head.width > 1
        and 0 not in head.numeric
        and row.cells[0]
        and len(first.split()) == 1
    ):
        return False  # An id with empty cells after it.
    return is_word(first) and (row.filled == 1 or head.is_spaced or not any(map(is_number, row.cells)))


def _is_title_with_a_number(head: Head) -> bool:
    """`Measurements 2024`, with a blank line under it, splits at its space like a row."""
    if not head.is_spaced or len(head.rows) < 3 or head.rows[0] is head.first_identified:
        return False
    first, second, third = head.rows[:3]
    is_set_apart = second.index > first.index + 1 and third.index == second.index + 1
    is_prose = head.ids_are_coded or reads_like_a_title(first.cells)
    return is_set_apart and first.cells[0].isalpha() and is_prose


def _describes(head: Head, row: Row) -> bool:
    return looks_like_units(row, head.numeric) or (row.label is not None and row.label.kind == UNITS)


def _header_among(head: Head, worded: list[Row]) -> Row:
    """The rows of words above the data may be titles, the header, and rows that describe its columns."""
    limits = next((row for row in worded if row.label and not head.has_only_words(row)), None)
    if limits and any(map(head.has_only_words, before := worded[: worded.index(limits)])):
        worded = before if limits.label and limits.label.is_annotation else worded
    lower = next(filter(head.has_only_words, reversed(worded)), worded[-1])
    upper = head.above(lower)
    if upper is None or upper not in worded:
        return lower
    if _upper_row_is_header(head, upper, lower):
        describes = upper.label and upper.label.kind in (UNITS, TEST) and not upper.label.may_be_a_name
        return _header_among(head, worded[: worded.index(upper) + 1]) if describes else upper
    return lower


def _upper_row_is_header(head: Head, upper: Row, lower: Row) -> bool:
    """Either the upper is a title, or the lower is units, a second level of names, or faulty data."""
    if looks_like_units(lower, head.numeric):
        return True
    is_alike = upper.filled >= lower.filled and len(upper.cells) == len(lower.cells)
    if not is_alike or head.records.delimiter == WHITESPACE:
        return False
    upper_is_prose, lower_is_prose = (
        any(" " in c or c.endswith(":") for c in row.cells) for row in (upper, lower)
    )
    return not upper_is_prose or (lower_is_prose and len(lower.cells) > 1)
