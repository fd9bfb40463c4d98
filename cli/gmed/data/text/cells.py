"""What one cell says: nothing, a number in some spelling, or a word."""

import re
from itertools import pairwise
from typing import NamedTuple

from kmedoids_core.costs import EMPTY

TRUTH = {
    **dict.fromkeys(("true", "wahr", "vrai", "verdadero", "истина"), 1.0),
    **dict.fromkeys(("false", "falsch", "faux", "falso", "ложь"), 0.0),
}

_LONGEST_NUMBER = 400
_TYPOGRAPHY = str.maketrans("−–‐‑－＋．，％’\u00a0\u202f\u2009", "-----+.,%'   ")
_CURRENCY = "$€£¥₽₹"
_SHAPE = re.compile(
    rf"(?P<sign>[-+]?)(?P<before>[{_CURRENCY}]?) ?(?P<inner_sign>[-+]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.])?)(?:(?:[eE]|[dD](?=[-+]))(?P<exponent>[-+]?\d+))?"
    rf" ?(?P<after>[%{_CURRENCY}]?)(?P<last_sign>-?)"
)
_GROUPED = r"[1-9]\d{{0,2}}(?P<gap>[{0}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"
_LAKHS = r"[1-9]\d?(?:,\d\d)+,\d{3}"
_WITH_POINT = re.compile(rf"(?:\d*|{_GROUPED.format(',')}|{_LAKHS})(?:\.\d*)?")
_WITH_COMMA = re.compile(rf"(?:\d*|{_GROUPED.format('.')})(?:,\d+)?")
_is_plain = re.compile(r"-?[0-9]{1,99}(?:[.,][0-9]{1,99})?").fullmatch  # Most cells, and quick to tell.
_INFINITY = re.compile(r"([-+]?)(?:inf|infinity|∞)", re.IGNORECASE)


class Number(NamedTuple):
    """A cell's value under each decimal mark, or None where that mark makes no sense of it."""

    with_point: float | None
    with_comma: float | None
    unit: str = ""

    def under(self, mark: str) -> float | None:
        return self.with_point if mark == "." else self.with_comma


def read_number(cell: str) -> Number | None:
    """`cell` has no padding."""
    if not cell or len(cell) > _LONGEST_NUMBER or (cell[0].isalpha() and cell[0] not in "iI"):
        return None
    if cell.isdecimal():
        return Number(float(cell), float(cell))
    cell = cell.translate(_TYPOGRAPHY)
    if cell[0] in "'=":  # How spreadsheets keep a number as text.
        cell = cell.lstrip("=").strip("'\"")
    bracketed = cell.startswith("(") and cell.endswith(")")  # An accountant's minus.
    shape = _SHAPE.fullmatch(cell[1:-1] if bracketed else cell)
    if shape is None:
        infinity = _INFINITY.fullmatch(cell)
        return Number(float(f"{infinity[1]}inf"), float(f"{infinity[1]}inf")) if infinity else None
    sign = shape["sign"] + shape["inner_sign"] + shape["last_sign"] + "-" * bracketed
    unit = shape["before"] + shape["after"]
    if len(sign) > 1 or len(unit) > 1:
        return None
    digits, exponent = shape["digits"], int(shape["exponent"] or 0) - 2 * (unit == "%")
    bare = digits.replace(" ", "").replace("'", "")
    with_point = with_comma = None
    if _WITH_POINT.fullmatch(digits):
        with_point = float(f"{sign}{bare.replace(',', '')}e{exponent}")
    if _WITH_COMMA.fullmatch(digits) and not (shape["exponent"] and "." in digits):
        with_comma = float(f"{sign}{bare.replace('.', '').replace(',', '.')}e{exponent}")
    return None if with_point is None and with_comma is None else Number(with_point, with_comma, unit)


def is_number(cell: str) -> bool:
    return _is_plain(cell) is not None or read_number(cell) is not None or cell.lower() in TRUTH


def is_word(cell: str) -> bool:
    return cell not in EMPTY and not is_number(cell)


def is_zero(cell: str) -> bool:
    """Up to the round-off on a matrix's diagonal."""
    number = read_number(cell)
    return number is not None and abs(number.with_point or number.with_comma or 0) < 1e-6


def has_two_words(cells: list[str]) -> bool:
    """Side by side, as a name such as `Ohio St` is when a line is split at its spaces."""
    return any(is_word(left) and is_word(right) for left, right in pairwise(cells))
