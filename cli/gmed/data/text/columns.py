"""Reading a whole column of cells, with the decimal mark that the column or its file shows."""

from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import dataclass

import numpy as np

from gmed.data.options import Purpose
from gmed.data.remarks import Ambiguous, Remarks, listed, quoted
from gmed.data.table import Table, Words
from gmed.data.text.cells import TRUTH, Number, read_number
from gmed.errors import InputError
from kmedoids_core.costs import EMPTY


@dataclass
class Spellings:
    """How the cells of one column write their numbers."""

    numbers: dict[str, Number]
    votes: Counter[str]  # For each decimal mark, the cells that no other mark explains.
    two_way: list[str]  # Cells such as 1,234, whose value depends on the mark.

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Spellings":
        filled = [cell for cell in cells if cell not in EMPTY]
        counts = Counter(cell for cell in filled if cell[0] in "iI" or not cell[0].isalpha())
        numbers = {cell: number for cell in counts if (number := read_number(cell))}
        spellings = cls(numbers, Counter(), [])
        if 2 * sum(counts[cell] for cell in numbers) >= len(filled):  # Text has no say.
            for cell, number in numbers.items():
                if number.with_point is None or number.with_comma is None:
                    spellings.votes["," if number.with_point is None else "."] += counts[cell]
                elif number.with_point != number.with_comma:
                    spellings.two_way.append(cell)
        return spellings

    @property
    def mark(self) -> str | None:
        return max(".,", key=self.votes.__getitem__) if self.votes else None

    def doubtful_cell(self, commas_are_likely: bool) -> str | None:
        """A cell that cannot be read without knowing the mark. By custom, 1.234 alone is a decimal."""
        for cell in self.two_way:
            if "," in cell or commas_are_likely:
                return cell
        # Whoever writes 950 for a whole number does not write 1.200 for 1.2.
        if any(cell.isdecimal() and len(cell) == 3 for cell in self.numbers):
            return next((cell for cell in self.two_way if cell.endswith("0")), None)
        return None


def shared_mark(columns: Iterable[Spellings]) -> str | None:
    """The decimal mark, if every column that shows one shows the same."""
    marks = {column.mark for column in columns} - {None}
    return marks.pop() if len(marks) == 1 else None


def verbatim_columns(table: Table, purpose: Purpose) -> set[int]:
    """The columns whose cells are wanted as they are written, and never as numbers."""
    if purpose.all_text:
        return set(range(table.width))
    return {column for key in purpose.ids for column in table.columns_called(key)}


def fill_from_text(
    table: Table,
    remarks: Remarks,
    given_mark: str | None = None,
    likely_mark: str | None = None,
    commas_are_likely: bool = False,
    verbatim: Container[int] = (),
) -> None:
    """Set the numbers and words of the columns in `table.text`."""
    spellings = {
        column: Spellings.of(cells) for column, cells in table.text.items() if column not in verbatim
    }
    likely_mark = likely_mark or shared_mark(spellings.values())
    remarkable: dict[str, list[str]] = {}
    for column, cells in table.text.items():
        if column in verbatim:
            table.numbers[:, column] = np.nan
            continue
        spelling = spellings[column]
        mark = given_mark or spelling.mark or likely_mark
        if mark is None and (doubtful := spelling.doubtful_cell(commas_are_likely)):
            number = spelling.numbers[doubtful]
            raise Ambiguous(
                f"{table.places.row(cells.index(doubtful))}, column {table.label(column)}: "
                f"{quoted(doubtful)} is {number.with_point:g} with a decimal point "
                f"and {number.with_comma:g} with a decimal comma, "
                "and nothing in the file shows which is meant. Give --decimal . or --decimal ,"
            )
        values, readings = _values(cells, spelling, mark or ".")
        table.numbers[:, column] = [values.get(cell, np.nan) for cell in cells] if values else np.nan
        table.words.pop(column, None)
        rows = [row for row, cell in enumerate(cells) if cell not in values and cell not in EMPTY]
        if rows:
            table.words[column] = Words(len(rows), rows[0], cells[rows[0]])
        if given_mark and spelling.mark and spelling.mark != given_mark and table.is_text(column):
            raise InputError(
                f"{table.places.row(rows[0])}, column {table.label(column)}: {quoted(cells[rows[0]])} "
                f"is not a number with the decimal mark {given_mark!r} that --decimal gives"
            )
        for reading in () if table.is_text(column) else readings:
            remarkable.setdefault(reading, []).append(table.label(column))
    for reading, labels in remarkable.items():
        remarks.notes.append(f"Column{'s' * (len(labels) > 1)} {listed(labels)}: {reading}.")


def _values(cells: list[str], spelling: Spellings, mark: str) -> tuple[dict[str, float], list[str]]:
    """The value of each cell that has one, and what the user should know about how it was read."""
    first = next((cell for cell in cells if cell not in EMPTY), "")
    if first.lower() in TRUTH or not spelling.numbers:
        truths = {cell: TRUTH[cell.lower()] for cell in cells if cell.lower() in TRUTH}
        if len(truths) >= len(spelling.numbers) and truths:
            return truths | {"0": 0.0, "1": 1.0}, ["true is read as 1 and false as 0"]
    # 5% beside 5, or $5 beside €5, is not on the same scale: the rarer kind counts as a fault.
    units = Counter(number.unit for number in spelling.numbers.values())
    percent = 2 * units["%"] > units.total()
    currency = next((unit for unit, _ in units.most_common() if unit not in ("", "%")), "")
    allowed = ("%",) if percent else ("", currency)
    values = {
        cell: value
        for cell, number in spelling.numbers.items()
        if (value := number.under(mark)) is not None and (number.unit in allowed or value == 0)
    }
    readings = ["percentages are read as fractions"] if percent else []
    if currency and not percent:
        readings.append(f"the sign {currency} is dropped")
    grouping = ",' \u00a0\u202f" if mark == "." else ".' \u00a0\u202f"
    if not percent and any(
        abs(value) >= 1000 and any(g in cell[1:-3] for g in grouping) for cell, value in values.items()
    ):
        readings.append(f"thousands separators are dropped, and the decimal mark is {mark!r}")
    return values, readings
