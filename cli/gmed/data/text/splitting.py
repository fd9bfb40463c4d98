"""From lines to records, and from a record to its cells."""

import csv
import re
from collections.abc import Sequence

from gmed.data import limits
from gmed.data.options import WHITESPACE
from gmed.errors import InputError

ALIGNED = "  "  # Columns two or more spaces apart, whose cells may hold single spaces.
COMMENT_MARKS = ("#", "%", "//")

_SPACED_CELL = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_QUOTED_REST = re.compile(r'(?:[^"]++|"")*+"')


def split(record: str, delimiter: str) -> list[str]:
    """The cells, without padding or quotes."""
    if len(record) > limits.MAX_COLUMNS and delimiter not in (WHITESPACE, ALIGNED) and '"' not in record:
        limits.check_shape(1, record.count(delimiter))
    if delimiter == ALIGNED:
        cells = _WIDE_GAP.split(record.strip(), limits.MAX_COLUMNS)
    elif '"' not in record:
        cells = record.split(None if delimiter == WHITESPACE else delimiter, limits.MAX_COLUMNS + 1)
    elif delimiter == WHITESPACE:
        cells = [bare or inside.replace('""', '"') for inside, bare in _SPACED_CELL.findall(record)]
    else:
        cells = _split_quoted(record, delimiter)
    if len(record) > limits.MAX_COLUMNS:
        limits.check_shape(1, len(cells) - 1)
        limits.check_cell_length(max(map(len, cells), default=0))
    return [cell.strip() for cell in cells]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells that trailing separators make."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def join_quoted(lines: list[str], first_line: int, delimiter: str) -> tuple[list[str], Sequence[int]]:
    """Records and their line numbers. A record spans lines where a quoted cell holds a line break."""
    odd = [index for index, line in enumerate(lines) if '"' in line and line.count('"') % 2]
    if not odd:
        return lines, range(first_line, first_line + len(lines))
    records: list[str] = []
    numbers: list[int] = []
    done = 0
    for index in [*odd, len(lines)]:
        if index < done or (index < len(lines) and lines[index].startswith(COMMENT_MARKS)):
            continue
        records += lines[done:index]
        numbers += range(first_line + done, first_line + index)
        if index < len(lines):
            done = _record_end(lines, index, first_line, delimiter)
            records.append("\n".join(lines[index:done]))
            numbers.append(first_line + index)
    return records, numbers


def _record_end(lines: list[str], start: int, first_line: int, delimiter: str) -> int:
    gap = re.escape(delimiter[0])
    opening, closing = re.compile(rf'(?:^|{gap}) *+"'), re.compile(rf" *(?:{gap}|$)")
    inside, length = False, 0
    for index in range(start, len(lines)):
        line, place = lines[index], 0
        while found := _QUOTED_REST.match(line, place) if inside else opening.search(line, place):
            place, inside = found.end(), not inside
            if not inside and index > start and not closing.match(line, place):
                length = limits.MAX_CELL_LENGTH + 1  # That quote opens some other row's cell.
        length += len(line) + 1
        if length > limits.MAX_CELL_LENGTH:
            break
        if not inside:
            return index + 1
    raise InputError(
        f"line {first_line + start}: a quote opens a cell and is never closed "
        f"(a cell's limit is {limits.MAX_CELL_LENGTH:,} characters)"
    )


def _split_quoted(record: str, delimiter: str) -> list[str]:
    if csv.field_size_limit() < limits.MAX_CELL_LENGTH:
        csv.field_size_limit(limits.MAX_CELL_LENGTH)
    try:
        return next(csv.reader([record], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        limits.check_cell_length(len(record))
        raise InputError(f"the quotes do not pair up ({error})") from None
