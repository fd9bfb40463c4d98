"""Values that a flag and a key of a spec spell alike. Nothing heavy is imported here, for `--help`."""

import csv
import math
import re
from collections.abc import Iterable

from gmed.errors import InputError

_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def parse_scalar(text: str) -> bool | int | float | str:
    """A number, true or false, or else the text."""
    if _NUMBER.fullmatch(text):
        return int(text) if text.lstrip("+-").isdecimal() and len(text) < 100 else float(text)
    return _FLAGS.get(text.lower(), str(text))


def parse_names(lists: Iterable[str], example: str = "columns such as width,height") -> tuple[str, ...]:
    """The names in one or more `a,b`. A name with a comma goes in double quotes."""
    names: list[str] = []
    for text in lists:
        try:
            found = [name.strip() for name in next(csv.reader([text], skipinitialspace=True)) if name.strip()]
        except csv.Error:
            found = []
        if not found:
            raise InputError(f"{text!r} is not a list of {example}")
        names += found
    return tuple(names)


def parse_pairs(text: str) -> tuple[str, ...]:
    return parse_names([text], "three columns, as in client,site,cost")


def parse_medoids(text: str) -> tuple[str, ...]:
    """The numbers or names in `3,17`, `3 17` or `Oslo,New York`."""
    if re.fullmatch(r"[0-9\s,+-]*[0-9]\s*", text):
        text = ",".join(text.split())
    return parse_names([text], "numbers or names such as 3,17")


def parse_share(text: str) -> float:
    """The share in `0.5` or `50%`, or NaN."""
    word = text.strip()
    try:
        # Rounded so that 0.7% and 0.007 are one share.
        return float(f"{float(word.removesuffix('%')) / (100 if '%' in word else 1):.12g}")
    except ValueError:
        return math.nan


def parse_gap(value: object) -> float:
    if not 0 <= (gap := parse_share(str(value))) < 1:
        raise InputError(
            f"{value!r} is not a share of the objective from 0 to below 1, such as 0.001 or 0.1%"
        )
    return gap
