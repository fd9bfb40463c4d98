"""CSV, TSV and whitespace-separated text."""

import re

from gmed.data.options import ReadOptions
from gmed.data.remarks import Remarks
from gmed.data.table import Table
from gmed.data.text.body import data_rows
from gmed.data.text.delimiters import NAMES, ONE_COLUMN, find_delimiter
from gmed.data.text.layout import find_layout
from gmed.data.text.parsing import parse_rows
from gmed.data.text.records import Records
from gmed.data.text.splitting import join_quoted
from gmed.errors import InputError

_DECLARED_DELIMITER = re.compile(r'"?sep=([^\w"])"?[,;\t ]*', re.IGNORECASE)


def read_delimited(lines: list[str], options: ReadOptions, remarks: Remarks, matrix: bool) -> Table:
    skip = options.skip_rows or 0
    declared = _DECLARED_DELIMITER.fullmatch(lines[0])  # Excel's hint.
    skip = max(skip, bool(declared))
    if options.skip_rows and not any(line.strip() for line in lines[skip:]):
        raise InputError(f"--skip-rows {skip} leaves no data")
    lines = lines[skip:]
    delimiter = options.delimiter or (declared[1] if declared else find_delimiter(lines, options.decimal))
    records = Records(*join_quoted(lines, skip + 1, delimiter), delimiter)
    kind = (
        "one column" if delimiter == ONE_COLUMN else f"separated by {NAMES.get(delimiter, repr(delimiter))}"
    )
    return read_records(records, f"Text, {kind}", options, remarks, matrix)


def read_records(records: Records, kind: str, options: ReadOptions, remarks: Remarks, matrix: bool) -> Table:
    place = len(remarks.notes)
    layout = find_layout(records, options.header, options.skip_rows is not None, matrix, remarks)
    header = "no header" if layout.header is None else f"the header on {records.place(layout.header)}"
    remarks.notes.insert(place, f"{kind}, with {header}.")
    return parse_rows(data_rows(records, layout, remarks), layout, options.decimal, remarks)
