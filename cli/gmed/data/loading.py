"""From a catalog name or a path to a `Dataset`: the one entry point for commands and specs."""

import os
from collections.abc import Sequence
from pathlib import Path

from gmed.data import catalog, storage
from gmed.data.dataset import Dataset
from gmed.data.digest import digest_values
from gmed.data.formats.dispatch import read_table
from gmed.data.formats.stdf_choice import choose_parts
from gmed.data.formats.stdf_part import part_names
from gmed.data.named import read_named
from gmed.data.options import ReadOptions
from gmed.data.remarks import Remarks
from gmed.data.scaling import check_scale, scaled
from gmed.data.selection import select
from gmed.errors import InputError
from kmedoids_core.costs import canonical_metric
from kmedoids_core.solver import unknown_name


def load(
    name_or_path: str,
    *,
    base: Path = Path(),
    metric: str | None = None,
    columns: Sequence[str | int] = (),
    ignore: Sequence[str | int] = (),
    weights: str | int | None = None,
    scale: str = "none",
    options: ReadOptions = ReadOptions(),  # noqa: B008 (frozen)
) -> Dataset:
    """Read and check the data. A relative path starts from `base`."""
    try:
        metric = canonical_metric(metric) if metric is not None else None
    except ValueError as error:
        raise InputError(str(error)) from None
    remarks = Remarks()
    source = _resolve(str(name_or_path), base)
    path: Path | None
    if isinstance(source, Path):
        table, path = read_table(source, options, remarks, metric), source
        metric, k = metric or table.metric or "euclidean", table.k
    else:
        table, path = read_named(source, options, remarks)
        metric, k = metric or source.metric, source.k

    try:
        check_scale(scale, metric)
        table, columns, ignore = choose_parts(table, metric, columns, ignore, remarks)
        chosen = select(table, metric, columns, ignore, weights, remarks)
    except InputError as error:
        raise InputError(f"{path or source.name}: {error}") from None
    digest = digest_values(chosen.values, chosen.weights, chosen.categorical, scale)
    if scale != "none":
        remarks.notes.append(f"Scaled each number column ({scale}).")

    name, match = source.name, catalog.find_by_digest(digest)
    catalog_name = match.name if match and match.public else None
    stand_in = path is None or (match is not None and not match.public)
    if not isinstance(source, Path) and not source.public and not stand_in:
        expected = (source.rows, source.columns)
        if chosen.values.shape != expected:
            remarks.warnings.append(
                f"{path} has shape {chosen.values.shape}, but the paper's {name} has shape {expected}."
            )
        if chosen.values.shape == expected and scale == "none" and weights is None:
            catalog_name = name
        else:
            name += " (modified)"  # Reports find the paper's figures for this data by name alone.
    return Dataset(
        name=name,
        path=path,
        values=scaled(chosen.values, scale, chosen.categorical),
        metric=metric,
        digest=digest,
        column_names=chosen.column_names,
        k=k,
        weights=chosen.weights,
        categorical=chosen.categorical,
        row_names=part_names(table.parts) if table.parts else chosen.row_names,
        parts=table.parts,
        stand_in=stand_in,
        catalog_name=catalog_name,
        notes=remarks.notes,
        warnings=remarks.warnings,
        places=table.places,
    )


def _resolve(name: str, base: Path) -> Path | catalog.Entry:
    # `os.path`, because pathlib raises on an unknown user or an overlong name.
    path = base / os.path.expanduser(name)  # noqa: PTH111
    is_folder = os.path.isdir(path)  # noqa: PTH112
    if os.path.exists(path) and not is_folder:  # noqa: PTH110
        return path
    if found := catalog.find(name) or storage.in_data_folder(name):
        return found
    if is_folder:
        raise InputError(f"{path}: this is a folder, not a data file")
    if path.suffix or Path(name).name != name:
        entry = catalog.find(Path(name).stem)
        raise InputError(
            f"{path}: no such file" + (f"; did you mean the data set {entry.name!r}?" if entry else "")
        )
    names = [entry.name for entry in catalog.entries()]
    raise InputError(f"{unknown_name('data set', name, names)} There is no file {path} either.")
