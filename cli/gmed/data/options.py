"""The settings that settle what a file leaves ambiguous."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

from gmed.errors import InputError

WHITESPACE = " "
_DELIMITER_NAMES = {
    "tab": "\t",
    "\\t": "\t",
    "space": WHITESPACE,
    "whitespace": WHITESPACE,
    "comma": ",",
    "semicolon": ";",
}
_DECIMAL_NAMES = {"point": ".", "dot": ".", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """A setting left as None is worked out from the file."""

    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    skip_rows: int | None = None
    drop_rows: str | None = None  # Line numbers, ranges and first cells, with commas between them.

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            delimiter = _DELIMITER_NAMES.get(self.delimiter.lower(), self.delimiter)
            if len(delimiter) != 1 or delimiter in '"\r\n' or delimiter.isalnum():
                raise InputError(f"delimiter {self.delimiter!r}: give one separator, 'tab' or 'space'")
            object.__setattr__(self, "delimiter", delimiter)
        if self.decimal is not None:
            decimal = _DECIMAL_NAMES.get(self.decimal.lower(), self.decimal)
            if decimal not in (".", ","):
                raise InputError(f"decimal {self.decimal!r}: the decimal mark is '.' or ','")
            object.__setattr__(self, "decimal", decimal)
        if self.encoding is not None:
            try:
                io.TextIOWrapper(io.BytesIO(), self.encoding)  # Also refuses codecs that are not for text.
            except (LookupError, ValueError):
                raise InputError(
                    f"encoding {self.encoding!r} is not known; examples are utf-8, utf-16 and cp1251"
                ) from None
        if self.skip_rows is not None and self.skip_rows < 0:
            raise InputError(f"skip_rows must not be negative, but is {self.skip_rows}")
        if self.drop_rows is not None:
            given = self.drop_rows if isinstance(self.drop_rows, list | tuple) else [self.drop_rows]
            items = [item.strip() for part in given for item in str(part).split(",")]
            if not items or not all(items):
                raise InputError(f"drop_rows {self.drop_rows!r}: give lines or first cells, as in 2-4,LSL")
            object.__setattr__(self, "drop_rows", ",".join(items))

    @property
    def rows_to_drop(self) -> list[str]:
        return [item for item in (self.drop_rows or "none").split(",") if item.lower() != "none"]

    @property
    def keeps_doubtful_rows(self) -> bool:
        """Whether rows that look like limits or totals are to be data."""
        return "none" in (self.drop_rows or "").lower().split(",")


@dataclass(frozen=True)
class Purpose:
    """What the table is wanted for, which decides some readings."""

    metric: str | None = None
    ids: Sequence[str | int] = ()  # The columns of a long table that must stay text.
    all_text: bool = False

    @property
    def square(self) -> bool:
        return self.metric == "precomputed" and not self.ids

    @property
    def matrix(self) -> bool:
        return self.metric in ("precomputed", "costs") and not self.ids

    @property
    def rows_are_records(self) -> bool:
        """In a list of pairs or of results, `Total` is a name like any other."""
        return bool(self.ids) or self.all_text
