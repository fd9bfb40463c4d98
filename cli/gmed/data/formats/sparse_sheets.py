"""Keeping a workbook's cost in step with its filled cells.

python-calamine sets memory aside for the whole rectangle around them, so one stray note far from the table
could take gigabytes. In an .xlsx sheet such gaps are closed before the library sees it.
"""

import html
import io
import re
import zipfile
from itertools import pairwise

from gmed.data.limits import check_shape, check_size
from gmed.errors import InputError

RowNumbers = dict[int, int]  # A row's number in the user's sheet, by its number in the compacted one.

_FILLED_CELL = re.compile(rb""" r=["']([A-Z]{1,3})(\d{1,9})["'][^>/]*>""")
_REFERENCE = re.compile(rb"""( r=["'])([A-Z]{0,3})(\d{1,9})(?=["'])""")
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?(?:c|row) [^>]*/>")
_OPEN_DOCUMENT_ROW = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?: [^>]*)?)>")
_REPEATS = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,9})"')
_BYTES_PER_CELL = 32
_AFFORDABLE_CELLS = 1_000_000
_EMPTY_CELLS_PER_FILLED = 50
_WIDEST_GAP = 3  # In rows or columns. A gap still sets a note apart from the table.


def compacted(data: bytes) -> tuple[bytes, dict[str, RowNumbers]]:
    """The workbook, and for each sheet that had to change, where its rows came from."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_size(sum(member.file_size for member in archive.infolist()))
    if "content.xml" in archive.namelist():
        _check_open_document(archive.read("content.xml"))
    sheets = [
        name for name in archive.namelist() if name.startswith("xl/worksheets/") and name.endswith(".xml")
    ]
    changed = {name: _compacted_sheet(archive.read(name)) for name in sheets if _is_sparse(archive, name)}
    if not changed:
        return data, {}
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in archive.namelist():
            target.writestr(name, changed[name][0] if name in changed else archive.read(name))
    return copy.getvalue(), {title: changed[part][1] for title, part in _parts(archive) if part in changed}


def _is_too_empty(rows: int, columns: int, filled: int) -> bool:
    return rows * columns > max(_AFFORDABLE_CELLS, _EMPTY_CELLS_PER_FILLED * filled)


def _is_sparse(archive: zipfile.ZipFile, name: str) -> bool:
    rows = columns = filled = 0
    with archive.open(name) as stream:
        rest = b""
        while chunk := stream.read(1 << 22):
            whole, end, rest = (rest + chunk).rpartition(b">")
            if cells := _FILLED_CELL.findall(whole + end):
                filled += len(cells)
                rows = max(rows, int(cells[-1][1]))
                columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
    check_shape(rows, columns)
    if _is_too_empty(rows, columns, filled):
        return True
    check_size(rows * columns * _BYTES_PER_CELL)
    return False


def _compacted_sheet(xml: bytes) -> tuple[bytes, RowNumbers]:
    cells = _FILLED_CELL.findall(xml)
    rows = _closed_up({int(row) for _, row in cells})
    columns = _closed_up({_column_number(letters) for letters, _ in cells})
    if _is_too_empty(max(rows.values()), max(columns.values()), len(cells)):
        raise _scattered(len(cells), f"cell {b''.join(cells[-1]).decode()}")

    def moved(found: re.Match[bytes]) -> bytes:
        letters = _letters(columns.get(_column_number(found[2]), 1)) if found[2] else b""
        return b"%s%s%d" % (found[1], letters, rows.get(int(found[3]), 1))

    return _REFERENCE.sub(moved, _EMPTY_CELL.sub(b"", xml)), {new: old for old, new in rows.items()}


def _closed_up(positions: set[int]) -> dict[int, int]:
    new = {0: 0}
    for before, position in pairwise([0, *sorted(positions)]):
        new[position] = new[before] + min(position - before, _WIDEST_GAP + 1)
    return new


def _parts(archive: zipfile.ZipFile) -> list[tuple[str, str]]:
    """Each sheet's title, and its file in the archive."""

    def elements(name: str, tag: str) -> list[dict[str, str]]:
        text = archive.read(name).decode(errors="replace") if name in archive.namelist() else ""
        found = re.findall(rf"""<(?:\w+:)?{tag}((?:\s+[\w:]+=(?:"[^"]*"|'[^']*'))*)""", text)
        return [{k: html.unescape(v) for k, _, v in re.findall(r"""(\w+)=(["'])(.*?)\2""", e)} for e in found]

    targets = {
        e.get("Id"): e.get("Target", "") for e in elements("xl/_rels/workbook.xml.rels", "Relationship")
    }
    return [
        (sheet.get("name", ""), "xl/" + targets.get(sheet.get("id"), "").lstrip("/").removeprefix("xl/"))
        for sheet in elements("xl/workbook.xml", "sheet")
    ]


def _check_open_document(xml: bytes) -> None:
    """Here a gap is a count of repeats, so a small file can describe any rectangle."""
    if not re.search(rb'-repeated="\d{3}', xml):
        return
    row = height = column = rows = columns = filled = 0
    for tag, attributes in [*_OPEN_DOCUMENT_ROW.findall(xml), (b"table", b"")]:
        repeats = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
        if tag == b"table":
            check_shape(rows, columns)
            if _is_too_empty(rows, columns, filled):
                raise _scattered(filled, f"row {rows} and column {_letters(columns).decode()}")
            row = rows = columns = filled = 0
        elif tag == b"table-row":
            row, height, column = row + repeats, repeats, 0
        else:
            column += repeats
            if b"value-type" in attributes:
                rows, columns, filled = row, max(columns, column), filled + repeats * height


def _scattered(filled: int, farthest: str) -> InputError:
    return InputError(
        f"a sheet has only {filled:,} filled cells, scattered as far as {farthest}. "
        "Delete the stray cells, or save the table as CSV"
    )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _letters(column: int) -> bytes:
    return _letters((column - 1) // 26) + bytes([ord("A") + (column - 1) % 26]) if column else b""
