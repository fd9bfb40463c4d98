"""`gmed run`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from gmed.durations import parse_duration
from gmed.errors import InputError
from gmed.sizes import parse_size

_Value = TypeVar("_Value")


def _parsed_by(parse: Callable[[str], _Value]) -> Callable[[Any, click.Parameter, str | None], _Value | None]:
    def callback(_: Any, option: click.Parameter, text: str | None) -> _Value | None:
        try:
            return None if text is None else parse(text)
        except InputError as error:
            raise InputError(f"{option.opts[0]}: {error}") from None

    return callback


def _names(text: str) -> tuple[str, ...]:
    if names := tuple(filter(None, map(str.strip, text.split(",")))):
        return names
    raise InputError("name at least one algorithm")


@click.command()
@click.argument("specs", metavar="SPEC...", nargs=-1, required=True)
@click.option(
    "--out", metavar="DIR", type=Path, default="results", help="Store runs in DIR/<experiment>/ [results]."
)
@click.option(
    "--budget", metavar="T", callback=_parsed_by(parse_duration), help="Time for each run: 500ms, 5s, 2m, 1h."
)
@click.option(
    "--iterations",
    metavar="N",
    type=click.IntRange(min=1),
    help="Bound runs by work. Without --budget, this lifts the spec's time budget.",
)
@click.option("--runs", metavar="N", type=click.IntRange(1, 1_000_000), help="Runs of each algorithm.")
@click.option("--seed", metavar="S", type=click.IntRange(min=0), help="Each run's seed is derived from this.")
@click.option(
    "--algorithms",
    metavar="A,B",
    callback=_parsed_by(_names),
    help="Labels from the spec, or any algorithms.",
)
@click.option("--jobs", metavar="J", type=click.IntRange(min=1), help="Runs at a time [one a core].")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@click.option("--plugin", metavar="FILE.py", type=Path, multiple=True, help="Load your own algorithms.")
@click.option(
    "--max-memory",
    metavar="SIZE",
    callback=_parsed_by(parse_size),
    help="Memory for distances, such as 2GiB. Larger problems run matrix-free.",
)
@click.option(
    "--skip-missing", is_flag=True, help="Skip a spec whose catalog data cannot be found or fetched."
)
def run(
    specs: tuple[str, ...],
    budget: float | None,
    iterations: int | None,
    runs: int | None,
    seed: int | None,
    algorithms: tuple[str, ...] | None,
    plugin: tuple[Path, ...],
    **options: Any,
) -> None:
    """Run experiments, and store a row for each run.

    SPEC is a YAML file, or a shipped experiment: table1 to table7, beyond, orlib or tsplib. A flag overrides
    the spec. Repeating a command does only what is missing.
    """
    try:
        from gmed.campaign.conduct import Request, conduct
        from gmed.campaign.spec import Overrides

        overrides = Overrides(budget, iterations, runs, seed, algorithms or ())
        conduct(Request(specs=specs, overrides=overrides, plugins=plugin, **options))
    except KeyboardInterrupt:
        raise KeyboardInterrupt(
            "Interrupted. Finished runs are stored: repeat the same command to resume."
        ) from None
