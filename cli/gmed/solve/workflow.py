"""The steps of `gmed solve`: read the data, search, write the files, print the result."""

from pathlib import Path
from typing import Any

import click

from gmed.output import write_atomically
from gmed.problems.options import DataOptions
from gmed.solve.destinations import check_destinations
from gmed.solve.json_result import as_json
from gmed.solve.labels import labels_csv
from gmed.solve.planning import plan_of, settings_of
from gmed.solve.search import Clustering, cluster
from gmed.solve.summary import as_text
from gmed.solve.terminal import note


def solve_and_report(data: str, flags: dict[str, Any], paths: dict[str, Path]) -> None:
    """`flags` are the command's options by name, and `paths` the files to write by flag."""
    settings, options = settings_of(flags), DataOptions.of(flags, read=flags)
    dataset = options.load(data)
    # A catalog name has a file behind it too.
    check_destinations(paths, [path for path in (dataset.path, dataset.site_path) if path])
    for line in [*dataset.notes, *(f"Warning: {warning}" for warning in dataset.warnings)]:
        note(line)
    if settings.algorithm.caveat:
        note(f"Note: {settings.algorithm.caveat}")

    clustering = cluster(plan_of(dataset, settings, flags))
    try:
        for flag, path in paths.items():
            write_atomically(path, _content(flag, path, clustering, options))
            note(f"Wrote {path}")
    finally:  # A full disk must not lose the answer as well.
        click.echo(as_json(clustering) if flags["as_json"] else as_text(clustering))
    ks = [trial.k for trial in clustering.trials]
    if len(ks) > 2 and clustering.k in (ks[0], ks[-1]) and 2 < clustering.k < clustering.problem.n - 1:
        note(f"Note: the best k, {clustering.k}, is at an end of the range; a wider one may hold a better k.")


def _content(flag: str, path: Path, clustering: Clustering, options: DataOptions) -> str | bytes:
    if flag == "--labels":
        return labels_csv(clustering)
    if flag == "--plot":
        from gmed.solve.plot import draw

        return draw(clustering, path.suffix.lower().lstrip("."))
    from gmed.solve.certify import certify

    return certify(clustering.dataset, options, clustering.problem, clustering.result, note)
