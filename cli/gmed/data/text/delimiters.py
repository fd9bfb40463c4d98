"""Finding what separates the cells."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

from gmed.data.options import WHITESPACE
from gmed.data.remarks import Ambiguous, Remarks, quoted
from gmed.data.text.cells import is_number
from gmed.data.text.sampling import sample
from gmed.data.text.splitting import ALIGNED, join_quoted, split, trimmed
from gmed.errors import InputError

ONE_COLUMN = "\x1f"  # A separator that no line holds.
NAMES = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    WHITESPACE: "white space",
    ALIGNED: "aligned columns",
}
_DECIMAL_COMMA = re.compile(r"[-+]?\d[\d.]*(,\d+([eE][-+]?\d+)?)?")


@dataclass(frozen=True)
class _Trial:
    """How the first lines look when split at one delimiter."""

    delimiter: str
    top: list[list[str]]
    body: list[list[str]]  # The later half, which is clear of titles and headers.
    width: int
    set_apart: list[list[str]]  # Rows of the top that are written like a title.

    @property
    def regularity(self) -> float:
        return sum(len(row) == self.width for row in self.body) / len(self.body)

    @property
    def digits_explained(self) -> int:
        return sum(
            sum(map(str.isdigit, cell)) for row in self.body[-20:] for cell in row[:50] if is_number(cell)
        )

    @property
    def header(self) -> list[str] | None:
        """The last row of words above the data, if it is as long as the data's rows."""
        worded = [
            row
            for row in self.top
            if not any(is_number(cell) or _is_several_numbers(cell.replace(",", " ")) for cell in row[:50])
            and (len(row) == 1 or len(trimmed(row)) > 1)  # Not an id with empty cells after it.
        ]
        fits = worded and len(trimmed(worded[-1])) == len(trimmed(self.body[-1])) > 1
        return worded[-1] if fits else None

    @property
    def has_header(self) -> bool:
        return self.header is not None


def find_delimiter(lines: list[str], decimal: str | None, remarks: Remarks) -> str:
    head = lines[: sample(lines)[-1] + 1]
    trials = {delimiter: trial for delimiter in NAMES if (trial := _try(head, delimiter))}
    spaced, aligned = trials.pop(WHITESPACE, None), trials.pop(ALIGNED, None)
    if spaced and _is_one_grouped_column(head):
        return ONE_COLUMN
    if not trials:
        return _kind_of_spacing(spaced, aligned) if spaced else _delimiter_of_cut_rows(head)
    if trials.keys() == {","} and not spaced and _is_one_decimal_column(trials[","], decimal):
        return ONE_COLUMN
    tabs = trials.get("\t")
    if tabs and len(trials) > 1 and all(row[0].endswith((",", ";", "|")) for row in tabs.body):
        del trials["\t"]  # Padding after the real separator.

    best, *others = sorted(trials.values(), key=_merit, reverse=True)
    if others and _merit(others[0]) == _merit(best) and best.digits_explained and not best.has_header:
        raise Ambiguous(
            f"both {NAMES[best.delimiter]} and {NAMES[others[0].delimiter]} could separate the cells: "
            "give --delimiter"
        )
    if not spaced or not _spaces_beat(best, spaced, decimal):
        return best.delimiter
    if best.delimiter == "," and best.has_header and not spaced.has_header and not decimal:
        remarks.note_change("White space separates the cells, though the title has commas in it.")
    return WHITESPACE


def describe(delimiter: str) -> str:
    return (
        "one column" if delimiter == ONE_COLUMN else f"separated by {NAMES.get(delimiter, repr(delimiter))}"
    )


def _merit(trial: _Trial) -> tuple[bool, int, float, bool]:
    # A header vouches for a delimiter, except for the comma, which titles are full of.
    vouched = trial.has_header and trial.digits_explained > 0 and trial.delimiter != ","
    return vouched, trial.digits_explained, trial.regularity, trial.has_header


def _kind_of_spacing(spaced: _Trial, aligned: _Trial | None) -> str:
    """Single spaces stand inside names if wider gaps line the columns up."""
    if not aligned or aligned.regularity < 1 or aligned.width >= max(map(len, spaced.body)):
        return WHITESPACE
    return WHITESPACE if _holds_several_numbers(aligned) else ALIGNED


