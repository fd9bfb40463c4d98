"""Notes under the table."""

import re

from gmed.data.options import WHITESPACE
from gmed.data.remarks import Remarks
from gmed.data.text.cells import is_number, is_word
from gmed.data.text.head import Row
from gmed.data.text.labels import SUM
from gmed.data.text.layout import Layout
from gmed.data.text.records import Records

_REMARK = re.compile(r"[(\[*©]|[^\W\d][\w ]*: ")
_NOTE_LABEL = re.compile(
    r"(?i:(data )?sources?|(foot)?notes?|nb|remarks?|comments?|legend|key|copyright|quelle|anmerkung|hinweis"
    r"|источник|примечание|(generated|exported|created|printed|downloaded|(last )?updated)"
    r"( (on|by|at|from))?)( \d+)?[.:]?|[*†‡§¹²³©].*|[(\[]?\w{1,2}[)\]].*|[^\W\d][\w ]*:( .*)?"
)
_MOST_LINES = 30


def without_footnotes(body: Records, layout: Layout, remarks: Remarks) -> Records:
    end = len(body.texts)
    while layout.numeric and end > max(1, len(body.texts) - _MOST_LINES):
        cells = body.cells(end - 1)
        numbers = sum(column < len(cells) and is_number(cells[column]) for column in layout.numeric)
        text = f"Skipped {body.quote(end - 1)}, which looks like a note."
        if numbers < len(layout.numeric) and _is_prose(body, end - 1, layout, numbers):
            remarks.warnings.append(text)
        elif _is_labelled_note(body, end - 1, layout, numbers):
            remarks.warn_of_change(text)
        else:
            break
        end -= 1
    return body.part(0, end) if end < len(body.texts) else body


def without_total_of_records(body: Records, remarks: Remarks) -> Records:
    """In a list of pairs or results `Total` may be an id. Not in a last line that has no other id."""
    last = Row.of(body, len(body.texts) - 1)
    if not (last.index and last.label and last.label.kind == SUM):
        return body
    if sum(map(is_word, last.cells)) > 1 or last.filled >= Row.of(body, last.index - 1).filled:
        return body
    remarks.warnings.append(f"Skipped {body.quote(last.index)}, which looks like a total.")
    return body.part(0, last.index)


def _is_prose(body: Records, index: int, layout: Layout, numbers: int) -> bool:
    """A sentence, in one cell or split at its spaces."""
    cells = body.cells(index)
    if not is_word(next(filter(None, cells), "")):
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


def _is_labelled_note(body: Records, index: int, layout: Layout, numbers: int) -> bool:
    """A note of several cells, such as `Source:,census,2020`, `*,estimated` or `1,in thousands of euros`."""
    cells = body.cells(index)
    first = next(filter(None, cells), "")
    words = [cells[c] for c in layout.numeric if c < len(cells) and is_word(cells[c]) and cells[c] != first]
    is_marked = is_word(first) and len(first) < 200 and _NOTE_LABEL.fullmatch(first) is not None
    if numbers == len(layout.numeric):
        is_marked = is_marked and first.endswith(":") and _follows_blank_line(body, index)
        return is_marked and not body.cells(0)[0].endswith(":")
    if is_marked and layout.width > 1:
        is_marked_id = first[0] in "*([" and len(first) > 1 and not words and len(cells) == layout.width
        return not is_marked_id and (bool(words) or not numbers or len(cells) != layout.width or ":" in first)
    if numbers > is_number(first):
        return False
    has_a_sentence = any(sum(map(str.isalpha, word.split())) >= 3 for word in [*words, first])
    return bool(words) and (has_a_sentence or _follows_blank_line(body, index))


def _follows_blank_line(body: Records, index: int) -> bool:
    """Whether the lines from here to the end, or from shortly above, are set apart from the table."""
    for above in range(index - 1, max(-1, index - _MOST_LINES), -1):
        if body.follows_gap(above + 1):
            return True
        if any(map(is_number, body.cells(above)[:50])):
            break
    return False
