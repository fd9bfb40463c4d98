"""Picking the data rows out of what follows the header."""

import re

from gmed.data.options import WHITESPACE
from gmed.data.remarks import Remarks, quoted
from gmed.data.text.cells import is_number, is_word
from gmed.data.text.layout import Layout
from gmed.data.text.records import Records
from gmed.data.text.sampling import has_comment_mark, is_blank
from gmed.errors import InputError
from gmed.text import counted

_SUSPECT_STARTS = frozenset(',;|#%/-=+:`"') | {""}
_SUMMARY = re.compile(r"((grand )?totals?|sum|summe|gesamt|mean|average|итого|всего):?", re.IGNORECASE)
_REMARK = re.compile(r"[(\[*©]|[^\W\d][\w ]*: ")
_MOST_FOOTER_LINES = 10


def data_rows(records: Records, layout: Layout, remarks: Remarks) -> Records:
    """Without blank rows, comments, repeats of the header, and notes or totals under the table."""
    header = None if layout.header is None else records.texts[layout.header]
    end = len(records.texts)
    while end > layout.start and is_blank(records.texts[end - 1]):
        end -= 1
    body = records.part(layout.start, end)
    skipped: dict[str, set[int]] = {"blank row": set(), "comment": set(), "repeated header": set()}
    for index, text in enumerate(body.texts):
        if text[-1:].isdigit() and text[0].isdigit() and text != header:
            continue
        if text.lstrip()[:1] in _SUSPECT_STARTS:
            if not text[-1:].isdigit() and (is_blank(text) or _is_quoted_blank(text, layout)):
                skipped["blank row"].add(index)
            elif has_comment_mark(text) and not _is_marked_id(body, index, layout):
                skipped["comment"].add(index)
        if text == header and any(is_word(name) for name in layout.names or ()):
            skipped["repeated header"].add(index)
    if counts := [counted(len(rows), kind) for kind, rows in skipped.items() if rows]:
        remarks.notes.append(f"Skipped {', '.join(counts)}.")
    body = body.without(set().union(*skipped.values()))
    if not body.texts:
        raise InputError(
            "the file holds a header but no data rows; if its one line is data, give --no-header"
        )

    end = len(body.texts)
    while end > max(1, len(body.texts) - _MOST_FOOTER_LINES) and _is_footer(body, end - 1, layout):
        end -= 1
    for index in range(end, len(body.texts)):
        remarks.warnings.append(
            f"Skipped {body.place(index)}, which looks like a note or a total: {quoted(body.texts[index])}."
        )
    return body.part(0, end) if end < len(body.texts) else body


def _is_quoted_blank(text: str, layout: Layout) -> bool:
    # In a single column, "" is how pandas writes an empty cell.
    return layout.width > 1 and not text.strip('",;\t ')


def _is_marked_id(body: Records, index: int, layout: Layout) -> bool:
    """A row such as `#17,2.5,3.1`, in a table whose first column is text."""
    if 0 in layout.numeric:
        return False
    cells = body.cells(index)
    if body.texts[index].lstrip()[1:2].isspace() or len(cells) < layout.width:
        return False
    return not layout.numeric or any(is_number(cells[column]) for column in layout.numeric)


def _is_footer(body: Records, index: int, layout: Layout) -> bool:
    cells = body.cells(index)
    first = next(filter(None, cells), "")
    if not layout.numeric or not is_word(first):
        return False
    if _SUMMARY.fullmatch(first) and layout.width > 1:
        # Unless that word is an ordinary value of its column.
        return all(first not in body.cells(above) for above in range(max(0, index - 50), index))
    numbers = [column for column in layout.numeric if column < len(cells) and is_number(cells[column])]
    if len(numbers) == len(layout.numeric):
        return False
    text = body.texts[index].strip(' \t,;"')
    alone = len(cells) - cells.count("") == 1
    if _follows_blank_line(body, index):
        return (alone and layout.width > 1) or (" " in text and (alone or not numbers))
    if layout.width == 1 or not cells[0] or not (alone or body.delimiter == WHITESPACE):
        return False
    # An id with empty cells after it is faulty data, so an id column raises the bar.
    words = sum(word.isalpha() for word in text.split())
    return _REMARK.match(text) is not None or words >= (2 if alone and 0 in layout.numeric else 4)


def _follows_blank_line(body: Records, index: int) -> bool:
    """Whether the lines from here to the end, or from shortly above, are set apart from the table."""
    for above in range(index - 1, max(-1, index - _MOST_FOOTER_LINES), -1):
        if body.lines[above + 1] - body.lines[above] > 1 + body.texts[above].count("\n"):
            return True
        if sum(map(is_number, body.cells(above)[:50])):
            break
    return False
