"""Kinds of option that several commands have."""

from collections.abc import Callable
from typing import Any

import click

from gmed.errors import InputError


def parsed(flag: str, metavar: str, parse: Callable[[Any], Any], text: str, multiple: bool = False) -> Any:
    """An option whose faults are one message that names the flag."""

    def convert(context: click.Context, option: click.Parameter, value: Any) -> Any:
        try:
            return None if value is None else parse(value)
        except InputError as error:
            raise InputError(f"{flag}: {error}") from None

    return click.option(flag, metavar=metavar, callback=convert, help=text, multiple=multiple)


def count(flag: str, metavar: str, least: int, text: str, default: int | None = None) -> Any:
    kind = click.IntRange(min=least)
    return click.option(flag, metavar=metavar, type=kind, help=text, default=default, show_default=True)
