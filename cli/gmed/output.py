"""Writing files safely: whole or not at all, and with users' text kept as text."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from gmed.errors import InputError

# The apostrophe is included so that escaping can be undone exactly.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def spreadsheet_text(text: str) -> str:
    """A CSV cell that a spreadsheet shows as text and never evaluates."""
    return "'" + text if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def from_spreadsheet_text(cell: str) -> str:
    """The inverse of `spreadsheet_text`."""
    escaped = cell.startswith("'") and cell[1:].lstrip(" ").startswith(_FORMULA_STARTS)
    return cell[1:] if escaped else cell


def refuse_overwrite(target: Path, inputs: Iterable[Path]) -> None:
    """Raise if `target` is one of the `inputs`, under any name."""
    for source in inputs:
        if target.exists() and source.exists() and target.samefile(source):
            raise InputError(f"{target}: this is an input file, and gmed never writes over its input")


def write_atomically(target: Path, content: str | bytes) -> None:
    """Replace `target` in one step, so that a crash or a full disk leaves the old file intact."""
    data = content.encode() if isinstance(content, str) else content
    if target.exists() and not target.is_file():
        target.write_bytes(data)  # A pipe or a device cannot be replaced.
        return
    target = target.resolve()
    partial = target.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from error
    finally:
        if partial.exists():
            partial.unlink()
