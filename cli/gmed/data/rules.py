"""Rules that belong to the library, until `kmedoids_core.costs` has them."""

import re
from collections.abc import Callable

from gmed.data.table import Floats

_LATITUDE = re.compile(r"(.*[ _.])?lat(itude)?([ _.(].*)?", re.IGNORECASE)
_LONGITUDE = re.compile(r"(.*[ _.])?(lon|lng|long|longitude)([ _.(].*)?", re.IGNORECASE)


def longitude_first(names: list[str]) -> bool:
    return bool(_LONGITUDE.fullmatch(names[0]) and _LATITUDE.fullmatch(names[1]))


def column_order(rows: list[str], columns: list[str]) -> list[int] | None:
    place = {name: place for place, name in enumerate(columns)}
    return [place[name] for name in rows] if len(place) == len(rows) and place.keys() == set(rows) else None


def holds_categories(words: int, numbers: int, rows: int, count_levels: Callable[[], int]) -> bool:
    return words > numbers or (words >= max(3, rows / 7) and count_levels() <= min(12, rows / 3))


def complete_matrix(values: Floats) -> tuple[Floats, list[str]]:
    return values, []


def data_warnings(values: Floats, metric: str, metric_given: bool) -> list[str]:
    return []
