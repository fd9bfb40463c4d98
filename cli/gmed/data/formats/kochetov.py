"""The p-median files of the Sobolev Institute's Discrete Location Problems library.

A title, `Dimension, Median`, those two numbers, a heading, and then one `site client cost` a line.
"""

import re

import numpy as np

from gmed.data.limits import check_shape
from gmed.data.pairs import collect_pairs
from gmed.data.remarks import Remarks, quoted
from gmed.data.table import Table
from gmed.errors import InputError

_SIZES_HEADING = re.compile(r"dimension\W+medians?\W*", re.IGNORECASE)
_SIZES = re.compile(r"(\d{1,9})[\s,;]+(\d{1,9})[\s,;]*")
_PAIR = re.compile(r"(\d{1,9})[\s,;]+(\d{1,9})[\s,;]+(\d+(?:\.\d*)?)[\s,;]*")
_MOST_TITLE_LINES = 10


def is_kochetov(lines: list[str]) -> bool:
    top = [text for line in lines[:_MOST_TITLE_LINES] if (text := line.strip())]
    return any(
        _SIZES_HEADING.fullmatch(text) and heading.lower().startswith("facility")
        for text, heading in zip(top, top[2:], strict=False)
    )


def read_kochetov(lines: list[str], metric: str | None, remarks: Remarks) -> Table:
    if metric not in (None, "costs"):
        raise InputError(f"this file lists the costs of pairs, so its metric is costs, not {metric}")
    filled = [
        (n, text) for n, line in enumerate(lines, 1) if (text := line.strip(" \t,;")) and text[0] != "#"
    ]
    start = next(place for place, (_, text) in enumerate(filled) if _SIZES_HEADING.fullmatch(text)) + 1
    sizes = _SIZES.fullmatch(filled[start][1])
    if not sizes or not 1 <= int(sizes[2]) <= int(sizes[1]):
        raise InputError(
            f"line {filled[start][0]}: {quoted(filled[start][1])} is not `n k` with k from 1 to n"
        )
    n, k, listed = int(sizes[1]), int(sizes[2]), filled[start + 2 :]
    check_shape(n, 1)
    entries = np.empty((len(listed), 3))
    for row, (number, text) in enumerate(listed):
        pair = _PAIR.fullmatch(text)
        if not pair or not (1 <= int(pair[1]) <= n and 1 <= int(pair[2]) <= n):
            raise InputError(
                f"line {number}: {quoted(text)} is not `site client cost` with numbers from 1 to {n} "
                "and a cost of 0 or more"
            )
        entries[row] = pair.groups()
    sites, clients = entries[:, :2].T.astype(np.int64) - 1

    def describe(row: int) -> tuple[str, str]:
        return f"line {listed[row][0]}", f"client {clients[row] + 1} at site {sites[row] + 1}"

    pairs = collect_pairs(clients, sites, entries[:, 2], (n, n), describe)
    remarks.notes.append(
        f"Discrete Location Problems file with {n} clients, {n} sites and {len(pairs.costs)} allowed pairs; "
        "client 1 is row 0, and site 1 is site 0."
    )
    return Table(np.empty((n, 0)), k=k, metric="costs", pairs=pairs)
