"""`gmed compile`"""

import click

from gmed.errors import Failure


@click.command()
def compile() -> None:
    """Compile every kernel now, for a container image or a shared install.

    Otherwise each command compiles what it needs on first use.
    """
    from kmedoids_core.solver import compile_kernels

    try:
        folder = compile_kernels(lambda part: click.echo(f"Compiling {part}", err=True))
    except PermissionError as error:
        raise Failure(str(error)) from None
    click.echo(f"The kernels are in {folder}")
