"""One table's convergence plot as a file of its own, such as the README shows."""

import textwrap
from pathlib import Path

from gmed.errors import InputError
from gmed.output import write_atomically
from gmed.report.grouping import group_runs
from gmed.report.layout.headings import subtitle
from gmed.report.plots.convergence import convergence_svg
from gmed.report.plots.palette import assign_looks
from gmed.runs.reading import read_results
from gmed.text import printable

_WIDTH = 6.8


def write_convergence_svg(results_path: Path | str, dataset: str, target: Path | str) -> None:
    """Plots the one table on `dataset` among the runs under `results_path`."""
    results = read_results([results_path])
    tables = [table for experiment in group_runs(results) for table in experiment.tables]
    chosen = [table for table in tables if table.latest.dataset.lower() == dataset.lower()]
    if len(chosen) != 1:
        raise InputError(f"{results_path}: holds {len(chosen)} tables on {dataset}, and the plot needs one")
    title = textwrap.fill(printable(subtitle(chosen[0])), 76)
    svg = convergence_svg(chosen, results.trace, assign_looks(tables), dataset, title, _WIDTH)
    if svg is None:
        raise InputError(f"{results_path}: the runs on {dataset} have no convergence traces")
    write_atomically(Path(target), svg)
