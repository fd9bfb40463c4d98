"""Printed tables in which one space may part two columns, or two words of a name. Position tells which."""

import re
from itertools import pairwise
from typing import NamedTuple

from gmed.data.options import WHITESPACE
from gmed.data.text.cells import EMPTY, is_number, is_word
from gmed.data.text.sampling import has_comment_mark, is_blank, sample
from gmed.data.text.splitting import ALIGNED, split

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
    if not any(_has_two_words(line) or delimiter == ALIGNED for line in later):
        return None
    numbered = [place for place, line in enumerate(head) if any(map(is_number, line.split()))]
    if not numbered or any("\t" in line or '"' in line for line in head[numbered[0] : numbered[-1] + 1]):
        return None
    for first in numbered[:_MOST_TITLE_LINES]:
        rows = head[first : numbered[-1] + 1]
        for header in [*head[first - 1 : first], None] if first else [None]:
            if len(rows) > 1 and (spans := _columns(header, rows)):
                if not _is_better(spans, header, rows, delimiter):
                    return None
                is_text = [not is_number(span.cells(rows[-1:])[0]) for span in spans]
                return [_with_tabs(line, spans, is_text) for line in lines]
    return None


def _has_two_words(line: str) -> bool:
    return any(is_word(left) and is_word(right) for left, right in pairwise(line.split()))


def _columns(header: str | None, rows: list[str]) -> list[_Span] | None:
    """The stretches between positions that are blank in every line, if each holds one cell of each row."""
    lines = rows if header is None else [header, *rows]
    used = [" "] * max(map(len, lines))
    for line in lines:
        for word in re.finditer(r"\S+", line):
            used[word.start() : word.end()] = "x" * len(word[0])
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
    if not any(before):
        return True  # The first word of a column's name.
    if not any(after):
        return True
    if not any(map(is_word, before)):
        return False
    is_named_apart = header is not None and bool(right.cells([header])[0])
    return not all(after) or not is_named_apart or len(set(before)) == 1  # Lot 1, Lot 2


def _is_better(spans: list[_Span], header: str | None, rows: list[str], delimiter: str) -> bool:
    numbers = sum(is_number(span.cells(rows[-1:])[0]) for span in spans)
    pieces = [split(line, delimiter) for line in rows]
    if delimiter == WHITESPACE:
        is_ragged = len({len(cells) for cells in pieces}) > 1
        is_unnamed = (
            header is not None and spans[0].cells([header])[0] and len(header.split()) < len(pieces[0])
        )
        return bool(numbers and (is_ragged or is_unnamed))
    return numbers > min(sum(map(is_number, cells)) for cells in pieces) and any(
        len(cells) != len(spans) for cells in pieces
    )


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
