"""What the top of a table says about the rest."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    names: list[str] | None
    width: int
    numeric: list[int]  # Columns that hold mostly numbers in the first rows.
    index_columns: int = 0  # How many of the first columns hold row labels.
