"""Reading one file of runs: gmed's own, or another program's as a spreadsheet may have saved it."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from gmed.errors import InputError
from gmed.runs.columns import parse_cell, to_run
from gmed.runs.file_cells import Rows, read_run_cells, unpacked_name
from gmed.runs.record import FORMAT_VERSION, Run
from gmed.runs.text import normalised

_NAMES = ("experiment", "dataset", "metric", "algorithm", "name", "title")
_NUMBERS = ("k", "run", "objective", "seconds", "seconds_to_best", "budget", "seed")
_DECIMAL_COMMA = re.compile(r"\+?(\d*|\d{1,3}(\.\d{3})+),\d+([eE][+-]?\d+)?")
_GROUPED_BY_COMMAS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_GROUPED_BY_POINTS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")
_GROUPING_SPACE = re.compile(r"(?<=\d)[\s'’](?=\d{3}(\D|$))")


def read_run_file(
    path: Path, warnings: list[str], *, own_only: bool = False, named: bool = True, sheet: str | None = None
) -> list[Run]:
    """A damaged row of gmed's own is left out with a warning, as `gmed run` can make it again."""
    found = read_run_cells(path, warnings, own_only, named, sheet)
    header, rows, own = found.header, found.rows, found.own
    if own_only and not own:
        return []
    decimal_comma = _uses_decimal_commas(path, rows, header)

    @cache  # Most columns hold only a few different cells.
    def value_of(column: str, cell: str) -> Any:
        cell = normalised(cell) if column in _NAMES and not own else cell
        return parse_cell(column, _plain_number(cell, decimal_comma) if column in _NUMBERS else cell, own)

    runs: dict[tuple[str, str, int], tuple[str, Run]] = {}
    for where, row in rows:
        cells = dict(zip(header, row, strict=False))
        _check_version(path, cells.get("format_version", ""))
        try:
            if any(row[len(header) :]) or (own and len(row) < len(header) and header[len(row)]):
                raise ValueError(f"{len(row)} cells, but the header has {len(header)}")
            values = {name: value_of(name, cell) for name, cell in cells.items() if name}
            run = to_run(values | {"experiment": values.get("experiment") or unpacked_name(path).stem}, path)
            first_where, first = runs.setdefault(run.identity, (where, run))
            if first.objective != run.objective:
                raise ValueError(f"run {run.run} of {run.algorithm!r} has another objective on {first_where}")
        except ValueError as error:
            if not own:
                raise InputError(f"{path}, {where}: {error}") from None
            warnings.append(f"{path}, {where}: left out a damaged row ({error})")
    return [run for _, run in runs.values()]


def _check_version(path: Path, cell: str) -> None:
    if cell.isdecimal() and len(cell) < 9 and int(cell) > FORMAT_VERSION:
        raise InputError(
            f"{path}: format {cell} is newer than this gmed, which reads {FORMAT_VERSION}: upgrade it"
        )


def _uses_decimal_commas(path: Path, rows: Rows, header: list[str]) -> bool:
    """Decided for the whole file, as `1,234` alone could be either."""
    places = [place for place, name in enumerate(header) if name in _NUMBERS]
    cells = [(where, row[place]) for where, row in rows for place in places if place < len(row)]
    with_comma = [(where, _GROUPING_SPACE.sub("", cell)) for where, cell in cells if "," in cell]
    if any(
        _DECIMAL_COMMA.fullmatch(cell) and not _GROUPED_BY_COMMAS.fullmatch(cell) for _, cell in with_comma
    ):
        return True
    either = [(where, cell) for where, cell in with_comma if _DECIMAL_COMMA.fullmatch(cell)]
    if either and not any("." in cell and not _GROUPED_BY_POINTS.fullmatch(cell) for _, cell in cells):
        where, cell = either[0]
        raise InputError(
            f"{path}, {where}: the comma in {cell!r} may mark decimals or thousands; "
            "save the numbers with a decimal point and without grouping"
        )
    return False


def _plain_number(cell: str, decimal_comma: bool) -> str:
    cell = _GROUPING_SPACE.sub("", cell)
    if decimal_comma and (_DECIMAL_COMMA.fullmatch(cell) or _GROUPED_BY_POINTS.fullmatch(cell)):
        return cell.replace(".", "").replace(",", ".")
    return cell.replace(",", "") if _GROUPED_BY_COMMAS.fullmatch(cell) else cell
