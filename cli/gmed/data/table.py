"""A file's cells, before any column is chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gmed.data.formats.stdf_part import Part
from gmed.data.remarks import quoted

Floats = NDArray[np.float64]


class Words(NamedTuple):
    """The cells of one column that are neither numbers nor empty."""

    total: int
    first_row: int
    first_text: str


@dataclass(frozen=True)
class Places:
    """Where the data rows stand in the file."""

    lines: Sequence[int] | None = None
    unit: str = "line"

    def row(self, row: int) -> str:
        return f"row {row}" if self.lines is None else f"row {row} ({self.unit} {self.lines[row]})"


@dataclass
class Table:
    numbers: Floats  # NaN where a cell is empty or a word.
    names: list[str] | None = None  # None without a header; "" for a column that the header leaves unnamed.
    words: dict[int, Words] = field(default_factory=dict)
    text: dict[int, list[str]] = field(default_factory=dict)  # At least the columns with many words.
    nominal: set[int] = field(default_factory=set)  # Columns that the file declares to be categories.
    index: set[int] = field(default_factory=set)  # Columns that the file declares to be row labels.
    places: Places = field(default_factory=Places)
    k: int | None = None
    metric: str | None = None
    parts: list[Part] | None = None  # One for each row of a tester's file.

    @property
    def width(self) -> int:
        return self.numbers.shape[1]

    def name(self, column: int) -> str:
        return (self.names[column] if self.names else "") or str(column)

    def label(self, column: int) -> str:
        """The column as a message names it."""
        if not self.names or not self.names[column]:
            return str(column)
        return quoted(self.names[column])

    def count_numbers(self, column: int) -> int:
        return int(np.count_nonzero(~np.isnan(self.numbers[:, column])))

    def is_text(self, column: int) -> bool:
        """Mostly words. In any other column a word is a fault."""
        return column in self.words and self.words[column].total > self.count_numbers(column)

    def has_many_words(self, column: int) -> bool:
        """Too many to be slips. The reader keeps the text of such a column."""
        if column not in self.words:
            return False
        return self.is_text(column) or self.words[column].total >= max(3, len(self.numbers) / 7)

    def is_category(self, column: int) -> bool:
        """Text, declared levels, or a few levels of which some are numbers, as in `2, 4, more`."""
        if column in self.nominal or self.is_text(column):
            return True
        return self.has_many_words(column) and len(set(self.cells(column))) <= min(12, len(self.numbers) / 3)

    def cells(self, column: int) -> list[str]:
        if column in self.text:
            return self.text[column]
        return ["" if value != value else f"{value:.15g}" for value in self.numbers[:, column].tolist()]
