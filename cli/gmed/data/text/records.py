"""A file's records, with their places."""

from collections.abc import Sequence
from dataclasses import dataclass

from gmed.data.remarks import quoted
from gmed.data.text.splitting import split
from gmed.errors import InputError


@dataclass(frozen=True)
class Records:
    texts: list[str]
    lines: Sequence[int]
    delimiter: str
    unit: str = "line"

    def place(self, index: int) -> str:
        return f"{self.unit} {self.lines[index]}"

    def cells(self, index: int) -> list[str]:
        try:
            return split(self.texts[index], self.delimiter)
        except InputError as error:
            raise InputError(f"{self.place(index)}: {error}") from None

    def quote(self, index: int) -> str:
        """The place and the text, for a message."""
        return f"{self.place(index)} ({quoted(self.texts[index].strip())})"

    def follows_gap(self, index: int) -> bool:
        """Whether lines were passed over between this record and the one before."""
        return index > 0 and self.lines[index] - self.lines[index - 1] > 1 + self.texts[index - 1].count("\n")

    def part(self, start: int, stop: int | None = None) -> "Records":
        return Records(self.texts[start:stop], self.lines[start:stop], self.delimiter, self.unit)

    def without(self, positions: set[int]) -> "Records":
        if not positions:
            return self
        kept = [index for index in range(len(self.texts)) if index not in positions]
        return Records(
            [self.texts[i] for i in kept], [self.lines[i] for i in kept], self.delimiter, self.unit
        )
