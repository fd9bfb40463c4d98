"""Sizes past which a data file is refused, each far above real use."""

from gmed.errors import InputError

MAX_BYTES = 2 * 2**30
MAX_COLUMNS = 100_000
MAX_ROWS = 20_000_000
MAX_CELLS = 400_000_000
MAX_CELL_LENGTH = 1_000_000
MAX_LINE_LENGTH = 20_000_000


def check_size(size: int) -> None:
    """`size` counts bytes after decompression."""
    if size > MAX_BYTES:
        raise InputError(
            f"the contents pass the limit of {MAX_BYTES / 2**30:g} GiB (decompressed size); "
            "save a table this large as a plain .npy file"
        )


def check_shape(rows: int, columns: int) -> None:
    for count, limit, what in (
        (columns, MAX_COLUMNS, "columns"),
        (rows, MAX_ROWS, "rows"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(f"the table passes the limit of {limit:,} {what}")


def check_cell_length(length: int) -> None:
    if length > MAX_CELL_LENGTH:
        raise InputError(f"a cell passes the limit of {MAX_CELL_LENGTH:,} characters")


def check_line_length(length: int) -> None:
    if length > MAX_LINE_LENGTH:
        raise InputError(
            f"a line passes the limit of {MAX_LINE_LENGTH:,} characters "
            f"(the limits are {MAX_COLUMNS:,} columns, and {MAX_CELL_LENGTH:,} characters in a cell)"
        )
