"""The `gmed` command: finds the subcommand and turns failures into exit codes."""

import importlib
import sys
from typing import Any

import click

from gmed import __version__
from gmed.errors import Failure, InputError
from gmed.text import printable_lines

COMMANDS = ("run", "report", "solve", "verify", "datasets", "algorithms", "compile")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return getattr(importlib.import_module(f"gmed.commands.{cmd_name}"), cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            message, code = f"Error: {error}", 2
        except Failure as error:
            message, code = f"Error: {error}", 1
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            message, code = f"Error: {place}{error.strerror or error}", 1
        except KeyboardInterrupt as interrupt:
            message, code = str(interrupt) or "Interrupted.", 130
        click.echo(printable_lines(message), err=True)
        raise click.exceptions.Exit(code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="gmed")
def main() -> None:
    """Solve k-medoids problems, prove how good the answers are, and benchmark algorithms."""
    for stream in (sys.stdout, sys.stderr):
        # Arrows and users' names must not crash a terminal with a legacy code page.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
