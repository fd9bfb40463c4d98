"""What the user asked `gmed solve` for, and how its flags are spelled."""

import csv
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from gmed.errors import InputError

LARGEST_BOUND_SHARE = 0.9
_WHOLE = r"\s*([+-]?[0-9]{1,18})\s*"


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    ks: range
    algorithm: str
    budget: float | None
    iterations: int | None
    seed: int
    jobs: int
    init: tuple[int, ...] | None
    fixed: tuple[int, ...]
    bound: float | None  # None leaves the share to the library.
    max_memory: int | None
    stability_runs: int | None


def parse_ks(text: str, n: int) -> range:
    """The values of k in `5` or `2..20`, for data of `n` rows."""
    match = re.fullmatch(rf"{_WHOLE}(?:\.\.{_WHOLE})?", text)
    first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
    if not 1 <= first <= last <= n:
        raise InputError(
            f"k = {text} is not a whole number from 1 to the number of rows, n = {n}, "
            "or a rising range of them such as 2..20"
        )
    return range(first, last + 1)


def parse_rows(text: str) -> tuple[int, ...]:
    """The row numbers in `3,17`."""
    parts = re.split(r"\s*,\s*|\s+", text.strip())
    for part in parts:
        if not re.fullmatch(_WHOLE, part):
            raise InputError(f"{part!r} is not a row number; give rows as in 3,17, counting from 0")
    return tuple(map(int, parts))


def parse_names(lists: Iterable[str]) -> tuple[str, ...]:
    """The names in one or more `a,b`. A name with a comma goes in double quotes."""
    names: list[str] = []
    for text in lists:
        try:
            found = [name.strip() for name in next(csv.reader([text], skipinitialspace=True)) if name.strip()]
        except csv.Error:
            found = []
        if not found:
            raise InputError(f"{text!r} is not a list of columns such as width,height")
        names += found
    return tuple(names)


def parse_share(text: str) -> float:
    """The share in `0.5`, `50%` or `off`."""
    word = text.strip().lower()
    try:
        share = 0.0 if word == "off" else float(word.removesuffix("%")) / (100 if "%" in word else 1)
    except ValueError:
        share = math.nan
    if not 0 <= share <= LARGEST_BOUND_SHARE:
        raise InputError(f"{text!r} is neither off nor a share from 0 to {LARGEST_BOUND_SHARE}, such as 0.5")
    return share
