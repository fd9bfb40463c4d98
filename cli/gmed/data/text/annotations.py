"""Rows under the header that describe the columns: a tester's limits, units and test numbers."""

import re
from statistics import median

from gmed.data.remarks import Ambiguous, Remarks
from gmed.data.text.cells import is_number, is_word
from gmed.data.text.head import Head, Row
from gmed.data.text.labels import LOWER, TARGET, TEST, UNITS, UPPER, read_label
from gmed.data.text.number_names import heads_labels
from gmed.data.text.records import Records
from kmedoids_core.costs import EMPTY

_UNIT = re.compile(
    r"\[.*\]|\(.*\)|%|°.?|deg|[pnuµμmckMG]?(m|g|s|V|A|W|Hz|Pa|Ω|[oO]hms?|F|l|L|N|J)[23²³]?(/\w+)?|K|C|h|min|dB|ppm|EUR|USD"
)
_MOST_ROWS = 20
_MOST_COLUMNS = 60


def looks_like_units(row: Row, numeric: list[int]) -> bool:
    cells = [row.cell(column) for column in numeric if row.cell(column) not in EMPTY]
    if not cells:  # Dashes for "no unit", in a row that has no id either.
        return set(row.cells) - {""} == {"-"}
    return all(map(is_word, cells)) and 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells) >= len(cells)


def doubtful_row(records: Records, index: int, what: str) -> Ambiguous:
    return Ambiguous(
        f"{records.quote(index)} could be {what} or data: "
        f"give --drop-rows {records.lines[index]} to leave it out, or --drop-rows none to keep it"
    )


def annotation_rows(
    head: Head, rows: list[Row], has_header: bool, guess: bool, remarks: Remarks
) -> list[Row]:
    """Those to leave out of `rows`, which follow the header. Without `guess`, rows of numbers all stay."""
    found: dict[Row, str] = {}
    if has_header and len(rows) > 1 and looks_like_units(rows[0], head.numeric):
        found[rows[0]] = "units"
        remarks.warnings.append(f"Skipped {head.records.quote(rows[0].index)}, which looks like units.")
    known = set(found)
    run = _leading_run(head, rows) if guess and head.numeric else []
    if data := [row for row in rows[len(run) :] if not row.label] if run else []:
        for rule in (_by_label, _limits_by_value, _in_their_company, _unlabelled):
            found = rule(head, run, data, found, remarks) | found
    for row in run:
        if row in found and row not in known:
            remarks.warn_of_change(
                f"Skipped {head.records.quote(row.index)}, which looks like {found[row]}. "
                "If it is data, give --drop-rows none."
            )
    return list(found)


def _leading_run(head: Head, rows: list[Row]) -> list[Row]:
    """The rows before the first that is surely data."""
    run: list[Row] = []
    for row in rows[: min(_MOST_ROWS, len(rows) - 1)]:
        first = next(filter(None, row.cells))
        lacks_an_id = not row.cells[0] and all(other.cells[0] for other in head.typical[-3:])
        stands_out = head.ids_are_coded and is_word(first) and not any(map(str.isdigit, first))
        is_labelled = row.label and not _is_a_level(row, rows)
        has_no_numbers = not any(is_number(row.cell(column)) for column in head.numeric)
        if row is head.first_identified and not _later_label(row):
            break
        if not (is_labelled or _later_label(row) or lacks_an_id or stands_out or has_no_numbers):
            break
        run.append(row)
    return run


def _is_a_level(row: Row, rows: list[Row]) -> bool:
    """A word that recurs in its column is a category, as in a column of `Low` and `High`."""
    column = row.cells.index(row.name)
    may_be = row.label is not None and row.label.may_be_a_name
    return may_be and any(other.cell(column) == row.name for other in rows if other is not row)


def _later_label(row: Row) -> bool:
    """A limit's label after cells that every row has, such as the lot."""
    labels = (read_label(cell) for cell in row.cells[1:12] if cell[:1].isalpha())
    return any(label and label.side and not label.may_be_a_name for label in labels)


Found = dict[Row, str]


def _by_label(head: Head, run: list[Row], data: list[Row], found: Found, remarks: Remarks) -> Found:
    """Words that are nobody's name."""
    kinds = {UNITS: "units", TEST: "test names or numbers", TARGET: "a specification"}
    sure = {row: "a limit" for row in run if _later_label(row) and not data[0].label}
    sure = {row: what for row, what in sure.items() if not any(map(_later_label, data[:20]))}
    for row in run:
        if row.label and row.label.is_annotation and not row.label.may_be_a_name:
            has_numbers = any(is_number(row.cell(column)) for column in head.numeric)
            if not (row.label.kind == UNITS and has_numbers and not found and len(run) == 1):
                sure[row] = kinds.get(row.label.kind, "a limit")
    return sure


