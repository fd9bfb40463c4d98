"""A header with one name fewer than there are columns: R and pandas write none above the row labels."""

import re

from gmed.data.options import WHITESPACE
from gmed.data.remarks import Remarks
from gmed.data.text.cells import has_two_words, is_word
from gmed.data.text.head import Head, Row
from gmed.data.text.header_levels import Header
from gmed.data.text.layout import Layout
from gmed.data.text.splitting import ALIGNED, split, trimmed
from gmed.data.text.titles import lone_id_error, may_be_a_lone_id, reads_like_a_title


def is_short_title(head: Head, first: Row) -> bool:
    """Between spaces, a title can have just as many words as such a header."""
    is_short = len(first.cells) == head.width - 1 and is_word(first.cells[0])
    if head.records.delimiter != WHITESPACE or not is_short or not head.below(first):
        return False
    if first is head.first_identified:
        return False
    return not (_are_plainly_labels(_labels(head, first)) or _written_as_labels(head, first))


def layout_under(head: Head, header: Header, is_given: bool, remarks: Remarks) -> Layout:
    """`is_given` means that the user has said that there is a header."""
    first, cells, index_columns = header.levels[0], header.cells, header.index_columns
    if head.records.delimiter == WHITESPACE and len(cells) > head.width:
        cells = split(head.records.texts[first.index], ALIGNED)  # Names with spaces in them.
    data = [row for row in head.typical if row.index > header.last.index]
    needed = max((len(trimmed(row.cells)) for row in data), default=0)
    if len(cells) == needed - 1:
        labels = _labels(head, first)
        if _are_plainly_labels(labels) and len(set(labels)) == len(labels):
            cells = ["", *cells]
            if not is_given:
                _check_lone_name(head, first, remarks)
        elif (
            is_given or (not head.is_spaced and all(map(is_word, labels))) or _written_as_labels(head, first)
        ):
            cells, index_columns = ["", *cells], 1
            remarks.warn_of_change(f"Took column 0 as a row index, since {first.place} has no name for it.")
    elif cells[:1] == [""] and data and _quotes_labels_alone(head, data[-1]):
        index_columns = 1
    names = [re.sub(r"\s+", " ", name) for name in cells]
    names = names[: max(len(trimmed(names)), needed)]
    return Layout(names, len(names), [c for c in head.numeric if c < len(names)], index_columns)


def _labels(head: Head, first: Row) -> list[str]:
    return [row.cells[0] for row in head.typical if row.index > first.index]


def _are_plainly_labels(labels: list[str]) -> bool:
    """Words, or a count of the rows."""
    if all(map(is_word, labels)):
        return True
    return _are_whole(labels) and int(labels[-1]) - int(labels[0]) == len(labels) - 1


def _are_whole(labels: list[str]) -> bool:
    return all(label.isdecimal() and len(label) < 10 for label in labels)


def _written_as_labels(head: Head, first: Row) -> bool:
    """After filtering, joining or resampling, the labels are any numbers. The way of writing must tell."""
    records, last, labels = head.records, head.typical[-1], _labels(head, first)
    text, last_text = records.texts[first.index], records.texts[last.index]
    if _quotes_labels_alone(head, last):
        return True
    if head.above(head.below(first)[0]) is not first:
        return False
    if head.is_spaced and text[0].isspace() and len(text.rstrip()) == len(last_text.rstrip()):
        return True  # Printed, with each name flush right above its column.
    if not _are_whole(labels):
        return False
    if records.delimiter == ",":  # The extra cell might come from a decimal comma.
        return any("." in cell for row in head.typical for cell in row.cells[1:50])
    is_quoted = text.lstrip().startswith('"')
    if not head.is_spaced or is_quoted:
        return True
    # A name with a space in it would give the rows their extra cell as well.
    return not (reads_like_a_title(first.cells) or any(has_two_words(row.cells) for row in head.typical))


def _quotes_labels_alone(head: Head, row: Row) -> bool:
    """R quotes row names, and no numbers."""
    text = head.records.texts[row.index].strip()
    quoted_cells = text.count('"') // 2
    return text.startswith('"') and not is_word(row.cells[0]) and quoted_cells < row.filled


def _check_lone_name(head: Head, first: Row, remarks: Remarks) -> None:
    """One word above ids and a single column of numbers is its name, or an id that lost its value."""
    if not may_be_a_lone_id(head, first) or head.records.texts[first.index][:1] in '" ':
        return
    name, following = first.cells[0], head.below(first)[0].cells[0]
    if name[:-1] == following[:-1] and following and ord(following[-1]) - ord(name[-1]) == 1:
        raise lone_id_error(head, first, "if it names the column, give --header")
    remarks.warnings.append(f"Took {first.place} as the header. If it is an id, its value is missing.")
