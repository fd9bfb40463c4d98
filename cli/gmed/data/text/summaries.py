"""Totals, means and other summary rows at the top or the bottom of the data.

A label alone decides little, since a part may be called Max and a company Total. So such rows are set aside,
the others are read, and then each is held against what its label claims.
"""

from dataclasses import dataclass, field

import numpy as np

from gmed.data.remarks import Remarks
from gmed.data.table import Floats, Table
from gmed.data.text import labels
from gmed.data.text.annotations import doubtful_row, keep_as_data
from gmed.data.text.cells import is_number, is_word
from gmed.data.text.head import Head, Row
from gmed.data.text.layout import Layout
from gmed.data.text.records import Records
from gmed.data.text.row_statistics import (
    Claim,
    claims_of,
    is_like_a_mean,
    is_like_a_sum,
    lies_outside,
    share_that_holds,
)

_MOST_ROWS = 20
_NEARBY_ROWS = 50
_MOST_CELLS = 1000
_COMMONEST_KINDS = (labels.SUM, labels.MEAN, labels.DEVIATION)
# Labels so often a name or a level that, without the right numbers, nothing else makes them a summary.
_WEAK_KINDS = (labels.MINIMUM, labels.MAXIMUM, labels.LOWER, labels.UPPER, labels.TARGET, labels.TEST)


def suspects(body: Records, head: Head, layout: Layout, matrix: bool) -> tuple[list[Row], list[Row]]:
    """The rows that may be summaries at the top and at the bottom, each from the data outwards."""
    count = len(body.texts)
    if layout.width == 1 or not layout.numeric:
        return [], []
    points = set(layout.names or ()) if matrix else set()
    bottom = _run(body, head, range(count - 1, max(-1, count - 1 - _MOST_ROWS), -1), points)
    top = _run(body, head, range(min(_MOST_ROWS, count - len(bottom))), points)
    if len(top) + len(bottom) == count:
        return [], []  # A table of statistics.
    return top[::-1], bottom[::-1]


def _run(body: Records, head: Head, inwards: range, points: set[str]) -> list[Row]:
    run: list[Row] = []
    for index in inwards:
        row = Row.of(body, index)
        if row.label:
            nearby = range(max(0, index - _NEARBY_ROWS), min(len(body.texts), index + _NEARBY_ROWS))
            others = (i for i in nearby if i != index and row.name in body.texts[i])
            if row.name in points or any(row.name in body.cells(i) for i in others):
                break  # An ordinary value of its column.
        elif not (_lacks_an_id(row, head) or _stands_out(row, head) or _hint(row, head)):
            break
        run.append(row)
    return _up_to_a_common_hint(run, body, head)


def _hint(row: Row, head: Head) -> tuple[str, str] | None:
    texts = [0, *sorted(set(range(1, min(_MOST_CELLS, len(row.cells)))).difference(head.numeric))[:3]]
    return next(filter(None, (labels.read_hint(row.cell(column)) for column in texts)), None)


def _up_to_a_common_hint(run: list[Row], body: Records, head: Head) -> list[Row]:
    """A word that other rows have too marks a level or a subtotal, and no summary of the whole."""
    hints = {place: hint[1] for place, row in enumerate(run) if not row.label and (hint := _hint(row, head))}
    others = "\n".join(body.without({row.index for row in run}).texts).lower() if hints else ""
    return run[: next((place for place, word in hints.items() if word in others), len(run))]


def _lacks_an_id(row: Row, head: Head) -> bool:
    return not row.cell(0) and 2 * sum(bool(other.cells[0]) for other in head.rows) > len(head.rows)


def _stands_out(row: Row, head: Head) -> bool:
    return is_word(row.cell(0)) and head.ids_are_coded and not any(map(str.isdigit, row.cells[0]))


