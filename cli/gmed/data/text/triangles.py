"""Distance matrices with gaps: one half or the diagonal left out, as R, PHYLIP and people write them.

The result is a square with NaN in the gaps. What a gap means is the library's rule.
"""

import re
from itertools import pairwise, takewhile
from typing import NamedTuple

from gmed.data.limits import check_shape
from gmed.data.options import WHITESPACE, Purpose, ReadOptions
from gmed.data.remarks import Ambiguous, Remarks
from gmed.data.table import Table
from gmed.data.text.cells import is_number, is_word, is_zero
from gmed.data.text.dropping import drop_records
from gmed.data.text.head import Row
from gmed.data.text.layout import Layout
from gmed.data.text.parsing import parse_rows
from gmed.data.text.phylip import phylip_rows
from gmed.data.text.records import Records
from gmed.data.text.sampling import has_comment_mark, is_blank
from gmed.data.text.splitting import trimmed
from kmedoids_core.costs import EMPTY

_MOST_TITLE_LINES = 5
_GAPS = EMPTY | {"x", "X", "*", "\\"}
_BRACKETED = re.compile(r"\[([^\[\]]+)\]")


class _Square(NamedTuple):
    column_names: list[str] | None
    row_names: list[str] | None
    cells: list[list[str]]  # "" in a gap. A row may end early.
    records: list[int]


def read_from_lines(
    records: Records, delimiter: str | None, options: ReadOptions, purpose: Purpose, remarks: Remarks
) -> Table | None:
    """None if the lines, split at white space so far, are no such matrix."""
    may_be_phylip = (purpose.square or purpose == Purpose()) and options.header is None
    if may_be_phylip and (rows := phylip_rows(records, names_needed=not purpose.square)):
        names = [row.cells[0] for row in rows]
        values, places = [row.cells[1:] for row in rows], [row.index for row in rows]
        square = _Square(None, names if all(names) else None, values, places)
        remarks.notes.append("PHYLIP distance matrix.")
        table = _parsed(records, _as_triangle(square, is_counted=True) or square, options, remarks)
        table.metric = "precomputed"
        return table
    if not purpose.square:
        return None
    lines = records.texts
    if len(lines) <= 2 and (vector := _BRACKETED.fullmatch("".join(lines).strip())):
        cells = vector[1].replace(",", " ").split()  # As Python prints a condensed matrix.
        body = Records([" ".join(cells)], records.lines[:1], WHITESPACE)
        return parse_rows(body, Layout(None, len(cells), []), ".", Purpose(), remarks)
    present = [gap for gap in "\t;|," if any(gap in line for line in lines[:12] + lines[-12:])]
    for gap in [delimiter] if delimiter else [*present, WHITESPACE]:
        if found := read_from_records(Records(lines, records.lines, gap), options, remarks):
            return found
    return None


def read_from_records(records: Records, options: ReadOptions, remarks: Remarks) -> Table | None:
    said = Remarks()
    if options.rows_to_drop:
        if records.delimiter == WHITESPACE and not _has_gaps(records, _content(records)):
            return None  # The names to drop would not be found in lines that are split wrongly.
        records = drop_records(records, options, said)
    content = _content(records)
    if not _has_gaps(records, content):
        return None
    rows = [Row.of(records, index) for index in content]
    if records.delimiter == "|" and not any(row.cells[0] for row in rows):  # Markdown's outer bars.
        rows = [Row(row.index, row.place, row.cells[1:]) for row in rows]
    for start, first in enumerate(rows[: min(_MOST_TITLE_LINES, len(rows) - 1)]):
        if square := _as_square(rows[start:], options.header, records.delimiter == WHITESPACE, said):
            notes = [i for i in range(content[-1] + 1, len(records.texts)) if _is_content(records.texts[i])]
            said.notes += [f"Skipped {records.quote(i)}." for i in content[:start] + notes]
            remarks.notes += ["A distance matrix with gaps.", *said.notes]
            remarks.warnings += said.warnings
            return _parsed(records, square, options, remarks)
        if any(map(is_number, first.cells)):
            break
    return None


def _is_content(text: str) -> bool:
    return not is_blank(text) and not has_comment_mark(text)


