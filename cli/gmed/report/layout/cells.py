"""Columns of numbers, with the best one marked."""

from collections.abc import Callable, Sequence

from gmed.report.document import Cell
from gmed.report.stats.equality import equal


def plain(texts: Sequence[str]) -> list[Cell]:
    return [Cell(text) for text in texts]


def lowest_marked(values: Sequence[float | None], style: Callable[[float], str]) -> list[Cell]:
    """A value without a rival is not marked."""
    present = [value for value in values if value is not None]
    return [
        Cell() if value is None else Cell(style(value), len(present) > 1 and equal(value, min(present)))
        for value in values
    ]
