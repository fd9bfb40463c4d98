"""Excel and OpenDocument workbooks, through python-calamine."""

import io
import re
import zipfile
import zlib
from typing import Any

from gmed.data.formats.delimited import read_records
from gmed.data.limits import check_shape, check_size
from gmed.data.options import ReadOptions
from gmed.data.remarks import Remarks, listed, quoted
from gmed.data.table import Table
from gmed.data.text.cells import is_number
from gmed.data.text.records import Records
from gmed.errors import InputError

_OLD_EXCEL = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')
# The library sets memory aside for the whole rectangle around the filled cells.
_BYTES_PER_CELL = 32

Sheet = list[list[Any]]


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK\x03\x04"):
        return data.startswith(_OLD_EXCEL)
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except zipfile.BadZipFile:
        return False
    return "content.xml" in names or any(name.startswith("xl/workbook.") for name in names)


def read_workbook(data: bytes, options: ReadOptions, remarks: Remarks, matrix: bool) -> Table:
    try:
        import python_calamine as calamine
    except ImportError:
        raise InputError("reading Excel needs gmed's `formats` extra: pip install python-calamine") from None
    try:
        if not data.startswith(_OLD_EXCEL):
            _check_sizes(zipfile.ZipFile(io.BytesIO(data)))
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        if options.sheet is not None:
            names = [_named_sheet(book.sheet_names, options.sheet)]
        else:
            names = [
                sheet.name
                for sheet in book.sheets_metadata
                if sheet.visible == calamine.SheetVisibleEnum.Visible
                and sheet.typ == calamine.SheetTypeEnum.WorkSheet
            ]
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"the workbook is damaged or protected by a password ({error})") from None
    name = _sheet_with_data(sheets)
    if others := [quoted(other) for other in book.sheet_names if other != name]:
        remarks.notes.append(f"Other sheets, which --sheet selects: {listed(others)}.")

    # Titles, headers and numbers typed as text need the same care as in a CSV file, so it becomes one.
    skip, mark = options.skip_rows or 0, options.decimal or "."
    rows = sheets[name][skip:]
    margin = min(
        (
            next(c for c, cell in enumerate(row) if cell != "")
            for row in rows
            if any(cell != "" for cell in row)
        ),
        default=0,
    )
    texts = ["\t".join([_cell_text(cell, mark) for cell in row[margin:]]) for row in rows]
    records = Records(texts, range(skip + 1, skip + 1 + len(texts)), "\t", "sheet row")
    return read_records(records, f"Sheet {quoted(name)}", options, remarks, matrix)


def _check_sizes(archive: zipfile.ZipFile) -> None:
    check_size(sum(member.file_size for member in archive.infolist()))
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            rows = columns = 0
            with archive.open(name) as stream:
                while chunk := stream.read(1 << 22):
                    if cells := _FILLED_CELL.findall(chunk):
                        rows = max(rows, int(cells[-1][1]))
                        columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
            check_shape(rows, columns)
            check_size(rows * columns * _BYTES_PER_CELL)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _named_sheet(names: list[str], wanted: str | int) -> str:
    text = str(wanted).strip().casefold()
    for name in names:
        if name.strip().casefold() == text:
            return name
    if text.isdecimal() and 1 <= int(text) <= len(names):
        return names[int(text) - 1]
    raise InputError(
        f"there is no sheet {wanted!r}: give --sheet one of {listed([quoted(name) for name in names])}, "
        "or its number from 1"
    )


def _sheet_with_data(sheets: dict[str, Sheet]) -> str:
    """Empty sheets never compete, and sheets of notes do not compete with one of numbers."""
    filled = [name for name, rows in sheets.items() if any(cell != "" for row in rows for cell in row)]
    if not filled:
        raise InputError("the sheet holds no data")
    numeric = [
        name for name in filled if sum(any(is_number(str(c)) for c in row) for row in sheets[name][:200]) > 1
    ]
    candidates = numeric or filled
    if len(candidates) > 1:
        raise InputError(
            f"several sheets hold data ({listed([quoted(name) for name in candidates])}): "
            "choose one with --sheet"
        )
    return candidates[0]


def _cell_text(cell: Any, mark: str) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A fourth decimal shows that 1.234 is not a number with a thousands separator.
        return (text + "0" if text[-4:-3] == "." and "e" not in text else text).replace(".", mark)
    text = str(cell)
    return '"' + text.replace('"', '""') + '"' if any(special in text for special in '"\t\n\r') else text