def _spaces_beat(rival: _Trial, spaced: _Trial, decimal: str | None) -> bool:
    """Names such as `Lot 1` hold spaces too, so white space needs positive evidence."""
    if not all(is_number(cell) for row in spaced.body for cell in row[:50] if rival.delimiter in cell):
        return False
    # A title such as `Results, March` splits at its commas as well as a header does.
    is_titled = rival.delimiter == "," and not decimal and rival.header in rival.set_apart
    vouched = rival.has_header and not is_titled
    if _holds_several_numbers(rival) and (spaced.has_header or not vouched):
        return True
    if rival.delimiter == ",":
        if decimal or vouched or (spaced.has_header and not is_titled):
            return decimal == "," or (decimal is None and not vouched)
        above = [row for row in spaced.top[-1:] if not is_titled or any(map(is_number, row))]
        if len({row[0] for row in above + spaced.body}) == 1:  # Lot 1, Lot 2
            return False
        raise Ambiguous(
            f"in lines such as {quoted(' '.join(spaced.body[-1]))} the comma is either a separator or "
            "a decimal mark: give --delimiter , or --decimal ,"
        )
    # Runs of tabs that only line the columns up.
    return (
        rival.delimiter == "\t"
        and len({len(row) for row in rival.top[-1:] + rival.body}) > 1
        and all(len(row) - row.count("") == spaced.width for row in rival.body)
        and any("" in trimmed(row) for row in rival.top + rival.body)
    )


def _try(head: list[str], delimiter: str) -> _Trial | None:
    if delimiter not in (WHITESPACE, ALIGNED) and not any(delimiter in line for line in head):
        return None
    records = head
    with suppress(InputError):  # The sample may end inside a quoted cell.
        records = join_quoted(head, 1, delimiter)[0]
    found = {index: row for index in sample(records) if any(row := split(records[index], delimiter))}
    rows = list(found.values())
    # Notes may follow the table as well as precede it.
    end = max(
        (index + 1 for index, row in enumerate(rows) if any(map(is_number, row[:50])) and len(row) > 1),
        default=0,
    )
    rows = rows[:end] if end > len(rows) / 2 else rows
    top, body = rows[: len(rows) // 2], rows[len(rows) // 2 :]
    if not body or 2 * sum(len(row) > 1 for row in body) < len(body) + (delimiter in (WHITESPACE, ALIGNED)):
        return None
    tops, first_below = list(found)[: len(top)], list(found)[len(top)]
    is_padded, is_double_spaced = ", " in records[first_below], first_below - 1 not in found and len(top) > 1
    set_apart = [
        found[index]
        for index in tops[:20]
        if (", " in records[index] and not is_padded) or not (records[index + 1].strip() or is_double_spaced)
    ]
    return _Trial(delimiter, top, body, Counter(map(len, body)).most_common(1)[0][0], set_apart)


def _delimiter_of_cut_rows(head: list[str]) -> str:
    """With one cell in most rows, several in the first lines mean that the rows are cut short."""
    records = [head[index] for index in sample(head)]
    for delimiter in "\t;":
        if any(sum(map(is_number, split(record, delimiter))) > 1 for record in records):
            return delimiter
    return ONE_COLUMN


def _is_several_numbers(cell: str) -> bool:
    parts = cell.split(None, 50)[:50]
    return len(parts) > 1 and not is_number(cell) and all(map(is_number, parts))


def _holds_several_numbers(trial: _Trial) -> bool:
    return any(_is_several_numbers(cell) for row in trial.body for cell in row[:50])


def _is_one_grouped_column(head: list[str]) -> bool:
    """Numbers such as 1 234, whose no-break space Python would take for a separator."""
    lines = [head[index].strip() for index in sample(head)[1:]]
    return bool(lines) and all(" " not in line and is_number(line) for line in lines)


def _is_one_decimal_column(trial: _Trial, decimal: str | None) -> bool:
    """Lines such as 1,5 are two whole numbers, unless something hints at one with a decimal comma."""
    lines = [",".join(row) for row in trial.body]
    if (
        decimal == "."
        or any(len(row) > 2 for row in trial.body)
        or not all(map(_DECIMAL_COMMA.fullmatch, lines))
    ):
        return False
    if decimal == ",":
        return True
    rows = trial.top + trial.body
    if trial.has_header or any("." in line for line in lines):
        return False
    one_name = len(rows[0]) == 1 and not is_number(rows[0][0])
    if one_name or any(len(row) == 2 and re.fullmatch(r"0\d+", row[1]) for row in rows):
        raise Ambiguous(
            f"lines such as {quoted(lines[-1])} are either two columns or one number with a decimal comma: "
            "give --delimiter , or --decimal ,"
        )
    return False