@dataclass
class Judge:
    body: Records
    head: Head
    table: Table  # Without the suspects.
    numbers: Floats  # Its rows that are data.
    remarks: Remarks
    kept: list[Floats] = field(default_factory=list)  # The suspects that proved to be data.

    def summaries(self, ends: tuple[list[Row], list[Row]]) -> list[Row]:
        runs = [list(run) for run in ends]
        # A real Max counts towards the mean beside it, so such rows are settled first.
        for run in runs:
            while run and _is_weak(run[0]) and not self._is_summary(run):
                self._keep(run.pop(0))
        for run in runs:
            while run and not self._is_summary(run):
                self._keep(run.pop(0))
        found = sorted(runs[0] + runs[1], key=lambda row: row.index)
        for row in found:
            self.remarks.warn_of_change(
                f"Skipped {self.body.quote(row.index)}, which looks like a summary of the data. "
                "If it is data, give --drop-rows none."
            )
        return found

    def _keep(self, row: Row) -> None:
        self.kept.append(self._values(row))
        if row.label and row.label.kind in (labels.SUM, labels.MEAN):
            self.remarks.warn_of_change(
                f"Took {self.body.quote(row.index)} as data, since it is no {row.label.kind} of the other "
                f"rows. If it is not data, give --drop-rows {self.body.lines[row.index]}."
            )
        elif row.label and not row.label.may_be_a_name:
            keep_as_data(self.body, row.index, self.remarks)

    def _values(self, row: Row) -> Floats:
        return np.array([row.value(column) for column in range(self.table.width)], np.float64)

    def _claims(self, row: Row, *also_data: Row) -> list[Claim]:
        table = self.table
        index = table.index | ({0} if table.names and not table.names[0] else set())
        columns = [c for c in self.head.numeric if c < table.width and not (c in index or table.is_text(c))]
        return claims_of(row.cells, self.numbers, columns, [*self.kept, *map(self._values, also_data)])

    def _is_summary(self, run: list[Row]) -> bool:
        """Whether the first of the run is one. Then so are the rest, which lie beyond it."""
        row, claims, coded = run[0], self._claims(run[0]), self.head.ids_are_coded
        if not row.label:
            return self._is_summary_by_its_numbers(run, claims)
        kind, share = row.label.kind, share_that_holds(row.label.kind, claims)
        company = {other.label.kind for other in run[1:] if other.label and not _is_weak(other)} - {kind}
        if self._cannot_be_data(row):
            return True
        if kind == labels.UNITS:
            return False  # Units are not numbers.
        if not row.label.may_be_a_name and (coded or company or row.label.is_annotation):
            return True
        if _is_weak(row):
            return self._is_extreme(run, claims, share == 1)
        if share <= 0.5 and self._is_counted_by_the_next(run):
            return False
        if share > 0.5 or company or (kind == labels.SUM and is_like_a_sum(claims)):
            return True
        is_set_apart = self.body.follows_gap(row.index) and not self.body.follows_gap(row.index - 1)
        if is_set_apart or (share == 0.5 and kind in (labels.SUM, labels.MEAN)):
            return True
        if kind in (labels.SUM, labels.MEAN) and is_like_a_mean(claims):
            if coded or kind == labels.MEAN:
                return True
            raise doubtful_row(self.body, row.index, "a summary")
        return False

    def _is_counted_by_the_next(self, run: list[Row]) -> bool:
        """As the state SD is by the total under it."""
        return any(
            share_that_holds(other.label.kind, self._claims(other, run[0])) == 1
            and share_that_holds(other.label.kind, self._claims(other)) < 1
            for other in run[1:]
            if other.label
        )

    def _is_summary_by_its_numbers(self, run: list[Row], claims: list[Claim]) -> bool:
        """With no known label, every cell must be right."""
        row, hint = run[0], _hint(run[0], self.head)
        if len(claims) < 2 or len(self.numbers) < 3 or not all(np.ptp(claim.values) for claim in claims):
            return False
        may_be_a_quarter = hint and hint[0] == labels.OTHER_STATISTIC and len(run) == 1
        if hint and not may_be_a_quarter and share_that_holds(hint[0], claims) == 1:
            return True
        has_company = any(other.label and other.label.kind == labels.MEAN for other in run[1:])
        if hint and hint[0] != labels.SUM and has_company and not self._is_counted_by_the_next(run):
            raise doubtful_row(self.body, row.index, "a summary, like its neighbour,")
        if not any(share_that_holds(kind, claims) == 1 for kind in _COMMONEST_KINDS):
            return False
        if _lacks_an_id(row, self.head):
            return True
        if _stands_out(row, self.head):
            if any(share_that_holds(labels.DEVIATION, self._claims(other)) == 1 for other in run[1:]):
                return True
            raise doubtful_row(self.body, row.index, "a summary, since its numbers are those of one,")
        return False

    def _cannot_be_data(self, row: Row) -> bool:
        """Its label stands in a column of numbers, or it has no numbers at all."""
        has_numbers = any(is_number(row.cell(column)) for column in self.head.numeric)
        column = row.cells.index(row.name)
        is_typed = column in self.head.numeric and is_word(row.name) and not self.table.has_many_words(column)
        return is_typed or (not has_numbers and not _is_weak(row))

    def _is_extreme(self, run: list[Row], claims: list[Claim], is_exact: bool) -> bool:
        """A minimum or maximum of the other rows, or one of a pair of limits around them."""
        row = run[0]
        side = row.label and row.label.side
        if not side or not lies_outside(side, claims):
            return False
        for other in run[1:]:
            opposite = other.label and other.label.side
            if opposite and opposite != side and lies_outside(opposite, self._claims(other)):
                return len(self.numbers) > 2 or self.head.ids_are_coded
        if not is_exact or len(run) > 1 or self.head.ids_are_coded:
            return is_exact
        values = np.array([row.value(column) for column in self.head.numeric], np.float64)
        if (self.numbers[:, self.head.numeric] == values).all(axis=1).any():  # It may only tie with the best.
            raise doubtful_row(self.body, row.index, "a summary")
        return True


def _is_weak(row: Row) -> bool:
    return row.label is not None and row.label.may_be_a_name and row.label.kind in _WEAK_KINDS
