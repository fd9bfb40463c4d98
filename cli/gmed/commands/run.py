"""`gmed run`."""

from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from gmed.commands.flags import count, parsed
from gmed.durations import parse_duration
from gmed.problems.spelling import parse_gap, parse_names
from gmed.sizes import parse_size


def _algorithms(text: str) -> tuple[str, ...]:
    return parse_names([text], "algorithms such as pam,hybrid")


@click.command()
@click.argument("specs", metavar="SPEC...", nargs=-1, required=True)
@click.option(
    "--out", metavar="DIR", type=Path, default="results", help="Store runs in DIR/<experiment>/ [results]."
)
@parsed("--budget", "T", parse_duration, "Time for each run: 500ms, 5s, 2m, 1h.")
@count("--iterations", "N", 1, "Bound runs by work. Without --budget, this lifts the spec's time budget.")
@parsed("--gap", "SHARE", parse_gap, "End a run once its gap is this small, such as 0.1%.")
@count("--runs", "N", 1, "Runs of each algorithm.")
@count("--seed", "S", 0, "Each run's seed is derived from this.")
@parsed("--algorithms", "A,B", _algorithms, "Labels from the spec, or any algorithms.")
@count("--jobs", "J", 1, "Runs at a time [one a core].")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask workers of this scheduler.")
@click.option(
    "--plugin", "plugins", metavar="FILE.py", type=Path, multiple=True, help="Load your own algorithms."
)
@parsed("--max-memory", "SIZE", parse_size, "Memory for distances, such as 2GiB; above it, go matrix-free.")
@click.option(
    "--skip-missing", is_flag=True, help="Skip a spec whose catalog data cannot be found or fetched."
)
def run(**flags: Any) -> None:
    """Run experiments, and store a row for each run.

    SPEC is a YAML file, or a shipped experiment such as table1 to table7, beyond, orlib or tsplib. A flag
    overrides the spec. Repeating a command does only what is missing.
    """
    try:
        from gmed.campaign.spec.reading import Overrides
        from gmed.campaign.workflow import Request, run_experiments

        overrides = Overrides(**{each.name: flags.pop(each.name) for each in fields(Overrides)})
        run_experiments(Request(overrides=overrides, **flags))
    except KeyboardInterrupt:
        raise KeyboardInterrupt(
            "Interrupted. Finished runs are stored: repeat the same command to resume."
        ) from None
