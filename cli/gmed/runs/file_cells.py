"""The cells of a file of runs, under the columns that gmed knows.

Plain CSV is read here, row by row, so that a damaged row of gmed's own file costs no other. Every other
format goes through the reader of `gmed solve`.
"""

import csv
import io
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from gmed.data.options import ReadOptions
from gmed.errors import InputError
from gmed.runs.columns import COLUMNS, REQUIRED, letters
from gmed.runs.text import decode

_DELIMITERS = ",;\t|"
_HEAD_BYTES = 1 << 16
_HEAD_LINES = 30  # A title or notes may stand above the header.
_LONGEST_CELL = 1 << 24  # The medoids of a run with a huge k.
_BY_LETTERS = {letters(column): column for column in COLUMNS}
_PACKED_ENDINGS = (".gz", ".bz2", ".xz", ".zip")
_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods")
_BINARY_ENDINGS = (*_WORKBOOK_ENDINGS, ".parquet")
TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".dat", ".arff", *_BINARY_ENDINGS)
# A file that cannot be told from its first lines is opened unasked only up to this size.
_LARGEST_OPENED = 1 << 24

Rows = list[tuple[str, list[str]]]  # Each with its place in the file.


class NotARunFile(InputError):
    """A file without the columns of a run file."""

    def __init__(self, path: Path, missing: list[str]) -> None:
        super().__init__(f"{path}: not a run file: it has no column {', '.join(missing)}")
        self.missing = missing


class RunCells(NamedTuple):
    header: list[str]  # Empty text for a column that is not a run file's.
    rows: Rows

    @property
    def own(self) -> bool:
        """Whether gmed wrote the file."""
        return "format_version" in self.header


def unpacked_name(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() in _PACKED_ENDINGS else path


def read_run_cells(
    path: Path, warnings: list[str], own_only: bool, named: bool, sheet: str | None
) -> RunCells:
    """A file that was not `named`, but found in a folder, may well be data or notes."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        try:
            skipped, delimiter, header = _find_header(path, decode(head)[0])
        except NotARunFile as as_csv:
            return _read_otherwise(path, head, as_csv, warnings, named, sheet)
        cells = RunCells(header, [])
        if own_only and not cells.own:
            return cells
        text, assumption = decode(head + file.read())
    if assumption:
        warnings.append(f"{path} {assumption}")
    cells.rows.extend(_rows(path, text, skipped, delimiter, header))
    if cells.own and cells.rows and not text.endswith("\n") and _is_cut_short(cells.rows[-1][1], header):
        warnings.append(f"{path}, {cells.rows.pop()[0]}: left out a row that was cut short")
    return cells


def _read_otherwise(
    path: Path, head: bytes, as_csv: NotARunFile, warnings: list[str], named: bool, sheet: str | None
) -> RunCells:
    opaque = path.suffix.lower() in (*_PACKED_ENDINGS, *_BINARY_ENDINGS)
    start = letters(decode(head)[0])
    if not named and not (opaque or all(column in start for column in REQUIRED)):
        raise as_csv
    if not named and path.stat().st_size > _LARGEST_OPENED:
        warnings.append(f"{path}: skipped, as it is large; name it if it holds runs")
        raise as_csv
    from gmed.data.cells import read_cells  # Slow to import, and gmed's own files do not need it.

    is_workbook = unpacked_name(path).suffix.lower() in _WORKBOOK_ENDINGS
    try:
        found = read_cells(path, ReadOptions(sheet=sheet if is_workbook else None))
    except InputError as error:
        if len(as_csv.missing) < len(REQUIRED) / 2 or not (named or opaque):
            raise as_csv from None
        if named:
            raise
        warnings.append(f"{error}; skipped")
        raise as_csv from None
    header = _column_names(found.names)
    if missing := [name for name in REQUIRED if name not in header]:
        raise NotARunFile(path, min(as_csv.missing, missing, key=len))
    _refuse_repeats(str(path), header)
    warnings += [f"{path}: {warning}" for warning in found.remarks.warnings]
    lines, unit = found.places.lines, found.places.unit
    places = (
        [f"{unit} {line}" for line in lines]
        if lines is not None
        else [f"row {row}" for row in range(len(found.rows))]
    )
    return RunCells(
        header, [row for row in zip(places, found.rows, strict=True) if _holds_a_run(row[1], header)]
    )


def _refuse_repeats(place: str, header: list[str]) -> None:
    for name in (name for name in header if name and header.count(name) > 1):
        raise InputError(f"{place}: there are two columns named {name}")


def _holds_a_run(cells: list[str], header: list[str]) -> bool:
    """Not a blank row, a comment, or the repeated header of joined files."""
    objective = header.index("objective")
    is_comment = bool(cells) and cells[0].startswith("#") and not any(cells[1:])
    return any(cells) and not is_comment and "".join(cells[objective : objective + 1]).lower() != "objective"


def _find_header(path: Path, head: str) -> tuple[int, str, list[str]]:
    """The number of lines down to the header's, the delimiter, and the column names."""
    missing = list(REQUIRED)
    for number, line in enumerate(head.split("\n")[:_HEAD_LINES], 1):
        for delimiter in _DELIMITERS:
            header = _column_names(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))
            missing = min(missing, [name for name in REQUIRED if name not in header], key=len)
            if not missing:
                _refuse_repeats(f"{path}, line {number}", header)
                while not header[-1] and line.rstrip().endswith(delimiter):
                    header, line = header[:-1], line.rstrip()[:-1]
                return number, delimiter, header
    raise NotARunFile(path, missing)


def _column_names(cells: list[str]) -> list[str]:
    return [_BY_LETTERS.get(letters(cell), "") for cell in cells]


def _rows(
    path: Path, text: str, skipped: int, delimiter: str, header: list[str]
) -> Iterator[tuple[str, list[str]]]:
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    body = "".join(text.split("\n", skipped)[skipped:])
    reader = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip().strip("\ufeff\u200b\0") for cell in row]
            if _holds_a_run(cells, header):
                yield f"line {skipped + reader.line_num}", cells
    except csv.Error as error:
        raise InputError(f"{path}, line {skipped + reader.line_num}: {error}") from None


def _is_cut_short(row: list[str], header: list[str]) -> bool:
    """For a last line without a line end. gmed's last column is a time, which ends in Z."""
    return len(row) < len(header) or (header[-1] == "finished" and not row[len(header) - 1].endswith("Z"))
