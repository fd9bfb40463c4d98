"""The first rows of a table as cells, from which the title, the header and the annotations are told."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from gmed.data.options import WHITESPACE
from gmed.data.text.cells import is_number, is_word, read_number
from gmed.data.text.labels import Label, read_label
from gmed.data.text.records import Records
from gmed.data.text.sampling import sample
from gmed.data.text.splitting import ALIGNED
from gmed.errors import InputError
from kmedoids_core.costs import EMPTY

_DIGITS = re.compile(r"\d+")


@dataclass(eq=False)
class Row:
    index: int  # Among the records.
    place: str
    cells: list[str]

    @classmethod
    def of(cls, records: Records, index: int) -> "Row":
        return cls(index, records.place(index), records.cells(index))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def value(self, column: int) -> float | None:
        """Good enough to compare: the decimal mark is not settled yet."""
        number = read_number(self.cell(column))
        return number and (number.with_comma if number.with_point is None else number.with_point)

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @cached_property
    def name(self) -> str:
        """The first cell, if it is a word. That is where a row says what it is."""
        first = next(filter(None, self.cells), "")
        return first if first.endswith("%") or (not first[:1].isdigit() and is_word(first)) else ""

    @cached_property
    def label(self) -> Label | None:
        return read_label(self.name) if self.name and len(self.cells) > 1 else None


@dataclass(frozen=True)
class Head:
    records: Records
    rows: list[Row]
    typical: list[Row]  # Surely data: of the commonest length, and from the later half.
    numeric: list[int]  # Columns that hold mostly numbers.

    @classmethod
    def of(cls, records: Records) -> "Head":
        rows = [row for index in sample(records.texts) if any((row := Row.of(records, index)).cells)]
        if not rows:
            raise InputError("the file holds no data")
        typical = _typical_rows(rows)
        last = typical[-40:]
        numeric = [c for c in range(len(last[0].cells)) if _mostly_numbers([row.cells[c] for row in last])]
        return cls(records, rows, typical, numeric)

    @property
    def width(self) -> int:
        return len(self.typical[0].cells)

    @property
    def is_spaced(self) -> bool:
        return self.records.delimiter in (WHITESPACE, ALIGNED)

    def below(self, row: Row) -> list[Row]:
        return [other for other in self.rows if other.index > row.index]

    def above(self, row: Row) -> Row | None:
        """The row on the line before, if there is one."""
        return next((other for other in self.rows if other.index == row.index - 1), None)

    def has_only_words(self, row: Row) -> bool:
        """Where the data has numbers."""
        cells = [row.cell(column) for column in self.numeric]
        return any(map(is_word, cells)) and not any(map(is_number, cells))

    @cached_property
    def first_identified(self) -> Row | None:
        return next((row for row in self.rows if self._carries_an_id(row)), None)

    @cached_property
    def ids_are_coded(self) -> bool:
        """Whether the rows start with the like of `P17` or `17`, among which a plain word stands out."""
        firsts = [next(filter(None, row.cells)) for row in self.typical]
        coded = sum(any(map(str.isdigit, cell)) for cell in firsts)
        return 5 * coded >= 4 * len(firsts)

    @cached_property
    def _shapes(self) -> dict[int, Counter[str]]:
        return {}

    def _carries_an_id(self, row: Row) -> bool:
        """One cell such as `Lot 1`, in a column of the like, shows that the row is data, however faulty."""
        texts = set(range(min(50, len(row.cells)))).difference(self.numeric[:50])
        shapes = [_DIGITS.sub("0", cell) for cell in row.cells[:50]] if texts else []
        for column in sorted(texts):
            shape = shapes[column]
            if "0" in shape and is_word(shape) and shapes.count(shape) == 1:
                if column not in self._shapes:
                    self._shapes[column] = Counter(_DIGITS.sub("0", r.cell(column)) for r in self.typical)
                own = row in self.typical
                if 2 * (self._shapes[column][shape] - own) > len(self.typical) - own:
                    return True
        return False


def _typical_rows(rows: list[Row]) -> list[Row]:
    with_numbers = [row for row in rows if any(map(is_number, row.cells))]
    pool = with_numbers if 4 * len(with_numbers) >= len(rows) else rows
    pool = _without_labelled_ends(pool)
    pool = pool[len(pool) // 2 :] if len(pool) > 4 else pool
    lengths = Counter(len(row.cells) for row in pool)
    width = max(lengths, key=lambda length: (lengths[length], length == len(rows[0].cells), length))
    return [row for row in pool if len(row.cells) == width]


def _without_labelled_ends(rows: list[Row]) -> list[Row]:
    """In a short table, limits and summaries could outnumber the data."""
    kept = [row for place, row in enumerate(rows) if 20 <= place < len(rows) - 20 or not row.label]
    return kept if len(kept) > 1 else rows


def _mostly_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell not in EMPTY]
    return 2 * sum(map(is_number, filled)) >= len(filled) > 0
