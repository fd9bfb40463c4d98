"""The rules that give a column of text its type."""

from collections.abc import Callable

# In a column of text, "None" or "-" may well be a category, so fewer spellings count as empty there.
EMPTY_TEXT = frozenset(
    {"", "?", "NA", "N/A", "n/a", "#N/A", "<NA>", "<null>", "NaN", "nan", "NULL", "null", "\\N"}
)
EMPTY = EMPTY_TEXT | {
    *("na", "n.a.", "N.A.", "NAN", "-nan", "NaT", "None", "none", "Null", "nil", "missing", "#NA", "#NV"),
    *(".", "..", "-", "--", "---", "–", "—"),
}

_MOST_MIXED_LEVELS = 12


def holds_categories(words: int, numbers: int, rows: int, count_levels: Callable[[], int]) -> bool:
    """Mostly words, or a few levels of which some are numbers, as in `2, 4, more`.

    In any other column a word is a fault.
    """
    if words > numbers:
        return True
    return words >= max(2, rows / 7) and count_levels() <= min(_MOST_MIXED_LEVELS, rows / 2)


def looks_like_code(cell: str) -> bool:
    """Digits that keep a leading zero, as a postcode does. Two digits may be a month or an hour."""
    return len(cell) > 2 and cell[0] == "0" and cell.isdecimal()