def _content(records: Records) -> list[int]:
    """Without the notes under the matrix."""
    content = [index for index, text in enumerate(records.texts) if _is_content(text)]
    while content and len(last := records.texts[content[-1]]) < 1000:
        is_prose = ": " in last or sum(len(word) > 1 and word.isalpha() for word in last.split()) > 3
        if not is_prose or sum(map(is_number, records.cells(content[-1]))) > 1:
            break
        content.pop()
    return content


def _has_gaps(records: Records, content: list[int]) -> bool:
    """Judged from the last rows, so that a full matrix costs nothing."""
    last = [trimmed(records.cells(index)) for index in content[-3:]]
    return len(set(map(len, last))) > 1 or any(not _GAPS.isdisjoint(cells[1:]) for cells in last)


def _as_square(rows: list[Row], header: bool | None, is_spaced: bool, remarks: Remarks) -> _Square | None:
    first, labels = rows[0], [row.cells[0] for row in rows[1:]]
    if header is None and _is_full_but_the_diagonal(rows):
        _check_first_row_is_data(rows, remarks)
        header = False
    if header is None:
        names = trimmed(first.cells)
        has_words = not any(map(is_number, names)) and any(n not in _GAPS for n in names[1:])
        # Names that are numbers. R prints no column for the last row, and no row for the first column.
        counted = [str(number) for number in range(1, len(rows) + 1)]
        if is_number(first.cells[0]):
            repeats_labels = is_spaced and names == counted[:-1] and labels in (counted[:-1], counted[1:])
        else:
            repeats_labels = set(names[1:]) == set(labels) or (
                not first.cells[0] and names[2:] == labels[:-1] != []
            )
        is_header = has_words or (repeats_labels and all(label not in _GAPS for label in labels))
    else:
        is_header = header
    for has_header in (True, False)[not is_header : 2 - bool(header)]:
        square = _split_labels(rows, has_header, is_spaced)
        longest = [cell for cell in max(square.cells, key=lambda cells: len(cells) - cells.count("")) if cell]
        if 2 * sum(map(is_number, longest[:20])) > len(longest[:20]) and (found := _placed(square)):
            return found
    return None


def _is_full_but_the_diagonal(rows: list[Row]) -> bool:
    """With no names at all. The first row and column then look just like names that are numbers."""
    return all(
        len(trimmed(row.cells)) <= len(rows)
        and all((row.cell(c) in _GAPS) == (c == place) for c in range(len(rows)))
        and (place == 0 or is_number(row.cells[0]))
        and row.cell(place) == rows[0].cell(0)
        for place, row in enumerate(rows)
    )


def _check_first_row_is_data(rows: list[Row], remarks: Remarks) -> None:
    cells = rows[0].cells[1 : len(rows)]
    if rows[0].cells[0] or len(rows) < 3 or not all(c.isdecimal() and len(c) < 20 for c in cells):
        return
    names = list(map(int, cells))
    largest = max(row.value(c) or 0 for row in rows[1:20] for c in range(1, min(20, len(rows))))
    if all(right - left == 1 for left, right in pairwise(names)) or max(names) > 3 * largest:
        raise Ambiguous(f"{rows[0].place} could be column names or distances: give --header or --no-header")
    remarks.warnings.append(
        f"Took {rows[0].place} as distances. If it holds the column names, give --header."
    )


def _split_labels(rows: list[Row], has_header: bool, is_spaced: bool) -> _Square:
    names, rows = (trimmed(rows[0].cells), rows[1:]) if has_header else (None, rows)
    firsts = [row.cells[0] for row in rows]
    is_labelled = all(firsts) and (
        any(map(is_word, firsts))
        or (
            names is not None
            and len(set(firsts).intersection(names)) >= max(len(firsts) - 1, 1)
            and firsts[0] != "0"
        )
        or (names is not None and not names[0])
        or (firsts == [str(place + 1) for place in range(len(rows))] and min(row.filled for row in rows) == 2)
    )
    labels, cells = [], []
    for row in rows:
        more = takewhile(lambda cell: is_word(cell) and cell not in _GAPS, row.cells[1:] if is_spaced else ())
        words = [row.cells[0], *more] if is_labelled else []
        labels.append(" ".join(words))
        cells.append(["" if cell in _GAPS else cell for cell in row.cells[len(words) :]])
    if names and is_labelled and (not names[0] or (len(names) > len(rows) and names[1] == labels[0])):
        names = names[1:]
    elif names and is_labelled and len(names) == len(rows) + 1 and names[0] not in labels and not is_spaced:
        names = names[1:] if names[-1] != labels[-1] or names[1] in labels else names
    return _Square(names, labels if is_labelled else None, cells, [row.index for row in rows])


