"""Finding what separates the cells."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

from gmed.data.options import WHITESPACE
from gmed.data.remarks import quoted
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

    @property
    def regularity(self) -> float:
        return sum(len(row) == self.width for row in self.body) / len(self.body)

    @property
    def digits_explained(self) -> int:
        return sum(
            sum(map(str.isdigit, cell)) for row in self.body[-20:] for cell in row[:50] if is_number(cell)
        )

    @property
    def has_header(self) -> bool:
        return any(
            len(trimmed(row)) == len(trimmed(self.body[-1])) > 1 and not any(map(is_number, row))
            for row in self.top
        )


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    head = lines[: sample(lines)[-1] + 1]
    trials = {delimiter: trial for delimiter in NAMES if (trial := _try(head, delimiter))}
    spaced, aligned = trials.pop(WHITESPACE, None), trials.pop(ALIGNED, None)
    if "," in trials and len(trials) == 1 and not spaced and _is_one_decimal_column(trials[","], decimal):
        return ONE_COLUMN
    if (
        "\t" in trials
        and len(trials) > 1
        and all(row[0].endswith((",", ";", "|")) for row in trials["\t"].body)
    ):
        del trials["\t"]  # Padding after the real separator.
    if not trials:
        if spaced and aligned and aligned.regularity == 1 and aligned.width < max(map(len, spaced.body)):
            # Single spaces inside names, unless they merely separate wide numbers.
            return WHITESPACE if _holds_several_numbers(aligned) and spaced.regularity == 1 else ALIGNED
        return WHITESPACE if spaced else _delimiter_of_header(head)

    def merit(trial: _Trial) -> tuple[bool, int, float, bool]:
        agreed = trial.has_header and trial.digits_explained > 0 and trial.delimiter != ","
        return agreed, trial.digits_explained, trial.regularity, trial.has_header

    best, *others = sorted(trials.values(), key=merit, reverse=True)
    if others and merit(others[0]) == merit(best) and best.digits_explained and not best.has_header:
        raise InputError(
            f"both {NAMES[best.delimiter]} and {NAMES[others[0].delimiter]} could separate the cells: "
            "give --delimiter"
        )
    if spaced and spaced.regularity == 1:
        if _holds_several_numbers(best) and not best.has_header and _spaces_explain(spaced, best.delimiter):
            return WHITESPACE
        # Runs of tabs that only line the columns up.
        uneven = len({len(row) for row in best.top[-1:] + best.body}) > 1
        if (
            best.delimiter == "\t"
            and uneven
            and all(len(list(filter(None, row))) == spaced.width for row in best.body)
        ):
            return WHITESPACE if any("" in trimmed(row) for row in best.top + best.body) else "\t"
        if best.delimiter == "," and decimal == "," and _spaces_explain(spaced, ","):
            return WHITESPACE
        if (
            best.delimiter == ","
            and spaced.has_header
            and not best.has_header
            and _spaces_explain(spaced, ",")
        ):
            return WHITESPACE
    return best.delimiter


def _try(head: list[str], delimiter: str) -> _Trial | None:
    if delimiter not in (WHITESPACE, ALIGNED) and not any(delimiter in line for line in head):
        return None
    records = head
    with suppress(InputError):  # The sample may end inside a quoted cell.
        records = join_quoted(head, 1, delimiter)[0]
    rows = [row for index in sample(records) if any(row := split(records[index], delimiter))]
    # Notes may follow the table as well as precede it.
    end = max(
        (index + 1 for index, row in enumerate(rows) if any(map(is_number, row[:50])) and len(row) > 1),
        default=0,
    )
    rows = rows[:end] if end > len(rows) / 2 else rows
    top, body = rows[: len(rows) // 2], rows[len(rows) // 2 :]
    if not body or 2 * sum(len(row) > 1 for row in body) < len(body) + (delimiter in (WHITESPACE, ALIGNED)):
        return None
    return _Trial(delimiter, top, body, Counter(map(len, body)).most_common(1)[0][0])


def _delimiter_of_header(head: list[str]) -> str:
    """With one cell in most rows, several in the first lines mean that the rows are cut short."""
    records = [head[index] for index in sample(head)]
    for delimiter in "\t;":
        if any(sum(map(is_number, split(record, delimiter))) > 1 for record in records):
            return delimiter
    return ONE_COLUMN


def _holds_several_numbers(trial: _Trial) -> bool:
    def several(cell: str) -> bool:
        parts = cell.split(None, 50)[:50]
        return len(parts) > 1 and not is_number(cell) and all(map(is_number, parts))

    return any(several(cell) for row in trial.body for cell in row[:50])


def _spaces_explain(spaced: _Trial, rival: str) -> bool:
    return all(is_number(cell) for row in spaced.body for cell in row[:50] if rival in cell)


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
        raise InputError(
            f"lines such as {quoted(lines[-1])} are either two columns or one number with a decimal comma: "
            "give --delimiter , or --decimal ,"
        )
    return False
