"""PHYLIP's distance matrices: the number of rows, then each row's name and its distances.

A row may go on over several lines, and the matrix may be a square or either triangle.
"""

from collections.abc import Callable

from gmed.data.text.cells import is_number, is_word, is_zero
from gmed.data.text.head import Row
from gmed.data.text.records import Records

_NAME_WIDTH = 10  # In the strict format a name of this length touches the first number.
# For row i of n: how many distances it has, and which of them is the diagonal's.
_SHAPES: list[Callable[[int, int], tuple[int, int | None]]] = [
    lambda i, n: (n, i),
    lambda i, n: (i + 1, i),
    lambda i, n: (n - i, 0),
    lambda i, n: (i, None),
    lambda i, n: (n - i - 1, None),
]


def phylip_rows(records: Records, names_needed: bool) -> list[Row] | None:
    """Rows that start with their name, or None for any other text."""
    filled = ((index, text) for index, text in enumerate(records.texts) if text.strip())
    first = next(filled, (0, ""))[1].strip()
    if not first.isdecimal() or len(first) > 6 or int(first) < 2:
        return None
    second = next(filled, None)
    if second is None or (
        is_number(second[1].split()[0]) and (names_needed or len(records.texts) > 2 * int(first) + 9)
    ):
        return None
    lines, count = [second, *filled], int(first)
    if len(lines) > count:
        lines = _unwrapped(lines)
    if len(lines) != count:
        return None
    for tokens_of in (str.split, _strict_tokens, lambda text: ["", *text.split()]):
        rows = [tokens_of(text) for _, text in lines]
        for shape in _SHAPES if rows[0][0] else _SHAPES[:3]:
            if all(_fits(tokens, *shape(place, count)) for place, tokens in enumerate(rows)):
                starts = [len(tokens) - shape(place, count)[0] for place, tokens in enumerate(rows)]
                return [
                    Row(index, records.place(index), [" ".join(tokens[:start]), *tokens[start:]])
                    for (index, _), tokens, start in zip(lines, rows, starts, strict=True)
                ]
    return None


def _unwrapped(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    rows: list[tuple[int, list[str]]] = []
    for index, text in lines:
        if rows and is_number(text.split(None, 1)[0]):
            rows[-1][1].append(text)
        else:
            rows.append((index, [text]))
    return [(index, " ".join(parts)) for index, parts in rows]


def _strict_tokens(text: str) -> list[str]:
    return [text[:_NAME_WIDTH].strip() or "?", *text[_NAME_WIDTH:].split()]


def _fits(tokens: list[str], count: int, diagonal: int | None) -> bool:
    start = len(tokens) - count
    if start < 1 or (count and not is_number(tokens[start])):
        return False
    # `Sample 1` is a name, but `A 0 1` is a name with distances to spare.
    is_a_name = start == 1 or (is_word(tokens[0]) and all(map(is_word, tokens[1 : start - 1])))
    is_a_name &= not (start > 1 and is_number(tokens[start - 1]) and not tokens[start - 1].isdecimal())
    is_a_name &= not any(
        len(t) > _NAME_WIDTH and is_number(t[_NAME_WIDTH:]) and "." in t for t in tokens[:start]
    )
    is_a_name &= not (tokens[0][1:] and "," in tokens[0]) and ";" not in tokens[0]
    return is_a_name and (diagonal is None or is_zero(tokens[start + diagonal]))