def _placed(square: _Square) -> _Square | None:
    names, labels, count = square.column_names, square.row_names, len(square.cells)
    is_reordered = names is not None and labels is not None and names != labels and set(names) == set(labels)
    if not is_reordered and (triangle := _as_triangle(square)):
        return triangle
    lengths = [len(trimmed(cells)) for cells in square.cells]
    has_gaps = any(cells[:count].count("") or len(cells) < count for cells in square.cells)
    is_padded = is_reordered or all(len(cells) >= count for cells in square.cells[:-1])
    fits = count - 1 <= max(lengths) <= count and len(names or square.cells) == count
    return square if has_gaps and is_padded and fits else None


def _as_triangle(square: _Square, is_counted: bool = False) -> _Square | None:
    """Rows that grow or shrink by one. `is_counted` means that every point is known to have a row."""
    runs = [[cell for cell in cells if cell] for cells in square.cells]
    steps, shortest = {len(b) - len(a) for a, b in pairwise(runs)}, min(map(len, runs))
    has_holes = any("" in trimmed(trimmed(cells)[::-1]) for cells in square.cells)
    if steps not in ({1}, {-1}) or shortest > 1 or has_holes:
        return None
    is_lower, names, labels = steps == {1}, square.column_names, square.row_names
    if len(names or runs) not in (len(runs) - 1, len(runs), len(runs) + 1):
        return None
    edge, far_edge = ([run[end] for run in runs if run] for end in ((-1, 0) if is_lower else (0, -1)))
    is_zero_edged = 2 * sum(map(is_zero, edge)) > len(edge)
    if not is_counted and (is_zero_edged and not shortest and len(edge) > 1):
        return None  # The row without numbers is a title.
    if not is_zero_edged and len(runs) > 2 and all(map(is_zero, far_edge)):
        return None  # The rows are upside down.
    # Nothing but the zeros or the names shows whether the diagonal is written. If not, a row is left out.
    is_named_in_full = labels is not None and (names is None or names == labels)
    has_diagonal = shortest == 1 and (
        is_counted or is_zero_edged or is_named_in_full or _are_similarities(edge, runs)
    )
    places = square.records
    if shortest == 1 and not has_diagonal:
        runs, places = ([[], *runs], places[:1] + places) if is_lower else ([*runs, []], places + places[-1:])
        if labels and names:
            labels = [names[0], *labels] if is_lower else [*labels, names[-1]]
    cells = runs if is_lower else [[""] * (len(runs) - len(run)) + run for run in runs]
    return _Square(names if names and len(names) == len(runs) else None, labels, cells, places)


def _are_similarities(edge: list[str], runs: list[list[str]]) -> bool:
    """Ones on the diagonal and fractions elsewhere: to be refused as that, not read as one more point."""
    are_ones = all(re.fullmatch(r"1([.,]0*)?", cell) for cell in edge)
    return are_ones and all(re.fullmatch(r"-?0?[.,]\d+|0|1([.,]0*)?", cell) for cell in max(runs, key=len))


def _parsed(records: Records, square: _Square, options: ReadOptions, remarks: Remarks) -> Table:
    count = len(square.cells)
    check_shape(count, count)
    texts = ["\t".join([cell or "nan" for cell in (cells + [""] * count)[:count]]) for cells in square.cells]
    body = Records(texts, [records.lines[index] for index in square.records], "\t", records.unit)
    layout = Layout(square.column_names, count, list(range(count)))
    table = parse_rows(body, layout, options.decimal, Purpose(), remarks)
    table.row_names = square.row_names
    return table
