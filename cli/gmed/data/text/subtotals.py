"""Summary rows that their place or their label does not give away: subtotals, and totals of any name."""

import re
from bisect import bisect_right
from itertools import pairwise

import numpy as np

from gmed.data.remarks import Remarks, listed
from gmed.data.table import Floats, Table
from gmed.data.text import labels
from gmed.data.text.annotations import doubtful_row
from gmed.data.text.records import Records
from gmed.data.text.row_statistics import claims_of, share_that_holds, telling
from gmed.text import counted

# Searching a whole column for these is cheap, and most files have none.
_STEMS = ("total", "sum", "mean", "av", "итог", "gesamt", "ergebnis", "sl\n", "limit")
_GROUP_LABEL = re.compile(r"\b(?:((?:sub)?total|sum|summe|ergebnis|итого?)|mean|average|avg)\b")
_MOST_TEXT_COLUMNS = 3
_MOST_COLUMNS = 60
_FEWEST_TERMS = 4
_ROWS_TO_TRY = 30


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

    def largest_group(place: int) -> int:
        """Of those that the row sums up. Two such rows on consecutive lines are about the same rows."""
        row, split = edges[place + 1], bisect_right(filled, place)
        nearby = [groups[other] for other in filled[max(0, split - 1) : split + 1]]
        nearby += [whole] if len(kinds) < 50 or place in (0, len(kinds) - 1) else []
        return max((len(g) for g in nearby if _sums_up(body.cells(row), kinds[row], g, columns)), default=0)

    found = [row for row, kind in kinds.items() if kind in (labels.LOWER, labels.UPPER)]
    for kind in (labels.SUM, labels.MEAN):
        places = [place for place, row in enumerate(edges[1:-1]) if kinds[row] == kind]
        # Among many rows whose level is `average`, some are the mean of their neighbours by chance.
        sizes = [largest_group(place) for place in places[:_ROWS_TO_TRY]]
        if max(sizes, default=0) > 1 and 3 * sum(map(bool, sizes)) >= 2 * len(sizes):
            found += [edges[place + 1] for place in places if largest_group(place)]
    found.sort()
    if found:
        remarks.warn_of_change(
            f"Skipped {counted(len(found), 'row')} of subtotals, means or limits: "
            f"{listed([body.quote(row) for row in found[:2] + found[2:][-1:]])}. "
            "If these are data, give --drop-rows none."
        )
    return found


def refuse_unlabelled_total(body: Records, table: Table) -> None:
    """A first or last row that is the sum of the others in every column, whatever it is called."""
    has_index = bool(table.index or (table.names and not table.names[0]))
    columns = [c for c in range(has_index, table.width)[::-1][:_MOST_COLUMNS] if not table.is_text(c)]
    if len(columns) < 2 or len(table.numbers) <= _FEWEST_TERMS - (len(table.words) > 0):
        return
    for row, others in ((len(table.numbers) - 1, table.numbers[:-1]), (0, table.numbers[1:])):
        if all(_is_sum(table.numbers[row, column], others[:, column]) for column in columns):
            raise doubtful_row(body, row, "a total, since it is the sum of the other rows,")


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
    if len(group) > 1 and not (claims := telling(claims)):
        return False  # One more row like the others.
    if len(claims) == 1 and len(group) > 1:  # One small whole number is often a mean by chance.
        return kind == labels.SUM and claims[0].equals(claims[0].values.sum())
    return share == 1 or (kind == labels.SUM and share > 0.5)
