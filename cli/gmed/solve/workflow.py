"""The steps of `gmed solve`: read the data, search, write the files, print the result."""

from pathlib import Path
from typing import Any

import click

from gmed.data.dataset import Dataset
from gmed.errors import InputError
from gmed.output import write_atomically
from gmed.problems.options import DataOptions
from gmed.solve import summary
from gmed.solve.destinations import check_destinations
from gmed.solve.labels import labels_csv
from gmed.solve.search import Clustering, cluster
from gmed.solve.settings import SearchSettings, parse_ks
from gmed.solve.terminal import note
from kmedoids_core.algorithms import get_algorithm


def solve_and_report(data: str, flags: dict[str, Any], paths: dict[str, Path]) -> None:
    """`flags` are the command's options by name, and `paths` the files to write by flag."""
    try:
        algorithm = get_algorithm(flags["algorithm"]).name
    except ValueError as error:
        raise InputError(f"--algorithm: {error}") from None
    options = DataOptions.of(flags, read=flags)
    dataset = options.load(data)
    if dataset.path:  # A catalog name has a file behind it too.
        check_destinations(paths, dataset.path)
    for line in [*dataset.notes, *(f"Warning: {warning}" for warning in dataset.warnings)]:
        note(line)
    if algorithm == "pam":
        note("Note: pam is the paper's alternating method. The textbook PAM, as in R, is pam-classic.")

    clustering = cluster(dataset, _settings(dataset, algorithm, flags))
    try:
        for flag, path in paths.items():
            write_atomically(path, _content(flag, path, clustering, vars(options)))
            note(f"Wrote {path}")
    finally:  # A full disk must not lose the answer as well.
        click.echo(summary.as_json(clustering) if flags["as_json"] else summary.as_text(clustering))
    ks = clustering.settings.ks
    if len(ks) > 2 and clustering.k in (ks[0], ks[-1]) and 2 < clustering.k < clustering.problem.n - 1:
        note(f"Note: the best k, {clustering.k}, is at an end of the range; a wider one may hold a better k.")


def _settings(dataset: Dataset, algorithm: str, flags: dict[str, Any]) -> SearchSettings:
    k = dataset.k if flags["k"] is None else flags["k"]
    if k is None:
        raise InputError(
            f"{dataset.name}: give the number of clusters, as in -k 5, or a range, as in -k 2..20"
        )
    try:
        ks = parse_ks(str(k), len(dataset.values))
    except InputError as error:
        raise InputError(f"{dataset.name}: {error}") from None
    return SearchSettings(
        ks=ks,
        algorithm=algorithm,
        fixed=flags["fixed"] or (),
        stability_runs=flags["stability"],
        **{
            key: flags[key] for key in ("budget", "iterations", "seed", "jobs", "init", "bound", "max_memory")
        },
    )


def _content(flag: str, path: Path, clustering: Clustering, selection: dict[str, Any]) -> str | bytes:
    if flag == "--labels":
        return labels_csv(clustering)
    if flag == "--plot":
        from gmed.solve.plot import draw

        return draw(clustering, path.suffix.lower().lstrip("."))
    from gmed.solve.certify import certify

    certificate = certify(clustering, selection)
    if certificate.lower_bound is None:
        note("Note: no lower bound was computed, so the certificate vouches for the objective alone.")
    return certificate.to_json()
