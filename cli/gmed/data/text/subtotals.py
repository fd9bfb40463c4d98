"""Summary rows that their place or their label does not give away: subtotals, and totals of any name."""

import re
from itertools import pairwise

import numpy as np

from gmed.data.remarks import Remarks, listed
from gmed.data.table import Floats, Table
from gmed.data.text import labels
from gmed.data.text.annotations import doubtful_row
from gmed.data.text.records import Records
from gmed.data.text.row_statistics import claims_of, share_that_holds
from gmed.text import counted

# Searching a whole column for these is cheap, and most files have none.
_STEMS = ("total", "sum", "mean", "av", "итог", "gesamt", "ergebnis", "sl\n", "limit")
_GROUP_LABEL = re.compile(r"\b(?:((?:sub)?total|sum|summe|ergebnis|итого?)|mean|average|avg)\b")
_MOST_TEXT_COLUMNS = 3
_FEWEST_TERMS = 4


def inner_summaries(body: Records, table: Table, remarks: Remarks) -> list[int]:
    """Rows such as `East total` that sum up the group before or after them, and limits between the lots."""
    kinds = _labelled_rows(table)
    if not kinds or 2 * len(kinds) > len(body.texts):
        return []
    columns = [column for column in range(table.width) if not table.is_text(column)]
    is_data = np.ones(len(body.texts), bool)
    is_data[list(kinds)] = False
    edges = [-1, *sorted(kinds), len(body.texts)]
    groups = [table.numbers[start + 1 : end] for start, end in pairwise(edges)]
    filled = [place for place, group in enumerate(groups) if len(group)]
    whole = table.numbers[is_data]
    found, lone = [], []
    for place, row in enumerate(edges[1:-1]):
        # Of a total and a mean on consecutive lines, both are about the nearest rows of data.
        split = int(np.searchsorted(filled, place, side="right"))
        nearby = [groups[other] for other in filled[max(0, split - 1) : split + 1]]
        nearby += [whole] if len(edges) < 50 or place in (0, len(kinds) - 1) else []
        sizes = [len(g) for g in nearby if _sums_up(body.cells(row), kinds[row], g, columns)]
        if kinds[row] in (labels.LOWER, labels.UPPER) or max(sizes, default=0) > 1:
            found.append(row)
        elif sizes:
            lone.append(row)
    found = sorted(found + lone) if found else []
    if found:
        remarks.warn_of_change(
            f"Skipped {counted(len(found), 'row')} of subtotals, means or limits: "
            f"{listed([body.quote(row) for row in found[:2] + found[2:][-1:]])}. "
            "If these are data, give --drop-rows none."
        )
    return found


def refuse_unlabelled_total(body: Records, table: Table) -> None:
    """A first or last row that is the sum of the others in every column, whatever it is called."""
    columns = [
        c for c in range(table.width - 1, -1, -1)[:60] if not table.is_text(c) and (c or c in _named(table))
    ]
    if len(columns) < 2 or len(table.numbers) <= _FEWEST_TERMS - (len(table.words) > 0):
        return
    for row, others in ((len(table.numbers) - 1, table.numbers[:-1]), (0, table.numbers[1:])):
        if all(_is_sum(table.numbers[row, column], others[:, column]) for column in columns):
            raise doubtful_row(body, row, "a total, since it is the sum of the other rows,")


def _named(table: Table) -> tuple[int, ...]:
    return () if table.index or (table.names and not table.names[0]) else (0,)


def _is_sum(value: float, terms: Floats) -> bool:
    with np.errstate(all="ignore"):
        is_equal = abs(terms.sum() - value) <= 1e-9 * abs(value) < np.inf
    return bool(is_equal and value and np.count_nonzero(terms) >= 3)


def _labelled_rows(table: Table) -> dict[int, str]:
    kinds: dict[int, str] = {}
    for column in [c for c in sorted(table.text) if table.is_text(c)][:_MOST_TEXT_COLUMNS]:
        cells = table.text[column]
        joined = "\n".join([*cells, ""]).lower()
        if stems := [stem.strip() for stem in _STEMS if stem in joined]:
            has_a_stem = re.compile("|".join(stems), re.IGNORECASE).search
            kind_of = {cell: kind for cell in filter(has_a_stem, set(cells)) if (kind := _kind(cell))}
            if kind_of:
                kinds |= {row: kind_of[cell] for row, cell in enumerate(cells) if cell in kind_of}
    return kinds


def _kind(cell: str) -> str | None:
    label = labels.read_label(cell)
    if label and label.side and not label.may_be_a_name:
        return label.kind
    if label and label.kind in (labels.SUM, labels.MEAN):
        return label.kind
    found = _GROUP_LABEL.search(cell.lower().replace("_", " "))
    return found and (labels.SUM if found[1] else labels.MEAN)


def _sums_up(cells: list[str], kind: str, group: Floats, columns: list[int]) -> bool:
    claims = claims_of(cells, group, columns, [])
    share = share_that_holds(kind, claims)
    if len(group) > 1 and not any(
        np.ptp(claim.values) or not claim.equals(claim.values[0]) for claim in claims
    ):
        return False  # One more row like the others.
    return share == 1 or (kind == labels.SUM and share > 0.5)
