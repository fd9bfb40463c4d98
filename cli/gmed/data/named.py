"""The table behind a catalog name."""

from contextlib import suppress
from pathlib import Path

from gmed.data import storage
from gmed.data.catalog import Entry
from gmed.data.digest import digest_pairs, digest_values
from gmed.data.formats.dispatch import read_table
from gmed.data.formats.stdf import read_stdf
from gmed.data.formats.stdf_choice import choose_parts
from gmed.data.formats.unpacking import read_unpacked
from gmed.data.options import ReadOptions
from gmed.data.remarks import Remarks, faults_in
from gmed.data.stand_ins import stand_in_values
from gmed.data.table import Table
from gmed.errors import InputError


def read_named(entry: Entry, options: ReadOptions, remarks: Remarks) -> tuple[Table, Path | None]:
    """The table and its file. A stand-in has no file."""
    if entry.stand_in_seed is not None:
        if path := storage.local_file(entry):
            return read_table(path, options, remarks), path
        remarks.notes.append(
            f"{entry.name} is a synthetic stand-in: the real data is not public. "
            f"If you have it, put {entry.file} in the folder that GMED_DATA names."
        )
        return Table(stand_in_values(entry.rows, entry.columns, entry.stand_in_seed)), None
    if options.rows_to_drop:
        raise InputError(f"--drop-rows does not apply to the catalog's {entry.name}: give the file's path")
    if not entry.pieces:
        path, table = _supplied(entry, remarks)
        return table or _read_checked(entry, [path], remarks), path
    paths = [_supplied(piece, remarks)[0] for piece in entry.files]
    return _read_checked(entry, paths, remarks), paths[0]


def _supplied(entry: Entry, remarks: Remarks) -> tuple[Path, Table | None]:
    """The entry's one file, and its table if finding the file meant reading it."""
    if path := storage.local_file(entry):
        return path, None
    path = storage.cache_file(entry)
    if path.is_file():
        with suppress(InputError):  # A damaged copy is fetched again.
            return path, _read_checked(entry, [path], Remarks())
    path = storage.download(entry, lambda fetched: _read_checked(entry, [fetched], Remarks()))
    remarks.notes.append(f"Downloaded {entry.file} to {path.parent}.")
    return path, None


def _read_public(entry: Entry, paths: list[Path], remarks: Remarks) -> Table:
    """The files with the catalog's coding applied, unchecked."""
    if len(paths) > 1:  # Only a tester's files can be joined end to end.
        with faults_in(" and ".join(map(str, paths))):
            return read_stdf(b"".join(map(read_unpacked, paths)), remarks)
    table = read_table(paths[0], ReadOptions(), Remarks())
    if table.pairs or table.parts:
        return table
    for column in table.text.keys() & table.words.keys():
        table.numbers[:, column] = [entry.codes.get(cell, float("nan")) for cell in table.text[column]]
    values = table.numbers[: len(table.numbers) - entry.drop_last_rows]
    return Table(values, list(entry.column_names) or None, places=table.places)


def _read_checked(entry: Entry, paths: list[Path], remarks: Remarks) -> Table:
    table = _read_public(entry, paths, remarks)
    values = choose_parts(table, entry.metric, (), (), Remarks())[0].numbers
    if (digest_pairs(table.pairs) if table.pairs else digest_values(values)) != entry.digest:
        rows, columns = table.pairs.shape if table.pairs else values.shape
        raise InputError(
            f"{' and '.join(map(str, paths))}: these {rows} x {columns} values do not match the digest "
            f"of the catalog's {entry.name} ({entry.rows} x {entry.columns}). "
            "Replace the file, or give its path to use it as it is."
        )
    return table
