"""One look for each algorithm, the same in every table and plot."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from gmed.report.model import ResultTable
from gmed.runs.columns import letters


class Look(NamedTuple):
    colour: str
    shape: str  # A matplotlib marker.
    dashes: str = "-"


# Colours from the colour-blind-safe sets of Okabe and Ito and of Paul Tol. No set keeps seventeen apart,
# so algorithms that usually share a table get the most distant colours, and each has its own shape too.
# An algorithm that is not listed gets a spare look.
_USUAL = {
    "pam": Look("#000000", "o", "--"),
    "pam-vns1": Look("#0072b2", "s"),
    "pam-vns2": Look("#56b4e9", "^"),
    "pam-vns3": Look("#009e73", "D"),
    "pam-vns1-r": Look("#332288", "P", "-."),
    "pam-vns2-r": Look("#999933", "v", "-."),
    "pam-vns3-r": Look("#882255", "X", "-."),
    "ga-full": Look("#e69f00", "<", "--"),
    "ga-one": Look("#cc79a7", ">", "--"),
    "gagh": Look("#117733", "p", ":"),
    "gagh-ls": Look("#aa4499", "h", ":"),
    "ga-fix": Look("#ddcc77", "d", ":"),
    "ga-classical": Look("#cc6677", "*", ":"),
    "determ-gh": Look("#999999", "8", "--"),
    "pam-classic": Look("#555555", "H", ":"),
    "fasterpam": Look("#ddaa33", "d", "--"),
    "hybrid": Look("#d55e00", "o"),
}
_BY_LETTERS = {letters(name): look for name, look in _USUAL.items()}
_SPARE_ORDER = ("pam-vns1", "ga-full", "pam-vns3", "hybrid", "ga-one", "pam-vns2")
_SPARE_SHAPES = "vP^Xs*D<o>p"
_SPARE_DASHES = ("-", "--", "-.", ":")


def assign_looks(tables: Sequence[ResultTable]) -> dict[str, Look]:
    """By label. A label that is a listed name always looks the same.

    Another label takes the look of its algorithm if its tables lack that look, or else an unused colour.
    """
    names = {row.label: row.name for table in tables for row in table.rows}
    looks = {label: _BY_LETTERS[letters(label)] for label in names if letters(label) in _BY_LETTERS}
    for label in sorted(names.keys() - looks.keys()):
        nearby = {looks.get(row.label) for table in tables if table.row(label) for row in table.rows}
        if (look := _BY_LETTERS.get(letters(names[label]))) and look not in nearby:
            looks[label] = look
    taken = {look.colour for look in looks.values()}
    colours = dict.fromkeys(_USUAL[name].colour for name in (*_SPARE_ORDER, *_USUAL))
    spare = map(
        Look, cycle(sorted(colours, key=taken.__contains__)), cycle(_SPARE_SHAPES), cycle(_SPARE_DASHES)
    )
    return looks | dict(zip(sorted(names.keys() - looks.keys()), spare, strict=False))
