"""`gmed solve`."""

import atexit
import gc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from gmed.durations import parse_duration
from gmed.errors import InputError
from gmed.sizes import parse_size
from gmed.solve.settings import parse_names, parse_rows, parse_share


def _parsed(flag: str, metavar: str, parse: Callable[[Any], Any], text: str, multiple: bool = False) -> Any:
    """An option whose faults are one message that names the flag."""

    def convert(context: click.Context, option: click.Parameter, value: Any) -> Any:
        try:
            return None if value is None else parse(value)
        except InputError as error:
            raise InputError(f"{flag}: {error}") from None

    return click.option(flag, metavar=metavar, callback=convert, help=text, multiple=multiple)


def _count(flag: str, metavar: str, least: int, text: str, default: int | None = None) -> Any:
    kind = click.IntRange(min=least)
    return click.option(flag, metavar=metavar, type=kind, help=text, default=default, show_default=True)


def _output(flag: str, text: str) -> Any:
    return click.option(flag, metavar="FILE", type=click.Path(path_type=Path, readable=False), help=text)


@click.command()
@click.argument("data")
@click.option("-k", metavar="K", help="Number of clusters; or a range such as 2..20, to pick by silhouette.")
@click.option(
    "--metric", metavar="M", help="Such as manhattan or gower.  [default: the data's, or euclidean]"
)
@click.option("--algorithm", metavar="A", default="hybrid", show_default=True, help="See `gmed algorithms`.")
@_parsed("--budget", "T", parse_duration, "Time for each search, such as 500ms, 10s or 2m.")
@_count("--iterations", "N", 1, "Limit each search by work instead of time.")
@_count("--seed", "S", 0, "Seed of every random choice.", default=0)
@_count("--jobs", "J", 1, "Cores to use.", default=1)
@_parsed("--bound", "SHARE|off", parse_share, "Share of the work for the lower bound, up to 0.9.")
@_parsed("--max-memory", "SIZE", parse_size, "Memory for distances, such as 2GiB; above it, go matrix-free.")
@_parsed("--columns", "A,B", parse_names, "Use only these columns.", multiple=True)
@_parsed("--ignore", "A,B", parse_names, "Leave these columns out.", multiple=True)
@click.option("--weights", metavar="COLUMN", help="The column that holds each row's weight.")
@click.option(
    "--scale",
    type=click.Choice(["none", "standard", "range"], case_sensitive=False),
    default="none",
    help="Scale each column to deviation 1, or to 0..1.  [default: none]",
)
@_parsed("--init", "I,J", parse_rows, "Rows to start from, counting from 0.")
@_parsed("--fixed", "I,J", parse_rows, "Rows that must be medoids.")
@_count("--stability", "RUNS", 1, "Repeat on this many resamples, and report how well they agree.")
@_output("--labels", "Write each row's cluster as CSV.")
@_output("--plot", "Draw the clusters as .png, .svg or .pdf.")
@_output("--certificate", "Write a proof that `gmed verify` can check.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@click.option("--header/--no-header", default=None, help="Whether the first row names the columns.")
@click.option("--delimiter", metavar="CHAR", help="What separates the cells.")
@click.option("--decimal", metavar="CHAR", help="The decimal mark: a point or a comma.")
@click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1252.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
@_count("--skip-rows", "N", 0, "Lines to skip at the top of the file.")
def solve(data: str, **flags: Any) -> None:
    """Cluster DATA, a file or a catalog name.

    Without --budget, the same command always gives the same answer. The layout of a file is detected;
    the last six options settle it where it is ambiguous.
    """
    from gmed.solve.destinations import check_destinations

    paths = {f"--{name}": flags[name] for name in ("certificate", "labels", "plot") if flags[name]}
    check_destinations(paths, Path(data))

    # On a small file, a fifth of the time would go to scanning the objects of numba for garbage.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)

    from gmed.solve.workflow import solve_and_report

    solve_and_report(data, flags, paths)
