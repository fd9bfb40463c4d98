"""Amounts of memory as people write them."""

import re

from gmed.errors import InputError

_SIZE = re.compile(r"\s*(\+?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(?:([kmgt])(ib?|b)?|b)?\s*")
_LARGEST = 1 << 62


def parse_size(value: object) -> int:
    """Bytes in `2GiB`, `500 MB` or `1e9`. GB counts in thousands; GiB and a bare G, as in Slurm, in 1024s."""
    if match := _SIZE.fullmatch(str(value).lower()):
        number, prefix, suffix = match.groups()
        base = 1000 if suffix == "b" else 1024
        size = float(number) * base ** ("kmgt".index(prefix) + 1 if prefix else 0)
        if 1 <= size < _LARGEST:
            return round(size)
    raise InputError(f"{value!r} is not an amount of memory such as 500MB or 2GiB")
