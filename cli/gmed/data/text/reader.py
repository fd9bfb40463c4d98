"""Delimited text and sheets. This file is the order of the decisions, and each step names its module."""

import re

import numpy as np

from gmed.data.options import WHITESPACE, Purpose, ReadOptions
from gmed.data.remarks import Remarks
from gmed.data.table import Table
from gmed.data.text import (
    aligned,
    annotations,
    delimiters,
    footnotes,
    header_levels,
    headers,
    row_labels,
    subtotals,
    summaries,
    titles,
    triangles,
)
from gmed.data.text.body import body_rows
from gmed.data.text.dropping import drop_records
from gmed.data.text.head import Head, Row
from gmed.data.text.header_levels import Header
from gmed.data.text.layout import Layout
from gmed.data.text.parsing import parse_rows
from gmed.data.text.records import Records
from gmed.data.text.splitting import ALIGNED, join_quoted
from gmed.errors import InputError

_DECLARED_DELIMITER = re.compile(r'"?sep=([^\w"])"?[,;\t ]*', re.IGNORECASE)  # Excel's hint.


def read_text(lines: list[str], options: ReadOptions, purpose: Purpose, remarks: Remarks) -> Table:
    """1. The encoding is settled by now: `decoding` made the lines."""
    declared = _DECLARED_DELIMITER.fullmatch(lines[0])
    skip = max(options.skip_rows or 0, bool(declared))
    if options.skip_rows and not any(line.strip() for line in lines[skip:]):
        raise InputError(f"--skip-rows {skip} leaves no data")
    lines, numbers = lines[skip:], range(skip + 1, len(lines) + 1)
    delimiter = options.delimiter or (declared and declared[1])

    # A matrix with gaps has no typical row, so none of the steps below applies to it.
    if matrix := triangles.read_from_lines(
        Records(lines, numbers, WHITESPACE), delimiter, options, purpose, remarks
    ):
        return matrix

    # 2. Delimiter
    if not delimiter:
        delimiter = delimiters.find_delimiter(lines, options.decimal, remarks)
        if delimiter in (WHITESPACE, ALIGNED) and (cut := aligned.split_by_position(lines, delimiter)):
            remarks.note_change("The columns are told apart by their position in the line.")
            records = Records(cut, numbers, "\t")
            return read_records(records, "Text in aligned columns", options, purpose, remarks)
    records = Records(*join_quoted(lines, skip + 1, delimiter), delimiter)
    return read_records(records, f"Text, {delimiters.describe(delimiter)}", options, purpose, remarks)


def read_records(
    records: Records, kind: str, options: ReadOptions, purpose: Purpose, remarks: Remarks
) -> Table:
    place = len(remarks.notes)
    records = drop_records(records, options, remarks)
    head = Head.of(records)
    guess = not (options.keeps_doubtful_rows or purpose.rows_are_records)

    # 3. Title
    first = head.rows[0] if options.skip_rows is not None else titles.table_top(head)

    # 4. Header
    header, first = _header(head, first, options, purpose, remarks)
    titles.report_title(head, header.levels[0] if header else first, header is not None, remarks)
    remarks.notes.insert(place, f"{kind}, with {header.describe() if header else 'no header'}.")
    start = header.last.index + 1 if header else first.index

    # 5. Annotation rows
    below = [row for row in head.rows if row.index >= start]
    left_out = annotations.annotation_rows(head, below, bool(header), guess and not purpose.square, remarks)

    # 6. Index. One with a cell of its own in the header is found by `index`, for every format alike.
    layout = Layout(None, head.width, head.numeric)
    if header:
        layout = row_labels.layout_under(head, header, bool(options.header), remarks)

    # 7. Body
    body = body_rows(records, start, header.rows if header else [], left_out, layout, remarks)
    body = footnotes.without_footnotes(body, layout, remarks)

    # 8. Summary rows, which only the numbers of the body can confirm.
    if purpose.rows_are_records and not options.keeps_doubtful_rows:
        body = footnotes.without_total_of_records(body, remarks)
    if not guess:
        return parse_rows(body, layout, options.decimal, purpose, remarks)
    return _without_summaries(body, head, layout, options, purpose, remarks)


def _header(
    head: Head, first: Row, options: ReadOptions, purpose: Purpose, remarks: Remarks
) -> tuple[Header | None, Row]:
    """The header, and the first row after all, if what stood under the title was more of it."""
    if options.header is False:
        return None, first
    if header := header_levels.header_with_index_names(head):
        remarks.changes.append(f"Took {header.last.place} as the names of the index, and part of the header.")
        return header, first
    if commented := headers.header_in_comment(head, first):
        return Header([commented]), first
    if options.header is None and row_labels.is_short_title(head, first):
        first = head.below(first)[0]
    if not options.header and not headers.is_header(head, first, purpose, remarks):
        return None, first
    header = header_levels.whole_header(head, first)
    if len(header.levels) > 1:
        remarks.warn_of_change(f"Took {header.last.place} as a further row of the header.")
    return header, first


def _without_summaries(
    body: Records, head: Head, layout: Layout, options: ReadOptions, purpose: Purpose, remarks: Remarks
) -> Table:
    top, bottom = summaries.suspects(body, head, layout, purpose.matrix)
    core = body.part(len(top), len(body.texts) - len(bottom)) if top or bottom else body
    notes_start = len(core.texts)
    if bottom:
        core = footnotes.without_footnotes(core, layout, remarks)
    said = Remarks()
    table = parse_rows(core, layout, options.decimal, purpose, said)
    inner = [] if purpose.square else subtotals.inner_summaries(core, table, remarks)
    found: list[Row] = []
    if top or bottom:
        numbers = np.delete(table.numbers, inner, axis=0) if inner else table.numbers
        found = summaries.Judge(body, head, table, numbers, remarks).summaries((top, bottom))
    if inner or len(found) < len(top) + len(bottom):
        of_core = [*inner, *range(len(core.texts), notes_start)]
        core = body.without({row.index for row in found} | {len(top) + index for index in of_core})
        said = Remarks()
        table = parse_rows(core, layout, options.decimal, purpose, said)
    remarks.notes += said.notes
    if not (found or inner or purpose.matrix):
        subtotals.refuse_unlabelled_total(core, table)
    return table
