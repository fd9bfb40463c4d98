"""A first row of numbers may be names: wavelengths, years, hours, test numbers, or pandas' 0, 1, 2."""

import re
from functools import cached_property
from itertools import pairwise
from statistics import median

from gmed.data.remarks import Ambiguous, Remarks, quoted
from gmed.data.text.cells import is_word
from gmed.data.text.head import Head, Row

_NAMES_OF_LABELS = {
    *("id", "name", "label", "sample", "serial", "country", "city", "region", "class", "date", "item"),
}
_LIKE_A_NAME_OF_LABELS = re.compile(
    r"(?i:(.*[ _./\\-])?(id|name|code|label|sample|serial|part|device|die|dut|lot|wafer|site|station|subject"
    r"|patient|client|customer|origin|from|index|year|hour|time|date|day|wavelength|wavenumber|gene|state)s?"
    r"([ _.]?(id|name|code|no\.?|nr\.?|number|#))?( ?[(\[].*)?|Unnamed: \d+)"
)
_MOST_COLUMNS = 60  # To compare with the rows below; a row's order is judged on all of it.


def heads_labels(cell: str) -> bool:
    """Whether people call a column of ids by this word."""
    is_short = len(cell) < 60
    return cell.lower() in _NAMES_OF_LABELS or (is_short and bool(_LIKE_A_NAME_OF_LABELS.fullmatch(cell)))


def only_decimals(rows: list[Row], columns: list[int]) -> bool:
    return not any(row.cell(column).lstrip("-").isdecimal() for row in rows for column in columns)


def assume_header(first: Row, remarks: Remarks) -> bool:
    remarks.warn_of_change(
        f"Took {first.place} as the header, numbers and all. If it is data, give --no-header."
    )
    return True


class _Evidence:
    """How the numbers of the first row differ from the rows below."""

    def __init__(self, first: Row, rest: list[Row], columns: list[int]) -> None:
        self.rest, self.columns = rest, columns
        self.names = [first.value(column) or 0.0 for column in columns]
        self.whole = all(first.cells[c].isdecimal() and len(first.cells[c]) < 10 for c in columns)
        self.distinct = len(set(self.names)) == len(self.names)
        self.rising = _rises(self.names)
        self.ordered = len(columns) > 1 and (self.rising or _rises(self.names[::-1]))
        self.even = self.ordered and _is_even(self.names)
        self.from_zero = self.whole and self.names == list(range(len(columns)))
        self.counting = self.whole and self.even and self.names[:2] in ([0, 1], [1, 2])

    @cached_property
    def below(self) -> list[tuple[float, list[float]]]:
        """Each would-be name, with the values in its column."""
        named = zip(self.names, self.columns[:_MOST_COLUMNS], strict=False)
        found = [(name, [v for row in self.rest if (v := row.value(c)) is not None]) for name, c in named]
        return [(name, values) for name, values in found if values]

    def within(self, ranges: float) -> list[bool]:
        """For each name, whether it lies no further from its column than this many times the range."""
        return [
            min(values) - (margin := ranges * (max(values) - min(values))) <= name <= max(values) + margin
            for name, values in self.below
        ]

    @property
    def apart(self) -> bool:
        return len(self.rest) > 1 and bool(self.below) and not any(self.within(3))

    @property
    def remote(self) -> bool:
        """Of another order of magnitude."""
        return self.apart and all(abs(name) >= 10 * max(map(abs, values)) for name, values in self.below)

    @property
    def close_together(self) -> bool:
        return max(self.names) - min(self.names) < 0.1 * min(map(abs, self.names))

    @property
    def whole_above_decimals(self) -> bool:
        return self.whole and only_decimals(self.rest, self.columns)

    @property
    def years(self) -> bool:
        if not (self.whole and self.ordered and min(self.names) >= 1800 and max(self.names) <= 2100):
            return False
        if all(1500 < median(values) < 2500 for _, values in self.below):
            return self.even and not any(self.within(0)) and not self.follows_the_columns
        return len(self.names) > 2 or abs(self.names[1] - self.names[0]) in (1, 2, 5, 10) or self.apart

    @property
    def unlike_the_rows(self) -> bool:
        """In an order that chance does not explain, and that the rows below do not share."""
        if not self.ordered or len(self.names) < (5 if self.even else 8):
            return False
        rows = [[row.value(c) or 0.0 for c in self.columns[:_MOST_COLUMNS]] for row in self.rest[:40]]
        alike = sum((_rises(row) or _rises(row[::-1])) and (not self.even or _is_even(row)) for row in rows)
        return not alike

    @property
    def follows_the_columns(self) -> bool:
        """Large where a column is large and small where it is small, as a row of data is."""
        if len(self.below) < 2:
            return False
        names, centres = [name for name, _ in self.below], [median(values) for _, values in self.below]
        same_order = sorted(centres) == [centre for _, centre in sorted(zip(names, centres, strict=True))]
        spread = max(names) - min(names)
        near = all(
            is_within or abs(name - centre) <= min(spread, abs(name), abs(centre))
            for is_within, name, centre in zip(self.within(1), names, centres, strict=True)
        )
        return same_order and near and 2 * (max(centres) - min(centres)) >= spread


