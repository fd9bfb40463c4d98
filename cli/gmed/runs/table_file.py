"""Reading one CSV of runs: gmed's own, or another program's as a spreadsheet may have saved it."""

import csv
import io
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from gmed.errors import InputError
from gmed.runs.columns import COLUMNS, REQUIRED, letters, parse_cell, to_run
from gmed.runs.record import FORMAT_VERSION, Run
from gmed.runs.text import decode

_DELIMITERS = ",;\t|"
_HEAD_BYTES = 1 << 16
_HEAD_LINES = 30  # A title or notes may stand above the header.
_LONGEST_CELL = 1 << 24  # The medoids of a run with a huge k.
_BY_LETTERS = {letters(column): column for column in COLUMNS}
_NUMBERS = ("k", "run", "objective", "seconds", "seconds_to_best", "budget", "seed")
_DECIMAL_COMMA = re.compile(r"\+?(\d*|\d{1,3}(\.\d{3})+),\d+([eE][+-]?\d+)?")
_GROUPED_BY_COMMAS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_GROUPED_BY_POINTS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")
_GROUPING_SPACE = re.compile(r"(?<=\d)[\s'’](?=\d{3}(\D|$))")


class NotARunFile(InputError):
    """A file without the columns of a run file."""

    def __init__(self, path: Path, missing: list[str]) -> None:
        super().__init__(f"{path}: not a run file: it has no column {', '.join(missing)}")
        self.missing = missing


def read_run_file(path: Path, warnings: list[str], *, own_only: bool = False) -> list[Run]:
    """A damaged row of gmed's own is left out with a warning, as `gmed run` can make it again."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        skipped, delimiter, header = _find_header(path, decode(head)[0])
        own = "format_version" in header
        if own_only and not own:
            return []
        text, assumption = decode(head + file.read())
    if assumption:
        warnings.append(f"{path} {assumption}")
    rows = list(_rows(path, text, skipped, delimiter, header))
    if own and rows and not text.endswith("\n") and _is_cut_short(rows[-1][1], header):
        warnings.append(f"{path}, line {rows.pop()[0]}: left out a row that was cut short")
    decimal_comma = _uses_decimal_commas(path, rows, header)

    @cache  # Most columns hold only a few different cells.
    def value_of(column: str, cell: str) -> Any:
        return parse_cell(column, _plain_number(cell, decimal_comma) if column in _NUMBERS else cell, own)

    runs: dict[tuple[str, str, int], tuple[int, Run]] = {}
    for line, row in rows:
        cells = dict(zip(header, row, strict=False))
        _check_version(path, cells.get("format_version", ""))
        try:
            if any(row[len(header) :]) or (own and len(row) < len(header) and header[len(row)]):
                raise ValueError(f"{len(row)} cells, but the header has {len(header)}")
            run = to_run({name: value_of(name, cell) for name, cell in cells.items() if name}, path)
            first_line, first = runs.setdefault(run.identity, (line, run))
            if first.objective != run.objective:
                raise ValueError(
                    f"run {run.run} of {run.algorithm!r} has another objective on line {first_line}"
                )
        except ValueError as error:
            if not own:
                raise InputError(f"{path}, line {line}: {error}") from None
            warnings.append(f"{path}, line {line}: left out a damaged row ({error})")
    return [run for _, run in runs.values()]


def _find_header(path: Path, head: str) -> tuple[int, str, list[str]]:
    """The number of lines down to the header's, the delimiter, and the column names."""
    missing = list(REQUIRED)
    for number, line in enumerate(head.split("\n")[:_HEAD_LINES], 1):
        for delimiter in _DELIMITERS:
            header = _column_names(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))
            missing = min(missing, [name for name in REQUIRED if name not in header], key=len)
            if not missing:
                for name in (name for name in header if name and header.count(name) > 1):
                    raise InputError(f"{path}, line {number}: there are two columns named {name}")
                while not header[-1] and line.rstrip().endswith(delimiter):
                    header, line = header[:-1], line.rstrip()[:-1]
                return number, delimiter, header
    raise NotARunFile(path, missing)


def _column_names(cells: list[str]) -> list[str]:
    return [_BY_LETTERS.get(letters(cell), "") for cell in cells]


def _rows(
    path: Path, text: str, skipped: int, delimiter: str, header: list[str]
) -> Iterator[tuple[int, list[str]]]:
    """Line numbers and trimmed cells, without blank rows and the repeated headers of joined files."""
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    body = "".join(text.split("\n", skipped)[skipped:])
    reader = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True)
    objective = header.index("objective")
    try:
        for row in reader:
            cells = [cell.strip().strip("\ufeff\u200b\0") for cell in row]
            is_comment = bool(cells) and cells[0].startswith("#") and not any(cells[1:])
            is_header = "".join(cells[objective : objective + 1]).lower() == "objective"
            if any(cells) and not is_comment and not is_header:
                yield skipped + reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{path}, line {skipped + reader.line_num}: {error}") from None


def _is_cut_short(row: list[str], header: list[str]) -> bool:
    """For a last line without a line end. gmed's last column is a time, which ends in Z."""
    return len(row) < len(header) or (header[-1] == "finished" and not row[len(header) - 1].endswith("Z"))


def _check_version(path: Path, cell: str) -> None:
    if cell.isdecimal() and len(cell) < 9 and int(cell) > FORMAT_VERSION:
        raise InputError(
            f"{path}: format {cell} is newer than this gmed, which reads {FORMAT_VERSION}: upgrade it"
        )


def _uses_decimal_commas(path: Path, rows: list[tuple[int, list[str]]], header: list[str]) -> bool:
    """Decided for the whole file, as `1,234` alone could be either."""
    places = [place for place, name in enumerate(header) if name in _NUMBERS]
    cells = [(line, row[place]) for line, row in rows for place in places if place < len(row)]
    with_comma = [(line, _GROUPING_SPACE.sub("", cell)) for line, cell in cells if "," in cell]
    if any(
        _DECIMAL_COMMA.fullmatch(cell) and not _GROUPED_BY_COMMAS.fullmatch(cell) for _, cell in with_comma
    ):
        return True
    either = [(line, cell) for line, cell in with_comma if _DECIMAL_COMMA.fullmatch(cell)]
    if either and not any("." in cell and not _GROUPED_BY_POINTS.fullmatch(cell) for _, cell in cells):
        line, cell = either[0]
        raise InputError(
            f"{path}, line {line}: the comma in {cell!r} may mark decimals or thousands; "
            "save the numbers with a decimal point and without grouping"
        )
    return False


def _plain_number(cell: str, decimal_comma: bool) -> str:
    cell = _GROUPING_SPACE.sub("", cell)
    if decimal_comma and (_DECIMAL_COMMA.fullmatch(cell) or _GROUPED_BY_POINTS.fullmatch(cell)):
        return cell.replace(".", "").replace(",", ".")
    return cell.replace(",", "") if _GROUPED_BY_COMMAS.fullmatch(cell) else cell
