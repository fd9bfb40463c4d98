"""What the names of rows and columns say about their order."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

_LATITUDE = re.compile(r"(.*[ _.])?lat(itude)?([ _.(].*)?", re.IGNORECASE)
_LONGITUDE = re.compile(r"(.*[ _.])?(lon|lng|long|longitude)([ _.(].*)?", re.IGNORECASE)


def longitude_first(names: Sequence[Any]) -> bool:
    """Whether these are a longitude and a latitude, in the order that `haversine` does not take."""
    return len(names) == 2 and bool(
        _LONGITUDE.fullmatch(str(names[0])) and _LATITUDE.fullmatch(str(names[1]))
    )


def column_order(row_names: Sequence[Any], column_names: Sequence[Any]) -> list[int] | None:
    """For each row, the column of the same name. None unless the names pair off one to one."""
    if len(row_names) != len(column_names):
        return None
    spellings: tuple[Callable[[Any], str], ...] = (str, _folded, _as_number, _as_r_writes)
    for spell in spellings:
        rows, column_of = list(map(spell, row_names)), {spell(n): c for c, n in enumerate(column_names)}
        if len(column_of) == len(rows) and column_of.keys() == set(rows):
            return [column_of[name] for name in rows]
    return None


def _folded(name: Any) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def _as_number(name: Any) -> str:
    """pandas reads 007 as a number in the index, and as text in the header."""
    try:
        return repr(float(name))
    except (TypeError, ValueError, OverflowError):
        return _folded(name)


def _as_r_writes(name: Any) -> str:
    """R's `make.names` turns 1 into X1, and New York into New.York."""
    return re.sub(r"^x(?=[\d._])", "", re.sub(r"\W", ".", _folded(name)))