def numbers_are_names(head: Head, first: Row, numbered: list[int], remarks: Remarks) -> bool:
    """True or False where one reading is far likelier. Otherwise the file is refused."""
    rest = head.below(first)
    evidence = _Evidence(first, [row for row in rest if not row.label] or rest, numbered)
    is_short = len(first.cells) == head.width - 1
    if evidence.from_zero and (not first.cells[0] or is_short) and _are_ids(rest):
        return True
    taken = set(numbered[:9])
    words = [(c, cell) for c, cell in enumerate(first.cells[:18]) if c not in taken][:9]
    words = [(c, cell) for c, cell in words if is_word(cell) and all(row.cell(c) != cell for row in rest)]
    if evidence.whole and any(w.lower() in _NAMES_OF_LABELS or w.startswith("Unnamed: ") for _, w in words):
        return assume_header(first, remarks)

    verdict: bool | None
    if not evidence.distinct or first.label:
        verdict = False
    elif not first.cells[0] and _are_ids(evidence.rest, may_repeat=True):
        verdict = _above_unnamed_ids(first, evidence, remarks)
    elif any(heads_labels(word) for _, word in words) and (evidence.ordered or evidence.apart):
        verdict = None if evidence.follows_the_columns and not evidence.even else True
    else:
        has_corner = bool(words) and words[0][0] == 0
        is_odd_one = has_corner and head.ids_are_coded and not any(map(str.isdigit, words[0][1]))
        verdict = _by_the_numbers(first, evidence, has_corner, is_odd_one, remarks)
    if verdict is None:
        cells = " ".join(first.cells[column] for column in numbered[:12])
        raise Ambiguous(
            f"{first.place} ({quoted(cells)}) could be column names or data: give --header or --no-header"
        )
    return verdict and assume_header(first, remarks)


def _above_unnamed_ids(first: Row, evidence: _Evidence, remarks: Remarks) -> bool | None:
    """Every row but this one has an id: either pandas or R wrote it as the header, or its id is missing."""
    series = evidence.even and len(evidence.names) > 2
    if evidence.years or (evidence.counting and series):
        return True
    if not evidence.follows_the_columns and (
        series or evidence.apart or evidence.whole_above_decimals or evidence.unlike_the_rows
    ):
        return True
    fits = all(evidence.within(0.1)) and not evidence.counting and not series
    if not fits and (evidence.ordered or not any(evidence.within(0))):
        return None
    return _assume_data(first, remarks)


def _by_the_numbers(
    first: Row, evidence: _Evidence, has_corner: bool, is_odd_one: bool, remarks: Remarks
) -> bool | None:
    """`is_odd_one` means that the row starts with a plain word, and the others with ids such as `s1`."""
    if not evidence.ordered:
        return _in_no_order(first, evidence, is_odd_one, remarks)
    count, rows = len(evidence.names), len(evidence.rest)
    if evidence.from_zero and rows >= 3 and evidence.whole_above_decimals:
        return True
    series = evidence.even and count > 2
    if evidence.years:
        return True if has_corner or count >= 8 else None
    if evidence.follows_the_columns:
        is_pivoted = has_corner and evidence.whole_above_decimals  # As pandas heads a pivot table.
        is_doubtful = evidence.counting and rows >= 3 and (series or is_pivoted)
        return _assume_data(first, remarks) if is_doubtful else False
    if count >= 8 and (evidence.remote or (evidence.even and evidence.unlike_the_rows)):
        return True
    if is_odd_one and evidence.remote and (count > 2 or evidence.close_together):
        return True
    if is_odd_one and evidence.counting and count > 3:
        return True
    if is_odd_one and (evidence.remote or (count > 2 and (series or not all(evidence.within(3))))):
        return None
    if evidence.unlike_the_rows or (evidence.remote and (evidence.close_together or count > 3)):
        return None
    if series and rows >= 3 and (evidence.apart or evidence.whole_above_decimals):
        return None if evidence.rising else _assume_data(first, remarks)
    if evidence.remote or (rows >= 3 and (evidence.from_zero or (series and evidence.counting))):
        return _assume_data(first, remarks)
    return False


def _in_no_order(first: Row, evidence: _Evidence, is_odd_one: bool, remarks: Remarks) -> bool | None:
    """Test numbers stand in the order of the test program."""
    if evidence.whole and len(evidence.names) > 2 and len(evidence.rest) > 2:
        if evidence.remote and (is_odd_one or evidence.whole_above_decimals):
            return True if is_odd_one else None
        are_alike = len({len(str(name)) for name in evidence.names}) == 1 and min(evidence.names) >= 100
        if are_alike and (evidence.remote or is_odd_one):
            return _assume_data(first, remarks)
    return None if is_odd_one and evidence.remote and evidence.close_together else False


def _assume_data(first: Row, remarks: Remarks) -> bool:
    remarks.warnings.append(f"Took {first.place} as data. If it holds the column names, give --header.")
    return False


def _are_ids(rows: list[Row], may_repeat: bool = False) -> bool:
    labels = [row.cells[0] for row in rows]
    if may_repeat and all(map(is_word, labels)):
        return True
    return len(set(labels)) == len(labels) and all(label.isdecimal() or is_word(label) for label in labels)


def _rises(values: list[float]) -> bool:
    return all(left < right for left, right in pairwise(values))


def _is_even(values: list[float]) -> bool:
    """Steps that are equal, or for decimals nearly so, as an instrument's wavelengths are."""
    steps = [abs(right - left) for left, right in pairwise(values)]
    slack = 0 if all(value.is_integer() for value in values) else 0.15 if len(values) >= 8 else 1e-6
    return max(steps) - min(steps) <= slack * max(steps)
