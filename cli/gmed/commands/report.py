"""`gmed report`: tables, statistics and plots from stored runs."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gmed.durations import parse_duration
from gmed.errors import Failure, InputError
from gmed.output import refuse_overwrite, write_atomically

if TYPE_CHECKING:
    from gmed.report.model import Experiment

_FORMATS = ("text", "markdown", "csv", "latex", "html")
_BY_SUFFIX = {".md": "markdown", ".csv": "csv", ".tex": "latex", ".html": "html", ".htm": "html"}


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--format",
    "form",
    type=click.Choice(_FORMATS, case_sensitive=False),
    help="By default text, or what the ending of --output names.",
)
@click.option(
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the report to this file instead of standard output.",
)
@click.option(
    "--at", metavar="T", help="Show the tables as they stood after T of each run, such as 500ms or 5s."
)
@click.option("--sheet", metavar="NAME", help="The sheet to read in a workbook.")
@click.option("--alpha", metavar="A", type=float, default=0.01, show_default=True, help="Significance level.")
@click.option(
    "--extra-stats",
    is_flag=True,
    help="Add every pair with Holm's correction and an effect size, and mean ranks with a Friedman test.",
)
@click.option(
    "--check",
    is_flag=True,
    help="Exit 1 if a run is below a proven optimum, if the paper's best minimum is not reached, "
    "or if there is nothing to check.",
)
def report(
    paths: tuple[Path, ...],
    form: str | None,
    output: Path | None,
    at: str | None,
    sheet: str | None,
    alpha: float,
    extra_stats: bool,
    check: bool,
) -> None:
    """Make tables and plots from stored runs.

    Each PATH is a run file, another program's table of runs, or a folder that is searched to any depth.
    """
    from gmed.runs.reading import read_results
    from gmed.text import printable

    if not 0 < alpha < 1:
        raise InputError(f"--alpha must lie between 0 and 1, not {alpha:g}")
    form = form or _BY_SUFFIX.get(output.suffix.lower() if output else "", "text")
    try:
        seconds = None if at is None else parse_duration(at)
    except InputError as error:
        raise InputError(f"--at: {error}") from None
    results = read_results(paths, sheet=sheet)
    for warning in results.warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)
    if not results.runs:
        places = ", ".join(map(str, paths))
        raise (
            Failure(f"{places}: no runs found, so nothing was checked")
            if check
            else InputError(f"{places}: no runs found")
        )
    if output:
        _check_output(output, results.files)

    # Only now, so that a mistake is reported before scipy has loaded.
    from gmed.report.rendering import Report

    tables = Report(results, seconds)
    if form == "csv" or output or not tables.experiments:
        for note in tables.unanswered():
            click.echo(f"Warning: {printable(note)}", err=True)
    if not tables.experiments:
        raise InputError(f"--at {at}: no run has both a trace and a solution by then")
    content = tables.render(form, alpha, extra_stats, "utf-8" if output else sys.stdout.encoding or "utf-8")
    if output:
        write_atomically(output, click.unstyle(content))
    else:
        # The other formats are UTF-8 files, whatever the terminal's encoding.
        click.echo(content if form == "text" else content.encode(), nl=False)
    if check:
        _check(tables.experiments, to_stderr=form != "text" and not output)


def _check_output(output: Path, run_files: list[Path]) -> None:
    beside = [path for folder in {file.parent for file in run_files} for path in folder.glob("*.json*")]
    refuse_overwrite(output, [*run_files, *beside])
    if not output.parent.is_dir():
        raise InputError(f"{output}: there is no folder {output.parent}")


def _check(experiments: list["Experiment"], to_stderr: bool) -> None:
    from gmed.report.checks import EXEMPT, FAILED, run_checks
    from gmed.text import counted

    checks = run_checks(experiments)
    click.echo("\n".join(["", "Checks:", *map(str, checks)]), err=to_stderr)
    made = sum(check.status != EXEMPT for check in checks)
    if failed := sum(check.status == FAILED for check in checks):
        raise Failure(f"{failed} of {counted(made, 'check')} failed")
    if not made:
        raise Failure("nothing was checked: no table has a proven optimum or a minimum in the paper to reach")
    click.echo(f"{counted(made, 'check')} passed.", err=to_stderr)
