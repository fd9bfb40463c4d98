"""A file's cells, before any column is chosen."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gmed.data.devices import Device
from gmed.data.pairs import PairCosts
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
        return f"row {row}" if self.lines is None else f"row {row} ({self.line(row)})"

    def line(self, row: int) -> str:
        return f"row {row}" if self.lines is None else f"{self.unit} {self.lines[row]}"


@dataclass
class Table:
    numbers: Floats  # NaN where a cell is empty or a word.
    names: list[str] | None = None  # None without a header; "" for a column that the header leaves unnamed.
    words: dict[int, Words] = field(default_factory=dict)
    text: dict[int, list[str]] = field(default_factory=dict)  # At least the columns with many words.
    nominal: set[int] = field(default_factory=set)  # Columns that the file declares to be categories.
    index: set[int] = field(default_factory=set)  # Columns that the file declares to be row labels.
    literal: set[int] = field(default_factory=set)  # Text in which only "" is missing, and `NA` is a word.
    ordinal: dict[int, Floats] = field(default_factory=dict)  # Declared dates and ranks, as numbers.
    places: Places = field(default_factory=Places)
    k: int | None = None
    metric: str | None = None
    parts: list[Device] | None = None  # One for each row of a tester's file.
    row_names: list[str] | None = None  # From a format that keeps them apart from the columns.
    pairs: PairCosts | None = None  # Instead of columns, from a format that lists costs pair by pair.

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

    def columns_called(self, key: str | int) -> list[int]:
        """The columns of this name; failing that, of this name in any case; failing that, of this number."""
        text = str(key).strip()
        exact, folded = self._columns_by_name
        if text and (found := exact.get(text) or folded.get(_folded(text))):
            return found
        return [int(text)] if text.isdecimal() and len(text) < 10 and int(text) < self.width else []

    @cached_property
    def _columns_by_name(self) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        exact: dict[str, list[int]] = {}
        folded: dict[str, list[int]] = {}
        for column, name in enumerate(self.names or ()):
            exact.setdefault(name, []).append(column)
            folded.setdefault(_folded(name), []).append(column)
        return exact, folded

    def count_numbers(self, column: int) -> int:
        return int(np.count_nonzero(~np.isnan(self.numbers[:, column])))

    def is_text(self, column: int) -> bool:
        """Mostly words. In any other column a word is a fault."""
        return column in self.words and self.words[column].total > self.count_numbers(column)

    def has_many_words(self, column: int) -> bool:
        """Too many to be slips. The reader keeps the text of such a column."""
        if column not in self.words:
            return False
        return self.is_text(column) or self.words[column].total >= max(2, len(self.numbers) / 7)

    def cells(self, column: int) -> list[str]:
        if column in self.text:
            return self.text[column]
        return [
            "" if value != value else repr(value).removesuffix(".0")
            for value in self.numbers[:, column].tolist()
        ]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
