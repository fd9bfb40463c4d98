"""Telling a header from a first row of data."""

import re
from itertools import pairwise
from typing import NamedTuple

from gmed.data.remarks import Remarks, quoted
from gmed.data.text.cells import EMPTY, is_number, is_word, read_number
from gmed.errors import InputError

_LABEL_NAMES = {
    "id",
    "name",
    "label",
    "sample",
    "serial",
    "country",
    "city",
    "region",
    "class",
    "date",
    "item",
}
_DIGITS = re.compile(r"\d+")
_UNIT = re.compile(
    r"\[.*\]|\(.*\)|%|°.?|deg|[pnuµμmckMG]?(m|g|s|V|A|W|Hz|Pa|Ω|[oO]hms?|F|l|L|N|J)[23²³]?(/\w+)?|K|C|h|min|dB|ppm|EUR|USD"
)


class Row(NamedTuple):
    index: int  # type: ignore[assignment]
    place: str
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


def looks_like_units(row: Row, numeric: list[int]) -> bool:
    cells = [row.cell(column) for column in numeric if row.cell(column) not in EMPTY]
    if not cells:  # Dashes for "no unit", in a row that has no id either.
        return set(row.cells) - {""} == {"-"}
    units = sum(bool(_UNIT.fullmatch(cell)) for cell in cells)
    return all(map(is_word, cells)) and 2 * units >= len(cells) > 0


def carries_an_id(row: Row, others: list[Row], numeric: list[int]) -> bool:
    """One cell such as `Lot 1`, in a column of the like, shows that the row is data, however faulty."""
    shapes = [_DIGITS.sub("0", cell) for cell in row.cells[:50]]
    for column, shape in enumerate(shapes):
        if column not in numeric and "0" in shape and is_word(shape) and shapes.count(shape) == 1:
            below = [_DIGITS.sub("0", other.cell(column)) for other in others if other is not row]
            if 2 * below.count(shape) > len(below):
                return True
    return False


def looks_like_header(
    first: Row, rest: list[Row], numeric: list[int], width: int, matrix_rows: int | None, remarks: Remarks
) -> bool:
    """`matrix_rows` counts the rows from `first` on, if the table is to be a square matrix."""
    if not numeric:
        return _heads_text(first, rest, remarks)
    words = [first.cell(column) for column in numeric if is_word(first.cell(column))]
    numbered = [column for column in numeric if is_number(first.cell(column))]
    if not numbered:
        return bool(words) or (first.filled > 1 and len(first.cells) <= numeric[-1])
    if not rest:
        return False
    if matrix_rows is not None and _heads_matrix(first, rest, matrix_rows):
        return True
    if not words:
        return _numbers_are_names(first, rest, numbered, width, remarks)
    whole = all(first.cells[column].isdecimal() for column in numbered)
    if whole and (len(words) > len(numbered) or _all_decimals(rest, numbered) or _is_label_name(words[0])):
        return _assume_header(first, remarks)
    column = first.cells.index(words[0])
    raise InputError(
        f"{first.place}, column {column}: {quoted(words[0])} is not a number, but others in that row are. "
        "If row 0 is data, correct the cell; if it holds the column names, give --header"
    )


def _heads_text(first: Row, rest: list[Row], remarks: Remarks) -> bool:
    """In a table of text, a name does not recur in its column."""
    if any(cell and cell == row.cell(column) for row in rest for column, cell in enumerate(first.cells)):
        return False
    remarks.notes.append(f"Took {first.place} as the header. If it is data, give --no-header.")
    return True


def _heads_matrix(first: Row, rest: list[Row], rows: int) -> bool:
    """Without this row the matrix is square with a zero diagonal, perhaps after a column of names."""
    names = first.cells[-(rows - 1) :] if first.cells[-1] else first.cells[-rows:-1]
    length = len(rest[0].cells) - (not rest[0].cells[-1])
    offset = length - (rows - 1)
    if offset not in (0, 1) or len(set(names)) != rows - 1:
        return False
    if offset and len(first.cells) >= length and is_number(first.cells[0]):
        return False  # A square of numbers is the matrix itself.
    diagonal = [read_number(row.cell(place + offset)) for place, row in enumerate(rest)]
    named_alike = bool(offset) and all(row.cells[0] in names for row in rest)
    return named_alike or all(n and abs(n.with_point or n.with_comma or 0) < 1e-6 for n in diagonal)


def _numbers_are_names(
    first: Row, rest: list[Row], numbered: list[int], width: int, remarks: Remarks
) -> bool:
    """Names such as 0, 1, 2 from pandas, years or wavelengths."""
    cells = [first.cells[column] for column in numbered]
    if not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    names = [int(cell) for cell in cells]
    from_zero = names == list(range(len(names)))
    others = [(column, cell) for column, cell in enumerate(first.cells) if column not in set(numbered[:9])][
        :9
    ]
    if from_zero and (not first.cells[0] or len(first.cells) == width - 1) and _counts_rows(rest):
        return True
    for column, cell in others:
        if _is_label_name(cell) and all(row.cell(column) != cell for row in rest):
            return _assume_header(first, remarks)
    if len(names) < 2 or not all(left < right for left, right in pairwise(names)):
        return False
    if from_zero and len(rest) >= 3 and _all_decimals(rest, numbered):
        return _assume_header(first, remarks)
    even = len({right - left for left, right in pairwise(names)}) == 1
    years = even and names[0] >= 1900 and names[-1] <= 2100
    series = years or (even and len(names) >= 3)
    if len(rest) >= 3 and series and (_all_decimals(rest, numbered) or _stands_apart(names, rest, numbered)):
        raise InputError(
            f"{first.place} ({quoted(' '.join(cells[:12]))}) could be column names or data: "
            "give --header or --no-header"
        )
    if years or (len(rest) >= 3 and (from_zero or (series and names[:2] == [1, 2]))):
        remarks.warnings.append(f"Took {first.place} as data. If it holds the column names, give --header.")
    return False


def _assume_header(first: Row, remarks: Remarks) -> bool:
    remarks.warnings.append(
        f"Took {first.place} as the header, numbers and all. If it is data, give --no-header."
    )
    return True


def _is_label_name(cell: str) -> bool:
    return cell.lower() in _LABEL_NAMES or cell.startswith("Unnamed: ")


def _counts_rows(rows: list[Row]) -> bool:
    labels = [row.cells[0] for row in rows]
    return len(set(labels)) == len(labels) and all(label.isdecimal() or is_word(label) for label in labels)


def _all_decimals(rows: list[Row], columns: list[int]) -> bool:
    return not any(row.cell(column).lstrip("-").isdecimal() for row in rows for column in columns)


def _stands_apart(names: list[int], rows: list[Row], columns: list[int]) -> bool:
    """Whether each would-be name lies far outside the values below it."""
    for name, column in zip(names, columns, strict=True):
        numbers = [read_number(row.cell(column)) for row in rows]
        values = [number.with_point or number.with_comma or 0.0 for number in numbers if number]
        if not values:
            return False
        low, high = min(values), max(values)
        margin = 0 if 1900 <= name <= 2100 else 3 * (high - low)
        if low - margin <= name <= high + margin:
            return False
    return True
