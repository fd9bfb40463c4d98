"""Choosing the reader by what a file holds, since its name often misleads."""

import re
from pathlib import Path

from gmed.data.formats import arff, excel, kochetov, npy, orlib, parquet, stdf, tsplib
from gmed.data.formats.dropping import drop_table_rows
from gmed.data.formats.unpacking import read_unpacked
from gmed.data.options import Purpose, ReadOptions
from gmed.data.remarks import Remarks, faults_in
from gmed.data.table import Table
from gmed.data.text.decoding import decode, split_lines
from gmed.data.text.reader import read_text
from gmed.errors import InputError

_OTHER_FORMATS = {
    rb"\x80[\x02-\x05]": "a pickle, which gmed never loads because that can run code",
    rb"%PDF-": "a PDF document",
    rb"\x89HDF": "an HDF5 file",
    rb"version https://git-lfs": "a Git LFS pointer without its data",
    rb"(\xef\xbb\xbf)?\s*<(\?xml|!(?i:doctype)|(?i:html|table))": "HTML or XML",
    rb'(\xef\xbb\xbf)?\s*(\[\s*[\[{]|\{\s*")': "JSON",
}


def read_table(path: Path, options: ReadOptions, remarks: Remarks, metric: str | None = None) -> Table:
    return read_for(Purpose(metric), path, options, remarks)


def read_for(purpose: Purpose, path: Path, options: ReadOptions, remarks: Remarks) -> Table:
    """Every fault is an InputError that starts with the path."""
    with faults_in(path):
        table = _read(path, options, purpose, remarks)
        if not table.numbers.size and not table.pairs:
            raise InputError(f"the file holds no data: its table has shape {table.numbers.shape}")
    return table


def _read(path: Path, options: ReadOptions, purpose: Purpose, remarks: Remarks) -> Table:
    if npy.is_npy_file(path):
        with path.open("rb") as stream:
            return drop_table_rows(npy.read_npy(stream, remarks), options, purpose, remarks)
    data = read_unpacked(path)
    if excel.is_workbook(data):
        return excel.read_workbook(data, options, purpose, remarks)
    if options.sheet is not None:
        raise InputError("--sheet is given, but this is not a workbook")
    if table := _read_if_binary(data, options, purpose, remarks):
        return drop_table_rows(table, options, purpose, remarks)
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, data[:200]):
            raise InputError(f"this is {kind}. Save the table as CSV, ARFF, .npy, Excel or Parquet")

    text = decode(data, options.encoding, remarks)
    del data  # Each form of a large file is let go as soon as the next exists.
    lines = split_lines(text)
    del text
    if table := _read_if_structured(lines, path.name, options, purpose, remarks):
        return drop_table_rows(table, options, purpose, remarks)
    return read_text(lines, options, purpose, remarks)


def _read_if_binary(data: bytes, options: ReadOptions, purpose: Purpose, remarks: Remarks) -> Table | None:
    if data.startswith(npy.MAGIC):
        return npy.read_npy_bytes(data, remarks)
    if stdf.is_stdf(data):
        return stdf.read_stdf(data, remarks)
    return parquet.read_parquet(data, options, purpose, remarks) if parquet.is_parquet(data) else None


def _read_if_structured(
    lines: list[str], file_name: str, options: ReadOptions, purpose: Purpose, remarks: Remarks
) -> Table | None:
    if arff.is_arff(lines):
        return arff.read_arff(lines, remarks)
    if tsplib.is_tsplib(lines):
        return tsplib.read_tsplib(lines, purpose.metric, remarks)
    if (
        options.header is not None
        or options.delimiter
        or options.skip_rows is not None
        or purpose.rows_are_records
    ):
        return None
    if kochetov.is_kochetov(lines):
        return kochetov.read_kochetov(lines, purpose.metric, remarks)
    return orlib.read_if_graph(lines, file_name, purpose.metric, remarks)
