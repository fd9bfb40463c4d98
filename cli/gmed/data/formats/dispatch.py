"""Choosing the reader by what a file holds, since its name often misleads."""

import re
from pathlib import Path

from gmed.data.formats import arff, excel, npy, orlib, parquet, stdf, tsplib
from gmed.data.formats.delimited import read_delimited
from gmed.data.formats.unpacking import read_unpacked
from gmed.data.options import ReadOptions
from gmed.data.remarks import Remarks
from gmed.data.table import Table
from gmed.data.text.decoding import decode, split_lines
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
    """Every fault is an InputError that starts with the path."""
    try:
        table = _read(path, options, remarks, metric)
        if not table.numbers.size:
            raise InputError(f"the file holds no data: its table has shape {table.numbers.shape}")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    except MemoryError:
        raise InputError(f"{path}: there is not enough memory to read this file") from None
    return table


def _read(path: Path, options: ReadOptions, remarks: Remarks, metric: str | None) -> Table:
    if npy.is_npy_file(path):
        with path.open("rb") as stream:
            return npy.read_npy(stream, remarks)
    data = read_unpacked(path)
    if excel.is_workbook(data):
        return excel.read_workbook(data, options, remarks, metric == "precomputed")
    if options.sheet is not None:
        raise InputError("--sheet is given, but this is not a workbook")
    if data.startswith(npy.MAGIC):
        return npy.read_npy_bytes(data, remarks)
    if stdf.is_stdf(data):
        return stdf.read_stdf(data, remarks)
    if parquet.is_parquet(data):
        return parquet.read_parquet(data, options, remarks)
    for start, kind in _OTHER_FORMATS.items():
        if re.match(start, data[:200]):
            raise InputError(f"this is {kind}. Save the table as CSV, ARFF, .npy, Excel or Parquet")

    text = decode(data, options.encoding, remarks)
    del data  # Each form of a large file is let go as soon as the next exists.
    lines = split_lines(text)
    del text
    if arff.is_arff(lines):
        return arff.read_arff(lines, remarks)
    if tsplib.is_tsplib(lines):
        return tsplib.read_tsplib(lines, remarks)
    as_table = options.header is not None or options.delimiter or options.skip_rows is not None
    if not as_table and (graph := orlib.read_if_graph(lines, path.name, metric, remarks)):
        return graph
    return read_delimited(lines, options, remarks, metric == "precomputed")
