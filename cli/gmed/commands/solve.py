"""`gmed solve`."""

import atexit
import gc
from pathlib import Path
from typing import Any

import click

from gmed.commands.flags import count, parsed
from gmed.durations import parse_duration
from gmed.problems.spelling import parse_gap, parse_medoids, parse_names, parse_pairs
from gmed.sizes import parse_size
from gmed.solve.spelling import parse_bound, parse_parameters


def _output(flag: str, text: str) -> Any:
    return click.option(flag, metavar="FILE", type=click.Path(path_type=Path, readable=False), help=text)


@click.command()
@click.argument("data")
@click.option("-k", metavar="K", help="Number of clusters; or a range such as 2..20, to pick by silhouette.")
@click.option(
    "--metric",
    metavar="M",
    help="Such as manhattan, gower, one of scipy's, or costs.  [default: the data's, or euclidean]",
)
@click.option("--algorithm", metavar="A", default="hybrid", show_default=True, help="See `gmed algorithms`.")
@parsed("--parameter", "NAME=VALUE", parse_parameters, "A parameter of the algorithm.", multiple=True)
@parsed("--budget", "T", parse_duration, "Time for each search, such as 500ms, 10s or 2m.")
@count("--iterations", "N", 1, "Limit each search by work instead of time.")
@parsed("--gap", "SHARE", parse_gap, "Stop once the gap to the lower bound is this small, such as 0.1%.")
@count("--seed", "S", 0, "Seed of every random choice.", default=0)
@count("--jobs", "J", 1, "Cores to use.", default=1)
@parsed("--bound", "SHARE|off", parse_bound, "Share of the work for the lower bound, up to 0.9.")
@parsed("--max-memory", "SIZE", parse_size, "Memory for distances, such as 2GiB; above it, go matrix-free.")
@parsed("--columns", "A,B", parse_names, "Use only these columns.", multiple=True)
@parsed("--ignore", "A,B", parse_names, "Leave these columns out.", multiple=True)
@click.option("--sites", metavar="FILE", help="Choose the medoids among these sites, and not the rows.")
@parsed("--pairs", "CLIENT,SITE,COST", parse_pairs, "DATA is a long table of costs, with these columns.")
@click.option("--weights", metavar="COLUMN", help="The column that holds each row's weight.")
@click.option(
    "--scale",
    type=click.Choice(["none", "standard", "range"], case_sensitive=False),
    default="none",
    help="Scale each column to deviation 1, or to 0..1.  [default: none]",
)
@parsed("--init", "I,J", parse_medoids, "Rows or sites to start from, by name or counting from 0.")
@parsed("--fixed", "I,J", parse_medoids, "Rows or sites that must be medoids.")
@count("--stability", "RUNS", 1, "Repeat on this many resamples, and report how well they agree.")
@parsed("--ensemble", "M1,M2", parse_names, "Solve under these metrics too, and compare.", multiple=True)
@_output("--labels", "Write each row's cluster as CSV.")
@_output("--plot", "Draw the clusters as .png, .svg or .pdf.")
@_output("--certificate", "Write a proof that `gmed verify` can check.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@click.option("--header/--no-header", default=None, help="Whether the first row names the columns.")
@click.option("--delimiter", metavar="CHAR", help="What separates the cells.")
@click.option("--decimal", metavar="CHAR", help="The decimal mark: a point or a comma.")
@click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1252.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
@count("--skip-rows", "N", 0, "Lines to skip at the top of the file.")
@click.option(
    "--drop-rows",
    metavar="ROWS",
    help="Leave out these rows and keep the header: line numbers, ranges or first cells, as in 2-4,LSL. "
    "none keeps rows that look like limits or totals.",
)
def solve(data: str, **flags: Any) -> None:
    """Cluster DATA, a file or a catalog name.

    Without --budget, the same command always gives the same answer. The layout of a file is detected;
    the last seven options settle it where it is ambiguous.
    """
    from gmed.solve.destinations import check_destinations

    paths = {f"--{name}": flags[name] for name in ("certificate", "labels", "plot") if flags[name]}
    check_destinations(paths, [Path(name) for name in (data, flags["sites"]) if name])

    # On a small file, a fifth of the time would go to scanning the objects of numba for garbage.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)

    from gmed.solve.workflow import solve_and_report

    solve_and_report(data, flags, paths)
