"""Picking the data rows out of what follows the header."""

from gmed.data.remarks import Remarks
from gmed.data.text.cells import is_number, is_word
from gmed.data.text.head import Row
from gmed.data.text.layout import Layout
from gmed.data.text.records import Records
from gmed.data.text.sampling import has_comment_mark, is_blank
from gmed.errors import InputError
from gmed.text import counted

_SUSPECT_STARTS = frozenset(',;|#%/-=+:`"') | {""}


def body_rows(
    records: Records, start: int, header: list[Row], annotations: list[Row], layout: Layout, remarks: Remarks
) -> Records:
    """From `start` on, without annotations, blank rows, comments, and repeats of the table's top."""
    end = len(records.texts)
    while end > start and is_blank(records.texts[end - 1]):
        end -= 1
    left_out = {row.index for row in annotations}
    while start in left_out:
        start += 1
    body = records.part(start, end)
    left_out = {index - start for index in left_out if index > start}
    blank, comments = set(), set()
    for index, text in enumerate(body.texts):
        if text[-1:].isdigit() and text[0].isdigit():
            continue
        if text.lstrip()[:1] in _SUSPECT_STARTS:
            if not text[-1:].isdigit() and (is_blank(text) or _is_quoted_blank(text, layout)):
                blank.add(index)
            elif has_comment_mark(text) and not _is_marked_id(body, index, layout):
                comments.add(index)
    repeats: set[int] = set()
    # Files that were joined end to end. A header of numbers alone could equal a row by chance.
    if any(not name or is_word(name) for name in layout.names or ()):
        for text in (records.texts[row.index] for row in header + annotations):
            if text in body.texts:
                repeats |= {index for index, other in enumerate(body.texts) if other == text} - left_out
    skipped = {"blank row": blank, "comment": comments, "repeated header": repeats}
    if counts := [counted(len(rows), kind) for kind, rows in skipped.items() if rows]:
        remarks.notes.append(f"Skipped {', '.join(counts)}.")
    body = body.without(left_out.union(*skipped.values()))
    if not body.texts:
        raise InputError(
            "the file holds a header but no data rows; if its one line is data, give --no-header"
        )
    return body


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
