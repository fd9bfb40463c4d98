"""Algorithm names as the report knows them, since it cannot ask the solver's registry."""

import re

from gmed.runs.columns import letters

_FROM_PAPER = (
    *("pam", "pam-vns1", "pam-vns2", "pam-vns3", "pam-vns1-r", "pam-vns2-r", "pam-vns3-r"),
    *("ga-full", "ga-one", "gagh", "gagh-ls", "ga-fix", "ga-classical", "determ-gh"),
)
BUILT_IN = (*_FROM_PAPER, "pam-classic", "fasterpam", "hybrid")
_BY_LETTERS = {letters(name): name for name in BUILT_IN}


def canonical(name: str) -> str:
    """The built-in name that `name` spells, as `GAGH+LS` spells `gagh-ls`; any other name as it is."""
    return _BY_LETTERS.get(letters(name), name)


def is_from_paper(name: str) -> bool:
    return canonical(name) in _FROM_PAPER


def natural_key(text: str) -> list[tuple[str, int, str]]:
    """Sorts `pmed2` before `pmed10`."""
    pieces = re.findall(r"([^0-9]*)0*([0-9]*)", text.casefold())
    return [(words, len(digits), digits) for words, digits in pieces]
