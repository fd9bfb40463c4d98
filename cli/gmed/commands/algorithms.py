"""`gmed algorithms`."""

import json
from pathlib import Path

import click


@click.command()
@click.option(
    "--plugin", metavar="FILE.py", type=Path, multiple=True, help="List this file's algorithms too."
)
def algorithms(plugin: tuple[Path, ...]) -> None:
    """List the algorithms, with their roles and parameters."""
    from tabulate import tabulate

    from gmed.campaign.plugins.loading import KnownAlgorithms
    from gmed.campaign.terminal import Terminal
    from gmed.text import printable_lines

    rows = []
    for algorithm, source in KnownAlgorithms(plugin, Terminal().warn).all():
        parameters = (
            f"{key}: {json.dumps(value, default=repr)}" for key, value in algorithm.parameters.items()
        )
        description = f"{algorithm.description} (plug-in {source.name})" if source else algorithm.description
        cells = (
            algorithm.name,
            algorithm.paper_name or "",
            algorithm.role,
            "\n".join(parameters),
            description,
        )
        rows.append([printable_lines(cell) for cell in cells])
    headers = ("Name", "In the paper", "Role", "Parameters", "What it is")
    click.echo(tabulate(rows, headers, disable_numparse=True, maxcolwidths=[None, None, None, None, 56]))
