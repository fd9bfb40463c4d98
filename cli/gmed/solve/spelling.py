"""How the flags that only `gmed solve` has are spelled."""

import re
from collections.abc import Iterable

from gmed.errors import InputError
from gmed.problems.spelling import parse_share

LARGEST_BOUND_SHARE = 0.9
_WHOLE = r"\s*([+-]?[0-9]{1,18})\s*"


def parse_ks(text: str, most: int, counted: str = "rows, n =") -> range:
    """The values of k in `5` or `2..20`."""
    match = re.fullmatch(rf"{_WHOLE}(?:\.\.{_WHOLE})?", text)
    first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
    if not 1 <= first <= last <= most:
        raise InputError(
            f"k = {text} is not a whole number from 1 to the number of {counted} {most}, "
            "or a rising range of them such as 2..20"
        )
    return range(first, last + 1)


def parse_bound(text: str) -> float:
    """The share in `0.5`, `50%` or `off`."""
    share = 0.0 if text.strip().lower() == "off" else parse_share(text)
    if not 0 <= share <= LARGEST_BOUND_SHARE:
        raise InputError(f"{text!r} is neither off nor a share from 0 to {LARGEST_BOUND_SHARE}, such as 0.5")
    return share


def parse_parameters(texts: Iterable[str]) -> dict[str, str]:
    parameters: dict[str, str] = {}
    for text in texts:
        name, equals, value = map(str.strip, text.partition("="))
        if not name or not equals:
            raise InputError(f"{text!r} is not NAME=VALUE, as in restart=true")
        if parameters.setdefault(name, value) != value:
            raise InputError(f"{name} is given twice")
    return parameters
