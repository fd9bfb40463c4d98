"""Excel and OpenDocument workbooks, through python-calamine."""

import io
import zipfile
import zlib
from itertools import islice
from typing import Any

from gmed.data.formats.sparse_sheets import RowNumbers, compacted
from gmed.data.options import Purpose, ReadOptions
from gmed.data.remarks import Ambiguous, Remarks, listed, quoted
from gmed.data.table import Table
from gmed.data.text import triangles
from gmed.data.text.cells import is_number
from gmed.data.text.reader import read_records
from gmed.data.text.records import Records
from gmed.errors import InputError

_OLD_EXCEL = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

Sheet = dict[int, list[Any]]  # The filled rows by their number from 1.


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK\x03\x04"):
        return data.startswith(_OLD_EXCEL)
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except zipfile.BadZipFile:
        return False
    return "content.xml" in names or any(name.startswith("xl/workbook.") for name in names)


def read_workbook(data: bytes, options: ReadOptions, purpose: Purpose, remarks: Remarks) -> Table:
    try:
        import python_calamine as calamine
    except ImportError:
        raise InputError("reading Excel needs gmed's `formats` extra: pip install python-calamine") from None
    try:
        data, moved = (data, {}) if data.startswith(_OLD_EXCEL) else compacted(data)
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
        sheets = {name: _filled_rows(book.get_sheet_by_name(name), moved.get(name)) for name in names}
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"the workbook is damaged or protected by a password ({error})") from None
    name = _sheet_with_data(sheets)
    if others := [quoted(other) for other in book.sheet_names if other != name]:
        remarks.notes.append(f"Other sheets, which --sheet selects: {listed(others)}.")

    # Titles, headers and numbers typed as text need the same care as in a CSV file, so it becomes one.
    skip, mark = options.skip_rows or 0, options.decimal or "."
    rows = {number: row for number, row in sheets[name].items() if number > skip}
    margin = min((next(c for c, cell in enumerate(row) if cell != "") for row in rows.values()), default=0)
    texts: list[str] = []
    numbers: list[int] = []
    for number, row in rows.items():
        if numbers and number > numbers[-1] + 1:
            texts.append("")  # One for any number of empty rows.
            numbers.append(number - 1)
        texts.append("\t".join([_cell_text(cell, mark) for cell in row[margin:]]))
        numbers.append(number)
    records = Records(texts, numbers, "\t", "sheet row")
    if purpose.square and (matrix := triangles.read_from_records(records, options, remarks)):
        return matrix
    return read_records(records, f"Sheet {quoted(name)}", options, purpose, remarks)


def _filled_rows(sheet: Any, moved: RowNumbers | None) -> Sheet:
    if not sheet.start:
        return {}
    rows = enumerate(sheet.to_python(skip_empty_area=True), sheet.start[0] + 1)
    filled = {number: row for number, row in rows if row.count("") < len(row)}
    return {moved[number]: row for number, row in filled.items()} if moved else filled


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
    filled = [name for name, rows in sheets.items() if rows]
    if not filled:
        raise InputError("the sheet holds no data")
    if len(filled) == 1:
        return filled[0]
    numeric = [
        name
        for name in filled
        if sum(any(is_number(str(c)) for c in row) for row in islice(sheets[name].values(), 200)) > 1
    ]
    candidates = numeric or filled
    if len(candidates) > 1:
        raise Ambiguous(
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
