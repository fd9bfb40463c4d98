"""Algorithm names as the paper's tables give them. Order and roles come from the stored runs."""

import csv
import re
from functools import cache

from gmed.resources import bundled
from gmed.runs.columns import letters


@cache
def _paper_algorithms() -> dict[str, str]:
    with (bundled("datasets") / "paper-tables.csv").open(encoding="utf-8", newline="") as file:
        return {letters(row["algorithm"]): row["algorithm"] for row in csv.DictReader(file)}


def canonical(name: str) -> str:
    """The paper's algorithm that `name` spells, as `GAGH+LS` spells `gagh-ls`; any other name as it is."""
    return _paper_algorithms().get(letters(name), name)


def is_from_paper(name: str) -> bool:
    return letters(name) in _paper_algorithms()


def is_paper_vns(name: str) -> bool:
    """Whether the paper proposes this algorithm, rather than compares with it."""
    return is_from_paper(name) and canonical(name).startswith("pam-vns")


def natural_key(text: str) -> list[tuple[str, int, str]]:
    """Sorts `pmed2` before `pmed10`."""
    pieces = re.findall(r"([^0-9]*)0*([0-9]*)", text.casefold())
    return [(words, len(digits), digits) for words, digits in pieces]
