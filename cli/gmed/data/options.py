"""The settings that settle what a file leaves ambiguous."""

import io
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
