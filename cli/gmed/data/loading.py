"""From a catalog name or a path to a `Dataset`: the one entry point for commands and specs."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gmed.data import catalog, storage
from gmed.data.dataset import Dataset
from gmed.data.devices import device_names
from gmed.data.digest import digest_pairs, digest_values, digest_with_sites
from gmed.data.formats.dispatch import read_for
from gmed.data.formats.stdf_choice import choose_parts
from gmed.data.long_table import select_pairs
from gmed.data.named import read_named
from gmed.data.options import Purpose, ReadOptions
from gmed.data.remarks import Remarks, faults_in
from gmed.data.scaling import check_scale, scaled
from gmed.data.selection import MATRIX_METRICS, Selection, select
from gmed.data.sites import with_sites
from gmed.data.table import Table
from gmed.errors import InputError
from kmedoids_core.costs import canonical_metric, data_warnings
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
    pairs: Sequence[str | int] = (),
    sites: str | None = None,
) -> Dataset:
    """Read and check the data. A relative path starts from `base`.

    `pairs` names the client, site and cost columns of a long table. `sites` is a file of candidate sites.
    """
    try:
        metric = canonical_metric(metric) if metric is not None else None
    except ValueError as error:
        raise InputError(str(error)) from None
    remarks, is_metric_given = Remarks(), metric is not None
    source = _resolve(str(name_or_path), base)
    if pairs:
        metric = _metric_of_pairs(pairs, metric, bool(columns or ignore or sites))
    table, path = _read(source, Purpose(metric, tuple(pairs[:2])), options, remarks)
    default_metric, k = (table.metric, table.k) if isinstance(source, Path) else (source.metric, source.k)
    metric = metric or default_metric or "euclidean"

    with faults_in(path or source.name):
        check_scale(scale, metric)
        if sites is not None and metric in MATRIX_METRICS:
            raise InputError(f"--sites needs a metric on columns; under {metric} the matrix has the sites")
        if table.pairs:
            if pairs or columns or ignore or weights is not None or metric != "costs":
                raise InputError(
                    "this file is a whole problem under the metric costs, with no columns to choose"
                )
            chosen = Selection(table.numbers, [], pairs=table.pairs)
        elif pairs:
            chosen = select_pairs(table, metric, pairs, weights, remarks)
        else:
            table, columns, ignore = choose_parts(table, metric, columns, ignore, remarks)
            chosen = select(table, metric, columns, ignore, weights, remarks)
    site_path = None
    if sites is not None:
        chosen, site_path = _add_sites(chosen, table, _resolve(str(sites), base), metric, options, remarks)
    if not chosen.pairs:
        remarks.warnings += data_warnings(chosen.values, metric, is_metric_given or bool(default_metric))
    if scale != "none":
        remarks.notes.append(f"Scaled each number column ({scale}).")

    digest = _digest(chosen, scale)
    is_unchanged = scale == "none" and weights is None and sites is None
    name, stand_in, catalog_name = _identify(source, path, chosen, digest, is_unchanged, remarks)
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
        row_names=device_names(table.parts) if table.parts else chosen.row_names,
        parts=table.parts,
        stand_in=stand_in,
        catalog_name=catalog_name,
        notes=remarks.notes,
        warnings=remarks.warnings,
        changes=remarks.changes,
        places=chosen.places,
        sites=None
        if chosen.sites is None
        else scaled(chosen.sites, scale, chosen.categorical, chosen.values),
        site_names=chosen.site_names,
        site_path=site_path,
        site_places=chosen.site_places,
        pairs=chosen.pairs,
    )


def _metric_of_pairs(pairs: Sequence[str | int], metric: str | None, has_other_columns: bool) -> str:
    if isinstance(pairs, str) or len(pairs) != 3:
        raise InputError("--pairs takes three columns, as in CLIENT,SITE,COST")
    if has_other_columns:
        raise InputError(
            "--pairs names all the columns and the sites: leave out --columns, --ignore and --sites"
        )
    if metric not in (None, *MATRIX_METRICS):
        raise InputError(f"--pairs lists costs, so the metric is costs or precomputed, not {metric}")
    return metric or "costs"


def _read(
    source: Path | catalog.Entry, purpose: Purpose, options: ReadOptions, remarks: Remarks
) -> tuple[Table, Path | None]:
    if isinstance(source, Path):
        return read_for(purpose, source, options, remarks), source
    return read_named(source, options, remarks)


def _add_sites(
    clients: Selection,
    client_table: Table,
    source: Path | catalog.Entry,
    metric: str,
    options: ReadOptions,
    remarks: Remarks,
) -> tuple[Selection, Path | None]:
    """Settings about a way of writing hold for both files. Those that point into one file do not."""
    said, shared = Remarks(), replace(options, sheet=None, skip_rows=None, drop_rows=None)
    if options.keeps_doubtful_rows:
        shared = replace(shared, drop_rows="none")
    table, path = _read(source, Purpose(metric), shared, said)
    with faults_in(path or source.name):
        chosen = with_sites(clients, client_table, table, metric, said)
    remarks.notes += [f"Sites: {note}" for note in said.notes]
    remarks.warnings += [f"Sites: {warning}" for warning in said.warnings]
    return chosen, path


def _digest(chosen: Selection, scale: str) -> str:
    if chosen.pairs:
        return digest_pairs(chosen.pairs, chosen.weights)
    digest = digest_values(chosen.values, chosen.weights, chosen.categorical, scale)
    return digest if chosen.sites is None else digest_with_sites(digest, chosen.sites)


def _identify(
    source: Path | catalog.Entry,
    path: Path | None,
    chosen: Selection,
    digest: str,
    is_unchanged: bool,
    remarks: Remarks,
) -> tuple[str, bool, str | None]:
    """The data's name, whether it is a stand-in, and its name in the catalog."""
    name, match = source.name, catalog.find_by_digest(digest)
    stand_in = path is None or (match is not None and not match.public)
    if isinstance(source, Path) or source.public or stand_in:
        return name, stand_in, match.name if match and match.public else None
    expected = (source.rows, source.columns)
    if chosen.values.shape != expected:
        remarks.warnings.append(
            f"{path} has shape {chosen.values.shape}, but the paper's {name} has shape {expected}."
        )
    if chosen.values.shape == expected and is_unchanged:
        return name, False, name
    # Reports find the paper's figures for this data by name alone.
    return f"{name} (modified)", False, match.name if match and match.public else None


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
