"""`gmed datasets`"""

import click


@click.command()
def datasets() -> None:
    """List the named data sets, and where each would come from."""
    from tabulate import tabulate

    from gmed.data import catalog, storage

    rows = [
        (entry.name, entry.rows, entry.columns, entry.k, entry.metric, storage.status(entry), entry.file)
        for entry in catalog.entries()
    ]
    click.echo(tabulate(rows, ("name", "rows", "columns", "k", "metric", "source", "file")))
    click.echo("\nFiles are looked up first in the folder that GMED_DATA names.")
    click.echo(
        "A stand-in is synthetic data of the same shape, used until the real file is in that folder.\n"
    )
    names_by_credit: dict[str, list[str]] = {}
    for entry in catalog.entries():
        names_by_credit.setdefault(entry.credit, []).append(entry.name)
    for credit, names in names_by_credit.items():
        click.echo(f"{', '.join(names) if len(names) < 6 else f'{names[0]} to {names[-1]}'}: {credit}")
