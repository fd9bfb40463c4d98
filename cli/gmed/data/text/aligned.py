"""Printed tables in which one space may part two columns, or two words of a name. Position tells which."""

import re
from itertools import pairwise, zip_longest
from typing import NamedTuple

from gmed.data.options import WHITESPACE
from gmed.data.text.cells import has_two_words, is_number, is_word
from gmed.data.text.sampling import has_comment_mark, is_blank, sample
from gmed.data.text.splitting import split
from kmedoids_core.costs import EMPTY

_MOST_TITLE_LINES = 6
_LONGEST_LINE = 2000


class _Span(NamedTuple):
    start: int
    end: int

    def cells(self, lines: list[str]) -> list[str]:
        return [line[self.start : self.end].strip() for line in lines]


def split_by_position(lines: list[str], delimiter: str) -> list[str] | None:
    """The lines with tabs between their columns. None if splitting at `delimiter` does as well."""
    head = [lines[index] for index in sample(lines)]
    later = [line for line in head[len(head) // 2 :][:40] if len(line) < _LONGEST_LINE]
    if not any(_may_be_split_wrongly(split(line, delimiter), delimiter) for line in later):
        return None
    numbered = [place for place, line in enumerate(head) if any(map(is_number, line.split()))]
    if not numbered or any("\t" in line or '"' in line for line in head[numbered[0] : numbered[-1] + 1]):
        return None
    # A title may have numbers in it, but then a line without any stands between it and the rows.
    for first in [place for place in numbered[:_MOST_TITLE_LINES] if place - 1 not in numbered]:
        rows = head[first : numbered[-1] + 1]
        for header in [head[first - 1], None] if first else [None]:
            if len(rows) > 1 and (spans := _columns(header, rows)):
                if not _is_better(spans, header, rows, delimiter):
                    return None
                is_text = [not is_number(span.cells(rows[-1:])[0]) for span in spans]
                return [_with_tabs(line, spans, is_text) for line in lines]
    return None


def _may_be_split_wrongly(cells: list[str], delimiter: str) -> bool:
    if delimiter == WHITESPACE:
        return has_two_words(cells)
    return any(" " in cell and any(map(is_number, cell.split())) for cell in cells)


def _columns(header: str | None, rows: list[str]) -> list[_Span] | None:
    """The stretches between positions that are blank in every line, if each holds one cell of each row."""
    lines = rows if header is None else [header, *rows]
    used = ["x" if "".join(column).strip() else " " for column in zip_longest(*lines, fillvalue="")]
    spans: list[_Span] = []
    for found in re.finditer("x+", "".join(used)):
        span = _Span(*found.span())
        if spans and span.start - spans[-1].end == 1 and _continues(spans[-1], span, header, rows):
            span = _Span(spans.pop().start, span.end)
        spans.append(span)
    for place, span in enumerate(spans):
        cells = span.cells(rows)
        numbers = sum(is_number(cell) or cell in EMPTY for cell in cells)
        if not all(cells) or (place and header is not None and not span.cells([header])[0]):
            return None
        if len(cells) / 2 < numbers < len(cells) or all(_is_several_numbers(cell) for cell in cells):
            return None
    return spans if len(spans) > 1 else None


def _is_several_numbers(cell: str) -> bool:
    return " " in cell and all(map(is_number, cell.split()))


def _continues(left: _Span, right: _Span, header: str | None, rows: list[str]) -> bool:
    """Whether the one space between the two happens to line up inside a name."""
    before, after = left.cells(rows), right.cells(rows)
    if not any(before) or not any(after):
        return True  # One word of a column's name.
    if not any(map(is_word, before)):
        return False
    if not all(after):
        return True
    if header is None:  # Nobody pads the inside of a name.
        return not any(line[left.end - 1 : left.end] == " " for line in rows)
    is_serial = len(set(before)) == 1 and len(set(after)) == len(after)  # Lot 1, Lot 2
    return is_serial or not right.cells([header])[0]


def _is_better(spans: list[_Span], header: str | None, rows: list[str], delimiter: str) -> bool:
    numbers = sum(is_number(span.cells(rows[-1:])[0]) for span in spans)
    pieces = [split(line, delimiter) for line in rows]
    fewest = min(sum(map(is_number, cells)) for cells in pieces)
    if delimiter == WHITESPACE:
        is_ragged = len({len(cells) for cells in pieces}) > 1
        is_unnamed = (
            header is not None and spans[0].cells([header])[0] and len(header.split()) < len(pieces[0])
        )
        return numbers >= max(1, fewest) and bool(is_ragged or is_unnamed)
    return numbers > fewest and any(len(cells) != len(spans) for cells in pieces)


def _with_tabs(line: str, spans: list[_Span], is_text: list[bool]) -> str:
    """Further down, a cell may reach into a gap. A line that fills one is a title, a note or a fault."""
    if is_blank(line) or has_comment_mark(line):
        return line
    cuts = [0]
    for (left, right), is_name in zip(pairwise(spans), is_text, strict=False):
        padded = line.ljust(right.start)
        cut = (padded.rfind if is_name else padded.find)(" ", left.end, right.start)
        if cut < 0:
            return line.strip()
        cuts.append(cut)
    return "\t".join(line[start:end].strip() for start, end in pairwise([*cuts, max(len(line), cuts[-1])]))