def _limits_by_value(head: Head, run: list[Row], data: list[Row], found: Found, remarks: Remarks) -> Found:
    """`Min` and `Max` are limits if the data lies between them, and otherwise parts of that name."""
    taken = {row.label.side for row in found if row.label}
    sides = {
        row.label.side: row
        for row in reversed(run)
        if row.label and row.label.side and row.label.side not in taken and not _is_a_level(row, data)
    }
    is_tester_file = bool(found) or head.ids_are_coded
    if len(sides) == 2:
        if all(_bounds(head, row, side, data, 0) for side, row in sides.items()):
            if not is_tester_file and len(data) < 3:
                raise doubtful_row(head.records, sides[LOWER].index, "a limit, like its neighbour,")
            return dict.fromkeys(sides.values(), "a limit")
        if all(_bounds(head, row, side, data, None) for side, row in sides.items()):  # Some parts fail.
            if is_tester_file:
                return dict.fromkeys(sides.values(), "a limit")
            if len(data) > 2:
                raise doubtful_row(head.records, sides[LOWER].index, "a limit, like its neighbour,")
    for side, row in sides.items():
        if len(sides) == 1 and found and _bounds(head, row, side, data, 0):
            return {row: "a limit"}
        if is_tester_file and _bounds(head, row, side, data, 1):
            raise doubtful_row(head.records, row.index, "a limit")
        if row.label and row.label.is_annotation:  # The others may yet prove to be summaries.
            keep_as_data(head.records, row.index, remarks)
    return {}


def _bounds(head: Head, row: Row, side: str | None, data: list[Row], ranges: float | None) -> bool:
    """Whether the row is on its side of all the data, and somewhere by `ranges` times the column's range.

    With None, on its side of the medians.
    """
    sign, leads = (1 if side == UPPER else -1), []
    for column in head.numeric[:_MOST_COLUMNS]:
        values = [sign * value for other in data if (value := other.value(column)) is not None]
        if values and (limit := row.value(column)) is not None:
            lead = sign * limit - (median(values) if ranges is None else max(values))
            leads.append((lead, max(values) - min(values)))
    is_outside = sum(lead >= 0 for lead, _ in leads) >= (0.8 if ranges is None else 1) * len(leads)
    return is_outside and any(not ranges or lead > ranges * spread for lead, spread in leads)


def _in_their_company(head: Head, run: list[Row], data: list[Row], found: Found, remarks: Remarks) -> Found:
    """Beside rows that are surely annotations, weaker signs are enough."""
    more: Found = {}
    last = max((row.index for row in found), default=-1)
    for row in run:
        kind = row.label.kind if row.label else None
        has_numbers = any(is_number(row.cell(column)) for column in head.numeric)
        is_sandwiched = row.index < last and not row.label and (head.ids_are_coded or not has_numbers)
        if row in found:
            continue
        if kind in (TARGET, TEST) and found:
            more[row] = "a target" if kind == TARGET else "test names or numbers"
        elif kind in (TARGET, TEST) and head.ids_are_coded:
            raise doubtful_row(head.records, row.index, "about the columns,")
        elif found and looks_like_units(row, head.numeric):
            more[row] = "units"
        elif is_sandwiched or (found and not has_numbers and (not row.cells[0] or heads_labels(row.name))):
            more[row] = "a description of the columns"
    return more


def _unlabelled(head: Head, run: list[Row], data: list[Row], found: Found, remarks: Remarks) -> Found:
    """Rows with no id, or with an unknown word for one, that lie far outside the data."""
    rows = [row for row in run if row not in found and not row.label]
    far = [row for row in rows if any(_bounds(head, row, side, data, 3) for side in (LOWER, UPPER))]
    if len(rows) > 1 and far:
        sides = {side for side in (LOWER, UPPER) for row in rows if _bounds(head, row, side, data, 0)}
        if len(sides) == 2:
            raise doubtful_row(head.records, rows[0].index, "a limit, like its neighbour,")
    for row in far if len(data) > 2 else ():
        if not row.cells[0]:
            raise doubtful_row(head.records, row.index, "limits, test numbers")
        keep_as_data(head.records, row.index, remarks)
    return {}


def keep_as_data(records: Records, index: int, remarks: Remarks) -> None:
    remarks.warnings.append(
        f"Took {records.quote(index)} as data. If it is not, give --drop-rows {records.lines[index]}."
    )
