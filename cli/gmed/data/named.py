"""The table behind a catalog name."""

from contextlib import suppress
from pathlib import Path

from gmed.data import storage
from gmed.data.catalog import Entry
from gmed.data.digest import digest_values
from gmed.data.formats.dispatch import read_table
from gmed.data.options import ReadOptions
from gmed.data.remarks import Remarks
from gmed.data.stand_ins import stand_in_values
from gmed.data.table import Table
from gmed.errors import InputError


def read_named(entry: Entry, options: ReadOptions, remarks: Remarks) -> tuple[Table, Path | None]:
    """The table and its file. A stand-in has no file."""
    path = storage.local_file(entry)
    if entry.stand_in_seed is not None:
        if path:
            return read_table(path, options, remarks), path
        remarks.notes.append(
            f"{entry.name} is a synthetic stand-in: the real data is not public. "
            f"If you have it, put {entry.file} in the folder that GMED_DATA names."
        )
        return Table(stand_in_values(entry.rows, entry.columns, entry.stand_in_seed)), None
    if path:
        return _read_checked(entry, path), path
    path = storage.cache_file(entry)
    if path.is_file():
        with suppress(InputError):  # A damaged copy is fetched again.
            return _read_checked(entry, path), path
    path = storage.download(entry, lambda fetched: _read_checked(entry, fetched))
    remarks.notes.append(f"Downloaded {entry.file} to {path.parent}.")
    return _read_checked(entry, path), path


def read_public(entry: Entry, path: Path) -> Table:
    """The file with the catalog's coding applied, unchecked."""
    table = read_table(path, ReadOptions(), Remarks())
    for column in table.text.keys() & table.words.keys():
        table.numbers[:, column] = [entry.codes.get(cell, float("nan")) for cell in table.text[column]]
    values = table.numbers[: len(table.numbers) - entry.drop_last_rows]
    return Table(values, list(entry.column_names) or None, places=table.places)


def _read_checked(entry: Entry, path: Path) -> Table:
    table = read_public(entry, path)
    if digest_values(table.numbers) != entry.digest:
        rows, columns = table.numbers.shape
        raise InputError(
            f"{path}: these {rows} x {columns} values do not match the digest of the catalog's {entry.name} "
            f"({entry.rows} x {entry.columns}). Replace the file, or give its path to use it as it is."
        )
    return table
