"""Checking output paths before any work, so that no search is lost to a typing error."""

import os
import stat
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from gmed.errors import InputError
from gmed.output import refuse_overwrite

PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def check_destinations(paths: Mapping[str, Path], inputs: Sequence[Path]) -> None:
    """Raise unless each flag's file can be written without harm to an input or to another output."""
    taken: dict[Path, str] = {}
    for flag, path in paths.items():
        try:
            refuse_overwrite(path, inputs)
            fault = _fault(path)
        except (OSError, RuntimeError) as error:  # Such as a name too long, or a loop of links.
            fault = getattr(error, "strerror", None) or str(error)
        if not fault and flag == "--plot" and path.suffix.lower() not in PLOT_SUFFIXES:
            fault = f"the name must end in one of {', '.join(PLOT_SUFFIXES)}"
        if not fault and path != Path(os.devnull):
            # Case is folded because the file systems of macOS and Windows fold it.
            owner = taken.setdefault(Path(str(path.resolve()).casefold()), flag)
            fault = None if owner == flag else f"{owner} writes to the same file"
        if fault:
            raise InputError(f"{flag} {path}: {fault}")


def _fault(path: Path) -> str | None:
    if str(path) == "-" or _is_standard_output(path):
        return "standard output holds the result; give a file"
    if path.is_dir():
        return "this is a folder; give a file"
    if path.exists() and not os.access(path, os.W_OK):
        return "the file is read-only"
    if path.exists() and not path.is_file():
        return None  # A pipe or a device is written in place.
    folder = path.resolve().parent
    if not folder.is_dir():
        return f"there is no folder {folder}"
    return None if os.access(folder, os.W_OK | os.X_OK) else f"the folder {folder} is read-only"


def _is_standard_output(path: Path) -> bool:
    with suppress(OSError):
        target = path.stat()
        return not stat.S_ISCHR(target.st_mode) and os.path.samestat(target, os.fstat(1))
    return False
